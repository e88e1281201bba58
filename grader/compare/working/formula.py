"""Checks a general update rule against the rubric's scheme, by putting numbers into both."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import product

import numpy as np

from grader.errors import RubricError
from grader.ingest import Chain
from grader.solve import Position, Recurrence, Solution, Vector

_INDEX = re.compile(r"([a-z])(?:([-+])(\d))?", re.IGNORECASE)
_ROUNDED = 4e-3  # Of the largest weight; each is written to three figures or more.


def judge_formula(chain: Chain, solution: Solution) -> tuple[bool, str] | None:
    """Whether the chain is the rubric's scheme, and if not what it is; None if we cannot read it."""
    right = _weights(solution.recurrence)
    readings = [] if right is None or len(chain.sides) < 2 else list(_as_weights(chain, solution.recurrence))
    if right is None or not readings:
        return None
    if any(_same(found, right) for found in readings):
        return True, "This is the scheme that was asked for."
    for misconception in solution.misconceptions:
        for value in (
            [0.0]
            if misconception.right is None
            else (v for v in misconception.usual if v >= misconception.lowest)
        ):
            with suppress(RubricError):  # A changed scheme may have no solution.
                other = _weights(misconception.build(value))
                if other is not None and any(_same(found, other) for found in readings):
                    return False, misconception.explain(value)
    return False, "With numbers put in, this rule does not give what the scheme that was asked for gives."


def _same(one: Vector, other: Vector) -> bool:
    return bool(
        np.allclose(
            one / np.abs(one).max(), other / np.abs(other).max() * np.sign(one @ other), atol=_ROUNDED
        )
    )


def _stencil(recurrence: Recurrence) -> list[Position]:
    """The cells around a new one, with its own level the last."""
    return list(product((-1, 0, 1), range(recurrence.memory + 1)))


def _weights(recurrence: Recurrence) -> Vector | None:
    """The weights of the stencil, if they are the same at every inner node."""
    if recurrence.names or recurrence.is_one_row or recurrence.rows.count <= recurrence.memory:
        return None
    rule, size = recurrence.block(recurrence.memory).rule, len(recurrence.start)
    weights = np.hstack([-rule.b, rule.a])
    rows = [
        np.array([weights[i, level * size + i + di] for di, level in _stencil(recurrence)])
        for i in range(1, recurrence.columns.count - 1)
    ]
    return rows[0] if rows and np.allclose(rows[0], rows[-1]) else None


def _meanings(name: str, recurrence: Recurrence) -> tuple[float, ...]:
    """What a letter can stand for. Books differ, so some have more than one meaning."""
    return next((values for names, values in recurrence.letters.items() if name in names), ())


def _as_weights(chain: Chain, recurrence: Recurrence) -> Iterator[Vector]:
    left, right = chain.sides[0], chain.sides[-1]
    tokens = (*left.tokens, *right.tokens)
    cells = {
        token.text: [_INDEX.fullmatch(index) for index in token.indices]
        for token in tokens
        if token.kind == "cell"
    }
    names = sorted({token.text for token in tokens if token.kind == "name"})
    if not (left.tokens and right.tokens) or len(cells) < 3 or len(names) > 5:
        return
    if any(len(found) != 2 or None in found for found in cells.values()):
        return
    offsets = {text: [int(f"{m[2] or '+'}{m[3] or 0}") for m in found if m] for text, found in cells.items()}
    for space, time in ((0, 1), (1, 0)):
        times = {offset[time] for offset in offsets.values()}
        if max(times) - min(times) != recurrence.memory or not {-1, 1} <= {
            o[space] for o in offsets.values()
        }:
            continue
        places = {text: (offset[space], offset[time] - min(times)) for text, offset in offsets.items()}
        for values in product(*(_meanings(name, recurrence) for name in names)):
            letters = dict(zip(names, values, strict=True))
            imbalances = [
                _imbalance(chain, letters | {c: float(at == unit) for c, at in places.items()})
                for unit in (None, *_stencil(recurrence))
            ]
            weights = np.array(imbalances[1:]) - imbalances[0]
            if np.isfinite(weights).all() and weights.any():
                yield weights


def _imbalance(chain: Chain, values: dict[str, float]) -> float:
    left, right = (
        side.evaluate(lambda token: values[token.text]) for side in (chain.sides[0], chain.sides[-1])
    )
    return left - right
