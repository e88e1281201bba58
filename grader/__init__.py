"""Marks finite-difference homework. `__all__` is the whole Python interface; the rest is private."""

from importlib import import_module
from typing import TYPE_CHECKING

from grader.errors import GraderError

if TYPE_CHECKING:
    from grader.api import AnswerKey, Marking, Rubric, load_rubric, mark, solve_rubric

__all__ = ["AnswerKey", "GraderError", "Marking", "Rubric", "load_rubric", "mark", "solve_rubric"]
__version__ = "0.1.0"


def __getattr__(name: str) -> object:
    """Loads the interface when it is first used, so that the command starts without it."""
    if name in __all__:
        return getattr(import_module("grader.api"), name)
    raise AttributeError(f"module 'grader' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
