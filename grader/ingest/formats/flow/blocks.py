"""The things that a document shows, one after another: text, grids and pictures."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from enum import Enum, auto
from itertools import groupby

from grader.errors import UnreadableError
from grader.frozen import frozen

MAX_DEPTH = 250
"""Of elements within elements. It is about where the XML parser stops."""
MAX_CELLS = 5_000_000
TOO_DEEP = f"its parts are nested more than {MAX_DEPTH} deep"


class Mark(Enum):
    BREAK = auto()
    """The text before it and the text after it cannot be one table."""
    STRUCK = auto()
    """Something was written here and struck out."""


@frozen
class Grid:
    rows: Sequence[Sequence[str]]
    struck: Collection[tuple[int, int]] = ()
    """The row and column of each cell whose whole content is struck out."""
    sheet: str | None = None
    ys: Sequence[int] = ()
    xs: Sequence[int] = ()
    """Where on its worksheet each row and column stands."""


@frozen
class Title:
    """The name of a worksheet."""

    sheet: str


@frozen
class Picture:
    data: bytes
    crop: tuple[float, ...] = (0, 0, 0, 0)
    """The shares cut from the left, top, right and bottom."""
    mirrored: bool = False
    degrees: float = 0
    """Clockwise, after cropping and mirroring."""


@frozen
class Unread:
    note: str


Block = str | Grid | Title | Picture | Unread | Mark
"""Text runs on from one string to the next, and brings its own line ends."""

LINKED = Unread("a picture that is linked to, and is not in the file")


def check_size(what: str, cells: int) -> None:
    if cells > MAX_CELLS:
        raise UnreadableError(f"{what} has more than {MAX_CELLS:,} cells")


def raised(text: str) -> str:
    return "°" if text in ("o", "°") else f"^{{{text}}}" if text.strip() else text


def lowered(text: str) -> str:
    return f"_{{{text}}}" if text.strip() else text


def text_of(blocks: Iterable[Block]) -> str:
    """The text alone. An index that a word processor split into several runs is made one again."""
    parts: list[str] = []
    for text in (block for block in blocks if isinstance(block, str) and block):
        if parts and text[:2] in ("^{", "_{") and parts[-1].startswith(text[:2]) and parts[-1].endswith("}"):
            parts[-1] = parts[-1][:-1] + text[2:]
        else:
            parts.append(text)
    return "".join(parts)


def merged(blocks: Iterable[Block]) -> Iterator[Block]:
    """With each stretch of text as one string."""
    for is_text, run in groupby(blocks, lambda block: isinstance(block, str) or block is Mark.STRUCK):
        found = list(run)
        yield from [text_of(found)] if is_text else found
