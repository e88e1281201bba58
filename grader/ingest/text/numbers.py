"""The number in a cell, however it was typed."""

import math
import re
from functools import lru_cache

from grader.ingest.model import Number, Place, Reading

MAX_CELL_LENGTH = 300

_PLAIN = re.compile(r"-?[0-9]{1,30}(?:\.([0-9]{0,30}))?")
_SYMBOLS = str.maketrans(
    dict.fromkeys("−‐‑‒–—―﹣－", "-")
    | dict.fromkeys("$`", "")
    | {"⁄": "/", "≈": "=", "．": ".", "٫": ".", "’": "'", "½": " 1/2", "¼": " 1/4", "¾": " 3/4"}
    | {chr(zero + digit): str(digit) for zero in (0x660, 0x6F0, 0x2080, 0xFF10) for digit in range(10)}
)
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_GROUP = r"\{([^{}]*)\}"
_REWRITES = (
    (rf"~~.*?~~|\\(?:cancel|bcancel|xcancel|sout){_GROUP}", ""),
    (r"\{([,.])\}", r"\1"),
    (rf"\\(?:cellcolor|textcolor|color|phantom)(?:\[\w*\])?{_GROUP}", ""),
    (r"\^\s*\{?\\circ\}?|\\(?:text)?degree", "°"),
    (r"\\approx", "="),
    (r"^(\W*\d+)\s*\{?\\cdot\}?\s*(?=\d+(?![\d^]|\s*\^))", r"\1."),
    (r"\\times|\\cdot", "×"),
    (rf"\\[dtc]?frac\s*{_GROUP}\s*{_GROUP}", r" \1/\2"),
    (r"\\[dtc]?frac\s*(\d)(\d)", r" \1/\2"),
    (r"\\[,;:! ()\[\]]|~|\\q?quad", " "),
    (r"\\(?:math|text|bold)[a-z]*|\\(?:boxed|fbox|underline|emph|num|bm|bf|it|rm|left|right)\b", ""),
    (r"</?(?:b|i|u|em|strong|code|mark|br)\s*/?>|[{}]", ""),
    (r"<sup>(.*?)</sup>", r"^\1"),
    (r"^\s*([*_]{1,3})(.+?)\1", r"\2"),
    (r"^\s*\[?&(?=[-\d])|(?<=\d)\]\^T$", ""),  # A vector that is aligned by hand.
    (r"^\s*--(?=[\d.])", "-"),
    (r"^\s*['\"]|['\"]\s*$", ""),
)
_EXPONENT = r"\(?\s*(?P<{}>[-+]?\s*[0-9]{{1,3}})\s*\)?"
_NUMBER = re.compile(
    rf"""(?P<sign>[-+])?\s*
    (?:
        (?:(?P<whole>[0-9]+)\s+)?(?P<top>[0-9]+(?:[.,][0-9]+)?)\s*/\s*(?P<bottom>[0-9]+(?:[.,][0-9]+)?)
      | 10\s*(?:\^|\*\*)\s*{_EXPONENT.format("alone")}
      | (?P<digits>[.,·]?[0-9](?:[0-9.,·']|\ (?=[0-9]{{3}}(?![0-9])))*)
        (?:[eEdD](?P<short>[-+]?[0-9]{{1,3}})
          | \s*[x×X*·⋅]\s*10\s*(?:\^|\*\*)\s*{_EXPONENT.format("long")}
        )?
    )
    (?:\.\.\.|…)?
    (?:\s*\(?(?:[°º˚]\s*[CFK]?|℃|℉|(?:deg\s*)?[CFK]|deg|[cm]?m|m?s|secs?|min|h|hrs?|days?)\)?)?
    \s*[✓✔]?""",
    re.VERBOSE,
)
_DECIMAL = re.compile(r"([0-9]*)(?:[.,·]([0-9]*(?: [0-9]{3})*))?")
_GROUPED = re.compile(r"([1-9][0-9]{0,2}(?:([,.' ])[0-9]{3})(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]*))?")
_EMBEDDED = re.compile(r"(?:(?<![\w)])-)?[0-9]+(?:(?:\.|(?<=[ =(]0),)[0-9]+)?(?:/[0-9]+)?")
_BLANK = re.compile(r"[-_. …?]*|-?nan|n/a|<na>|none|null", re.IGNORECASE)
_MAX_LABEL_LENGTH = 30
_MAX_PLACES = 300  # 0e681 is a number, but the unit of its last place is not.

