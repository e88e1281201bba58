"""The kinds of value that a rubric key can hold, each of which may be written as a formula."""

import keyword
import unicodedata
from collections.abc import Callable
from typing import Annotated, TypeVar

from pydantic import AfterValidator, BeforeValidator, PlainValidator

from grader.rubric.formula import FUNCTIONS, Formula

_Value = TypeVar("_Value")


def formula(value: object, *variables: str, key: str = "") -> Formula:
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError('must be a number, or a formula in quotes such as "1/3"')
    return Formula.parse(str(value), variables, key)


def formula_of(*variables: str, key: str) -> PlainValidator:
    return PlainValidator(lambda value: formula(value, *variables, key=key))


def number(value: object) -> float:
    return formula(value)()


def whole(value: object) -> int:
    found = number(value)
    if abs(found - round(found)) > 1e-9:
        raise ValueError(f"must be a whole number, not {found:g}")
    return round(found)


def _positive(value: float) -> float:
    if value <= 0:
        raise ValueError(f"must be greater than 0, not {value:g}")
    return value


def numbers(value: object) -> tuple[float, ...]:
    """A list of them, or a single one."""
    if value == []:
        raise ValueError("must be a number, or a list of one number or more")
    return tuple(map(number, value if isinstance(value, list) else [value]))


def rows_of_numbers(value: object) -> tuple[tuple[float, ...], ...]:
    if not (isinstance(value, list) and all(isinstance(row, list) for row in value)):
        raise ValueError("must be a list of rows, such as [[4, 1], [1, 3]]")
    return tuple(tuple(map(number, row)) for row in value)


def by_name(table: object, parse: Callable[[str, object], _Value], most: int) -> dict[str, _Value]:
    """A table with an entry for each of some columns, whose names formulas may use."""
    if not (isinstance(table, dict) and 0 < len(table) <= most):
        raise ValueError(f"must be a table of 1 to {most} names, such as {{ x = 1 }}")
    parsed = {}
    for name, value in table.items():
        is_plain = name.isidentifier() and name == unicodedata.normalize("NFKC", name) and "π" not in name
        if not is_plain or keyword.iskeyword(name) or name in (*FUNCTIONS, "pi"):
            raise ValueError(f'"{name}" cannot be a name; use letters and digits that name no function')
        try:
            parsed[name] = parse(name, value)
        except ValueError as error:
            raise ValueError(f".{name}: {error}") from None
    return parsed


def profile(key: str) -> PlainValidator:
    return PlainValidator(
        lambda value: tuple(map(number, value)) if isinstance(value, list) else formula(value, "x", key=key)
    )


def interval(value: object) -> tuple[float, float]:
    if not isinstance(value, list) or len(value) != 2:
        raise ValueError("must be the two ends, such as [0, 1]")
    start, end = map(number, value)
    if start >= end:
        raise ValueError("must run from the smaller x to the larger")
    return start, end


Number = Annotated[float, BeforeValidator(number)]
Positive = Annotated[Number, AfterValidator(_positive)]
Whole = Annotated[int, BeforeValidator(whole)]
Count = Annotated[Whole, AfterValidator(_positive)]
Interval = Annotated[tuple[float, float], PlainValidator(interval)]
Numbers = Annotated[tuple[float, ...], PlainValidator(numbers)]
Rows = Annotated[tuple[tuple[float, ...], ...], PlainValidator(rows_of_numbers)]
