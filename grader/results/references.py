"""The short references that a student quotes: `K7QM3X` for their work, and `K7QM3X-4-2` for a cell of it."""

import hashlib
import re

from grader.compare import Position

_LETTERS = "23456789ABCDEFGHJKMNPQRSTVWXYZ"  # None that is easily taken for another.
_REF = re.compile(
    rf"(?<![\w-])([{_LETTERS}]{{6}})(?:\s*[-‐-―]\s*(\d{{1,6}})\s*[-‐-―]\s*(\d{{1,6}}))?(?![\w-])", re.I
)


def student_ref(assignment: str, student: str) -> str:
    digest = hashlib.sha256(f"{assignment}\n{student}".encode()).digest()
    # Starting with a letter and a digit, it is neither a word nor something a spreadsheet takes for a number.
    alphabets = [_LETTERS[8:], _LETTERS[:8], *[_LETTERS] * 4]
    return "".join(letters[byte % len(letters)] for letters, byte in zip(alphabets, digest, strict=False))


def cell_ref(ref: str, position: Position) -> str:
    return f"{ref}-{position[0]}-{position[1]}"


def refs_in(text: str) -> list[tuple[str, Position | None]]:
    """Whatever looks like a reference, with the cell if it names one."""
    return [(ref.upper(), (int(i), int(j)) if i else None) for ref, i, j in _REF.findall(text)]
