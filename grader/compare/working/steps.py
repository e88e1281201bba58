"""Ties each step of the working to the cell that it really computes, whatever its label says."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product, takewhile

import numpy as np

from grader.compare.precision import Precision
from grader.ingest import Chain, Expression, Reading, Token, reading
from grader.solve import Position, Solution

_SETTLED_ON = 40  # Steps enough to tell how a file numbers its cells.
_TO_A_WHOLE_NUMBER = 0.06  # Relative: how far a result may move when it is rounded to one.
# The votes for a step's cell. A label outweighs any two others, unless the cell cannot cite what it does.
_LABEL, _UNLIKELY_LABEL, _HEADING, _IN_SEQUENCE, _OPERANDS, _RESULT = 3.2, 1.5, 1.5, 1.2, 2, 1.5
_SENSIBLE = 0.25  # For a notation: a fitting neighbour or a cell to compute, against 1 for a right result.


@dataclass(frozen=True)
class Notation:
    """How one file names its cells."""

    solution: Solution
    time_first: bool = False
    first_node: int = 0
    first_level: int = 0
    coordinates: bool = False

    def position(self, token: Token) -> Position | None:
        try:
            numbers = [float(index) for index in token.indices]
        except ValueError:
            return None
        rows, columns = self.solution.recurrence.rows, self.solution.recurrence.columns
        is_series = self.solution.recurrence.is_series
        if len(numbers) != (1 if is_series else 2) or not np.isfinite(numbers).all():
            return None
        if is_series:
            level = (numbers[0] - rows.first) / rows.spacing if self.coordinates else numbers[0]
            return 0, round(level) - self.first_level
        node, level = numbers[::-1] if self.time_first else numbers
        if self.coordinates:
            return int(np.abs(columns.points - node).argmin()), int(np.abs(rows.points - level).argmin())
        return round(node) - self.first_node, round(level) - self.first_level


@dataclass(frozen=True)
class Step:
    chain: Chain
    cell: Position
    notation: Notation
    mislabelled: bool

    @property
    def result(self) -> Reading | None:
        return result_of(self.chain)


def is_label(side: Expression) -> bool:
    return [token.kind for token in side.tokens] == ["cell"]


def is_number(side: Expression) -> bool:
    return [token.kind if token.text != "neg" else "" for token in side.tokens] in (
        ["number"],
        ["number", ""],
    )


def result_of(chain: Chain) -> Reading | None:
    """The number at the end; where that is rounded once more, as in `= 1.424 ≈ 1.42`, the longer."""
    numbers = list(takewhile(is_number, reversed(chain.sides[1:])))
    if not numbers:
        return None
    last = numbers[0].evaluate()
    unit = (
        10.0 ** -len(numbers[0].text.partition(".")[2])
        if "." in numbers[0].text
        else _TO_A_WHOLE_NUMBER * abs(last)
    )
    alike = (side for side in numbers if abs(side.evaluate() - last) <= unit)
    return reading(max(alike, key=lambda side: len(side.text), default=numbers[0]).text, chain.place)


def tie_steps(chains: Sequence[Chain], solution: Solution) -> list[Step]:
    """For tables in time, whose cells are cited by index. `find/statements.py` takes other working."""
    recurrence, chains = solution.recurrence, [chain for chain in chains if _is_a_step(chain)]
    if not (chains and recurrence.rows.variable) or (recurrence.names and not recurrence.is_series):
        return []
    notation = max(_notations(chains, solution), key=lambda found: _sense(chains[:_SETTLED_ON], found))
    # Slopes and errors are worked out under other letters than the unknown's.
    right = Counter(
        _letter(c) for c in chains for label in _labels(c, notation)[:1] if _is_right(c, label, solution)
    )
    if right:
        chains = [chain for chain in chains if _letter(chain) in ("", *right)]
    # A heading usually names the old level, but some name the new one, or count in their own way.
    labelled = [(chain, labels[0]) for chain in chains if (labels := _labels(chain, notation))]
    node_shift = _usual(
        (i - round(c.node) for c, (i, _) in labelled if c.node is not None), -notation.first_node
    )
    level_shifts = [
        j - round(c.level) for c, (_, j) in labelled if c.level is not None and _is_right(c, (_, j), solution)
    ]
    level_shift = _usual(iter(level_shifts), 1)
    steps: list[Step] = []
    for chain in chains:
        node = None if chain.node is None else round(chain.node) + node_shift
        level = None if chain.level is None else round(chain.level) + level_shift
        if (cell := _true_cell(chain, notation, node, level, steps[-1].cell if steps else None)) is not None:
            wrong = any(label != cell for label in _labels(chain, notation)) or node not in (None, cell[0])
            steps.append(Step(chain, cell, notation, wrong))
    return steps


def _letter(chain: Chain) -> str:
    return next((side.text[0].lower() for side in chain.sides if is_label(side)), "")


def _usual(shifts: Iterator[int], default: int) -> int:
    return next((shift for shift, _ in Counter(shifts).most_common(1) if abs(shift) <= 1), default)


def _is_a_step(chain: Chain) -> bool:
    """An equation of an implicit level, a general formula and `r = 0.5` are not."""
    cells = [token for side in chain.sides for token in side.of_kind("cell")]
    if any(not index.replace(".", "", 1).isdigit() for token in cells for index in token.indices):
        return False
    if any(is_label(side) for side in chain.sides):
        return len(chain.sides) > 1 and (is_label(chain.sides[0]) or not chain.sides[0].of_kind("cell"))
    headed = chain.x is not None or chain.node is not None
    return headed and not cells and result_of(chain) is not None and not chain.sides[0].of_kind("name")


def _labels(chain: Chain, notation: Notation) -> list[Position]:
    labels = [
        side.tokens[0]
        for n, side in enumerate(chain.sides)
        if is_label(side) and (n == 0 or not is_label(chain.sides[n - 1]))
    ]
    return [position for token in labels if (position := notation.position(token))]


def _cited(chain: Chain, notation: Notation) -> set[Position]:
    tokens = (token for side in chain.sides if not is_label(side) for token in side.of_kind("cell"))
    return {position for token in tokens if (position := notation.position(token))}


def _notations(chains: Sequence[Chain], solution: Solution) -> Iterator[Notation]:
    for first_node, first_level, time_first in product((0, 1), (0, 1), (False, True)):
        yield Notation(solution, time_first, first_node, first_level)
    if (
        any(
            "." in "".join(t.indices)
            for chain in chains
            for side in chain.sides
            for t in side.of_kind("cell")
        )
        or solution.recurrence.rows.spacing >= 1
        or (solution.recurrence.is_series and all("(" in chain.sides[0].text for chain in chains))
    ):
        yield from (Notation(solution, time_first, coordinates=True) for time_first in (False, True))


def _is_right(chain: Chain, cell: Position, solution: Solution) -> bool:
    result = result_of(chain)
    if not (result and result.number and solution.holds(cell)):
        return False
    expected = solution.u[cell[::-1]]
    return bool(
        abs(result.number.value - expected) < 3 * Precision.of(solution).allowance(np.array(expected))
    )


def _sense(chains: Sequence[Chain], notation: Notation) -> float:
    solution, sense = notation.solution, 0.0
    for chain in chains:
        for label in _labels(chain, notation)[:1]:
            if solution.holds(label):
                cited = _cited(chain, notation) & solution.recurrence.inputs_of(label).keys()
                is_to_compute = (not solution.given[label[::-1]]) + bool(
                    solution.levels and solution.marked[label[::-1]]
                )
                sense += _is_right(chain, label, solution) + _SENSIBLE * (len(cited) + is_to_compute)
    return sense


def _true_cell(
    chain: Chain, notation: Notation, node: int | None, level: int | None, previous: Position | None
) -> Position | None:
    """Labels, heading, sequence, cited cells, substituted numbers and result each have a vote."""
    solution = notation.solution
    labels, cited = _labels(chain, notation), _cited(chain, notation)
    if not labels and chain.x is not None:
        nearest = int(np.abs(solution.recurrence.columns.points - chain.x).argmin())
        return (
            (nearest, 0)
            if level is None and np.isclose(solution.recurrence.columns.points[nearest], chain.x)
            else None
        )
    following = None
    if previous and (free := np.flatnonzero(solution.recurrence.worked).tolist()):
        following = next(((i, previous[1]) for i in free if i > previous[0]), (free[0], previous[1] + 1))
    if labels and not solution.holds(labels[0]) and labels[0][1] >= len(solution.u):
        return None  # A level beyond the last that was asked for.
    nodes = {node, *(i for i, _ in labels), following and following[0]}
    levels = {level, *(j + 1 for _, j in cited), *(j for _, j in labels), following and following[1]}
    candidates = [
        (i, j) for i in nodes for j in levels if i is not None and j is not None and solution.holds((i, j))
    ]
    numbers = np.array([t.value for side in chain.sides[:-1] for t in side.of_kind("number")] or [np.nan])
    precision = Precision.of(solution)

    def votes(cell: Position) -> float:
        inputs = solution.recurrence.inputs_of(cell)
        substituted = sum(bool(precision.agree(numbers, np.abs(solution.u[j, i])).any()) for i, j in inputs)
        named = (
            (_UNLIKELY_LABEL if cited and not inputs else _LABEL) * labels.count(cell) / max(1, len(labels))
        )
        headed = _HEADING * ((cell[0] == node) + (cell[1] == level))
        operands = (len(cited & inputs.keys()) - len(cited - inputs.keys()) / 2 + substituted) / max(
            2, len(inputs)
        )
        return (
            named
            + headed
            + _IN_SEQUENCE * (cell == following)
            + _OPERANDS * operands
            + _RESULT * _is_right(chain, cell, solution)
        )

    return (
        max(sorted(candidates), key=votes, default=None)
        if labels or (node is not None and level is not None)
        else None
    )
