"""The ways in which rows or columns without labels can lie along an axis."""

from collections.abc import Collection, Iterator, Sequence
from itertools import product

from grader.compare.find.axes import Direction, Layout

_ROUND_STRIDES = (2, 5, 10, 20, 25, 50, 100, 200, 500, 1000)
_MAX_LINES_TO_SKIP_AMONG = 60
_MAX_EXTRA_LINES = 3


def unlabelled_layouts(
    lines: Sequence[int], size: int, axis: Direction, taken: Collection[int]
) -> Iterator[Layout]:
    """For the `lines` that hold values, out of `size`. A table may carry on from the indices `taken`."""

    def layout(pairs: Iterator[tuple[int, int]]) -> Layout:
        index_of = {line: k for line, k in pairs if 0 <= k < axis.count}
        return Layout(tuple(index_of.get(line) for line in range(size)))

    for run in _runs(len(lines), axis, taken):
        yield layout(zip(lines, run, strict=False))
        yield layout(zip(reversed(lines), run, strict=False))


def shifted_layouts(usable: Sequence[bool], first: int, step: int, axis: Direction) -> list[Layout]:
    """Line 0 would have the index `first`. What falls on an end or on level 0 may be something else."""
    ends = product((0, 1), (axis.count, axis.count - (not axis.is_time)))
    indices = [first + step * line if use else -1 for line, use in enumerate(usable)]
    found = (tuple(k if low <= k < high else None for k in indices) for low, high in ends)
    return [Layout(inside) for inside in dict.fromkeys(found)]


def _runs(length: int, axis: Direction, taken: Collection[int]) -> Iterator[Sequence[int]]:
    last = axis.count - 1
    starts = [0, 1]
    if length <= last:
        starts += [last + 1 - length] if axis.is_time else [last + 1 - length, last - length]
    if taken:
        starts += [max(taken) + 1, max(taken), min(taken) - length]
    if not axis.is_time:
        starts += range(-1, -1 - min(length - axis.count, _MAX_EXTRA_LINES), -1)
    for start in starts:
        yield range(start, start + length)
    if length > last:
        return
    for chosen in (axis.marked, (0, *axis.marked)):
        if len(chosen) == length:
            yield chosen
    if axis.is_counted:  # Nobody shows every fifth iteration without saying so.
        return
    for stride in {*_ROUND_STRIDES, last // length, last // max(length - 1, 1)} - {0, 1}:
        for start in (0, stride):
            every = range(start, last + 1, stride)
            yield from (run for run in (every, [*every, last]) if len(set(run)) == len(run) == length > 1)
    if length == 6:  # numpy prints a long array as its first three lines, dots, and its last three.
        yield (0, 1, 2, last - 2, last - 1, last)
    if length <= _MAX_LINES_TO_SKIP_AMONG:
        for start in (0, 1):
            if start + length in ((last,) if axis.is_time else (last, last - 1)):
                for skipped in range(start + 1, start + length):
                    yield [k for k in range(start, start + length + 1) if k != skipped]
