"""What the schemes for an ODE are built from: the problem as it is being solved, and a way to step it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from grader.rubric import Formula, OdeProblem, Rubric
from grader.solve.equations import Cited, Equation, Equations
from grader.solve.recurrence import without_noise


@dataclass(frozen=True)
class Scheme:
    title: str
    known_as: tuple[str, ...]
    equations: Equations
    """The unknowns first; the rest are stages."""
    memory: int = 1
    first_rows: Sequence[Equations] = ()
    """From row 0, where a multistep scheme has yet to start."""


@dataclass(frozen=True)
class Ode:
    """As the rubric sets it, or as a student has changed it."""

    rubric: Rubric
    problem: OdeProblem
    rates: Mapping[str, Formula]
    dt: float
    """What the slopes are multiplied by."""
    tick: float
    """How far t moves in a step."""
    pace: float = 1
    """The share of that by which it has moved when the next step starts."""
    stages_hold_dt: bool = False
    others: Literal["moved", "old", "new", "new backward"] = "moved"
    """In a system: which values of the other unknowns go into an unknown's rate."""

    @classmethod
    def as_set(cls, rubric: Rubric, problem: OdeProblem) -> "Ode":
        return cls(rubric, problem, problem.rate, rubric.dt, rubric.dt)

    @property
    def unknowns(self) -> list[str]:
        return list(self.rates)

    def own(self, stage: str, unknown: str) -> str:
        """The name of that unknown's column of a stage."""
        name = f"{stage}_{unknown}" if len(self.rates) > 1 else stage
        return name + "_" * (name in self.rates)

    def slope(
        self,
        unknown: str,
        share: float,
        point: Mapping[str, Mapping[Cited, float]],
        factor: float = 1,
        weights: Mapping[Cited, float] | None = None,
    ) -> Equation:
        """Its rate so far into the step, where each unknown is the weighted sum that `point` gives."""
        rate, later = self.rates[unknown], share * self.tick
        sums = {name: self._taken(name, unknown) or point[name] for name in self.rates}
        inputs = list(dict.fromkeys(cited for terms in sums.values() for cited in terms))
        at = {name: [(inputs.index(c), w) for c, w in terms.items()] for name, terms in sums.items()}

        def function(t: float, *values: float) -> float:
            there = {name: sum([weight * values[k] for k, weight in terms]) for name, terms in at.items()}
            return rate(t=without_noise(t + later) if later else t, **there)

        def written(t: float, *names: str) -> str:
            there = (
                " + ".join(names[k] if w == 1 else f"{w:.6g} {names[k]}" for k, w in s) for s in at.values()
            )
            call = f"{self.own('f', unknown)}({t + later:g}, {', '.join(there)})".replace("+ -", "- ")
            return call if factor == 1 != self.dt else f"Δt {call}"

        return Equation(weights or {}, inputs, function, written, factor)

    def at(self, back: int, stage: str = "") -> dict[str, Mapping[Cited, float]]:
        """The point that some row holds, in its unknowns or in a stage."""
        return {name: {(self.own(stage, name) if stage else name, back): 1.0} for name in self.rates}

    def _taken(self, name: str, unknown: str) -> Mapping[Cited, float] | None:
        if name == unknown or self.others == "moved":
            return None
        is_before = self.unknowns.index(name) < self.unknowns.index(unknown)
        return {(name, int(self.others != ("new" if is_before else "new backward"))): 1.0}
