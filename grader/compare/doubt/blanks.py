"""Tells a cell that a student left blank on a photo from one that we lost."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice, product

import numpy as np

from grader.ingest import Place, Reading
from grader.solve import Position, Vector

_ESTIMATES = 4  # Of where it belongs, since any one neighbour may be out of line.
_ABOVE_OR_BELOW = 0.6  # Of a value's height: how far from its middle it still covers a spot.


def is_left_blank(
    position: Position, placed: Mapping[Position, Reading], unplaced: Sequence[Reading]
) -> bool:
    """Whether the table is there around it, and nothing that we read stands where it belongs."""
    if len({i for i, _ in placed}) == 1:
        return False  # In a single column, one faint value is all that we need have lost.
    places = {at: cell.place for at, cell in placed.items() if cell.place.box}
    spots, seen = list(islice(_spots(position, places), _ESTIMATES)), (*placed.values(), *unplaced)
    return bool(spots) and not any(_covers(cell.place, *spot) for cell in seen for spot in spots)


def _spots(position: Position, places: Mapping[Position, Place]) -> Iterator[tuple[Place, Vector]]:
    """Where its row and its column cross; or for a level that is skipped, halfway between those around it."""
    i, j = position
    nodes = sorted((k for k, at in places if at == j), key=lambda k: abs(k - i))
    levels = sorted((at for k, at in places if k == i), key=lambda at: abs(at - j))
    if len(nodes) > 1 and len(levels) > 1:
        for at, k in product(levels, nodes):
            corners = [places.get(corner) for corner in ((k, j), (i, at), (k, at))]
            if len({_page_of(place) if place else None for place in corners}) == 1:
                yield places[k, j], _centre(places[k, j]) + _centre(places[i, at]) - _centre(places[k, at])
    elif not nodes and min(levels, default=j) < j < max(levels, default=j):
        before = places[i, next(at for at in levels if at < j)]
        after = places[i, next(at for at in levels if at > j)]
        if _page_of(before) == _page_of(after):
            yield before, (_centre(before) + _centre(after)) / 2


def _page_of(place: Place) -> Place:
    return replace(place, box=None)


def _centre(place: Place) -> Vector:
    return np.asarray(np.reshape(place.box or (0, 0, 0, 0), (2, 2)).mean(axis=0))


def _covers(place: Place, beside: Place, spot: Vector) -> bool:
    if place.box is None or _page_of(place) != _page_of(beside):
        return False
    left, top, right, bottom = place.box
    return bool(
        (np.abs(spot - _centre(place)) < ((right - left) / 2, _ABOVE_OR_BELOW * (bottom - top))).all()
    )
