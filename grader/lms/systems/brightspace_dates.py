"""The dates in Brightspace's file names, which follow the instructor's locale and have lost their colons."""

import re
from datetime import datetime

from grader.lms.people import folded

# How the months start in English, French, Spanish, Portuguese, Italian, German, Dutch and Scandinavian.
_MONTHS = (
    "jan ene gen",
    "feb fev",
    "mar maa mrt mrz",
    "apr avr abr",
    "may mai mag mei maj",
    "jun juin giu",
    "jul juil lug",
    "aug aou ago",
    "sep set",
    "oct okt out ott",
    "nov",
    "dec dez dic des",
)
_HALVES = {"上午": "a", "下午": "p", "午前": "a", "午後": "p", "오전": "a", "오후": "p"}
_UNITS = "年月日년월일"
_YEAR = re.compile(r"(?<!\d)20\d\d(?!\d)")
_TIME = re.compile(r"(?<!\d)(\d{1,2}?) ?[h:._]? ?(\d\d)(?: ?([ap])\.? ?m\.?| ?h| uhr| uur)?\s*$")


def looks_like_a_date(text: str) -> bool:
    time = _TIME.search(text := folded(text))
    return bool(time and _YEAR.search(text, 0, time.start()))


def moment(text: str) -> datetime | None:
    """None where it cannot be told, as in `03-02-2026`."""
    time = _TIME.search(text := folded(text))
    year = _YEAR.search(text, 0, time.start()) if time else None
    if not (time and year):
        return None
    before, after = text[: year.start()], text[year.end() : time.start()]
    numbers = [int(number) for number in re.findall(r"\d{1,4}", f"{before} {after}")]
    words = re.findall(r"[a-z]+", f"{before} {after}")
    # The last one, since a weekday such as `mardi` can pass for a month.
    named = [
        n for word in words for n, starts in enumerate(_MONTHS, 1) if word.startswith(tuple(starts.split()))
    ]
    if named and len(numbers) == 1:
        month, day = named[-1], numbers[0]
    elif len(numbers) == 2 and not re.search(r"\d", before):
        month, day = numbers
    elif len(numbers) == 2 and (max(numbers) > 12 or numbers[0] == numbers[1]):
        month, day = sorted(numbers)
    else:
        return None
    half = time[3] or next((half for word, half in _HALVES.items() if folded(word) in after), None)
    if not half and re.search(rf"[^\W\da-z{folded(_UNITS)}]", before + after):
        return None  # A word that we do not know may mean the afternoon.
    hour = int(time[1]) % 12 + (12 if half == "p" else 0) if half else int(time[1])
    try:
        return datetime(int(year[0]), month, day, hour, int(time[2]))
    except ValueError:
        return None