_Parsed = tuple[Number | None, Number | None, tuple[Number, ...]]


def reading(text: str, place: Place) -> Reading | None:
    """The cell that holds `text`, or None if it is empty or only says so, as a dash or `NaN` does."""
    text = text.strip()
    if len(text) > MAX_CELL_LENGTH:
        return Reading(text[:MAX_CELL_LENGTH] + "…", place)
    parsed = _parse(text)
    return parsed and Reading(text, place, *parsed)


def plainly(cell: Reading) -> str:
    """The number of a cell alone, with its digits as written and a plain point and minus."""
    bare = _without_markup(cell.text).rpartition("=")[2].strip().removesuffix(":").strip()
    found = _NUMBER.fullmatch(bare)
    if not found:
        return cell.text
    sign = "-" if found["sign"] == "-" else ""
    if found["top"]:
        fraction = f"{found['top']}/{found['bottom']}".replace(",", ".")
        return sign + " ".join(filter(None, (found["whole"], fraction)))
    whole, part = next(iter(_splits(found["digits"] or "1")), ("", ""))
    power = (found["short"] or found["long"] or found["alone"] or "").replace(" ", "")
    return f"{sign}{whole}{f'.{part}' if part else ''}{f'e{power}' if power else ''}"


def parse_number(text: str) -> Number | None:
    parsed = _parse(text.strip()) if len(text) <= MAX_CELL_LENGTH else None
    return parsed[0] if parsed else None


@lru_cache(maxsize=8192)
def _parse(text: str) -> _Parsed | None:
    """The text as a value, as a label, and the other values that it could be."""
    if plain := _PLAIN.fullmatch(text):
        number = Number(float(text) + 0.0, len(plain[1] or ""))
        return number, number, ()
    bare = text if text.isascii() and text.isalpha() else _without_markup(text)
    if _BLANK.fullmatch(bare):
        return None
    # In `U(1,1) = 0.0128` and `t = 0.02` alike, the value is what follows the last equals sign.
    last = bare.rpartition("=")[2].strip().removesuffix(":").strip()
    if values := _values(last):
        return values[0], values[0], tuple(values[1:])
    embedded = _EMBEDDED.findall(" " + last) if len(bare) <= _MAX_LABEL_LENGTH else []
    labels = _values(embedded[0]) if embedded else []
    return None, labels[0] if labels else None, ()


def _without_markup(text: str) -> str:
    text = re.sub("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda raised: "^" + raised[0].translate(_RAISED), text)
    text = text.translate(_SYMBOLS)
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    return text.strip()


def _values(text: str) -> list[Number]:
    found = _NUMBER.fullmatch(text)
    if not found:
        return []
    sign = "-" if found["sign"] == "-" else ""
    if found["top"]:
        top, bottom = (float(found[part].replace(",", ".")) for part in ("top", "bottom"))
        whole = float(found["whole"] or 0)
        numbers = [Number(float(f"{sign}1") * (whole + top / bottom), None)] if bottom else []
    else:
        power = int((found["short"] or found["long"] or found["alone"] or "0").replace(" ", ""))
        numbers = [
            Number(
                float(f"{sign}{whole or 0}.{part}e{power}") + 0.0,
                max(-_MAX_PLACES, min(len(part) - power, _MAX_PLACES)),
            )
            for whole, part in _splits(found["digits"] or "1")
        ]
    return [number for number in numbers if math.isfinite(number.value)]


def _splits(digits: str) -> list[tuple[str, str]]:
    """The whole and decimal digits, likeliest first: 1,250 is 1.25, unless the comma groups thousands."""
    splits = []
    if decimal := _DECIMAL.fullmatch(digits):
        splits.append((decimal[1], (decimal[2] or "").replace(" ", "")))
    if (grouped := _GROUPED.fullmatch(digits)) and not (splits and "." in digits):
        splits.append((grouped[1].replace(grouped[2], ""), grouped[3] or ""))
    return splits
