"""A TA's work, in a real browser against the real server."""

from playwright.sync_api import expect

from grader.lms.people import Person
from tests.compare.test_plates import PLATE, UPRIGHT, drawn
from tests.review.hands import click, press, scores
from tests.samples import CARRIED, KEY, ROOT, T, X, cell_of, changed, graded, labelled, published

PASTE = "(field, text) => { const data = new DataTransfer(); data.setData('text', text); field.dispatchEvent(new ClipboardEvent('paste', { clipboardData: data })); }"
PHOTO = (ROOT / "submissions" / "sample-handwritten.jpg").read_bytes()
SLIPPED = labelled(changed({(4, 2): "0.6008", **CARRIED}))
SMUDGED = labelled(changed({(4, 2): "0.6?08", **CARRIED}))
MARKUP = "<img src=x onerror=\"document.title='hit'\"></script>'"


def test_a_queue_is_cleared_by_keyboard_alone(open_desk, tmp_path):
    twice = (labelled(KEY), labelled(changed({(2, 5): "0.9514"})))
    blotted = labelled(changed({(1, 5): "0.1#49", (3, 5): "0.4##"}))
    page = open_desk({"a": SMUDGED, "b": twice, "c": blotted})
    press(page, "q")
    expect(page.locator("h1")).to_have_text("What does U4,2 say?")
    press(page, "s")
    assert page.locator(".picks strong").all_inner_texts() == ["0.2514", "0.9514"]
    press(page, "b")
    expect(page.get_by_role("status")).to_contain_text("score 24 → 23")
    press(page, "u")
    press(page, "a")
    press(page, "g")
    press(page, "x")
    page.keyboard.type("6008e-4")
    press(page, "Enter")
    expect(page.locator("h1")).to_have_text("The queue is clear")
    assert scores(tmp_path) == {"a": ("graded", 23), "b": ("graded", 24), "c": ("graded", 23)}


def test_one_key_picks_the_answer_from_the_candidates(open_desk, tmp_path):
    page = open_desk({"a": [*labelled(KEY), [], ["<i>again</i>"], *SLIPPED]}, "student?id=a")
    first, second = (page.locator("article.choice").nth(n) for n in (0, 1))
    assert "0.6088" in first.locator("mark").all_inner_texts()
    assert "0.6008" in second.locator("mark").all_inner_texts()
    expect(second).to_contain_text("<i>again</i>")
    press(page, "2")
    assert scores(tmp_path) == {"a": ("graded", 23)}
    assert cell_of(published(tmp_path / "reports")["a"], 4, 2)["place"] == "work0, line 13"


def test_a_corrected_reading_changes_the_carried_cells_and_the_score(open_desk, tmp_path):
    page = open_desk({"a": labelled(changed(CARRIED))}, "student?id=a&i=3&j=3")
    expect(page.locator("td.slip")).to_contain_text("0.358")
    expect(page.locator("td.carried")).to_have_count(4)
    press(page, "ArrowUp")
    press(page, "ArrowRight")
    expect(page.locator(".lines .chosen")).to_contain_text("0.6088")
    page.keyboard.type("e0.6008")
    press(page, "Enter")
    expect(page.locator("td.slip")).to_contain_text("0.6008")
    expect(page.locator("td.carried")).to_have_count(5)
    page.get_by_label("It really says").fill("0.61")
    click(page, "Correct the reading")
    expect(page.locator(".score")).to_have_text("22.5 / 24")
    assert scores(tmp_path) == {"a": ("graded", 22.5)}


def test_a_cell_on_a_photo_shows_its_crop(open_desk):
    page = open_desk({"a": PHOTO}, "student?id=a")
    with page.expect_navigation():
        page.locator("svg.page a.carried").first.click()
    expect(page.locator("#evidence h3")).to_contain_text("carried")
    crop = page.locator("#evidence .crop image").get_attribute("href")
    assert (
        page.request.get(page.url.split("/", 3)[0] + "//" + page.url.split("/", 3)[2] + crop)
        .body()
        .startswith(b"\xff\xd8")
    )


def test_a_dispute_is_opened_by_its_reference_and_upheld(open_desk, tmp_path):
    page = open_desk({MARKUP: SLIPPED + [[MARKUP]]}, "disputes")
    [student] = published(tmp_path / "reports").values()
    page.get_by_label("Reference from the report").fill(f"{student['ref']}-4-2")
    page.get_by_label("The student's words").fill(MARKUP)
    click(page, "Open the dispute")
    expect(page.locator(".dispute q")).to_have_text(MARKUP)
    expect(page.locator("#evidence h3")).to_have_text("U4,2: slip")
    page.get_by_label("Reply").fill("The sheet had a misprint.")
    click(page, "Uphold")
    expect(page.locator(".score")).to_have_text("24 / 24")
    for link in ("Retype or move", "Disputes", "Log", "Heat equation"):
        click(page, link, "link")
        expect(page.locator("main")).to_contain_text(MARKUP)
        assert page.locator("img[src=x]").count() == 0
    page.goto((tmp_path / "reports" / student["report"]).as_uri())
    expect(page.locator(".remark").first).to_contain_text("was upheld")
    expect(page.locator(".remark").first).to_contain_text("The sheet had a misprint.")


