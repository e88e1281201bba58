"""The pages, in a real browser."""

import pytest

from benchmarks.marking import graded_class
from benchmarks.problems import PROBLEMS
from grader.ingest import one_submission
from grader.report.student.report import Report
from grader.results.grading import grade
from grader.results.result import Result
from tests.samples import CARRIED, ROOT, X4, changed, graded, labelled, solution_of

WORK = labelled(changed({(4, 2): "0.6008", **CARRIED}))
WITHHELD = X4.replace("withhold_reference = false", "withhold_reference = true")


@pytest.fixture
def show(browser, tmp_path):
    page = browser.new_page(viewport={"width": 375, "height": 700})

    def show(work, rubric=X4, student="sample"):
        graded(tmp_path, {student: work}, rubric)
        page.goto((tmp_path / "reports" / "index.html").as_uri())
        page.locator("#students").get_by_role("link", name=student).click()
        return page

    yield show
    page.close()


def test_a_slip_is_explained_with_the_student_s_own_numbers(show):
    page = show(WORK)
    page.locator("td.slip a").click()
    text = " ".join(page.locator(".finding:target").inner_text().split())
    for expected in (
        "You wrote 0.6008",
        "It should be 0.6088",
        "It cost 1 point",
        "0.5 × 0.2176 + 0.5 × 1",
        "One digit",
    ):
        assert expected in text
    assert page.locator(".finding h3 sub").inner_text() == "4,2"
    assert page.locator(".score").inner_text() == "23 / 24"


def test_verdicts_show_without_colour_and_the_figures_show_the_spread(show):
    page = show(WORK)
    assert page.locator("td.slip a").all_text_contents() == ["0.6008 ✗"]
    assert page.locator("td.carried a").all_text_contents() == [f"{text} ↳" for text in CARRIED.values()]
    assert page.locator("svg.spread line").count() == 6  # (3,5) is fed from both sides.
    assert (page.locator("svg.plot polyline").count(), page.locator("svg.plot .ring").count()) == (6, 1)


def test_a_page_fits_a_phone_and_fetches_nothing(show):
    page = show(WORK)
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.reload()
    assert requests == [page.url]
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert page.locator(".scroll").evaluate("box => box.scrollWidth <= box.clientWidth")


def test_a_student_s_markup_stays_text(show):
    page = show(labelled(changed({(2, 2): "<img src=x>"})), student="<b id=bold> & #1?")
    assert page.locator("img, #bold").count() == 0
    assert "<b id=bold> & #1?" in page.locator("header").inner_text()
    assert "<img src=x>" in page.locator("td.unsure").inner_text()


def test_withheld_values_appear_nowhere_in_the_page(show):
    work = labelled(changed({(4, 2): "0.6008", (2, 4): "", (1, 5): "0.1999"}))
    assert all(value in show(work).content() for value in ("0.6088", "0.2098", "0.1049", "<polyline"))
    assert not any(
        value in show(work, WITHHELD).content() for value in ("0.6088", "0.2098", "0.1049", "<polyline")
    )


def test_every_simulated_slip_gets_its_finding():
    for simulated in graded_class(students=80, seed=3):
        name = simulated.description.split(": ")[1].split(";")[0]
        page = Report(
            Result("sample", ("work",), 100, simulated.assessment), solution_of(PROBLEMS[name].rubric())
        ).html()
        assert ('class="finding slip"' in page) == bool(simulated.planted), simulated.description


def test_a_slip_is_outlined_on_the_student_s_own_page_and_leads_to_its_explanation(browser, tmp_path):
    result = grade(one_submission([ROOT / "submissions" / "sample-handwritten.jpg"]), solution_of())
    (path := tmp_path / "report.html").write_text(Report(result, solution_of()).html(), encoding="utf-8")
    with browser.new_page() as page:
        page.goto(path.as_uri())
        assert (page.locator(".photo a.slip").count(), page.locator(".photo a.carried").count()) == (1, 6)
        page.locator(".photo a.carried rect").first.click()
        assert "0.1512" in page.locator(".finding:target").inner_text()
    assert path.stat().st_size < 1_000_000


def test_a_runge_kutta_step_is_shown_with_its_stages(tmp_path):
    """Burden and Faires, example 5.4.3."""
    rubric = (ROOT / "rubrics" / "rk4.toml").read_text(encoding="utf-8")
    values = ["0.5", "0.892293", "1.214076", "1.648922", "2.127203", "2.640823"]
    graded(tmp_path, {"a": [["t", "y"], *([f"{j / 5}", y] for j, y in enumerate(values))]}, rubric)
    page = (tmp_path / "reports" / "students" / "a.html").read_text(encoding="utf-8")
    assert "Δt f(0.1, <var>y</var><sub>0</sub> + 0.5 k1) = 0.328000" in page
    assert "You computed the next step from the right value" in page


def test_after_a_misconception_a_step_is_shown_by_the_student_s_own_method(tmp_path):
    """Euler's method on the Runge-Kutta rubric, with a slip in the last step."""
    rubric = (ROOT / "rubrics" / "rk4.toml").read_text(encoding="utf-8")
    values = ["0.5", "0.8", "1.152", "1.5504", "1.98848", "2.548176"]
    graded(tmp_path, {"a": [["t", "y"], *([f"{j / 5}", y] for j, y in enumerate(values))]}, rubric)
    page = (tmp_path / "reports" / "students" / "a.html").read_text(encoding="utf-8")
    assert "a step of Forward Euler from (0.8, 1.98848)" in page
    assert "k2" not in page
