"""Reads a phrase, and looks again at each number in it that reads badly or does not match its ink."""

import re
from dataclasses import replace

import numpy as np

from grader.ingest.picture.printed.lookalikes import AS_ZERO
from grader.ingest.picture.printed.phrases import INKED, Phrase
from grader.ingest.picture.printed.spelling import spell
from grader.ingest.picture.printed.words import Word, tokens_in

_SURE = 0.9  # Clean print reads at 0.99 or more, so a second look is seldom paid for.
_RUN, _SURE_OF_A_RUN = re.compile(r"(\d)\1{3}"), 0.97  # One digit is easily lost from a run of the same.
_SPECK = 0.25  # A lone character that reads worse than this is a speck or an icon.
_ORDINARY = re.compile(r"[!-?A-NP-np-~]")
_OTHER_LOOKS = ((1.3, 1.15), (1.15, 0.85))  # How much wider and how much higher.
_CLOSE_SECOND = 0.4  # Another reading with this share of the best one's support is put to a person.
_UNSOUND, _IN_PIECES = 0.3, 0.5  # What is left of a reading's support if its ink disagrees, or it is several.
_REPEAT_PITCH, _REPEAT_STRETCH = 0.8, 1.2  # For a lone digit, repeated: in its heights, and how much wider.
# In digit heights: a minus's least length and most thickness, and how far down it lies.
_SHORTEST_MINUS, _THICKEST_MINUS, _MINUS_TOP, _MINUS_FOOT = 0.2, 0.2, 0.35, 0.75


def words_of(phrase: Phrase) -> list[Word]:
    tokens = tokens_in(spell(phrase), phrase)
    words = [
        w for found, part in tokens for w in (_looked_at_again(found, part) if _is_shaky(found) else found)
    ]
    is_lone = len(phrase.marks) == 1 and phrase.ink.shape[1] < phrase.height + 2
    if is_lone and not (_confidence(words) >= _SURE and _ORDINARY.fullmatch(_text(words))):
        return _read_repeated(phrase) or [word for word in words if word.confidence > _SPECK]
    return words


def _read_repeated(lone: Phrase) -> list[Word]:
    """The recogniser makes little of one digit, above all of a slashed zero, but reads three in a row."""
    room = max(1, round(_REPEAT_PITCH * lone.height) - lone.ink.shape[1])
    three = replace(lone, ink=np.tile(np.pad(lone.ink, ((0, 0), (0, room))), 3))
    letters = [letter for letter in spell(three, _REPEAT_STRETCH).letters if letter.text != " "]
    text = "".join(letter.text for letter in letters).translate(AS_ZERO)
    if len(set(text)) != 1 or not text.isdecimal():
        return []
    return [Word(text[0], lone, True, min(letter.chance for letter in letters))]


def _is_shaky(words: list[Word]) -> bool:
    text = "".join(word.text for word in words)
    if not words or 2 * sum(map(str.isdigit, text)) < len(text):
        return False
    sure = _SURE_OF_A_RUN if _RUN.search(text) else _SURE
    return _confidence(words) < sure or _is_miscounted(words) or any(map(_lacks_its_minus, words))


def _confidence(words: list[Word]) -> float:
    return min((word.confidence for word in words), default=0)


def _is_miscounted(words: list[Word]) -> bool:
    """Whether a number has more separate marks than characters, as when one of many zeros is lost."""
    return any(word.is_number and len(word.source.marks) > len(word.text) for word in words)


def _lacks_its_minus(word: Word) -> bool:
    """The recogniser overlooks a short minus with full confidence, so the ink is asked."""
    source = word.source
    if not word.is_number or word.text.startswith("-") or not source.marks:
        return False
    start, end = source.marks[0]
    short = max(2, round(_SHORTEST_MINUS * source.height))
    if not word.text.startswith("4"):  # It may touch the digit, and only a 4 begins as a minus does.
        end = min(end, start + short)
    rows = np.flatnonzero((source.body[:, start:end] > INKED).any(axis=1)) / source.height
    is_a_dash = end - start >= short and len(rows) > 0 and rows[-1] < rows[0] + _THICKEST_MINUS
    return is_a_dash and rows[0] >= _MINUS_TOP and rows[-1] < _MINUS_FOOT


def _with_its_minus(word: Word) -> Word:
    return replace(word, text=f"-{word.text}", evidence=None) if _lacks_its_minus(word) else word


def _looked_at_again(first: list[Word], part: Phrase) -> list[Word]:
    """Alone and with more room, until one look is sure."""
    looks = [first]
    for stretch, enlarge in _OTHER_LOOKS:
        looks.append([word for found, _ in tokens_in(spell(part, stretch, enlarge), part) for word in found])
        if not _is_shaky(looks[-1]) and _confidence(looks[-1]) >= _SURE:
            break

    def support(words: list[Word]) -> float:
        alike = [look for look in looks if _text(look) == _text(words)]
        is_whole = len(words) == 1 and words[0].is_number
        is_sound = not _is_miscounted(words) and not any(map(_lacks_its_minus, words))
        return sum(map(_confidence, alike)) * (1 if is_sound else _UNSOUND) * (1 if is_whole else _IN_PIECES)

    best = max(looks, key=lambda words: (support(words), _confidence(words)))
    rivals = [
        look for look in looks if _text(look) != _text(best) and support(look) > _CLOSE_SECOND * support(best)
    ]
    if rivals:
        doubt = f"it may say {_text(best)} or {_text(rivals[0])}"
        best = [replace(word, doubt=word.doubt or doubt) for word in best]
    return list(map(_with_its_minus, best))


def _text(words: list[Word]) -> str:
    return " ".join(word.text for word in words)
