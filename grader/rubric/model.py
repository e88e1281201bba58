"""What a rubric says: the problem, the method, how to mark and what to show."""

import math
from functools import cached_property
from typing import Annotated, Self

from pydantic import Field, model_validator

from grader.rubric.problems import AnyProblem
from grader.rubric.sections import Feedback, MarkingRules, Method, Section

MAX_STEPS = 100_000
MAX_CELLS = 2_000_000
_FLOAT_NOISE = 1e-9


class Rubric(Section):
    title: str = "Finite-difference homework"
    problem: Annotated[AnyProblem, Field(discriminator="equation")]
    method: Method
    marking: MarkingRules = MarkingRules()
    feedback: Feedback = Feedback()

    @cached_property
    def dt(self) -> float:
        return self.problem.time_step(self.method)

    @cached_property
    def steps(self) -> int:
        return self.method.steps or math.ceil(self._duration() / self.dt * (1 - _FLOAT_NOISE))

    @cached_property
    def node_count(self) -> int:
        return self.problem.node_count(self.method)

    def _duration(self) -> float:
        return (self.method.end_time or 0) - self.problem.first_time

    @model_validator(mode="after")
    def _describes_one_grid(self) -> Self:
        self.problem.check(self.method)
        self._check_time()
        for key, count in (("levels", self.steps + 1), ("nodes", self.node_count)):
            for index in getattr(self.marking, key) or ():
                if not 0 <= index < count:
                    raise ValueError(f"marking.{key}: {index} is not among the {key}, 0 to {count - 1}")
        return self

    def _check_time(self) -> None:
        if not 0 < self.dt < math.inf:
            raise ValueError("method.r: gives a time step too small or too large to compute with")
        if not self.method.steps and self._duration() <= 0:
            raise ValueError(
                f"method.end_time: must be greater than {self.problem.first_time:g}, where t starts"
            )
        if self.dt < _FLOAT_NOISE * abs(self.problem.first_time):
            raise ValueError("problem.start: is so large that a step of dt is lost beside it")
        steps = self.method.steps or self._duration() / self.dt
        if steps > MAX_STEPS or steps * self.node_count > MAX_CELLS:
            key = "steps" if self.method.steps else "end_time"
            raise ValueError(f"method.{key}: the limits are {MAX_STEPS:,} steps and {MAX_CELLS:,} cells")
