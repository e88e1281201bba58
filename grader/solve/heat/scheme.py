"""The equations of each level, as the rubric sets them or as a student has changed them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from grader.rubric import HeatProblem, Rubric
from grader.solve.block import Block, Matrix, Rule
from grader.solve.mesh import CACHED_WEIGHTS, Mesh, linear_terms
from grader.solve.recurrence import Recurrence, without_noise
from grader.solve.roundings import roundings

_CURVATURE = {"slab": 0, "cylinder": 1, "sphere": 2}
_WEIGHT_OF_NEW_LEVEL = {"explicit": 0.0, "implicit": 1.0, "crank-nicolson": 0.5}


@dataclass(frozen=True)
class Variation:
    scheme: str
    r: float
    figures: int | None = None
    """Each weight of the stencil is rounded to so many."""
    centre: float = 0
    """Added to the weight of the middle value."""
    source: float = 1
    """Multiplies the source."""
    new_neighbour: int = 0
    """The neighbour, -1 or 1, that an explicit step takes from the new level."""


class Heat:
    @classmethod
    def as_set(cls, rubric: Rubric, problem: HeatProblem, scheme: str) -> "Heat":
        dx = Mesh(rubric, problem).dx
        r = without_noise(problem.diffusivity * rubric.dt / dx / dx)
        return cls(rubric, problem, Variation(scheme, r))

    def __init__(self, rubric: Rubric, problem: HeatProblem, variation: Variation) -> None:
        self.rubric, self.problem, self.variation = rubric, problem, variation
        self.mesh = Mesh(rubric, problem, _CURVATURE[problem.geometry])
        self._r, self._theta = variation.r, _WEIGHT_OF_NEW_LEVEL[variation.scheme]
        self._varies_in_time = self.mesh.varies_in_time or "t" in problem.source.variables
        self._blocks: dict[int, Block] = {}
        self._rules: dict[bytes, Rule] = {}

    def but(self, problem: HeatProblem | None = None, **changes: Any) -> Recurrence:
        return Heat(self.rubric, problem or self.problem, replace(self.variation, **changes)).recurrence

    @cached_property
    def recurrence(self) -> Recurrence:
        mesh, scheme, r = self.mesh, self.variation.scheme, self._r
        dt, diffusivity = self.rubric.dt, self.problem.diffusivity
        start, corners = mesh.first_level(self.problem.corner)
        return Recurrence(
            description=f"{scheme.title()} scheme, Δx = {mesh.dx:g}, Δt = {dt:g}, r = {r:g}",
            known_as=frozenset([scheme]),
            symbol="U",
            rows=mesh.levels,
            columns=mesh.nodes,
            start=start,
            block=self._block,
            fixed_columns=mesh.fixed,
            start_formula=mesh.start_formula,
            corners=corners,
            mirror=mesh.mirror,
            letters={
                ("Δt", "dt", "τ"): (dt,),
                ("Δx", "dx", "h"): (mesh.dx,),
                ("r", "λ", "s", "μ", "σ", "F"): (r,),
                ("k",): (dt, diffusivity),
                ("α", "a", "c", "C", "D", "K", "κ"): (diffusivity, r, diffusivity**0.5),
            },
            roundings=lambda: roundings(r, self._block(1).rule, lambda r, n: self.but(r=r, figures=n)),
            warnings=self._warnings,
        )

    def _warnings(self, _: Matrix) -> list[str]:
        if self._theta == 0 and (self._r > 0.5 or self._block(1).rule.growth > 1 + 1e-9):
            return [f"The explicit scheme is unstable with r = {self._r:g}: errors can grow at each level."]
        return []

    def _block(self, j: int) -> Block:
        j = j if self._varies_in_time else 1
        if j not in self._blocks:
            # An end whose coefficient varies in time has new matrices for every level.
            if len(self._rules) * self.mesh.nodes.count**2 > CACHED_WEIGHTS:
                self._blocks.clear()
                self._rules.clear()
            self._blocks[j] = self._build(*self.mesh.levels.points[j - 1 : j + 1].tolist())
        return self._blocks[j]

    def _build(self, before: float, now: float) -> Block:
        mesh = self.mesh
        constants, held = mesh.held_terms(now)
        # What each node adds to its own weight: on the old level, and the new.
        own = np.zeros((2, len(held)))
        for level, (share, time) in enumerate(((1 - self._theta, before), (self._theta, now))):
            if share:
                added, own[level] = share * self.terms(time)
                constants += added
        if (key := own.tobytes() + held.tobytes()) not in self._rules:
            a, b = self._stencil()
            a, b = a - np.diag(own[1]), b + np.diag(own[0])
            self._rules[key] = mesh.closed(a, b, held, self.variation.figures)
        return Block(self._rules[key], constants)

    def terms(self, t: float) -> Matrix:
        """What the source and the ghost ends add in a step: by node, a constant and a weight of its value."""
        mesh, source, terms = self.mesh, self.problem.source, self._r * self.mesh.ghost_terms(t)
        points = mesh.nodes.points[mesh.governed].tolist() if "x" in source.variables else [0.0]
        sources = np.array([self._source(x, t) for x in points]).T
        terms[:, mesh.governed] += self.variation.source * self.rubric.dt * sources
        return terms

    def _source(self, x: float, t: float) -> tuple[float, float]:
        source, fault = self.problem.source, 'problem.source: must be linear in u, like "-0.5*(u - 20)"'
        if "u" not in source.variables:
            return source(x=x, t=t), 0
        return linear_terms(lambda u: source(x=x, t=t, u=u), fault)

    def _stencil(self) -> tuple[Matrix, Matrix]:
        identity, change = np.eye(self.mesh.nodes.count), self._r * self.mesh.second_difference()
        a, b = identity - self._theta * change, identity + (1 - self._theta) * change
        (a if self._theta == 1 else b)[np.diag_indices_from(a)] += self.variation.centre
        if side := self.variation.new_neighbour:
            # A one-sided end is found after its neighbour, so it has no new value to offer.
            late = [end.node for end in self.mesh.ends if not (end.is_fixed or end.is_ghost)]
            for i in (i for i in range(len(a)) if 0 <= i + side < len(a) and i + side not in late):
                a[i, i + side], b[i, i + side] = -b[i, i + side], 0
        return a, b
