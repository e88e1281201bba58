"""A class for each family: who did what, and how they were marked."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from random import Random
from typing import NamedTuple

from benchmarks.families import forms, grids, iterations, odes
from benchmarks.families.pen import Entry, Pen, Question
from benchmarks.students import HABITS
from grader.compare import Assessment, assess
from grader.ingest import read_file
from grader.rubric import parse_rubric
from grader.solve import Solution, solve

FAMILIES: dict[str, tuple[Mapping[str, Question], Sequence[forms.Form]]] = {
    "one-step": (odes.ONE_STEP, forms.IN_STEPS),
    "systems": (odes.SYSTEMS, forms.IN_STEPS),
    "multistep": (odes.MULTISTEP, forms.IN_STEPS),
    "dufort-frankel": ({"with a source": odes.DUFORT_FRANKEL}, [forms.levels]),
    "plates": (grids.PLATES, [forms.drawn, forms.listed]),
    "sweeps": (grids.SWEEPS, [forms.answers_alone, forms.bare, forms.drawn, forms.lines_of_working]),
    "boundary-values": (grids.LINES, [forms.along_x, forms.listed]),
    "roots": (iterations.ROOTS, forms.IN_STEPS),
    "linear": (iterations.LINEAR, forms.IN_STEPS),
    "rules": (iterations.RULES, forms.IN_STEPS),
}


class Student(NamedTuple):
    who: str
    question: Question
    work: str
    planted: Entry | None
    found: Assessment

    @property
    def is_fair(self) -> bool:
        """A slip in a stage may do no harm, or show only later; it is charged once at most."""
        found, planted = self.found, self.planted
        charged = [cell.position for cell in found.cells if cell.cost]
        if found.concerns or found.score is None or found.method_error:
            return False
        if planted is None or planted.i is None:
            return len(charged) <= (planted is not None)
        return charged == [
            self.question.places[planted.i] if self.question.is_at_once else (planted.i, planted.j)
        ]


@cache
def key_of(rubric: str) -> Solution:
    return solve(parse_rubric(rubric))


def worked(question: Question, habit: str, has_a_slip: bool, random: Random) -> Pen:
    while True:
        with suppress(ArithmeticError, ValueError, TypeError):  # Nobody carries on from a slip that blows up.
            question.work(pen := Pen(question.decimals, habit, random))
            if has_a_slip:
                question.work(pen := Pen(question.decimals, habit, random, random.randrange(pen.computed)))
            return pen


def graded(family: str, has_a_slip: bool, numbers: Sequence[int], seed: int) -> Iterator[Student]:
    questions, ways = FAMILIES[family]
    for number in numbers:
        random = Random(f"{seed}/{family}/{has_a_slip}/{number}")
        name, habit, form = random.choice(list(questions)), random.choice(HABITS), random.choice(ways)
        pen = worked(question := questions[name], habit, has_a_slip, random)
        work = form(question, pen.entries, random)
        found = assess([read_file("work.txt", work.encode())], key_of(question.text))
        yield Student(f"{number}: {name}; {habit}; {form.__name__}", question, work, pen.planted, found)
