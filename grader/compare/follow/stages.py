"""Charges a slip in a written stage to the first value that it spoils, and says where it starts."""

from collections.abc import Collection
from dataclasses import replace

from grader.compare.diagnose.causes import figures
from grader.compare.verdicts import Cause, Cell, Cells, Diagnosis, Verdict
from grader.solve import Position

_HALF_CREDIT = (Cause.COPYING, Cause.PRECISION)


def with_stages_blamed(plain: Cells, staged: Cells, stages: Collection[Position]) -> Cells:
    """From the verdicts without the stages and with them. One may be misplaced, so none adds a fault."""
    cells = {position: cell for position, cell in staged.items() if position not in stages}
    stands_for: dict[Position, Position | None] = {}
    culprits: Cells = {}
    for stage in (cell for position, cell in staged.items() if position in stages and cell.diagnosis):
        spoilt = (plain[at] for at, cell in cells.items() if stage.position in cell.origins)
        first = None if _is_only_rounded(stage) else next((c for c in spoilt if c.diagnosis), None)
        stands_for[stage.position] = first.position if first else None
        if first:
            culprits.setdefault(
                first.position, replace(first, diagnosis=Diagnosis(Cause.ARITHMETIC, stage=stage))
            )
    for position, cell in cells.items():
        if cell.origins:
            origins = tuple(dict.fromkeys(filter(None, (stands_for.get(at, at) for at in cell.origins))))
            cells[position] = replace(
                cell, origins=origins, verdict=cell.verdict if origins else Verdict.CORRECT
            )
    return min(cells | culprits, plain, key=_loss)


def _is_only_rounded(stage: Cell) -> bool:
    """Nobody is asked for a number of decimals in a stage."""
    assert stage.reading and stage.reading.number
    number, allowance = stage.reading.number, stage.acceptable[0][1]
    unit = 10.0 ** -(12 if number.decimals is None else number.decimals)
    return figures(number) > 1 and any(
        abs(number.value - right) < max(unit, allowance) for right, _ in stage.acceptable
    )


def _loss(cells: Cells) -> float:
    faults = (cell for cell in cells.values() if cell.verdict in (Verdict.SLIP, Verdict.UNSURE))
    return sum(0.5 if cell.cause in _HALF_CREDIT else 1 for cell in faults)
