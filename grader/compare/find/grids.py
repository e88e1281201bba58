"""The run that takes a patch's rows and columns together, as levels and nodes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain, islice

from grader.compare.find.anchors import Anchor, anchors_in
from grader.compare.find.long_form import pivots
from grader.compare.find.patches import Patch
from grader.compare.find.placements import Placement, View
from grader.compare.find.runs import Run, coverage, run_of
from grader.compare.find.support import FAIRLY, PLAINLY
from grader.ingest import Reading, Table
from grader.solve import Position, Solution

# Labels that fit this well need no second opinion from the patch's shape.
_GOOD_FIT_WITH_BINDING_LABELS = 0.6
_GOOD_FIT = 0.9
_BEYOND_DOUBT = 0.75  # With labels on both axes that account for every number, it is not tried sideways.
_SHORTLIST, _LONGLIST = 4, 300
_CLOSE = 0.75  # Of the most promising placement; a carried error blurs the promise, but not this much.
_WORTH_A_LOOK, _MOST_OF_IT, _ALL_OF_IT = 0.4, 0.7, 0.95  # Shares of the answer, or of a patch's numbers.


def grid_run(patch: Patch, solution: Solution, taken: Mapping[Position, Reading]) -> Run | None:
    placements = _placements(patch, solution, taken)
    if solution.symmetric:  # Without labels, backwards is the same placement again.
        placements = [one for one in placements if one.space.labels or not one.space.backwards]
    placements.sort(key=lambda one: (-one.promise, one.space.backwards))
    allowed = [one for one in placements if not one.overrules_labels]
    if not allowed:
        return None
    complete = (one for one in allowed[:_LONGLIST] if _could_be_complete(one, solution))
    plain = sorted(
        (one for one in complete if one.is_plain),
        key=lambda one: (-one.labels, -one.size, one.space.backwards),
    )[: 2 * _SHORTLIST]
    # A large carried error can make a shifted table look closer, so the plain placements are always heard.
    close = [one for one in allowed if one.promise >= _CLOSE * allowed[0].promise]
    labelled = (one for one in close if one.labels >= close[0].labels > 0 and one.is_plain)
    runs: list[Run] = []
    for placement in chain(close[:_SHORTLIST], islice(labelled, 2 * _SHORTLIST), plain):
        if not any(
            run.weight > placement.most_it_could_weigh or run.cells == placement.cells for run in runs
        ):
            runs.append(run_of(placement, patch, solution, taken))
            if (
                runs[0].support.share > PLAINLY
                and placement.size == solution.answers.size
                and not runs[0].support.needless
            ):
                break
    best = max(runs, key=lambda run: run.weight)
    if placements[0].overrules_labels:
        rival = run_of(placements[0], patch, solution, taken)
        if rival.weight > best.weight and rival.support.explained >= 3 and rival.support.share >= PLAINLY:
            warning = f"the labels of the table at {patch.table.place} do not match its values"
            return replace(best, warning=warning, support=rival.support, weight=rival.weight)
    others = [
        run
        for run in runs
        if run is not best
        and (run.is_labelled or run.is_shapely)
        and coverage(run.cells, solution) > _MOST_OF_IT
    ]
    if not coverage(best.cells, solution) and (asked := [run for run in others if run.is_labelled]):
        best = max(
            asked, key=lambda run: run.weight
        )  # Its labels can also be read as the cells that are marked.
        others.remove(best)
    return best if best.support.share > FAIRLY else replace(best, others=others)


def _could_be_complete(placement: Placement, solution: Solution) -> bool:
    levels, nodes = placement.lines
    return coverage([(i, j) for _, j in levels for _, i in nodes], solution) == 1


def _placements(patch: Patch, solution: Solution, taken: Mapping[Position, Reading]) -> list[Placement]:
    """No more ways are looked for once the labels have settled it."""
    table, numbers = patch.table, len(patch.numbers)
    views: list[View] = []
    found: list[Placement] = []
    for transposed in (False, True):
        views.append(View(table, transposed, solution))
        found += views[-1].by_labels()
        best = max(found, key=lambda one: one.promise, default=None)
        if best and best.fit >= _BEYOND_DOUBT and best.size + best.labels == numbers and _is_bound(best):
            break
    else:
        turned = Table(tuple(zip(*table.rows, strict=True)), table.caption)
        long_forms = (*pivots(table), *pivots(turned))
        found += [
            one
            for form in long_forms
            for flip in (False, True)
            for one in View(form, flip, solution).by_labels()
        ]
        best = max(found, key=lambda one: one.promise, default=None)
    if best and _is_settled(best, numbers, solution):
        return found
    views += [View(table, True, solution)] if len(views) == 1 else []
    anchors = anchors_in(table.rows, solution)
    if not (found or taken or _is_worth_a_look(patch, anchors, solution)):
        return []
    for view in views:
        found += view.by_shape(taken)
        found += view.by_anchors([anchor.transposed if view.transposed else anchor for anchor in anchors])
    return found


def _is_worth_a_look(patch: Patch, anchors: Sequence[Anchor], solution: Solution) -> bool:
    """A patch with no labels and no value of the key must at least be about the size of the answer."""
    telling = {anchor[:2] for anchor in anchors if anchor.weight > 1}
    return (
        len(telling) > 1
        or _WORTH_A_LOOK * solution.marked[1:].sum() <= len(patch.numbers) <= 3 * solution.answers.size
    )


def _is_bound(placement: Placement) -> bool:
    return placement.time.binding and placement.space.binding


def _is_settled(placement: Placement, numbers: int, solution: Solution) -> bool:
    binding = _is_bound(placement)
    covers = placement.size + placement.labels >= _MOST_OF_IT * numbers or (binding and placement.labels > 5)
    return (
        covers
        and placement.fit >= (_GOOD_FIT_WITH_BINDING_LABELS if binding else _GOOD_FIT)
        and not placement.overrules_labels
        and coverage(placement.cells, solution) > _ALL_OF_IT
    )
