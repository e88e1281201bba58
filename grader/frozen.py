"""A decorator for the small values of which marking makes millions."""

from dataclasses import dataclass
from typing import TypeVar, dataclass_transform

Class = TypeVar("Class")


@dataclass_transform(frozen_default=True)
def frozen(cls: type[Class]) -> type[Class]:
    """A dataclass that the type checker keeps frozen. One that is frozen at run time is slow to make."""
    return dataclass(slots=True, unsafe_hash=True)(cls)
