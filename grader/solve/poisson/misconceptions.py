"""How students get the equations of a plate wrong, whether they then solve them at once or by sweeps."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from grader.rubric import Edge
from grader.solve.at_once import Solving
from grader.solve.calculator import calculator_mistakes
from grader.solve.poisson.plate import SIDES, Plate
from grader.solve.recurrence import Misconception, Recurrence

_WRONG_EDGE = "wrong_boundary", "The wrong edge condition"


def catalogue(plate: Plate, solving: Solving) -> Iterator[Misconception]:
    problem, (x, y) = plate.problem, plate.axes

    def changed(name: str, title: str, why: str, **changes: Any) -> Misconception:
        return Misconception.exactly(name, title, lambda: solving(replace(plate, **changes).system()), why)

    def with_keys(name: str, title: str, why: str, /, **keys: object) -> Misconception:
        return changed(name, title, why, problem=problem.model_copy(update=keys))

    if problem.source.variables or problem.source():
        factors = {"taken with the wrong sign": -1, "left out": 0, "not multiplied by Δx²": x.spacing**-2}
        for how, factor in (factors | {"multiplied by Δx, not by Δx²": 1 / x.spacing}).items():
            if factor != 1:
                yield changed(
                    "wrong_source", "The wrong source term", f"The source was {how}.", source=factor
                )
    if abs(x.spacing - y.spacing) > 1e-9 * x.spacing:
        why = "You gave all four neighbours the same weight, but Δx and Δy differ."
        yield changed("equal_weights", "Equal weights", why, is_square=True)
    edges = {side: getattr(problem, side) for side in SIDES}
    if any(edge.stencil == "ghost" for edge in edges.values()):
        why = "On an edge with a gradient, the inner neighbour counts twice. You counted it once."
        yield changed(*_WRONG_EDGE, why, mirrored=0)
    for side, edge in edges.items():
        if edge.gradient:
            other = "ghost" if edge.stencil == "one-sided" else "one-sided"
            why = f"You used a {other} difference on the {side} edge, which is not the one asked for."
            yield with_keys(*_WRONG_EDGE, why, **{side: edge.model_copy(update={"stencil": other})})
        if edge.gradient and (edge.gradient.variables or edge.gradient()):
            used = Edge.model_validate({"gradient": f"-({edge.gradient.text})", "stencil": edge.stencil})
            yield with_keys(
                *_WRONG_EDGE, f"You gave the gradient on the {side} edge the wrong sign.", **{side: used}
            )
        if edge.value and (edge.value.variables or edge.value()):
            used = Edge.model_validate({"value": 0})
            yield with_keys(*_WRONG_EDGE, f"You left out the values on the {side} edge.", **{side: used})
    yield from (_held_at(plate, side, solving) for side, edge in edges.items() if edge.value)
    formulas = {side: edge.value for side, edge in edges.items() if edge.value}
    for name, title, change, why in calculator_mistakes([problem.source, *formulas.values()]):
        keys = {side: edges[side].model_copy(update={"value": change(f)}) for side, f in formulas.items()}
        yield with_keys(name, title, why, source=change(problem.source), **keys)


def _held_at(plate: Plate, side: str, solving: Solving) -> Misconception:
    def build(value: float) -> Recurrence:
        edge = Edge.model_validate({"value": float(value)})
        return solving(replace(plate, problem=plate.problem.model_copy(update={side: edge})).system())

    def explain(value: float) -> str:
        return f"You held the {side} edge at {value:.6g}, which is not the condition asked for."

    right = getattr(plate.problem, side).value
    return Misconception(*_WRONG_EDGE, build, explain, 0 if right.variables else right())
