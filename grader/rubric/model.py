"""What a rubric says: the problem, the method, how to mark and what to show."""

from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from grader.rubric.problems import AnyProblem
from grader.rubric.sections import Feedback, MarkingRules, Method, Section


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
        return self.problem.step_count(self.method)

    @cached_property
    def node_count(self) -> int:
        return self.problem.node_count(self.method)

    @model_validator(mode="before")
    @classmethod
    def _has_a_fitting_title(cls, keys: Any) -> Any:
        problem = keys.get("problem")
        is_counted = isinstance(problem, dict) and problem.get("equation") in ("root", "linear", "recurrence")
        return {"title": "Numerical methods homework", **keys} if is_counted else keys

    @model_validator(mode="after")
    def _describes_one_grid(self) -> Self:
        self.problem.check_keys(self.method)
        self.problem.check(self.method)
        return self
