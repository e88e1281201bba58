"""The class's page: how the scores fall, where slips start, and what causes them."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from statistics import fmean, median

from markupsafe import Markup

from grader.compare import SharedSlips
from grader.lms.download import LeftOut
from grader.report.classwide.summary import REMEMBERED, Summary, one_of_each_team
from grader.report.render import environment, render
from grader.report.wording import Wording, counted, marks
from grader.results.result import Status
from grader.solve import Solution

_BINS = 10
_MAX_LINES = 16  # Of the heat map each way; a larger grid shows the lines with most slips.
_FEWEST_TO_WARN = 3


@dataclass(frozen=True)
class Overview:
    averages: dict[str, float]
    scores: list[tuple[str, int]]
    nodes: list[int]
    heat: list[tuple[int, list[int]]]
    """For each level, how many students have a slip that starts at each node."""
    causes: list[tuple[str, int]]
    misconceptions: list[tuple[str, int]]
    warnings: list[str]


def class_page(
    students: Sequence[Summary],
    solution: Solution,
    pages: Mapping[str, str],
    groups: Sequence[SharedSlips],
    left_out: Sequence[LeftOut],
) -> str:
    """`pages` gives the file name of each student's page."""
    return render(
        "index.html",
        students=students,
        rows=[_row(student, pages[student.id]) for student in students],
        solution=solution,
        pages=pages,
        graded=len(graded_scores(students)),
        held=[student for student in students if student.status is Status.NEEDS_REVIEW],
        overview=_overview(students, solution),
        groups=groups,
        absent=[student for student in students if student.status is Status.NOT_SUBMITTED],
        left_out=left_out,
        by_id={student.id: student for student in students},
        words=Wording(solution),
    )


@lru_cache(maxsize=REMEMBERED)
def _row(student: Summary, page: str) -> Markup:
    return Markup(environment().get_template("rows.html").module.row(student, page))  # type: ignore[attr-defined]


def graded_scores(students: Sequence[Summary]) -> list[float]:
    return [one.score for one in students if one.status is Status.GRADED and one.score is not None]


def _overview(students: Sequence[Summary], solution: Solution) -> Overview:
    points, scores = solution.rubric.marking.points, graded_scores(students)
    bins = Counter(min(_BINS - 1, int(score / points * _BINS + 1e-9)) for score in scores)
    heat = Counter(slip.position for student in students for slip in student.slips)
    nodes = _lines((i for i, _ in heat.elements()), solution.columns)
    levels = _lines((j for _, j in heat.elements()), range(max([solution.last, *(j for _, j in heat)]) + 1))
    levels = levels[::-1] if solution.recurrence.unrolled else levels
    named = Wording(solution).cause_name
    causes = (name for one in students for name in sorted({named(slip.cause) for slip in one.slips}))
    return Overview(
        {"Mean": fmean(scores), "Median": median(scores)} if scores else {},
        [
            (f"{marks(points * n / _BINS)} to {marks(points * (n + 1) / _BINS)}", bins[n])
            for n in reversed(range(_BINS))
        ],
        nodes,
        [(j, [heat[i, j] for i in nodes]) for j in levels] if heat else [],
        Counter(causes).most_common(),
        Counter(one.method_error.title for one in students if one.method_error).most_common(),
        rubric_warnings(students, solution),
    )


def _lines(indices: Iterable[int], every: Sequence[int]) -> list[int]:
    if len(every) <= _MAX_LINES:
        return list(every)
    return sorted(index for index, _ in Counter(indices).most_common(_MAX_LINES))


def rubric_warnings(students: Sequence[Summary], solution: Solution) -> list[str]:
    """If most of a class errs in the same way, it is more likely the rubric that does."""
    words = Wording(solution)
    students = one_of_each_team(one for one in students if one.status is not Status.NOT_SUBMITTED)
    values = Counter((slip.position, slip.value) for student in students for slip in student.slips)
    counts = Counter(way for student in students for way in _ways(student))
    counts.update(
        {f"have {words.value(value)} at {words.name(at)}": n for (at, value), n in values.most_common(3)}
    )
    return [
        f"The rubric may be wrong: {count} of {counted(len(students), 'student')} {way}. "
        "Check it before you release the marks."
        for way, count in counts.most_common(3)
        if count > len(students) / 2 and count >= _FEWEST_TO_WARN
    ]


def _ways(student: Summary) -> list[str]:
    ways = []
    if student.method_error:
        ways.append(f'have the same misconception ("{student.method_error.explanation}")')
    if student.is_a_misfit:
        ways.append("have a table that does not fit it")
    return ways
