"""The sections of a rubric that are the same for every kind of problem."""

from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, PlainValidator, StrictBool, model_validator

from grader.rubric.fields import Count, Number, Numbers, Positive, Rows, Whole, by_name, numbers, whole

MAX_UNKNOWNS = 50
MAX_STAGES = 13
MAX_CORRECTIONS = 10

Share = Annotated[Number, Field(ge=0, le=1)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    def needs_one_of(self, first: str, second: str, key: str = "") -> None:
        given = [getattr(self, name) is not None for name in (first, second)]
        if all(given):
            raise ValueError(f"{key}has both {first} and {second}; keep one")
        if not any(given):
            raise ValueError(f"{key}needs {first} or {second}")


class Tableau(Section):
    a: Rows
    b: Numbers

    @property
    def reaches(self) -> tuple[tuple[float, ...], ...]:
        """For each stage, its weights of those before it."""
        rows = self.a if len(self.a) == len(self.b) else ((), *self.a)
        return tuple((*row, *[0.0] * n)[:n] for n, row in enumerate(rows))

    @model_validator(mode="after")
    def _is_explicit(self) -> Self:
        if len(self.b) > MAX_STAGES:
            raise ValueError(f"has more than {MAX_STAGES} stages, which is the limit")
        if len(self.b) - len(self.a) not in (0, 1):
            raise ValueError(
                f"has {len(self.b)} weights in b, so a needs a row for each stage after the first"
            )
        if any(any(row[n:]) for n, row in enumerate(self.a, len(self.b) - len(self.a))):
            raise ValueError("must be explicit: a row of a may only weigh the stages before its own")
        return self


Starter = str | tuple[float, ...] | dict[str, tuple[float, ...]]


def _starter(value: object) -> Starter:
    if isinstance(value, dict):
        return by_name(value, lambda _, values: numbers(values), MAX_UNKNOWNS)
    return value if isinstance(value, str) else numbers(value)


def _guess(value: object) -> str | tuple[float, ...]:
    return "five-point" if value == "five-point" else numbers(value)


def _test(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise ValueError('must be a tolerance, or a test in quotes such as "abs(x - x[-1]) < 1e-4"')
    return value if isinstance(value, str) else f"change < {value}"


class Method(Section):
    """Each kind of problem says which of these it takes."""

    scheme: str = ""
    dx: Positive | None = None
    dy: Positive | None = None
    dt: Positive | None = None
    r: Positive | None = None
    steps: Count | None = None
    end_time: Number | None = None
    until: Annotated[str | None, PlainValidator(_test)] = None
    first_step: Literal["central", "forward"] | None = None
    starter: Annotated[Starter | None, PlainValidator(_starter)] = None
    order: Count | None = None
    corrections: Annotated[Count, Field(le=MAX_CORRECTIONS)] = 1
    tableau: Tableau | None = None
    omega: Positive | None = None
    guess: Annotated[str | tuple[float, ...] | None, PlainValidator(_guess)] = None
    sweep: Literal["up", "down"] | None = None


def _levels(value: object) -> tuple[int, ...] | Literal["last"]:
    if value == "last":
        return "last"
    if not (isinstance(value, list) and value):
        raise ValueError('must be a list of one number or more, such as [1, 5], or "last"')
    return tuple(map(whole, value))


def _columns(value: object) -> tuple[str, ...]:
    names = value if isinstance(value, list) else [value]
    if not (names and all(isinstance(name, str) for name in names)):
        raise ValueError('must be a list of names, such as ["y", "k1"]')
    return tuple(map(str, names))


class Credit(Section):
    carried: Share = 1
    copying: Share = 0.5
    precision: Share = 0.5


class MarkingRules(Section):
    points: Positive = 100
    decimals: Annotated[Whole, Field(ge=0, le=12)] = 4
    significant: Annotated[Whole, Field(ge=1, le=12)] | None = None
    tolerance: Annotated[Number, Field(ge=0)] = 0
    levels: Annotated[tuple[int, ...] | Literal["last"] | None, PlainValidator(_levels)] = None
    columns: Annotated[tuple[str, ...] | None, PlainValidator(_columns)] = None
    nodes: Annotated[tuple[Whole, ...], Field(min_length=1)] | None = None
    credit: Credit = Credit()
    method_error: Share = 0.25

    @property
    def numbered_levels(self) -> tuple[int, ...]:
        return self.levels if isinstance(self.levels, tuple) else ()

    @model_validator(mode="after")
    def _has_one_precision(self) -> Self:
        if {"decimals", "significant"} <= self.model_fields_set:
            raise ValueError("has both decimals and significant; keep one")
        return self


class Feedback(Section):
    withhold_reference: StrictBool = False
