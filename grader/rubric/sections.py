"""The sections of a rubric that are the same for every kind of problem."""

from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, StrictBool, model_validator

from grader.rubric.fields import Count, Number, Positive, Whole

Share = Annotated[Number, Field(ge=0, le=1)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    def _needs_one_of(self, first: str, second: str) -> None:
        given = [getattr(self, name) is not None for name in (first, second)]
        if all(given):
            raise ValueError(f"has both {first} and {second}; keep one")
        if not any(given):
            raise ValueError(f"needs {first} or {second}")


class Method(Section):
    scheme: str
    dx: Positive | None = None
    dt: Positive | None = None
    r: Positive | None = None
    steps: Count | None = None
    end_time: Number | None = None
    first_step: Literal["central", "forward"] | None = None

    @model_validator(mode="after")
    def _has_a_time_step_and_a_length(self) -> Self:
        self._needs_one_of("dt", "r")
        self._needs_one_of("steps", "end_time")
        return self


class Credit(Section):
    carried: Share = 1
    copying: Share = 0.5
    precision: Share = 0.5


class MarkingRules(Section):
    points: Positive = 100
    decimals: Annotated[Whole, Field(ge=0, le=12)] = 4
    significant: Annotated[Whole, Field(ge=1, le=12)] | None = None
    tolerance: Annotated[Number, Field(ge=0)] = 0
    levels: Annotated[tuple[Whole, ...], Field(min_length=1)] | None = None
    nodes: Annotated[tuple[Whole, ...], Field(min_length=1)] | None = None
    credit: Credit = Credit()
    method_error: Share = 0.25

    @model_validator(mode="after")
    def _has_one_precision(self) -> Self:
        if {"decimals", "significant"} <= self.model_fields_set:
            raise ValueError("has both decimals and significant; keep one")
        return self


class Feedback(Section):
    withhold_reference: StrictBool = False
