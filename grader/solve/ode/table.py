"""A scheme on its grid of steps, with what an instructor should be warned of."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from grader.rubric import Formula
from grader.solve.block import Block, Matrix
from grader.solve.equations import block_from, first_row
from grader.solve.ode.euler import euler
from grader.solve.ode.steps import Ode, Scheme
from grader.solve.recurrence import Axis, Recurrence
from grader.solve.solution import columns_named

_SAMPLED = 100  # Rows, at which stability is tested.
_NOTICEABLE = 2  # A factor. An error that grows slowly must grow by this much in all to deserve a warning.
_NOISE = 1e-5


def table_of(ode: Ode, scheme: Scheme) -> Recurrence:
    rubric, problem, unknowns, names = ode.rubric, ode.problem, ode.unknowns, tuple(scheme.equations)
    steps = Axis("step", "t", problem.start, rubric.dt, rubric.steps + 1)
    first = None
    if scheme.first_rows:
        first = block_from(scheme.first_rows[0], names, scheme.memory, problem.start - rubric.dt)
    stages = range(len(unknowns), len(names))
    asked = [i for name in rubric.marking.columns or () for i in columns_named(name, names)]
    given = scheme.memory if problem.starting_values(rubric.method) else 1
    exact = {unknowns.index(y): partial(_at, formula) for y, formula in (problem.exact or {}).items()}
    equations = ", ".join(f"d{y}/dt = {rate.text}" for y, rate in ode.rates.items())
    notation = (
        f", with each k as {'Δt f' if ode.stages_hold_dt else 'f'}" if columns_named("k1", names) else ""
    )
    recurrence = Recurrence(
        description=f"{scheme.title} for {equations}, Δt = {rubric.dt:g}{notation}",
        known_as=frozenset(scheme.known_as),
        symbol=", ".join(unknowns),
        rows=steps,
        columns=Axis("column", "", count=max([len(unknowns) - 1, *asked]) + 1),
        start=first_row(first) if first else np.array([problem.initial.get(name, 0.0) for name in names]),
        block=blocks_of(ode, scheme, names, scheme.memory),
        first_block=first,
        memory=scheme.memory,
        names=names,
        stages=tuple(stages),
        stated=[(i, j) for i in range(len(unknowns)) for j in range(given)],
        begins={i: scheme.memory for i in stages if not (first and names[i] in scheme.first_rows[0])},
        exact=_on_the_grid(exact, len(unknowns), steps) if exact else None,
        curves=exact,
    )
    if rubric.method.scheme != "explicit" or len(unknowns) > 1:
        fault = (
            "the values overflow at step {}, or its equation has no solution; take a smaller or fewer steps"
        )
        recurrence = replace(recurrence, if_unsolvable=f"method.dt: {fault}")
    return replace(recurrence, warnings=partial(_warnings, ode, scheme, recurrence))


def blocks_of(ode: Ode, scheme: Scheme, names: tuple[str, ...], memory: int) -> Callable[[int], Block]:
    times = Axis("step", "t", ode.problem.start, ode.tick * ode.pace, ode.rubric.steps + 1).points.tolist()
    blocks = [block_from(equations, names, memory) for equations in (*scheme.first_rows, scheme.equations)]

    def block(j: int) -> Block:
        like = blocks[min(j, len(blocks) - 1)]
        return Block(like.rule, like.constants, times[j - 1])

    return block


def _at(formula: Formula, t: float) -> float:
    return formula(t=t)


def _on_the_grid(exact: "dict[int, partial[float]]", count: int, steps: Axis) -> Matrix:
    return np.array(
        [[exact[i](t) if i in exact else np.nan for i in range(count)] for t in steps.points.tolist()]
    )


def _warnings(ode: Ode, scheme: Scheme, recurrence: Recurrence, u: Matrix) -> list[str]:
    warnings, tableau = [], ode.rubric.method.tableau
    rows = [j for j in range(scheme.memory, len(u)) if np.isfinite(u[j]).all()]
    plain = blocks_of(ode, euler(ode), tuple(ode.unknowns), 1)
    with np.errstate(all="ignore"):
        if any(_is_unstable(recurrence, plain(j), u, j) for j in rows[:: 1 + len(rows) // _SAMPLED]):
            warnings.append(f"{scheme.title} is unstable with dt = {ode.dt:g}: errors grow.")
    if tableau and not math.isclose(total := sum(tableau.b), 1, abs_tol=_NOISE):
        warnings.append(f"The weights in method.tableau.b add up to {total:.6g}, not to 1.")
    return warnings


def _is_unstable(recurrence: Recurrence, plain: Block, u: Matrix, j: int) -> bool:
    """Whether step j magnifies an error faster than the equation does. `plain` is that step by Euler."""
    y = u[j - 1, recurrence.worked]
    exponents = np.linalg.eigvals(plain.slopes(y, y).gain) - 1
    growth = recurrence.block(j).slopes(recurrence.before(u, j), u[j]).growth
    excess = float(np.log(growth) - max(0, exponents.real.max()))
    is_felt = np.abs(exponents).max() > 1 or excess * len(u) > math.log(_NOTICEABLE)
    return bool(exponents.real.min() < _NOISE and excess > _NOISE and is_felt)
