"""One cell's equation, in the numbers that the student had."""

from collections.abc import Iterable, Mapping

import numpy as np

from grader.compare.follow.trial import Trial
from grader.compare.verdicts import Equation, Term
from grader.ingest import Reading
from grader.solve import Position, Recurrence, Vector


def equation_of(
    cell: Position, trial: Trial, recurrence: Recurrence, readings: Mapping[Position, Reading]
) -> Equation:
    (i, j), rule, values, row = cell, trial.block.rule, np.append(trial.old, trial.filled), len(trial.old)

    def term(k: int, weight: float = 0) -> Term:
        found = readings.get(at := recurrence.cell_at(k, j))
        is_as_written = found and found.number and found.number.value == values[k]
        return Term(weight, at, values.item(k), found.text if found and is_as_written else None)

    def weighted(weights: Vector, first: int = 0) -> Iterable[Term]:
        return (term(first + k, weights.item(k)) for k in weights.nonzero()[0].tolist())

    needed = [i]
    for k in needed if recurrence.stages else ():
        needed += [stage for stage in rule.needs[k] if recurrence.optional[stage] and stage not in needed]
    sources = {recurrence.index_of(at, j) for at in recurrence.sources_of(cell)} if rule.calls else set()
    return Equation(
        tuple(sorted(weighted(rule.a[i], row), key=lambda one: one.cell != cell)),
        tuple(weighted(rule.b[i])),
        trial.block.added(trial.old, trial.filled).item(i),
        stages=tuple(term(row + k) for k in rule.order if k in needed[1:]) if needed[1:] else (),
        arguments=tuple(map(term, rule.arguments.get(i, ()))),
        bearing=tuple(term(k, _effect(trial, i, k)) for k in sorted(sources) if 0 <= k < row),
    )


def _effect(trial: Trial, i: int, k: int) -> float:
    gain = trial.slopes.gain[i]
    return float(gain[k] if trial.ties is None else gain @ trial.ties[:, k])
