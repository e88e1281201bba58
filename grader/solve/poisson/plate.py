"""The nodes of a plate, and the five-point equation of each one that is not fixed."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

import numpy as np

from grader.errors import RubricError
from grader.rubric import Edge, FormulaError, PoissonProblem, Rubric
from grader.solve.at_once import System
from grader.solve.mesh import linear_terms
from grader.solve.recurrence import Axis, Drawing, Position

SIDES = {"left": (-1, 0), "right": (1, 0), "bottom": (0, -1), "top": (0, 1)}
"""Each with the way out of the plate."""


@dataclass(frozen=True)
class Plate:
    """As the rubric sets it, or as a student has changed it."""

    rubric: Rubric
    problem: PoissonProblem
    source: float = 1
    """Multiplies the source."""
    mirrored: float = 1
    """How much of the inner neighbour a ghost node takes."""
    is_square: bool = False
    """All four neighbours are weighed alike, whatever dx and dy are."""

    @cached_property
    def axes(self) -> tuple[Axis, Axis]:
        counts = self.problem.shape(self.rubric.method)
        x, y = (
            Axis(noun, name, low, (high - low) / (count - 1), count)
            for noun, name, (low, high), count in zip(
                ("column", "row"), "xy", self.problem.domain, counts, strict=True
            )
        )
        return x, y

    @cached_property
    def drawing(self) -> Drawing:
        """Where two fixed edges meet stands their mean, which no equation uses."""
        x, y = self.axes
        known = np.full((y.count, x.count), np.nan)
        for j, i in np.ndindex(known.shape):
            if fixed := [side for side in self._edges_at((i, j)) if self._edge(side).value]:
                known[j, i] = fmean(self._evaluate(side, (i, j)) for side in fixed)
        return Drawing(x, y, [(i, j) for j, i in np.argwhere(np.isnan(known)).tolist()], known)

    def system(self) -> System:
        places, known = self.drawing.places, self.drawing.known
        index = {place: k for k, place in enumerate(places)}
        matrix, sums = np.zeros((len(places), len(places))), np.zeros(len(places))
        for k, place in enumerate(places):
            terms, sums[k] = self._equation(place)
            for (i, j), weight in terms:
                if (i, j) in index:
                    matrix[k, index[i, j]] += weight
                else:
                    sums[k] -= weight * known[j, i]
        return matrix, sums

    def source_at(self, place: Position) -> float:
        """Times dx²."""
        return self.source * self.axes[0].spacing ** 2 * self.problem.source(**self._point(place))

    def _equation(self, place: Position) -> tuple[list[tuple[Position, float]], float]:
        (i, j), edges = place, list(self._edges_at(place))
        for side in edges:
            if self._edge(side).stencil == "one-sided":
                (di, dj), (constant, slope) = SIDES[side], self._rise(side, place)
                return [(place, 1 - slope), ((i - di, j - dj), -1)], constant
        upright = 1 if self.is_square else (self.axes[0].spacing / self.axes[1].spacing) ** 2
        terms, total = [(place, 2 + 2 * upright)], -self.source_at(place)
        for side, (di, dj) in SIDES.items():
            weight = upright if dj else 1
            if side in edges:
                constant, slope = self._rise(side, place)
                terms += [((i - di, j - dj), -weight * self.mirrored), (place, -2 * weight * slope)]
                total += 2 * weight * constant
            else:
                terms.append(((i + di, j + dj), -weight))
        return terms, total

    def _rise(self, side: str, place: Position) -> tuple[float, float]:
        """By how much u rises in one interval outward: a constant, and a weight of its own value."""
        (di, dj), fault = SIDES[side], f'problem.{side}.gradient: must be linear in u, like "-2*(u - 20)"'
        constant, slope = linear_terms(lambda u: self._evaluate(side, place, u), fault)
        step = di * self.axes[0].spacing + dj * self.axes[1].spacing
        return step * constant, step * slope

    def _evaluate(self, side: str, place: Position, u: float = 0) -> float:
        formula = self._edge(side).value or self._edge(side).gradient
        assert formula is not None
        try:
            return formula(u=u, **self._point(place))
        except FormulaError as error:
            raise RubricError(f"problem.{side}.{error}") from None

    def _point(self, place: Position) -> dict[str, float]:
        return {axis.variable: axis.points.item(k) for axis, k in zip(self.axes, place, strict=True)}

    def _edge(self, side: str) -> Edge:
        edge: Edge = getattr(self.problem, side)
        return edge

    def _edges_at(self, place: Position) -> Iterator[str]:
        x, y = self.axes
        for side, (di, dj) in SIDES.items():
            if not (0 <= place[0] + di < x.count and 0 <= place[1] + dj < y.count):
                yield side
