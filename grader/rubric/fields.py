"""The kinds of value that a rubric key can hold, each of which may be written as a formula."""

from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, PlainValidator

from grader.rubric.formula import Formula


def formula(value: object, *variables: str, key: str = "") -> Formula:
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError('must be a number, or a formula in quotes such as "1/3"')
    return Formula.parse(str(value), variables, key)


def formula_of(*variables: str, key: str) -> PlainValidator:
    return PlainValidator(lambda value: formula(value, *variables, key=key))


def _number(value: object) -> float:
    return formula(value)()


def _whole(value: object) -> int:
    number = _number(value)
    if abs(number - round(number)) > 1e-9:
        raise ValueError(f"must be a whole number, not {number:g}")
    return round(number)


def _positive(number: float) -> float:
    if number <= 0:
        raise ValueError(f"must be greater than 0, not {number:g}")
    return number


def profile(key: str) -> PlainValidator:
    return PlainValidator(
        lambda value: tuple(map(_number, value)) if isinstance(value, list) else formula(value, "x", key=key)
    )


def _interval(value: object) -> tuple[float, float]:
    if not isinstance(value, list) or len(value) != 2:
        raise ValueError("must be the two ends, such as [0, 1]")
    start, end = map(_number, value)
    if start >= end:
        raise ValueError("must run from the smaller x to the larger")
    return start, end


Number = Annotated[float, BeforeValidator(_number)]
Positive = Annotated[Number, AfterValidator(_positive)]
Whole = Annotated[int, BeforeValidator(_whole)]
Count = Annotated[Whole, AfterValidator(_positive)]
Interval = Annotated[tuple[float, float], PlainValidator(_interval)]
