"""How students get the equations of a plate wrong, whether they then solve them at once or by sweeps."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from grader.solve.at_once import Mistake, System
from grader.solve.calculator import calculator_mistakes
from grader.solve.poisson.plate import SIDES, Plate

_WRONG_EDGE = "wrong_boundary", "The wrong edge condition"


def mistakes_on(plate: Plate) -> Iterator[Mistake]:
    problem, (x, y) = plate.problem, plate.axes

    def changed(name: str, title: str, why: str, **changes: Any) -> Mistake:
        def system() -> System:
            return replace(plate, **changes).system()

        return name, title, system, why

    def with_keys(name: str, title: str, why: str, **keys: object) -> Mistake:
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
            used = type(edge).model_validate(
                {"gradient": f"-({edge.gradient.text})", "stencil": edge.stencil}
            )
            yield with_keys(
                *_WRONG_EDGE, f"You gave the gradient on the {side} edge the wrong sign.", **{side: used}
            )
        if edge.value and (edge.value.variables or edge.value()):
            used = type(edge).model_validate({"value": 0})
            yield with_keys(*_WRONG_EDGE, f"You left out the values on the {side} edge.", **{side: used})
    formulas = {side: edge.value for side, edge in edges.items() if edge.value}
    for name, title, change, why in calculator_mistakes([problem.source, *formulas.values()]):
        keys = {side: edges[side].model_copy(update={"value": change(f)}) for side, f in formulas.items()}
        yield with_keys(name, title, why, source=change(problem.source), **keys)
