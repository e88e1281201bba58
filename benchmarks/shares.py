"""Prints a benchmark's counts as shares."""

from collections import Counter


def print_shares(counts: Counter[str], *measures: tuple[str, str, str]) -> None:
    """Each measure is a title, and the names of a part and of its whole."""
    for title, part, whole in measures:
        print(f"{title:40} {counts[part] / counts[whole]:8.2%}  ({counts[part]:,} of {counts[whole]:,})")
