"""How students get the heat equation wrong. Each entry builds the scheme that was used."""

from collections.abc import Iterator
from functools import partial

from grader.rubric import End, HeatProblem
from grader.solve.heat.scheme import Heat
from grader.solve.recurrence import Misconception, Recurrence, is_usual, likely_reason

_SIDES = ("left", "right")
_WRONG_END = "wrong_boundary", "The wrong end condition"


def catalogue(heat: Heat) -> list[Misconception]:
    return [
        *_wrong_corner(heat),
        *_wrong_scheme(heat),
        *_in_place(heat),
        *_wrong_geometry(heat),
        *wrong_r(heat),
        *_centre_term(heat),
        *_wrong_source(heat),
        *_wrong_boundary(heat),
    ]


def _changed(heat: Heat, name: str, title: str, why: str, /, **changes: object) -> Misconception:
    return Misconception.exactly(name, title, partial(heat.but, heat.problem.model_copy(update=changes)), why)


def _wrong_corner(heat: Heat) -> Iterator[Misconception]:
    words = {
        "boundary": "the end's own value",
        "initial": "the initial value",
        "average": "the average of the two",
    }
    right = heat.problem.corner
    if any(max(values) - min(values) > 1e-9 for values in heat.recurrence.corners.values()):
        for corner in (other for other in words if other != right):
            why = f"For the end at t = 0 you used {words[corner]}, not {words[right]}."
            yield _changed(heat, "wrong_corner", "The wrong corner value", why, corner=corner)


def _wrong_scheme(heat: Heat) -> Iterator[Misconception]:
    names = {"explicit": "explicit", "implicit": "implicit", "crank-nicolson": "Crank-Nicolson"}
    for scheme in (other for other in names if other != heat.variation.scheme):
        why = (
            f"You used the {names[scheme]} scheme, but the {names[heat.variation.scheme]} one was asked for."
        )
        yield Misconception.exactly("wrong_scheme", "Another scheme", partial(heat.but, scheme=scheme), why)


def _in_place(heat: Heat) -> Iterator[Misconception]:
    for sweep, side in ((-1, "left"), (1, "right")) if heat.variation.scheme == "explicit" else ():
        why = f"You took each {side} neighbour from the new level. An explicit step uses the old level only."
        yield Misconception.exactly(
            "in_place", "New values used too soon", partial(heat.but, new_neighbour=sweep), why
        )


def _wrong_geometry(heat: Heat) -> Iterator[Misconception]:
    right = heat.problem.geometry
    for shape in ("slab", "cylinder", "sphere") if heat.problem.domain[0] >= 0 else ():
        if shape != right:
            yield _changed(
                heat,
                "wrong_geometry",
                "The wrong geometry",
                f"You used the equation for a {shape}, not a {right}.",
                geometry=shape,
            )


def wrong_r(heat: Heat) -> Iterator[Misconception]:
    r, dx, diffusivity = heat.variation.r, heat.mesh.dx, heat.problem.diffusivity
    reasons = {
        "It looks as if Δx was not squared.": r * dx,
        "It looks as if the diffusivity was left out.": r / diffusivity,
        "It looks as if the diffusivity was squared.": r * diffusivity,
        "It looks as if Δx² was left out.": r * dx * dx,
        "It looks as if the fraction is upside down.": 1 / r,
        "That is twice the right value.": 2 * r,
        "That is half the right value.": r / 2,
        "Round r to three figures or more.": float(f"{r:.2g}"),
    }

    def explain(used: float) -> str:
        reason = likely_reason(used, reasons)
        return f"You used r = {used:.4g}, but r = diffusivity × Δt / Δx² = {r:.4g}.{reason}"

    usual, title = tuple(reasons.values()), "The wrong value of r"
    yield Misconception("wrong_r", title, lambda used: heat.but(r=used), explain, r, usual, lowest=1e-9)


def _centre_term(heat: Heat) -> Iterator[Misconception]:
    r = heat.variation.r
    formula, right = {
        "explicit": ("1 − 2r", 1 - 2 * r),
        "implicit": ("1 + 2r", 1 + 2 * r),
        "crank-nicolson": ("1 − r", 1 - r),
    }[heat.variation.scheme]
    usual = {
        "1 − r": 1 - r,
        "1 + 2r": 1 + 2 * r,
        "1 − 2r": 1 - 2 * r,
        "2r − 1": 2 * r - 1,
        "−2r": -2 * r,
        "1 + r": 1 + r,
    }
    reasons = {f"That is {name}.": value for name, value in usual.items() if name != formula}

    def explain(used: float) -> str:
        reason = likely_reason(used, reasons)
        return f"You gave the middle value the weight {used:.4g}, not {formula} = {right:.4g}.{reason}"

    yield Misconception(
        "centre_term",
        "The wrong middle weight",
        lambda used: heat.but(centre=used - right),
        explain,
        right,
        (*usual.values(), 0, 1),
    )


def _wrong_source(heat: Heat) -> Iterator[Misconception]:
    source = heat.problem.source
    if not source.variables and not source():
        return
    usual = {"left out": 0.0, "taken with the wrong sign": -1.0, "not multiplied by Δt": 1 / heat.rubric.dt}

    def explain(factor: float) -> str:
        found = (why for why, value in usual.items() if is_usual(factor, value))
        return f"The source term was {next(found, f'taken {factor:.4g} times')} at every step."

    yield Misconception(
        "wrong_source",
        "The wrong source term",
        lambda factor: heat.but(source=factor),
        explain,
        1,
        tuple(usual.values()),
    )


def _wrong_boundary(heat: Heat) -> Iterator[Misconception]:
    problem = heat.problem
    if problem.left.value and problem.right.value and problem.left != problem.right:
        yield _changed(heat, *_WRONG_END, "You swapped the two ends.", left=problem.right, right=problem.left)
    for side in _SIDES:
        yield from _other_gradients(heat, problem, side)
        yield _held_at(heat, side)
    yield _held_at(heat, *_SIDES)


def _other_gradients(heat: Heat, problem: HeatProblem, side: str) -> Iterator[Misconception]:
    end: End = getattr(problem, side)
    others = {}
    for stencil in ("ghost", "one-sided"):
        if end.gradient and stencil != end.stencil:
            others[f"used a {stencil} difference at the {side} end"] = end.gradient.text, stencil
        if not end.gradient or end.gradient.variables or end.gradient():
            others[f"took the {side} end as insulated, with a {stencil} difference"] = "0", stencil
    if end.gradient and end.stencil and (end.gradient.variables or end.gradient()):
        others[f"gave the gradient at the {side} end the wrong sign"] = f"-({end.gradient.text})", end.stencil
    for did, (gradient, stencil) in others.items():
        used = End.model_validate({"gradient": gradient, "stencil": stencil})
        yield _changed(heat, *_WRONG_END, f"You {did}, which is not the condition asked for.", **{side: used})


def _held_at(heat: Heat, *sides: str) -> Misconception:
    def build(value: float) -> Recurrence:
        end = End.model_validate({"value": float(value)})
        return heat.but(problem=heat.problem.model_copy(update=dict.fromkeys(sides, end)))

    def explain(value: float) -> str:
        ends = "both ends" if len(sides) > 1 else f"the {sides[0]} end"
        return f"You held {ends} at {value:.6g}, which is not the condition asked for."

    return Misconception(
        *_WRONG_END, build, explain, float(heat.recurrence.start[0 if sides[0] == "left" else -1]), (0,)
    )
