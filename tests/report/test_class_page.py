from dataclasses import replace

import pytest

from benchmarks import problems
from tests.samples import KEY, as_text, changed, graded, labelled

WRONG_R = [labelled(as_text(replace(problems.X4, diffusivity=0.2).solve()))]
COPIED = [labelled(changed({(4, 2): "0.6008", (2, 0): "0.028"}))]
ASTRAY = [labelled(KEY), "U(1,1) = 0.5(0) + 0.5(0.0256) = 0.128"]


@pytest.fixture
def open_class(browser, tmp_path):
    with browser.new_page() as page:

        def open_class(**students):
            graded(tmp_path, {name: tuple(works) for name, works in students.items()})
            page.goto((tmp_path / "reports" / "index.html").as_uri())
            return page

        yield open_class


def test_the_list_sorts_and_searches(open_class):
    page = open_class(a=ASTRAY, b=WRONG_R, c=COPIED)
    page.get_by_role("button", name="Score").click()
    assert page.locator("#students tbody a").all_inner_texts() == ["b", "c", "a"]
    page.get_by_label("Find").fill("value of r")
    assert page.locator("#students tbody a:visible").all_inner_texts() == ["b"]


def test_staff_see_weak_spots_and_shared_slips_and_students_do_not(open_class):
    page = open_class(a=ASTRAY, b=WRONG_R, c=COPIED, twin=COPIED)
    assert page.locator(".heat tr").nth(3).locator("td").all_inner_texts() == ["", "", "", "", "2", ""]
    assert page.locator(".shared tr").last.inner_text().split() == ["twin", "0.028", "0.6008"]
    assert "a: 1 result" in page.locator("main").inner_text()
    assert "rubric may be wrong" not in page.content()
    page.locator(".shared").get_by_role("link", name="c", exact=True).click()
    assert "twin" not in page.content()


def test_a_class_that_errs_alike_casts_doubt_on_the_rubric(open_class):
    assert (
        "The rubric may be wrong: 3 of 4" in open_class(a=WRONG_R, b=WRONG_R, c=WRONG_R, d=COPIED).content()
    )


def test_a_report_leads_with_the_method_and_marks_the_wrong_part_of_a_step(open_class):
    page = open_class(a=ASTRAY, b=WRONG_R)
    page.locator("#students").get_by_role("link", name="b").click()
    assert page.locator(".summary").inner_text().startswith("You used r = 0.1")
    assert "Method" in page.locator(".finding h3").first.inner_text()
    page.go_back()
    page.locator("#students").get_by_role("link", name="a").click()
    assert page.locator(".story mark").all_inner_texts() == ["0.128"]
