"""The first lines of a file, where a name and a number may stand."""

import re
from collections.abc import Iterable
from itertools import islice

_LINES, _LONGEST = 6, 200
_FEWEST_IN_A_ROW = 3


def heading_of(lines: Iterable[tuple[str, int]]) -> str:
    """Each line comes with its count of cells if it is laid out as a row of values, and else with 0."""
    kept = (text for text, cells in lines if cells < _FEWEST_IN_A_ROW or _may_list_people(text[:_LONGEST]))
    return "\n".join(islice(filter(None, (text.strip()[:_LONGEST] for text in kept)), _LINES))


def _may_list_people(line: str) -> bool:
    """`Sam Lee 1001 and Ann Park 1002` is laid out like a row of values, but has a word for each number."""
    numbers, words = re.findall(r"\d+", line), re.findall(r"[^\W\d_]{2,}", line)
    return not re.search(r"\d\.\d", line) and 0 < len(numbers) <= len(words)
