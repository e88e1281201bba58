"""Checks a general update rule against the rubric's scheme, by putting numbers into both."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import product

import numpy as np

from grader.errors import RubricError
from grader.ingest import Chain
from grader.rubric import HeatProblem
from grader.solve import Scheme, Solution, Vector

_INDEX = re.compile(r"([a-z])(?:([-+])(\d))?", re.IGNORECASE)
_STENCIL = list(product((-1, 0, 1), (0, 1)))


def judge_formula(chain: Chain, solution: Solution) -> tuple[bool, str] | None:
    """Whether the chain is the rubric's scheme, and if not what it is; None if we cannot read it."""
    right = _weights(solution.scheme)
    readings = [] if right is None or len(chain.sides) < 2 else list(_as_weights(chain, solution))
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
        np.allclose(one / np.abs(one).max(), other / np.abs(other).max() * np.sign(one @ other), atol=4e-3)
    )


def _weights(scheme: Scheme) -> Vector | None:
    """The weights of the stencil, if they are the same at every inner node."""
    system = scheme.step(1, scheme.start).system
    rows = [
        np.array([system.a[i, i + di] if new else -system.b[i, i + di] for di, new in _STENCIL])
        for i in range(1, len(scheme.x) - 1)
    ]
    return rows[0] if rows and np.allclose(rows[0], rows[-1]) else None


def _meanings(name: str, solution: Solution) -> tuple[float, ...]:
    """What a letter can stand for. Books differ, so some have more than one meaning."""
    problem, dt = solution.rubric.problem, solution.rubric.dt
    assert isinstance(problem, HeatProblem)
    dx, diffusivity = float(solution.scheme.x[1] - solution.scheme.x[0]), problem.diffusivity
    r = diffusivity * dt / dx**2
    known = {
        ("Δt", "dt", "τ"): (dt,),
        ("Δx", "dx", "h"): (dx,),
        ("r", "λ", "s", "μ", "σ", "F"): (r,),
        ("k",): (dt, diffusivity),
        ("α", "a", "c", "C", "D", "K", "κ"): (diffusivity, r, diffusivity**0.5),
    }
    return next((values for names, values in known.items() if name in names), ())


def _as_weights(chain: Chain, solution: Solution) -> Iterator[Vector]:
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
        if (
            len(times) != 2
            or max(times) - min(times) != 1
            or not {-1, 1} <= {o[space] for o in offsets.values()}
        ):
            continue
        places = {text: (offset[space], offset[time] - min(times)) for text, offset in offsets.items()}
        for values in product(*(_meanings(name, solution) for name in names)):
            letters = dict(zip(names, values, strict=True))
            imbalances = [
                _imbalance(chain, letters | {c: float(at == unit) for c, at in places.items()})
                for unit in (None, *_STENCIL)
            ]
            weights = np.array(imbalances[1:]) - imbalances[0]
            if np.isfinite(weights).all() and weights.any():
                yield weights


def _imbalance(chain: Chain, values: dict[str, float]) -> float:
    left, right = (
        side.evaluate(lambda token: values[token.text]) for side in (chain.sides[0], chain.sides[-1])
    )
    return left - right
