"""Joins the stretches of writing into the rows of the page, following its slope and its curl."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from grader.ingest.picture.arrays import Image
from grader.ingest.picture.handwritten.upright import SIZE
from grader.ingest.picture.handwritten.words import Stretch, Word

Row = list[Word]

_OFF, _DRIFT = 0.55 * SIZE, 0.035  # How far a row may step up or down: at once, and with distance.
_EQUALS = re.compile("[=≈≃≅→⇒>]")
_GOES_ON = re.compile(r"[-+*(].*|[×x][^=]*|[·.t]\(?")
_ROUNDS = 3
_AROUND = np.array([10 * SIZE, 5 * SIZE])  # The slope is taken to be the same within this.
_MAX_SLOPE = 0.3  # A steeper span is a misreading of the line, and counts as this.
_OFF_LEVEL_COST = 2.5  # The largest step up or down counts as a gap of so many digit heights.
_SQUEEZED_IN, _BESIDE = 1.6 * SIZE, 0.8 * SIZE  # How far a correction stands from what is crossed out.
_SHORTEST_CORRECTION = 0.45  # Of the width of what it replaces.
_AFTER_A_SUM = 1.5 * SIZE  # So wide a gap ends it.


def rows_of(stretches: Sequence[Stretch]) -> list[Row]:
    """From the top down."""
    if not stretches:
        return []
    starts = np.array(
        [(one.words[0].box[0], one.strip.y_at(one.words[0].box[0])) for one in stretches], float
    )
    ends = np.array(
        [(one.words[-1].box[2], one.strip.y_at(one.words[-1].box[2])) for one in stretches], float
    )
    spans = np.stack([starts, ends], axis=1)
    links: dict[int, int] = {}
    for _ in range(_ROUNDS):
        between = np.array([(ends[before], starts[after]) for before, after in links.items()]).reshape(
            -1, 2, 2
        )
        known = np.concatenate([spans, between])
        links = _links(starts, ends, (_slopes_at(ends, known)[:, None] + _slopes_at(starts, known)) / 2)
    chains = []
    for first in set(range(len(stretches))) - set(links.values()):
        chains.append([first])
        while chains[-1][-1] in links:
            chains[-1].append(links[chains[-1][-1]])
    middle, slopes = float(np.median(spans[..., 0])), _slopes_at(spans.mean(axis=1), known)

    def height(chain: list[int]) -> float:
        nearest = min(chain, key=lambda n: abs(spans[n, :, 0].mean() - middle))
        x, y = spans[nearest].mean(axis=0)
        return float(y + slopes[nearest] * (middle - x))

    return [[word for n in chain for word in stretches[n].words] for chain in sorted(chains, key=height)]


def _slopes_at(points: Image, spans: Image) -> Image:
    """That of the spans nearby, of which the long ones count for most."""
    run, rise = (spans[:, 1] - spans[:, 0]).T
    run = np.maximum(run, 1)
    near = np.exp(-0.5 * (((points[:, None] - spans.mean(axis=1)) / _AROUND) ** 2).sum(axis=2))
    weights = near * np.minimum(run / SIZE, 8) ** 2
    return np.asarray(weights @ (rise / run).clip(-_MAX_SLOPE, _MAX_SLOPE) / (weights.sum(axis=1) + 5))


def _links(starts: Image, ends: Image, slopes: Image) -> dict[int, int]:
    """For each stretch, the next in its row: near ones first, and none past another."""
    across = starts[:, 0] - ends[:, :1]
    off = np.abs(starts[:, 1] - ends[:, 1:] - slopes * across) / (_OFF + _DRIFT * across.clip(0, 14 * SIZE))
    is_after = (across > -SIZE) & (starts[:, 0] > starts[:, :1]) & (ends[:, 0] > ends[:, :1])
    before, after = np.nonzero(is_after & (off < 1))
    links: dict[int, int] = {}
    reached = set()
    for n in np.argsort(across[before, after] / SIZE + _OFF_LEVEL_COST * off[before, after]).tolist():
        if before[n] not in links and after[n] not in reached:
            links[int(before[n])] = int(after[n])
            reached.add(after[n])
    return links


def corrected(rows: list[Row]) -> list[Row]:
    """What is crossed out gives way to the number beside it, or to one that is squeezed in above or below."""
    for row in rows:
        for struck in [word for word in row if word.is_struck]:
            left, top, right, _ = struck.box
            lone = [
                (word, other)
                for other in rows
                for word in other
                if 2 * len(other) <= len(row) + 1 and other is not row
                if min(right, word.box[2]) > max(left, word.box[0]) and abs(word.box[1] - top) < _SQUEEZED_IN
            ]
            beside = [(w, row) for w in row if max(w.box[0] - right, left - w.box[2]) < _BESIDE][::-1]
            for word, home in (*lone, *beside):
                is_long = word.box[2] - word.box[0] > _SHORTEST_CORRECTION * (right - left)
                if word.is_number and is_long and not word.is_struck:
                    row[row.index(struck)] = replace(word, doubt=struck.doubt)
                    home.remove(word)
                    break
    return [row for row in rows if row]


def results_in(row: Row) -> Iterator[Word]:
    """The numbers that a sum comes to. Its equals sign is often misread, so whatever ends one counts too."""
    is_a_sum = False
    for before, word, after in zip(row, row[1:], [*row[2:], None], strict=False):
        is_a_sum |= not before.is_number and _EQUALS.search(before.text) is not None
        is_last = after is None or after.box[0] - word.box[2] > _AFTER_A_SUM
        is_stated = _EQUALS.search(before.text.rstrip(" ([|")[-1:]) is not None
        goes_on = not is_last and after is not None and (after.is_number or _GOES_ON.fullmatch(after.text))
        # A lone digit at the end is more often a power, or lies under a fraction's bar.
        ends_it = is_a_sum and is_last and before.text[-1] != "(" and len(word.text) > 1
        if word.is_number and (not goes_on if is_stated else ends_it):
            yield word