def test_unreadable_work_is_rescued_by_pasting_and_typing(open_desk, tmp_path):
    page = open_desk({"a": PHOTO[:400]})
    page.locator("#whole + ul a").click()
    expect(page.locator(".work")).to_contain_text("damaged or cut off")
    press(page, "t")
    page.get_by_label("U(0,0)").evaluate(PASTE, "\n".join(map("\t".join, KEY[:5])))
    page.get_by_label("U(1,5)").focus()
    page.keyboard.type("0.1049\no.2514\n0.4454\n0.7179")
    click(page, "Save and mark")
    expect(page.get_by_role("alert")).to_contain_text('U(2,5): "o.2514" is not a number')
    page.get_by_label("U(2,5)").fill("0.2514")
    click(page, "Save and mark")
    assert scores(tmp_path) == {"a": ("graded", 23)}


def test_a_plate_is_pasted_as_it_is_drawn_with_y_upward(open_desk, tmp_path):
    page = open_desk({"a": "I could not scan it."}, "table?id=a", PLATE)
    page.get_by_label("U(1,3)").evaluate(
        PASTE, drawn(UPRIGHT).replace("  ", "\t").replace("42.857", "42.875")
    )
    click(page, "Save and mark")
    student = published(tmp_path / "reports")["a"]
    assert (student["score"], cell_of(student, 1, 1)["cause"]) == (8.89, "transposition")


def test_a_table_that_was_placed_wrongly_is_moved(open_desk, tmp_path):
    late = labelled(KEY[1:], X, T[:5])
    page = open_desk({"a": late}, "table?id=a")
    assert scores(tmp_path)["a"][0] == "needs_review"
    page.get_by_label("Start from").select_option("0")
    page.get_by_role("button", name="Left").click()
    for x in range(6):
        page.get_by_label(f"U({x},0)").fill("")
    click(page, "Save and mark")
    student = published(tmp_path / "reports")["a"]
    assert (student["status"], student["score"], cell_of(student, 1, 1)["place"]) == (
        "graded",
        24,
        "work0, line 2",
    )


def test_a_doubtful_match_is_settled(browser, serve, tmp_path):
    graded(tmp_path, {"Sam Sample": KEY}, roster=[Person("Sam Sample", "001"), Person("Sam Sample", "002")])
    with browser.new_page() as page:
        page.goto(serve(tmp_path / "reports")[1])
        click(page, "Sam Sample", "link")
        click(page, "It is Sam Sample (002)")
        expect(page.locator("summary").first).to_have_text("The work of Sam Sample (002), matched by staff")
    assert scores(tmp_path) == {"001": ("not_submitted", None), "Sam Sample": ("graded", 24)}


def test_a_partner_is_confirmed_and_shares_a_correction(browser, serve, tmp_path):
    roster = [Person("Ann Sample", "7001"), Person("Bob Sample", "7002")]
    work = [["Ann Sample with Bob Sample"], [], *labelled(changed({(2, 5): "0.9514"}))]
    graded(tmp_path, {"7001": work}, roster=roster)
    with browser.new_page() as page:
        page.goto(serve(tmp_path / "reports")[1])
        page.get_by_role("link", name="Bob Sample").first.click()
        click(page, "They share this work")
        expect(page.get_by_text("This work is shared with Ann Sample (7001)")).to_be_visible()
        page.get_by_label("It really says").fill("0.2514")
        click(page, "Correct the reading")
    assert scores(tmp_path) == {"7001": ("graded", 24), "7002": ("graded", 24)}


def test_a_stale_page_is_refused_and_shows_the_newer_decision(open_desk, tmp_path):
    first = open_desk({"a": SMUDGED}, "student?id=a")
    (second := first.context.new_page()).goto(first.url)
    for page, value in ((first, "0.6008"), (second, "0.6088")):
        page.get_by_label("It really says").fill(value)
        click(page, "Correct the reading")
    expect(second.get_by_role("alert")).to_contain_text("Sample TA read U4,2 as 0.6008")
    expect(second.get_by_label("It really says")).to_have_value("0.6088")
    assert cell_of(published(tmp_path / "reports")["a"], 4, 2)["written"] == "0.6008"
