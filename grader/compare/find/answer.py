"""Chooses the attempt that answers the question. Everything else is other work, and is passed over."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from grader.compare.doubt.misreadings import CONFIRMED_TIE
from grader.compare.find.attempts import Attempt, attempts_from, distinct
from grader.compare.find.candidates import Candidate, candidate_of
from grader.compare.find.claims import (
    Claim,
    claim_of,
    follows_the_method,
    has_a_loss,
    is_alone,
    reconsidered,
    solves_the_problem,
)
from grader.compare.find.handwritten_steps import is_worked, threads_in
from grader.compare.find.headings import Heading
from grader.compare.find.misgivings import unplaced_beside, warnings_on
from grader.compare.find.patches import Submitted
from grader.compare.find.plates import plates_in
from grader.compare.find.runs import Run, coverage
from grader.compare.find.search import Search
from grader.compare.find.singles import single_values
from grader.compare.find.stages import stages_of
from grader.compare.find.statements import statements_in
from grader.compare.find.support import FAIRLY, VERY_WELL
from grader.compare.find.tidying import tidied, with_overlooked
from grader.compare.find.typed_steps import step_runs, with_steps
from grader.compare.working import Step
from grader.ingest import Document, Reading
from grader.solve import Position, Solution

_MAX_CANDIDATES = 6
_MAX_RECONSIDERED = 3
_RIVAL_CELLS = 3  # Fewer are single values, which never outweigh a run.
_SUBSTANTIAL = 0.5  # Of the answer, or of what the fullest attempt has of it.


@dataclass(frozen=True)
class Answer:
    readings: dict[Position, Reading] = field(default_factory=dict)
    rivals: dict[Position, list[Reading]] = field(default_factory=dict)
    """What other attempts at the question give for the same cells."""
    in_table: frozenset[Position] = frozenset()
    """The rest are the results of steps."""
    steps: Sequence[Step] = ()
    """The working that belongs to it."""
    elsewhere: Sequence[Reading] = ()
    """The numbers that are no part of it, if any cell is left empty."""
    beside: Sequence[Reading] = ()
    """Those of them with which it could go on."""
    warnings: Sequence[str] = ()
    candidates: Sequence[Candidate] = ()
    """What a person can choose from; the answer first, if there is one."""
    among_other_work: bool = False
    stages: dict[Position, Reading] = field(default_factory=dict)
    """Those that are written and not marked."""


def find(documents: Sequence[Document], steps: Sequence[Sequence[Step]], solution: Solution) -> Answer:
    """`steps` are those of each file."""
    asked, solution = solution, solution.sought
    submitted, worked = Submitted(documents, solution), step_runs(steps, solution)
    threads = threads_in(documents, solution)
    attempts = _attempts(submitted, [*worked, *filter(is_worked, threads)], solution)
    if not any(map(solves_the_problem, attempts)):
        loose = (Attempt((thread,), solution) for thread in threads if not is_worked(thread))
        attempts = [*(attempt for attempt in loose if attempt.coverage == 1), *attempts]
    attempts = [
        with_overlooked(one, submitted.numbers) if follows_the_method(one) else one for one in attempts
    ]
    worked |= {thread: [] for thread in threads}
    claims = {attempt: claim_of(attempt, attempts, submitted) for attempt in attempts}
    best = max(claims.values(), default=Claim.OTHER_WORK)
    contenders = _contenders([attempt for attempt in attempts if claims[attempt] is best])
    others = sorted(attempts, key=lambda one: -one.heading[0])
    ranked = dict.fromkeys([*contenders, *others] if best > Claim.OTHER_WORK else others)
    leader = contenders[0] if best > Claim.OTHER_WORK else None
    offered = [one for one in ranked if one is leader or _is_worth_offering(one)]
    candidates = [candidate_of(attempt) for attempt in offered[:_MAX_CANDIDATES]]
    if best is Claim.OTHER_WORK or (best < Claim.FOLLOWS and not _are_copies(*contenders)):
        return Answer(
            candidates=candidates,
            steps=[step for own in worked.values() for step in own] if len(worked) == 1 else (),
        )

    chosen, *others = contenders
    readings, own_steps = with_steps(chosen, worked)
    if solution.recurrence.names:
        sound = [one for one in attempts if claims[one] is Claim.FOLLOWS]
        readings = tidied(readings, chosen, sound)
    stages = stages_of(readings, chosen, submitted, asked)
    rivals = _rivals(chosen, [other for other in others if not _is_made_of(other, stages.values())])
    readings |= {position: cell for position, cell in stages.items() if asked.holds(position)}
    in_table = frozenset(p for run in chosen.runs if run.is_a_table for p in run.cells if p in readings)
    has_blanks, used = coverage(readings, asked) < 1, set(map(id, readings.values()))
    return Answer(
        readings,
        rivals,
        in_table,
        own_steps,
        [cell for cell in submitted.numbers if id(cell) not in used] if has_blanks else (),
        unplaced_beside(chosen, submitted) if has_blanks else (),
        list(warnings_on(chosen, readings, submitted)),
        candidates,
        not is_alone(chosen, submitted),
        {position: cell for position, cell in stages.items() if position not in readings},
    )


def _attempts(submitted: Submitted, worked: Sequence[Run], solution: Solution) -> list[Attempt]:
    search = Search(solution)
    search.look_in([*submitted.tables, *plates_in(submitted.tables, solution)])
    if solution.recurrence.has_lookalikes and search.needs_listings(submitted):
        search.look_in(statements_in(submitted))
    if search.needs_listings(submitted):
        search.look_in([*submitted.listings, *plates_in(submitted.listings, solution)])
    runs = [*search.runs, *worked, *single_values(submitted, solution)]
    # Pieces that make a whole answer beat a larger run that takes in the exact column beside one of them.
    attempts = list(
        attempts_from(distinct(runs, lambda run: run.support.share > VERY_WELL), search.patches, solution)
    )
    if not any(attempt.coverage == 1 and solves_the_problem(attempt) for attempt in attempts):
        attempts = list(attempts_from(distinct(runs, _is_no_mere_guess), search.patches, solution))
    if any(map(follows_the_method, attempts)):
        return attempts
    return [*map(reconsidered, attempts[:_MAX_RECONSIDERED]), *attempts[_MAX_RECONSIDERED:]]


def _is_no_mere_guess(run: Run) -> bool:
    """A cut of our own that explains little gives way to the tables as the file sets them out."""
    return not (run.patch and run.patch.is_listing) or run.support.share >= FAIRLY


def _is_worth_offering(attempt: Attempt) -> bool:
    seed = attempt.runs[0]
    return (attempt.coverage >= _SUBSTANTIAL and (seed.is_labelled or seed.is_shapely)) or (
        attempt.coverage > 0 and attempt.support.digits > 3
    )


def _contenders(attempts: list[Attempt]) -> list[Attempt]:
    """Among attempts that fit, the heading decides, and then the digits beyond those asked."""
    if any(one.is_flawless and one.solution.recurrence.has_lookalikes for one in attempts):
        attempts = [one for one in attempts if one.is_flawless or one.runs[0].is_set_out]
    fullest = max((attempt.coverage for attempt in attempts), default=0)
    attempts = [one for one in attempts if one.coverage >= _SUBSTANTIAL * fullest or _is_a_fresh_start(one)]
    for is_better in (
        lambda one: one.heading[0] is not Heading.AGAINST,
        lambda one: one.is_sharp,
        lambda one: not one.runs[0].is_working,  # Working and its table are one attempt.
    ):
        better = [one for one in attempts if is_better(one)]
        if any(one.coverage >= _SUBSTANTIAL * fullest for one in better):
            attempts = better
    attempts = sorted(attempts, key=lambda one: -round(one.coverage, 1))
    fullest_first = sorted(attempts, key=lambda one: -one.coverage)
    echoes = {one for other, one in combinations(fullest_first, 2) if one.runs[0].echoes(other.runs[0])}
    return [one for one in attempts if one not in echoes]


def _are_copies(first: Attempt, *others: Attempt) -> bool:
    return all(
        one.cells.keys() <= first.cells.keys() and not first.disagreements(one.cells) for one in others
    )


def _is_a_fresh_start(attempt: Attempt) -> bool:
    """A short attempt stands by itself. A few values from a longer one are where that happens to agree."""
    seed = attempt.runs[0]
    is_excerpt = seed.patch and (seed.patch.is_listing or 4 * len(seed.cells) < len(seed.patch.numbers))
    return attempt.support.explained >= max(_RIVAL_CELLS, 3 * attempt.support.unexplained) and not is_excerpt


def _is_made_of(attempt: Attempt, stages: Iterable[Reading]) -> bool:
    return 2 * len(attempt.runs[0].sources & set(map(id, stages))) > len(attempt.cells)


def _rivals(chosen: Attempt, others: Sequence[Attempt]) -> dict[Position, list[Reading]]:
    """Attempts that differ matter only if one of them shows a slip."""
    others = [
        other
        for other in others
        if not (
            _is_a_scrap_beside(other, chosen)
            or _is_a_lesser_column(other, chosen)
            or _is_a_stray(other, chosen)
        )
    ]
    rivals: dict[Position, list[Reading]] = defaultdict(list)
    differing = [chosen.disagreements(run.doubles) for run in chosen.runs]
    differing += [
        chosen.disagreements(other.cells) for other in others if has_a_loss(chosen) or has_a_loss(other)
    ]
    for cells in differing:
        for position, cell in cells.items():
            own = chosen.cells[position]
            if not (_may_say(cell, own.text) or _may_say(own, cell.text)) and cell not in rivals[position]:
                rivals[position].append(cell)
    return dict(rivals)


def _may_say(cell: Reading, text: str) -> bool:
    """On a photo, a second copy of a value often differs only by our misreading."""
    return cell.evidence is not None and cell.gap_to(cell.evidence.log_likelihood(text)) < CONFIRMED_TIE


def _is_a_scrap_beside(other: Attempt, chosen: Attempt) -> bool:
    """A photographed table may give each value as the new y and then the old, and be read only in part."""
    patch, is_pictured = other.runs[0].patch, any(cell.evidence for cell in other.cells.values())
    return (
        is_pictured
        and patch is not None
        and patch is chosen.runs[0].patch
        and other.coverage < chosen.coverage
    )


def _is_a_lesser_column(other: Attempt, chosen: Attempt) -> bool:
    """Beside the answer stand its predictor, its bracket and the exact solution, which are much like it."""
    own, others = (
        set(map(id, one.runs[0].patch.numbers if one.runs[0].patch else ())) for one in (chosen, other)
    )
    is_beside, is_better = (
        not own.isdisjoint(others),
        chosen.is_flawless or chosen.support.keen > other.support.keen,
    )
    return bool(chosen.solution.recurrence.stages) and is_beside and is_better


def _is_a_stray(other: Attempt, chosen: Attempt) -> bool:
    """Estimates are quoted all over a report, and a few of them in a row are no second attempt."""
    is_poor = not other.runs[0].is_set_out or other.support.share <= VERY_WELL
    return chosen.solution.recurrence.is_iteration and chosen.is_flawless and is_poor
