"""Mends the characters that the recogniser takes for others in and around a printed number."""

import re
from dataclasses import replace

from grader.ingest.picture.printed.phrases import INKED, Phrase
from grader.ingest.picture.printed.spelling import Letter

_ZEROS, _ONES = "OoØøθΘ∅⊘@QD日口回", "lI|"
AS_ZERO = str.maketrans(dict.fromkeys(_ZEROS, "0"))
_AS_DIGITS = AS_ZERO | str.maketrans(dict.fromkeys(_ONES, "1"))
_DIGIT = rf"[\d{_ZEROS}{_ONES}]"
_DISGUISED = re.compile(
    rf"(?<![A-Za-z_])(?![A-Za-z]+\.[A-Za-z]){_DIGIT}+\.{_DIGIT}+(?![A-DF-Za-df-z_])"
    r"|(?<![^\s\[=])[OØøθΘ∅⊘@日口回](?![^\s,\]])(?! ?=)"
)
_EXPONENT = re.compile(r"(?<=\.\d)(\d*)[cC℮](?=[-+]\d\d)")
_POWER = re.compile(r"\dx10(?=[-+]?\d)")
# In digit heights: the room in which a tail would show, how far a bracket's hangs, and its width.
_ROOM_FOR_A_TAIL, _TAIL, _WIDEST_BRACKET = 1.2, 0.14, 0.5


def mended(letters: list[Letter], phrase: Phrase) -> list[Letter]:
    return _raised(_undisguised(_bracketed(letters, phrase)))


def _bracketed(letters: list[Letter], phrase: Phrase) -> list[Letter]:
    """A bracket at either end may come back as a 1, which would not hang below the line."""
    kept = list(letters)
    for end, bracket in ((0, "["), (-1, "]")) if letters and phrase.marks else ():
        left, right = phrase.marks[end]
        rows = phrase.ink[phrase.above :, left:right].max(axis=1) > INKED
        hangs = (
            len(rows) > _ROOM_FOR_A_TAIL * phrase.height
            and rows[: phrase.height + max(1, round(_TAIL * phrase.height))].all()
        )
        if hangs and right - left < _WIDEST_BRACKET * phrase.height and letters[end].text in "1lIJC|【】":
            kept[end] = replace(letters[end], text=bracket)
    return kept


def _undisguised(letters: list[Letter]) -> list[Letter]:
    """A slashed or dotted zero may come back as a letter, and an exponent's e as a c."""
    text = "".join(letter.text for letter in letters)
    kept = _DISGUISED.sub(lambda found: found[0].translate(_AS_DIGITS), _EXPONENT.sub(r"\1e", text))
    return [replace(letter, text=character) for letter, character in zip(letters, kept, strict=True)]


def _raised(letters: list[Letter]) -> list[Letter]:
    """The recogniser does not say that a power of ten is raised."""
    ends = {found.end() for found in _POWER.finditer("".join(letter.text for letter in letters))}
    return [
        x
        for n, letter in enumerate(letters)
        for x in ([replace(letter, text="^"), letter] if n in ends else [letter])
    ]
