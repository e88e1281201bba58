"""Arithmetic on the first terms of a power series, by which a formula is differentiated exactly."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial, total_ordering


@total_ordering
@dataclass(frozen=True, eq=False)
class PowerSeries:
    terms: tuple[float, ...]
    """The coefficients of 1, h, h² and so on. Series are compared by the first."""

    def integral(self, constant: float) -> "PowerSeries":
        return PowerSeries((constant, *(term / n for n, term in enumerate(self.terms, 1))))

    def like(self, other: "Operand") -> "PowerSeries":
        return (
            other if isinstance(other, PowerSeries) else PowerSeries((other, *[0.0] * (len(self.terms) - 1)))
        )

    def through(self, function: Callable[[float], float], slope: "_Function") -> "PowerSeries":
        """The chain rule: g(a) is g(a0) and the integral of g'(a) a', which needs one term fewer."""
        first, *rest = self.terms
        if not any(rest):
            return self.like(function(first))
        change = PowerSeries(tuple(n * term for n, term in enumerate(rest, 1)))
        return (change * slope(PowerSeries(self.terms[:-1]))).integral(function(first))

    def __float__(self) -> float:
        return float(self.terms[0])

    def __bool__(self) -> bool:
        return bool(self.terms[0])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PowerSeries | float | int) and float(self) == float(other)

    def __hash__(self) -> int:
        return hash(float(self))

    def __lt__(self, other: "Operand") -> bool:
        return float(self) < float(other)

    def __add__(self, other: "Operand") -> "PowerSeries":
        return PowerSeries(tuple(a + b for a, b in zip(self.terms, self.like(other).terms, strict=True)))

    def __mul__(self, other: "Operand") -> "PowerSeries":
        a, b = self.terms, self.like(other).terms
        return PowerSeries(tuple(sum(a[k] * b[n - k] for k in range(n + 1)) for n in range(len(a))))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "PowerSeries":
        return self * -1

    def __pos__(self) -> "PowerSeries":
        return self

    def __sub__(self, other: "Operand") -> "PowerSeries":
        return self + -other

    def __rsub__(self, other: float) -> "PowerSeries":
        return -self + other

    def __truediv__(self, other: "Operand") -> "PowerSeries":
        return self * _power(other, -1)

    def __rtruediv__(self, other: float) -> "Operand":
        return other * _power(self, -1)


Operand = PowerSeries | float
_Function = Callable[[Operand], Operand]


def _power(base: Operand, exponent: Operand) -> Operand:
    if isinstance(exponent, PowerSeries):
        return _apply("exp", exponent * _apply("log", base))
    if not isinstance(base, PowerSeries):
        return math.pow(base, exponent)
    return base.through(
        lambda a: math.pow(a, exponent), lambda a: exponent and exponent * _power(a, exponent - 1)
    )


_SLOPES: dict[str, _Function] = {
    "sin": lambda a: _apply("cos", a),
    "cos": lambda a: -_apply("sin", a),
    "tan": lambda a: _power(_apply("cos", a), -2),
    "asin": lambda a: _power(1 - a * a, -0.5),
    "acos": lambda a: -_power(1 - a * a, -0.5),
    "atan": lambda a: 1 / (1 + a * a),
    "sinh": lambda a: _apply("cosh", a),
    "cosh": lambda a: _apply("sinh", a),
    "tanh": lambda a: _power(_apply("cosh", a), -2),
    "exp": lambda a: _apply("exp", a),
    "log": lambda a: 1 / a,
    "log10": lambda a: 1 / (a * math.log(10)),
    "sqrt": lambda a: 0.5 * _power(a, -0.5),
}


def _apply(name: str, a: Operand) -> Operand:
    function: Callable[[float], float] = getattr(math, name)
    return a.through(function, _SLOPES[name]) if isinstance(a, PowerSeries) else function(a)


ON_SERIES: dict[str, Callable[..., Operand]] = {
    **{name: partial(_apply, name) for name in _SLOPES},
    "ln": partial(_apply, "log"),
    "abs": lambda a: -a if a < 0 else a,
    "^": _power,
}
