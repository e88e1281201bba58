"""Groups a student's cells into the things that they need to be told, one finding for each mistake."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from grader.compare import Cause, Cell, Position, Verdict
from grader.report.student.worked_step import WorkedStep, worked_step
from grader.report.wording import Wording, counted, listed
from grader.results.result import Result
from grader.solve import Solution

_WORKED_OUT = 50  # Past this many slips nobody reads each step, and the page only grows.


@dataclass(frozen=True)
class Finding:
    verdict: Verdict
    title: str
    cells: Sequence[Cell]
    why: str
    cost: float
    wrote: str | None = None
    should_be: str | None = None
    reference: str | None = None
    """Given only where earlier slips have moved `should_be` away from it."""
    step: WorkedStep | None = None
    reach: str | None = None


def findings(result: Result, wording: Wording) -> list[Finding]:
    if result.assessment.hollow:
        charged = [cell for cell in result.cells if cell.cost]
        why = wording.standing_still[1]
        lost = result.out_of - (result.score or 0)
        return [Finding(Verdict.SLIP, "The table was not computed", charged, why, lost)]

    reached: dict[Position, list[Cell]] = defaultdict(list)
    for cell in result.having(Verdict.CARRIED):
        for origin in cell.origins:
            reached[origin].append(cell)
    # A habit, or a repeated level, is one finding however many cells it touches.
    groups: dict[object, list[Cell]] = defaultdict(list)
    for cell in result.having(Verdict.SLIP):
        shared = {Cause.PRECISION: Cause.PRECISION, Cause.REPEATED: cell.j, None: None}
        groups[shared.get(cell.cause, cell.position)].append(cell)
    found = [
        _slip(cells, reached, wording, n, result.assessment.method) for n, cells in enumerate(groups.values())
    ]
    if error := result.assessment.method_error:
        following = [cell for cell in result.having(Verdict.CARRIED) if not cell.origins]
        reach = f"{counted(len(following), 'value')} marked ↳ follow your method, and cost nothing more."
        title = f"Method: {error.title[0].lower()}{error.title[1:]}"
        found.insert(
            0,
            Finding(
                Verdict.CARRIED,
                title,
                following,
                error.explanation,
                error.cost,
                reach=reach if following else None,
            ),
        )
    if missing := result.having(Verdict.MISSING):
        found.append(_missing(missing, reached, wording))
    if unsure := result.having(Verdict.UNSURE):
        first = f"For {wording.name(unsure[0].position)}, {unsure[0].doubt}."
        why = f"We could not be sure of {wording.names(unsure)}." + ("" if wording.withheld else f" {first}")
        title = "For a person to check" if result.note else "Hard to read"
        found.append(Finding(Verdict.UNSURE, title, unsure, why, 0))
    return found


def _missing(cells: list[Cell], reached: dict[Position, list[Cell]], wording: Wording) -> Finding:
    why, carried = [], _carrying(cells, reached)
    if absent := [cell for cell in cells if not cell.reading]:
        why.append(f"We did not find {wording.names(absent)} in your work.")
    if struck := [cell for cell in cells if cell.reading]:
        why.append(f"Staff did not count {wording.names(struck)}; their reason is above.")
    if wrong := [cell for cell in cells if cell.position in reached]:
        why.append(f"Your other values show that you also went wrong in {wording.names(wrong)}.")
    title, cost = "Missing values" if len(cells) > 1 else "Missing value", sum(cell.cost for cell in cells)
    reach = _reach(carried, wording) if carried else None
    return Finding(Verdict.MISSING, title, cells, " ".join(why), cost, reach=reach)


def _slip(
    cells: list[Cell],
    reached: dict[Position, list[Cell]],
    wording: Wording,
    earlier_slips: int,
    method: Solution | None,
) -> Finding:
    first = cells[0]
    assert first.cause and first.reading
    why = wording.cause(first)
    where = wording.name(first.position)
    if len(cells) > 1:
        where = (
            f"{wording.level} {first.j}" if first.cause is Cause.REPEATED else counted(len(cells), "value")
        )
        why += f" This goes for {wording.names(cells)}; the first is shown here."
    carried = _carrying(cells, reached)
    should_be, reference = wording.value(first.target), wording.value(first.expected)
    drifted = earlier_slips and abs(first.target - first.expected) > 2 * 10.0 ** -wording.precision.places(
        first.expected
    )
    in_gap = bool(first.diagnosis and first.diagnosis.in_gap)
    by_staff_alone = first.overridden and first.cause is Cause.ARITHMETIC and not first.acceptable
    shows_a_step = not (in_gap or by_staff_alone) and first.cause is not Cause.REPEATED
    title = "Marked as a slip" if by_staff_alone else wording.title(first)
    return Finding(
        Verdict.SLIP,
        f"{title}: {where}",
        cells,
        why,
        sum(cell.cost for cell in cells),
        wrote=first.reading.text,
        should_be=None if wording.withheld or by_staff_alone else should_be,
        reference=reference if drifted and not (wording.withheld or by_staff_alone) else None,
        step=worked_step(first, wording, method) if earlier_slips < _WORKED_OUT and shows_a_step else None,
        reach=_reach(carried, wording) if carried else None,
    )


def _carrying(cells: list[Cell], reached: dict[Position, list[Cell]]) -> list[Cell]:
    return list({c.position: c for cell in cells for c in reached.get(cell.position, ())}.values())


def _reach(carried: list[Cell], wording: Wording) -> str:
    credit = "part of the" if any(cell.cost for cell in carried) else "full"
    outcome = (
        ["carries it", f"earns {credit} credit"]
        if len(carried) == 1
        else ["carry it", f"earn {credit} credit"]
    )
    return f"{wording.names(carried)} only {listed(outcome)}."
