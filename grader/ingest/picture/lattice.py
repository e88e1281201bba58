"""Finds tables among lines of writing, and cuts their rows into cells. It needs no drawn lines."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

import numpy as np

from grader.ingest.picture.arrays import Image
from grader.ingest.picture.blobs import Blob, Line, is_minus

# All lengths are in digit heights.
_NARROWEST_COLUMN = 1.0
_LONGEST_VALUE = 16
_VALLEY = 0.5  # Two columns are apart where fewer than this share of their rows have ink between them.
_WALL_BONUS = 0.9  # A drawn line counts for as much as a gap this wide.

Span = tuple[float, float]


@dataclass
class Patch:
    """The ink of one cell."""

    blobs: list[Blob] = field(default_factory=list)
    crowded: bool = False
    """It is not certain where this cell ends and its neighbour begins."""
    stray: list[Blob] = field(default_factory=list)
    """Writing squeezed in just above or below, such as a correction."""


@dataclass(eq=False)
class Row:
    line: Line
    walls: list[float]
    gaps: list[Span]
    """Between each blob and the next; the ends are in reverse if the blobs overlap."""
    words: list[Span]


def rows_of(lines: Sequence[Line], down: Image, size: float) -> list[Row]:
    rows = []
    for line in lines:
        band = down[max(0, int(line.y - size / 3)) : int(line.y + size / 3) + 1]
        edges = np.flatnonzero(np.diff((band > 0).mean(axis=0) > 0.4, prepend=False, append=False))
        reach = np.maximum.accumulate([blob.right for blob in line.blobs]).tolist()
        onset = np.minimum.accumulate([blob.left for blob in reversed(line.blobs)]).tolist()[::-1]
        rows.append(
            Row(
                line,
                edges.reshape(-1, 2).mean(axis=1).tolist(),
                list(zip(reach, onset[1:], strict=False)),
                [],
            )
        )
    inner = [end - start for row in rows for start, end in row.gaps if end - start < size]
    space = float(np.clip(0.35 * size + 1.3 * median(inner or [0]), 0.52 * size, size))
    for row in rows:
        blobs = row.line.blobs
        cuts = [
            n
            for n, (start, end) in enumerate(row.gaps, 1)
            if end - start > space or any(blobs[n - 1].x < wall < blobs[n].x for wall in row.walls)
        ]
        pieces = [blobs[first:last] for first, last in pairwise([0, *cuts, len(blobs)])]
        row.words = [(min(b.left for b in piece), max(b.right for b in piece)) for piece in pieces]
    return rows


def find_tables(rows: list[Row], size: float) -> Iterator[list[list[Patch]]]:
    """Grows each table from the best run of rows whose words stand under one another."""
    free = [True] * len(rows)
    agreement = [_agreement(above, below, size) for above, below in pairwise(rows)]
    while seed := _best_run(agreement, free):
        members = [rows[n] for n in seed]
        strays: list[Row] = []
        for n in seed:
            free[n] = False
        for step, start in ((-1, seed[0]), (1, seed[-1])):
            for n in range(start + step, -1 if step < 0 else len(rows), step):
                pitch = median(b.line.y - a.line.y for a, b in pairwise(members))
                distance = abs(rows[n].line.y - members[0 if step < 0 else -1].line.y)
                borders = _borders(members, size)
                if not free[n] or distance > 2.3 * pitch:
                    break
                if distance < 0.72 * pitch and 3 * len(rows[n].words) <= len(borders) + 1:
                    strays.append(rows[n])
                elif _fits(rows[n], members, borders, size):
                    members.insert(0 if step < 0 else len(members), rows[n])
                elif len(rows[n].words) <= 2 and distance < 0.85 * pitch:
                    strays.append(rows[n])
                else:
                    break
                free[n] = False
        yield _cut(members, strays, size)
    if all(free):  # The last level alone is a table of one row.
        yield from (_cut([row], [], size) for row in rows if len(row.words) >= 3)


def _widened(word: Span, size: float) -> Span:
    extra = max(0, _NARROWEST_COLUMN * size - (word[1] - word[0])) / 2
    return word[0] - extra, word[1] + extra


def _agreement(above: Row, below: Row, size: float) -> int:
    """How many columns two rows share, by their drawn lines or by their words; 0 unless that is most."""
    if below.line.y - above.line.y > 6 * size or min(len(above.words), len(below.words)) < 2:
        return 0
    walls = sum(any(abs(wall - other) < size / 2 for other in below.walls) for wall in above.walls)
    # Some people leave a word's space after a decimal point.
    pairs = max(_pairs(_merged(above.words, space), _merged(below.words, space), size) for space in (0, size))
    return max(pairs, walls if walls >= 3 else 0)


def _merged(words: list[Span], space: float) -> list[Span]:
    merged = words[:1]
    for start, end in words[1:]:
        merged.append((merged.pop()[0] if start - merged[-1][1] < space else start, end))
    return merged


def _pairs(above: list[Span], below: list[Span], size: float) -> int:
    upper, lower = (np.array([_widened(word, size) for word in words]) for words in (above, below))
    overlap = np.minimum(upper[:, None, 1], lower[None, :, 1]) > np.maximum(
        upper[:, None, 0], lower[None, :, 0]
    )
    alone = overlap & (overlap.sum(axis=0) == 1) & (overlap.sum(axis=1, keepdims=True) == 1)
    pairs = int((alone & (np.diff(upper) < _LONGEST_VALUE * size)).sum())
    return pairs if pairs >= max(2, 0.55 * max(len(upper), len(lower))) else 0


def _best_run(agreement: list[int], free: list[bool]) -> range | None:
    best, start, score, most = None, 0, 0, 0
    for n, pairs in enumerate(agreement):
        if not (pairs and free[n] and free[n + 1]):
            start, score = n + 1, 0
        elif (score := score + pairs) > most:
            best, most = range(start, n + 2), score
    return best


def _borders(rows: Sequence[Row], size: float) -> list[Span]:
    """The gutters between columns: valleys in the number of rows that have a word at each x."""
    cover = np.zeros(int(max(row.words[-1][1] for row in rows) + 2 * size))
    for row in rows:
        inked = np.zeros(len(cover), bool)
        for word in row.words:
            start, end = _widened(word, size)
            inked[max(0, int(start)) : int(end)] = True
        for wall in row.walls:
            inked[max(0, int(wall - 0.2 * size)) : int(wall + 0.2 * size)] = False
        cover += inked
    borders: list[Span] = []
    peak, floor, first, last = 0.0, np.inf, 0, 0
    for x, rows_inked in enumerate(cover.tolist()):
        if floor <= _VALLEY * min(peak, rows_inked) and rows_inked > floor:
            borders.append((first, last + 1))
            peak, floor = rows_inked, np.inf
        elif rows_inked >= peak:
            peak, floor = rows_inked, np.inf
        elif rows_inked < floor:
            floor, first, last = rows_inked, x, x
        elif rows_inked == floor:
            last = x
    return _without_false_borders(borders, rows, size)


def _without_false_borders(borders: list[Span], rows: Sequence[Row], size: float) -> list[Span]:
    """Decimal points line up too, and the space around them looks like a narrow gutter."""
    walled = [
        2 * sum(wall is not None for wall in walls) > len(rows)
        for walls in zip(*(_walls(row, borders, size) for row in rows), strict=True)
    ]
    ruled = sum(walled) >= max(2, len(borders) / 2)  # Whoever rules most columns rules them all.
    kept = []
    for border, wall, cuts in zip(
        borders, walled, zip(*(_cuts(row, borders, size) for row in rows), strict=True), strict=True
    ):
        width = median(width for _, width, _ in cuts)
        beside = [row.line.blobs[max(0, n - 1) : n + 1] for row, (n, _, _) in zip(rows, cuts, strict=True)]
        points = sum(any(max(blob.width, blob.height) < 0.45 * size for blob in pair) for pair in beside)
        if wall or width >= (1.0 if ruled or 2 * points >= len(rows) else 0.38):
            kept.append((border, wall))
    return _without_lone_columns(kept, rows, size)


def _without_lone_columns(borders: list[tuple[Span, bool]], rows: Sequence[Row], size: float) -> list[Span]:
    """A column of one entry is a correction that sticks out. Each border comes with whether it is drawn."""
    spans = [span for span, _ in borders]
    cuts = [_cuts(row, spans, size) for row in rows]
    dropped = set()
    for k in range(1, len(spans)) if len(rows) > 3 else ():
        entries = [found for found in cuts if found[k][0] > found[k - 1][0]]
        if len(entries) == 1 and (sides := [side for side in (k - 1, k) if not borders[side][1]]):
            dropped.add(min(sides, key=lambda side: entries[0][side][1]))
    return [span for k, span in enumerate(spans) if k not in dropped]


def _walls(row: Row, borders: Sequence[Span], size: float) -> list[float | None]:
    """For each border, where a drawn line crosses this row at it."""
    found: list[float | None] = [None] * len(borders)
    for wall in row.walls if borders else ():
        distance, n = min((max(left - wall, wall - right), n) for n, (left, right) in enumerate(borders))
        if distance < 0.6 * size:
            found[n] = wall
    return found


def _cuts(row: Row, borders: Sequence[Span], size: float) -> list[tuple[int, float, float]]:
    """For each border: the blobs before it, the width of the gap there, and its lead over the next best."""
    gaps = [(-np.inf, row.words[0][0]), *row.gaps, (row.words[-1][1], np.inf)]
    cuts: list[tuple[int, float, float]] = []
    for border, wall in zip(borders, _walls(row, borders, size), strict=True):
        left, right = (wall, wall) if wall else border
        scores = []
        for n, (start, end) in enumerate(gaps[cuts[-1][0] if cuts else 0 :], cuts[-1][0] if cuts else 0):
            width = min(end - start, 1.6 * size) / size
            away = max(0, min(start, end) - right, left - max(start, end)) / size
            bonus = _WALL_BONUS * max(0, 1 - away / 0.7) if wall else 0
            before = row.line.blobs[n - 1] if 0 < n < len(gaps) - 1 else None
            if before and is_minus(before, row.line.blobs[n], size):
                bonus -= 1
            scores.append((width + bonus - (0.5 * away if away < 1.2 else 3 * away), n, width + bonus))
        (score, n, width), *others = sorted(scores, reverse=True)
        cuts.append((n, width, score - others[0][0] if others else np.inf))
    return cuts


def _fits(row: Row, members: Sequence[Row], borders: Sequence[Span], size: float) -> bool:
    """Whether a neighbouring line keeps to the table's columns."""
    cuts = _cuts(row, borders, size)
    counts = np.diff([0, *(n for n, _, _ in cuts), len(row.line.blobs)])
    inside = [width for n, width, _ in cuts if 0 < n < len(row.line.blobs)]
    left, right = min(m.words[0][0] for m in members), max(m.words[-1][1] for m in members)
    overhang = max(left - row.words[0][0], row.words[-1][1] - right)
    clean = sum(width < 0.4 for width in inside) <= (len(inside) - 1) // 4
    filled = np.count_nonzero(counts)
    return bool(
        clean
        and filled >= max(2, 0.45 * len(counts))
        and len(row.words) <= 2 * filled + (overhang > 2 * size)
    )


def _cut(rows: Sequence[Row], strays: Sequence[Row], size: float) -> list[list[Patch]]:
    borders = _borders(rows, size)
    table = []
    for row in rows:
        cuts = _cuts(row, borders, size)
        edges = pairwise([0, *(n for n, _, _ in cuts), len(row.line.blobs)])
        patches = [Patch(row.line.blobs[first:last]) for first, last in edges]
        for (before, after), (_, width, lead) in zip(pairwise(patches), cuts, strict=True):
            if lead < 0.15 and width < 1.2:
                before.crowded = after.crowded = True
        table.append(patches)
    for stray in strays:
        for blob in stray.line.blobs:
            y = min(range(len(rows)), key=lambda n: abs(rows[n].line.y - stray.line.y - 0.2 * size))
            table[y][sum(blob.x > (left + right) / 2 for left, right in borders)].stray.append(blob)
    # A lone word beyond the first or last column is a note in the margin.
    columns = list(zip(*table, strict=True))
    for end in (0, -1):
        while len(rows) > 3 and len(columns) > 2 and sum(bool(patch.blobs) for patch in columns[end]) < 2:
            del columns[end]
    return [list(row) for row in zip(*columns, strict=True)]
