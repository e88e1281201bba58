"""How close a value must be, and how far rounding may have moved it."""

import math
from dataclasses import dataclass

import numpy as np

from grader.solve import Mask, Solution, Vector

# Keeps "less than one unit" strict: 0.0257 - 0.0256 is a little under 0.0001 in floating point.
_STRICTLY = 1 - 1e-6
# Calculators and spreadsheets part ways near the eleventh figure, however many the rubric asks for.
_NOISE = 1e-11


@dataclass(frozen=True, slots=True)
class Precision:
    decimals: int
    significant: int | None
    tolerance: float
    zero: float
    """Below this size a value is float noise, like sin(pi)."""

    @classmethod
    def of(cls, solution: Solution) -> "Precision":
        rules = solution.rubric.marking
        return cls(rules.decimals, rules.significant, rules.tolerance, 1e-9 * solution.scale)

    def places(self, value: float) -> int:
        """How many decimals the rubric asks of this value."""
        if self.significant is None:
            return self.decimals
        if not self.zero < abs(value) < math.inf:
            return self.significant - 1
        return self.significant - 1 - math.floor(math.log10(abs(value)))

    def unit(self, values: Vector) -> Vector:
        """One unit in the last place that the rubric asks for."""
        if self.significant is None:
            return np.full(np.shape(values), 10.0**-self.decimals)
        sizes = np.fmax(np.abs(values), self.zero)
        units = 10.0 ** (np.floor(np.log10(sizes)) + 1 - self.significant)
        return np.where(sizes > self.zero, units, self.zero)

    def allowance(self, targets: Vector) -> Vector:
        if self.significant is None:
            least = max(10.0**-self.decimals * _STRICTLY, self.tolerance / _STRICTLY)
            return np.fmax(least, _NOISE * np.abs(targets))
        strict = self.unit(targets) * _STRICTLY
        return np.fmax(strict, np.fmax(self.tolerance / _STRICTLY, _NOISE * np.abs(targets)))

    def agree(self, values: Vector | float, targets: Vector | float) -> Mask:
        return np.abs(values - targets) < self.allowance(np.asarray(targets))

    def is_exact(self, values: Vector) -> Mask:
        """Which values can be written out in full, so that rounding leaves them alone."""
        units = values / (10.0**-self.decimals if self.significant is None else self.unit(values))
        return np.abs(units - np.rint(units)) < 1e-5

    def format(self, value: float) -> str:
        """The value as a student would write it, with halves rounded up."""
        if not math.isfinite(value) or abs(value) >= 1e15:
            return f"{value:.6g}"
        places = self.places(value)
        rounded = round(value * (1 + 1e-13), places) + 0.0
        return f"{rounded:.{max(places, 0)}f}"
