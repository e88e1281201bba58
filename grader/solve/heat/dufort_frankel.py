"""DuFort-Frankel: a step over two levels, in which a node's own value is the mean of its old and new ones."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any

import numpy as np

from grader.rubric import HeatProblem, Rubric
from grader.solve.block import Block, Rule
from grader.solve.heat.misconceptions import wrong_r
from grader.solve.heat.scheme import Heat
from grader.solve.mesh import CACHED_WEIGHTS
from grader.solve.recurrence import Misconception, Recurrence
from grader.solve.roundings import roundings

_NAMES = {"explicit": "an explicit", "implicit": "an implicit", "crank-nicolson": "a Crank-Nicolson"}


def dufort_frankel(rubric: Rubric, problem: HeatProblem) -> Recurrence:
    starter = rubric.method.starter
    if isinstance(starter, tuple):
        schemes = [_DufortFrankel(Heat.as_set(rubric, problem, "explicit"), starter)]
    else:
        starters = [starter] if isinstance(starter, str) else problem.ONE_STEP
        schemes = [_DufortFrankel(Heat.as_set(rubric, problem, one)) for one in starters]
    first, *others = (replace(one.but(), misconceptions=partial(_catalogue, one)) for one in schemes)
    return replace(first, conventions=lambda: others)


@dataclass(frozen=True)
class _DufortFrankel:
    starter: Heat
    """It takes the first step, and has the mesh and r."""
    level_1: tuple[float, ...] = ()
    """Or else that level is given."""
    reach: float = 2
    """How many steps of dt lie between the oldest level and the new."""
    averaged: float = 1
    """How much of the middle value is replaced by the mean. With none, it is Richardson's scheme."""
    only_starts: bool = False
    """The starter takes every step."""

    def but(self, **changes: Any) -> Recurrence:
        return replace(self, **changes)._recurrence()

    def varied(self, **changes: Any) -> Recurrence:
        heat = self.starter
        return self.but(starter=Heat(heat.rubric, heat.problem, replace(heat.variation, **changes)))

    def _recurrence(self) -> Recurrence:
        heat, plain = self.starter, self.starter.recurrence
        block = lru_cache(2 + CACHED_WEIGHTS // heat.mesh.nodes.count**2)(self._block)
        varies = heat.mesh.varies_in_time or "t" in heat.problem.source.variables
        start = "level 1 given" if self.level_1 else f"{_NAMES[heat.variation.scheme]} first step"
        given = (0, 1) if not plain.start_formula else (1,)
        return replace(
            plain,
            description=f"DuFort-Frankel scheme with {start},{plain.description.partition(',')[2]}",
            known_as=frozenset(["three-level", "explicit", heat.variation.scheme]),
            block=block if varies else lambda j: block(min(j, 2)),
            memory=2,
            stated=[(i, j) for i in range(len(self.level_1)) for j in given] if self.level_1 else None,
            roundings=lambda: roundings(
                heat.variation.r,
                block(min(2, plain.rows.count - 1)).rule,
                lambda r, figures: self.varied(r=r, figures=figures),
            ),
            warnings=lambda _: [],
            if_unsolvable="method.steps: the values overflow at level {}; check the source and the ends",
        )

    def _block(self, j: int) -> Block:
        heat, mesh = self.starter, self.starter.mesh
        if j == 1 and self.level_1:
            return Block.stating(np.array(self.level_1), memory=2)
        if j == 1 or self.only_starts:
            step = heat.recurrence.block(j)
            return Block(Rule(step.rule.a, np.hstack([0 * step.rule.b, step.rule.b])), step.constants)
        before, now = mesh.levels.points[j - 1 : j + 1].tolist()
        added, own = self.reach * heat.terms(before)
        change = self.reach * heat.variation.r * mesh.second_difference()
        mean = -self.averaged * change.diagonal() / 2
        b = np.hstack([np.diag(1 - mean), change + np.diag(2 * mean + own)]) / (1 + mean)[:, None]
        constants, held = mesh.held_terms(now)
        rule = mesh.closed(np.eye(len(own)), b, held, heat.variation.figures)
        return Block(rule, constants + added / (1 + mean))


def _catalogue(scheme: _DufortFrankel) -> list[Misconception]:
    return [Misconception.exactly(*entry) for entry in _mistakes(scheme)]


def _mistakes(scheme: _DufortFrankel) -> Iterator[tuple[str, str, "partial[Recurrence]", str]]:
    heat, another = scheme.starter, ("wrong_scheme", "Another scheme")
    for name, words in _NAMES.items():
        other = Heat.as_set(heat.rubric, heat.problem, name)
        if heat.rubric.method.starter in _NAMES.keys() - {name}:
            why = f"You took {words} first step, but {_NAMES[heat.variation.scheme]} one was asked for."
            yield "wrong_first_step", "The wrong first step", partial(scheme.but, starter=other), why
        why = f"You took {words} step at every level, but DuFort-Frankel was asked for."
        yield *another, partial(scheme.but, starter=other, only_starts=True), why
    why = "You kept the middle value, as Richardson's scheme does. DuFort-Frankel takes its old and new mean."
    yield *another, partial(scheme.but, averaged=0), why
    why = "You used r where the scheme has 2r. Its step spans two levels, so it is 2Δt long."
    yield "wrong_r", "The wrong value of r", partial(scheme.but, reach=1), why
    [fitted] = wrong_r(heat)
    for r in dict.fromkeys(r for r in fitted.usual if not np.isclose(r, heat.variation.r)):
        yield fitted.name, fitted.title, partial(scheme.varied, r=r), fitted.explain(r)
