"""One end of the domain: its place on the grid, and its condition at a given time."""

import math
from dataclasses import dataclass

from grader.errors import RubricError
from grader.rubric import End, Formula, FormulaError

_PROBES = (-731.0, 2.5, 977.0)  # Values of u, of both signs, at which a gradient must stay on its line.


@dataclass(frozen=True)
class Boundary:
    side: str
    condition: End
    node: int
    inner: int
    x: float

    @property
    def is_fixed(self) -> bool:
        return self.condition.value is not None

    @property
    def is_ghost(self) -> bool:
        return self.condition.stencil == "ghost"

    @property
    def outward(self) -> int:
        return self.node - self.inner

    def value(self, t: float) -> float:
        return self._evaluate(self.condition.value, t=t)

    def gradient(self, t: float) -> tuple[float, float]:
        """The constant and the slope in du/dx = constant + slope * u."""
        formula = self.condition.gradient
        constant = self._evaluate(formula, t=t, u=0)
        slope = self._evaluate(formula, t=t, u=1) - constant
        for u in _PROBES:
            actual = self._evaluate(formula, t=t, u=u)
            if not math.isclose(actual, constant + slope * u, rel_tol=1e-9, abs_tol=1e-9 * abs(constant)):
                raise RubricError(f'problem.{self.side}.gradient: must be linear in u, like "-2*(u - 20)"')
        return constant, slope

    def _evaluate(self, formula: Formula | None, **values: float) -> float:
        assert formula is not None
        try:
            return formula(x=self.x, **values)
        except FormulaError as error:
            raise RubricError(f"problem.{self.side}.{error}") from None
