"""Reads a row or column as the labels of an axis: coordinates, or indices from 0 or 1."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

from grader.compare.find.axes import Direction, Indices, Layout
from grader.ingest import Number, Row

_SOUND_SHARE = 0.7  # Of its labels, so many must make sense for a line to count as labels.
_OFF_GRID = 0.2  # In steps. Beyond this a rounded label could as well be its neighbour.
_THREE_FIGURES = 0.005  # Relative: what rounding a label may do to it.

_Partial = list[int | None]


def labelled_layouts(line: Row, line_number: int, usable: Sequence[bool], axis: Direction) -> list[Layout]:
    """Each way in which `line` can label the lines that cross it, of which only the `usable` hold values."""
    labels = tuple([cell.label if cell and use else None for cell, use in zip(line, usable, strict=True)])
    named = any(cell and cell.text[0].isalpha() for cell in line)
    layouts = _remembered(labels, named, line_number, tuple(usable), axis)
    if any(cell and cell.evidence for cell in line):
        known = {layout.indices for layout in layouts}
        return [
            *layouts,
            *(one for one in _by_vote(labels, line_number, usable, axis) if one.indices not in known),
        ]
    return layouts


def _by_vote(
    labels: Sequence[Number | None], line_number: int, usable: Sequence[bool], axis: Direction
) -> Iterator[Layout]:
    """On a photo half of the coordinates may be misread, while the rest agree on where the lines start."""
    lines = [line for line, use in enumerate(usable) if use]
    starts = Counter(
        k - n for n, line in enumerate(lines) if (k := _coordinate(labels[line], axis)) is not None
    )
    for start, votes in starts.most_common(1):
        if votes >= max(3, len(lines) / 2):
            indices = [start + lines.index(line) if use else None for line, use in enumerate(usable)]
            yield Layout(
                _within(indices, axis), line_number, votes, binding=axis.spacing != 1, guessed_edge=True
            )


@lru_cache(maxsize=512)
def _remembered(*line: Any) -> list[Layout]:
    """The lines at the edges of a table are much the same throughout a class."""
    return list(_layouts(*line))


def _layouts(
    labels: Sequence[Number | None], named: bool, line_number: int, usable: Sequence[bool], axis: Direction
) -> Iterator[Layout]:
    count = sum(label is not None for label in labels)
    coordinates = [_coordinate(label, axis) for label in labels]
    whole = [int(label.value) if label and label.value.is_integer() else None for label in labels]
    # A count may start at 1; and one from 0 may number only the computed nodes or levels.
    schemes = [[None if k is None else k + shift for k in whole] for shift in (0, -1, 1)]
    for raw in ([coordinates] if coordinates not in schemes else []) + schemes:
        known = [k for k in raw if k is not None]
        # Levels may run on past the last that was asked for; nodes have nowhere to go.
        needed = min(count, 2) if axis.is_time else _SOUND_SHARE * count - (count > 3)
        if sum(0 <= k < axis.count for k in known) < max(1, needed):
            continue
        mended = _mended(raw, usable)
        if mended is None:
            continue
        indices, stride = mended
        sound = sum(k is not None and k == given for k, given in zip(indices, raw, strict=True))
        if sound < _SOUND_SHARE * count - (count > 3) or sound < min(count, 2):
            continue
        if 2 * len(set(known)) < len(known):  # Once round again is a second table; more is a long form.
            continue
        counts_lines = raw in schemes and abs(stride) == 1 and (axis.is_counted or _is_unbroken(indices))
        binding = not counts_lines and sound >= _SOUND_SHARE * (sum(usable) - 1) and (sound > 2 or named)
        inside = _within(indices, axis)
        placed = len({k for k, given in zip(inside, raw, strict=True) if k is not None and k == given})
        yield Layout(inside, line_number, placed, binding)
        extended = _within(_extended(indices, usable, stride, axis.marked), axis)
        if extended != inside and sound > 1:
            yield Layout(extended, line_number, placed, binding, guessed_edge=True)


def _coordinate(label: Number | None, axis: Direction) -> int | None:
    if label is None or abs(steps := (label.value - axis.first) / axis.spacing) > 1e9:
        return None
    rounding = max(10.0 ** -(label.decimals or 6), _THREE_FIGURES * abs(label.value))
    return round(steps) if abs(steps - round(steps)) <= min(_OFF_GRID, rounding / axis.spacing) else None


def _mended(raw: _Partial, usable: Sequence[bool]) -> tuple[_Partial, int] | None:
    """The indices with stray labels put right by their neighbours, and the usual step between them."""
    known = [(line, k) for line, k in enumerate(raw) if k is not None]
    if len(known) == 1:
        return raw, 1
    steps = [after - before for (_, before), (_, after) in pairwise(known)]
    stride = max(Counter(steps).items(), key=lambda item: (item[0] != 0, item[1], -abs(item[0])))[0]
    if stride == 0:
        return None
    if all(step * stride > 0 for step in steps):
        trusted = known
    else:
        pairs = [pair for pair, step in zip(pairwise(known), steps, strict=True) if step == stride]
        trusted = sorted({entry for pair in pairs for entry in pair})
    indices: _Partial = [None] * len(raw)
    for line, k in trusted:
        indices[line] = k
    for (start, before), (end, after) in pairwise(trusted):
        between = [line for line in range(start + 1, end) if usable[line]]
        for n, line in enumerate(between, 1):
            if after - before == stride * (len(between) + 1):
                indices[line] = before + n * stride
            elif (own := raw[line]) is not None and (own - before) * (after - own) > 0:
                indices[line] = own
    return indices, stride


def _extended(indices: _Partial, usable: Sequence[bool], stride: int, marked: Sequence[int]) -> _Partial:
    """The run of indices carried on to the first and last lines, unless their own labels were asked for."""
    lines = [line for line, use in enumerate(usable) if use]
    extended = list(indices)
    for order, step in ((lines, stride), (lines[::-1], -stride)):
        known = [n for n, line in enumerate(order) if indices[line] is not None]
        last = known[-1]
        edge = indices[order[last]] or 0
        if len(known) > 3 and edge not in marked and edge - (indices[order[known[-2]]] or 0) != step:
            last = known[-2]
        for n in range(last + 1, min(last + 3, len(order))):
            extended[order[n]] = (indices[order[last]] or 0) + (n - last) * step
    return extended


def _is_unbroken(indices: _Partial) -> bool:
    known = [k for k in indices if k is not None]
    return max(known) - min(known) + 1 == len(known) and min(known) <= 2


def _within(indices: _Partial, axis: Direction) -> Indices:
    return tuple(k if k is not None and 0 <= k < axis.count else None for k in indices)
