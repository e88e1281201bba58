"""Reads a rubric file, and says in a lecturer's words what is wrong with it."""

import difflib
import re
import tomllib
from pathlib import Path
from typing import get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from grader.errors import RubricError, UnreadableError
from grader.files.encoding import decode
from grader.rubric.model import Rubric
from grader.rubric.problems import AnyProblem
from grader.rubric.sections import Section


def _sections_in(section: type[Section], *path: str) -> dict[tuple[str, ...], type[Section]]:
    found = {path: section}
    for key, field in section.model_fields.items():
        for inner in (field.annotation, *get_args(field.annotation)):
            if isinstance(inner, type) and issubclass(inner, Section):
                found |= _sections_in(inner, *path, key)
    return found


_PROBLEMS = {get_args(one.model_fields["equation"].annotation)[0]: one for one in get_args(AnyProblem)}
_SECTIONS = {
    path: section
    for equation, problem in _PROBLEMS.items()
    for path, section in _sections_in(problem, "problem", equation).items()
} | _sections_in(Rubric)


def rubric_text(path: Path) -> str:
    try:
        return decode(path.read_bytes())
    except OSError as error:
        raise RubricError(f"cannot be opened ({error.strerror}); `grader init` writes a rubric") from None
    except UnreadableError:
        raise RubricError("is not a text file; the rubric is the .toml file") from None


def parse_rubric(text: str) -> Rubric:
    try:
        return Rubric.model_validate(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise RubricError(_syntax(error, text)) from None
    except RecursionError:
        raise RubricError("is not valid TOML: its brackets are nested too deeply") from None
    except ValidationError as error:
        raise RubricError("\n".join(map(_describe, error.errors()))) from None


def _syntax(error: tomllib.TOMLDecodeError, text: str) -> str:
    message = f"is not valid TOML: {error}"
    if found := re.search(r"line (\d+)", str(error)):
        line = text.split("\n")[int(found[1]) - 1].strip()
        message += f"\n    {line[:120]}"
        if not line.isascii():
            message += "\nIf that line looks garbled, save the file as UTF-8."
    return (
        message + '\nWrite key = value, with decimal points, and with text and formulas in "straight quotes".'
    )


def _describe(error: ErrorDetails) -> str:
    path = tuple(part for part in error["loc"] if isinstance(part, str))
    # pydantic puts the kind of equation into the path, though it is no key of the file.
    key = ".".join(path[:1] + path[2:] if path[:1] == ("problem",) else path)
    match error["type"]:
        case "extra_forbidden":
            problem = _unknown(path)
        case "missing":
            problem = "is missing; add it"
        case "union_tag_not_found" | "union_tag_invalid":
            key, problem = "problem.equation", f"must be {' or '.join(map(repr, _PROBLEMS))}"
        case "model_type" | "model_attributes_type":
            end = path[-1] in ("left", "right", "bottom", "top")
            problem = (
                "must be a table, such as { value = 0 }" if end else f"must be a table, as under [{key}]"
            )
        case "tuple_type" | "too_short":
            problem = "must be a list of one number or more, such as [1, 5]"
        case "value_error":
            problem = str(error["ctx"]["error"])
            if problem.startswith("."):  # It goes on with an entry of that table.
                return key + problem
        case _:
            problem = f"{error['msg'].replace('Input should', 'must')}, not {error['input']!r}"
    return f"{key}: {problem}" if key else problem


def _unknown(path: tuple[str, ...]) -> str:
    known = list(_SECTIONS[path[:-1]].model_fields)
    for section, keys in _SECTIONS.items():
        if section and section[:1] != path[:1] and path[-1] in keys.model_fields:
            return f"does not belong here; move it under [{section[0]}]"
    if close := difflib.get_close_matches(path[-1].lower(), known, n=1):
        return f"is not a known key; did you mean {close[0]}?"
    return f"is not a known key; the keys here are {', '.join(known)}"
