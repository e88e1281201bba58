"""The wave equation, u_tt = speed^2 u_xx, by the explicit scheme. Each level needs the two before it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any

import numpy as np

from grader.rubric import Rubric, WaveProblem
from grader.solve.block import Block, Matrix
from grader.solve.mesh import CACHED_WEIGHTS, Mesh
from grader.solve.recurrence import Misconception, Recurrence, likely_reason, without_noise
from grader.solve.roundings import roundings

_FIRST_STEPS = {"central": 0.5, "forward": 0.0}  # The share of the second difference that each takes.


def wave(rubric: Rubric, problem: WaveProblem) -> Recurrence:
    mesh = Mesh(rubric, problem)
    ratio = without_noise((problem.speed * rubric.dt / mesh.dx) ** 2)
    allowed: list[str] = [rubric.method.first_step] if rubric.method.first_step else list(_FIRST_STEPS)
    schemes = [_Wave(mesh, problem, ratio, first_step, _FIRST_STEPS[first_step]) for first_step in allowed]
    first, *others = (replace(one.but(), misconceptions=partial(_catalogue, one, allowed)) for one in schemes)
    return replace(first, conventions=lambda: others)


@dataclass(frozen=True)
class _Wave:
    """The scheme as the rubric sets it, or as a student has changed it."""

    mesh: Mesh
    problem: WaveProblem
    ratio: float
    """The square of the Courant number."""
    first_step: str
    first_share: float
    first_scale: float = 1
    """Multiplies the whole of the first step."""
    before_last: float = 1
    """How much of the level before last is taken off."""
    figures: int | None = None

    def but(self, **changes: Any) -> Recurrence:
        return replace(self, **changes)._recurrence()

    def _recurrence(self) -> Recurrence:
        mesh, ratio, dt, speed = self.mesh, self.ratio, self.mesh.levels.spacing, self.problem.speed
        start, corners = mesh.first_level()
        block = lru_cache(2 + CACHED_WEIGHTS // mesh.nodes.count**2)(self._block)
        steps = f"Δx = {mesh.dx:g}, Δt = {dt:g}, Courant number {ratio**0.5:.4g}"
        return Recurrence(
            description=f"Explicit scheme with a {self.first_step} first step, {steps}",
            known_as=frozenset(["explicit", "multistep"]),
            symbol="U",
            rows=mesh.levels,
            columns=mesh.nodes,
            start=start,
            block=block if mesh.varies_in_time else lambda j: block(min(j, 2)),
            memory=2,
            fixed_columns=mesh.fixed,
            start_formula=mesh.start_formula,
            corners=corners,
            mirror=mesh.mirror,
            letters={
                ("Δt", "dt", "τ", "k"): (dt,),
                ("Δx", "dx", "h"): (mesh.dx,),
                ("r", "λ", "s", "μ", "σ", "ρ", "ν"): (ratio**0.5, ratio),
                ("α", "a", "c", "C", "v"): (speed, ratio**0.5, ratio),
            },
            roundings=lambda: roundings(
                ratio, block(min(2, mesh.levels.count - 1)).rule, lambda r, n: self.but(ratio=r, figures=n)
            ),
            warnings=self._warnings,
        )

    def _block(self, j: int) -> Block:
        mesh, identity = self.mesh, np.eye(self.mesh.nodes.count)
        before, now = mesh.levels.points[j - 1 : j + 1].tolist()
        flux, own = self.ratio * mesh.ghost_terms(before)
        change = self.ratio * mesh.second_difference() + np.diag(own)
        if j > 1:
            b, added = np.hstack([-self.before_last * identity, 2 * identity + change]), flux
        else:
            nodes = enumerate(mesh.governed)
            rates = np.array([mesh.value_of(self.problem.initial_rate, i) if on else 0 for i, on in nodes])
            b = self.first_scale * np.hstack([0 * identity, identity + self.first_share * change])
            added = self.first_scale * (mesh.levels.spacing * rates + self.first_share * flux)
        constants, held = mesh.held_terms(now)
        return Block(mesh.closed(identity, b, held, self.figures), constants + added)

    def _warnings(self, _: Matrix) -> list[str]:
        unstable = f"The scheme is unstable with a Courant number of {self.ratio**0.5:.4g}, which is over 1."
        return [unstable] if self.ratio > 1 else []


def _catalogue(scheme: _Wave, allowed: list[str]) -> list[Misconception]:
    why = "You left out the level before last. Each new value has the one two levels back taken off it."
    forgotten = partial(scheme.but, before_last=0)
    return [
        *_wrong_first_steps(scheme, allowed),
        Misconception.exactly("level_left_out", "The level before last left out", forgotten, why),
        _wrong_courant(scheme),
    ]


def _wrong_first_steps(scheme: _Wave, allowed: list[str]) -> Iterator[Misconception]:
    others: dict[str, dict[str, float]] = {
        f"You took a {name} first step, but a {scheme.first_step} one was asked for.": {"first_share": share}
        for name, share in _FIRST_STEPS.items()
        if name not in allowed
    }
    if scheme.first_step == "central":
        others["In the first step you did not halve the second difference."] = {"first_share": 1}
        others["The first step's equation gives twice the new value, and you did not halve it."] = {
            "first_scale": 2
        }
    for why, change in others.items():
        build = partial(scheme.but, **change)
        yield Misconception.exactly("wrong_first_step", "The wrong first step", build, why)


def _wrong_courant(scheme: _Wave) -> Misconception:
    ratio = scheme.ratio
    reasons = {
        "It looks as if the Courant number was not squared.": ratio**0.5,
        "It looks as if the speed was not squared.": ratio / scheme.problem.speed,
        "It looks as if the speed was left out.": ratio / scheme.problem.speed**2,
        "It looks as if the fraction is upside down.": 1 / ratio,
    }

    def explain(used: float) -> str:
        as_set = f"(speed × Δt / Δx)² = {ratio:.4g}"
        return f"You gave each neighbour the weight {used:.4g}, not {as_set}.{likely_reason(used, reasons)}"

    return Misconception(
        "wrong_courant",
        "The wrong Courant number",
        lambda used: scheme.but(ratio=used),
        explain,
        ratio,
        tuple(reasons.values()),
        lowest=1e-9,
    )
