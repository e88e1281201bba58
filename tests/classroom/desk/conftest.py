import pytest

from grader.classroom.desk import Desk
from grader.results.decisions import Decision, Kind
from tests.samples import X4, graded, published


class Office:
    """One student, "a", graded into a folder, and a TA at the desk."""

    def __init__(self, folder):
        self.folder, self.reports, self.desk = folder, folder / "reports", None

    def grade(self, work, rubric=X4):
        self.notices = graded(self.folder, {"a": work}, rubric).notices
        self.desk = self.desk or Desk(self.reports)
        return self.student

    def decide(self, kind, cell=None, value="", why="Seen on the page", target=None):
        self.desk.decide("a", [Decision(Kind(kind), cell, value, why, target)], "Sample TA")
        return self.student

    @property
    def student(self):
        return published(self.reports)["a"]

    @property
    def result(self):
        return self.desk.outcomes.result(self.desk.case("a"))

    @property
    def report(self):
        return (self.reports / "students" / "a.html").read_text(encoding="utf-8")


@pytest.fixture
def office(tmp_path):
    yield (office := Office(tmp_path))
    office.desk.close()
