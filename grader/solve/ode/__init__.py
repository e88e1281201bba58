"""dy/dt = rate(t, y), for one unknown or a system: a column for each, and then their stages."""

from dataclasses import replace
from functools import partial

from grader.rubric import OdeProblem, Rubric
from grader.solve.ode.misconceptions import catalogue
from grader.solve.ode.runge_kutta import Tableau, runge_kutta
from grader.solve.ode.schemes import Build, scheme_of, tableaux_of
from grader.solve.ode.steps import Ode
from grader.solve.ode.table import table_of
from grader.solve.recurrence import Recurrence


def ode(rubric: Rubric, problem: OdeProblem) -> Recurrence:
    as_set = Ode.as_set(rubric, problem)
    # Books write a stage as f or as Δt f. The one whose rounding moves y more comes first.
    notations = [rubric.dt < 1, rubric.dt > 1] if rubric.dt != 1 else [False]
    ways = [
        partial(_recurrence, replace(as_set, stages_hold_dt=holds_dt), tableau)
        for holds_dt in notations
        for tableau in tableaux_of(as_set)
    ]
    if not ways:
        return _recurrence(as_set, None)
    return replace(ways[0](), conventions=lambda: [way() for way in ways[1:]])


def _recurrence(problem: Ode, tableau: Tableau | None) -> Recurrence:
    build: Build = partial(runge_kutta, tableau=tableau) if tableau else scheme_of
    recurrence = table_of(problem, build(problem))
    return replace(recurrence, misconceptions=partial(catalogue, problem, build, tableau, recurrence))
