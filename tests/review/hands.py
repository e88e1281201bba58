"""What a TA does in the browser, and what it comes to."""

from tests.samples import published


def press(page, key):
    with page.expect_navigation():
        page.keyboard.press(key)


def click(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name).first.click()


def scores(tmp_path):
    return {name: (one["status"], one["score"]) for name, one in published(tmp_path / "reports").items()}
