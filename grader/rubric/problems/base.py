"""What every kind of problem asks of the method."""

import math
from collections.abc import Mapping
from typing import ClassVar

from grader.rubric.sections import Method, Section

MAX_STEPS = 100_000
MAX_CELLS = 2_000_000
_FLOAT_NOISE = 1e-9

Schemes = Mapping[str, tuple[str, ...]]
"""Each scheme, with the keys of the method that only some schemes take."""


class Problem(Section):
    SCHEMES: ClassVar[Schemes]
    METHOD_KEYS: ClassVar[tuple[str, ...]] = ()
    """Those that all its schemes take."""

    equation: str

    def time_step(self, method: Method) -> float:
        return method.dt or 0

    def step_count(self, method: Method) -> int:
        return method.steps or 0

    def node_count(self, method: Method) -> int:
        return 1

    def check_keys(self, method: Method) -> None:
        if method.scheme not in self.SCHEMES:
            if "" in self.SCHEMES:
                raise ValueError(f'method.scheme: has no meaning for "{self.equation}"; remove it')
            schemes, given = " or ".join(map(repr, self.SCHEMES)), method.scheme
            fault = f'must be {schemes} for "{self.equation}", not {given!r}'
            raise ValueError(f"method.scheme: {fault if given else f'is missing; it may be {schemes}'}")
        keys = (*self.METHOD_KEYS, *self.SCHEMES[method.scheme])
        if others := sorted(method.model_fields_set - {"scheme", *keys}):
            scheme = f' by "{method.scheme}"' if len(self.SCHEMES) > 1 else ""
            raise ValueError(
                f'method.{others[0]}: has no meaning for "{self.equation}"{scheme}, '
                f"which takes {', '.join(keys)}"
            )
        for key in {"order", "tableau", "omega"}.intersection(keys) - method.model_fields_set:
            raise ValueError(f'method.{key}: is missing; "{method.scheme}" needs it')

    def check(self, method: Method) -> None:
        """Once the method is known to have no key but those that it takes."""
        self.node_count(method)


class ProblemInTime(Problem):
    METHOD_KEYS: ClassVar[tuple[str, ...]] = ("dt", "steps", "end_time")

    @property
    def first_time(self) -> float:
        return 0

    def step_count(self, method: Method) -> int:
        return method.steps or math.ceil(self._duration(method) / self.time_step(method) * (1 - _FLOAT_NOISE))

    def check(self, method: Method) -> None:
        if "r" in self.METHOD_KEYS:
            method.needs_one_of("dt", "r", "method: ")
        elif method.dt is None:
            raise ValueError("method.dt: is missing; give the size of a step")
        method.needs_one_of("steps", "end_time", "method: ")
        dt = self.time_step(method)
        if not 0 < dt < math.inf:
            raise ValueError("method.r: gives a time step too small or too large to compute with")
        if not method.steps and self._duration(method) <= 0:
            raise ValueError(f"method.end_time: must be greater than {self.first_time:g}, where t starts")
        if dt < _FLOAT_NOISE * abs(self.first_time):
            raise ValueError("problem.start: is so large that a step of dt is lost beside it")
        steps = method.steps or self._duration(method) / dt
        if steps > MAX_STEPS or steps * self.node_count(method) > MAX_CELLS:
            key = "steps" if method.steps else "end_time"
            raise ValueError(f"method.{key}: the limits are {MAX_STEPS:,} steps and {MAX_CELLS:,} cells")

    def _duration(self, method: Method) -> float:
        return (method.end_time or 0) - self.first_time
