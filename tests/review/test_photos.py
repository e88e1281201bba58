"""The sheet of crops and the dragged box, in a real browser against the real server."""

import pytest
from PIL import Image, ImageDraw
from playwright.sync_api import expect

from tests.ingest.picture.pictures import printed, saved
from tests.review.hands import click, press, scores
from tests.samples import CARRIED, KEY, changed, labelled


def struck(text):
    """A photo on which U(2,5) has a stroke through it, and so is in doubt."""
    image = printed(labelled(changed({(2, 5): text})))
    ImageDraw.Draw(image).line([(386, 266), (464, 254)], "black", 2)
    return saved(image)


def field(page, student):
    return page.get_by_label(f"U(2,5) of {student}")


def test_one_key_accepts_the_crops_that_were_not_typed_over(open_desk, tmp_path):
    page = open_desk(dict.fromkeys("abcd", struck("0.2874")))
    press(page, "c")
    expect(page.locator(".crops .crop")).to_have_count(4)
    expect(field(page, "a")).to_be_focused()
    expect(field(page, "a")).to_have_value("0.2874")
    page.keyboard.type("\n0.2514\ng\n\n\n")
    page.keyboard.press("Delete")
    assert set(scores(tmp_path).values()) == {("needs_review", 24)}
    press(page, "a")
    expect(page.get_by_role("status")).to_contain_text("Saved 3 readings")
    expect(page.locator(".crops .crop")).to_have_count(1)
    assert scores(tmp_path) == {
        "a": ("graded", 23),
        "b": ("graded", 24),
        "c": ("graded", 24),
        "d": ("needs_review", 24),
    }


def test_a_bad_or_stale_crop_is_refused_alone_and_keeps_what_was_typed(open_desk, tmp_path):
    page = open_desk(dict.fromkeys("abc", struck("0.2874")), "crops")
    (other := page.context.new_page()).goto(page.url)
    for student in "bc":
        field(other, student).fill("")
    click(other, "Accept")
    for student, text in {"a": "0.2514", "b": "0.25..4", "c": "0.2514"}.items():
        field(page, student).fill(text)
    click(page, "Accept")
    expect(page.get_by_role("alert")).to_contain_text("a: Not saved: a newer decision")
    expect(page.get_by_role("alert")).to_contain_text('"0.25..4" is not a number')
    expect(field(page, "b")).to_have_value("0.25..4")
    expect(field(page, "b")).to_be_focused()
    assert scores(tmp_path) == {"a": ("graded", 23), "b": ("needs_review", 24), "c": ("graded", 24)}


def drag(page, left, top, right, bottom):
    area = page.locator(".boxable").first.bounding_box()
    for (x, y), act in (((left, top), page.mouse.down), ((right, bottom), page.mouse.up)):
        page.mouse.move(area["x"] + x * area["width"], area["y"] + y * area["height"], steps=3)
        act()


def test_a_dragged_box_is_read_placed_and_corrected(open_desk, tmp_path):
    image = Image.new("RGB", (900, 700), "white")
    image.paste(printed(labelled(KEY)), (0, 0))
    image.paste(printed(labelled(changed({(4, 2): "0.6008", **CARRIED, (2, 5): "0.2874"}))), (0, 380))
    page = open_desk({"a": saved(image)}, "table?id=a")
    assert scores(tmp_path)["a"][0] == "needs_review"
    page.get_by_label("U(1,1)").fill("0.01280")
    drag(page, 0.9, 0.46, 0.99, 0.52)
    expect(page.locator("#boxed")).to_contain_text("No number could be read", timeout=60_000)
    drag(page, 0.01, 0.52, 0.99, 0.99)
    expect(page.locator("#boxed")).to_contain_text("Check each cell in colour", timeout=60_000)
    assert [one.input_value() for one in page.locator(".odd").all()] == ["0.6008", "0.2874"]
    expect(page.get_by_label("U(1,1)")).to_have_value("0.01280")
    expect(page.locator("#close")).to_be_visible()
    page.get_by_label("U(2,5)").fill("0.2514")
    page.get_by_role("button", name="Save and mark").click()
    expect(page.locator("#boxed")).to_contain_text("Not saved yet")
    expect(page.get_by_label("U(4,2)")).to_be_focused()
    page.keyboard.press("Enter")
    click(page, "Save and mark")
    assert scores(tmp_path) == {"a": ("graded", 23)}
    page.goto(page.url.split("?")[0] + "?id=a&i=4&j=2")
    _, top, _, height = map(float, page.locator("#evidence svg.crop").get_attribute("viewBox").split())
    whole = float(page.locator("#evidence svg.crop image").get_attribute("height"))
    assert (top + height / 2) / whole == pytest.approx((380 + 30 + 3 * 36 + 14) / 700, abs=0.02)
