"""Goes through the patches, likeliest first, and spends no time on those that can no longer matter."""

from collections.abc import Sequence

from grader.compare.find.anchors import anchors_in
from grader.compare.find.attempts import Attempt, runs_in
from grader.compare.find.claims import solves_the_problem
from grader.compare.find.patches import Patch, Submitted
from grader.compare.find.runs import Run, coverage
from grader.compare.find.support import VERY_WELL
from grader.solve import Solution

_MAX_WITHOUT_ANCHORS = 40
_WITH_STRAYS = 1.2  # Times a table's numbers; so many more are only a name, a date and the question's data.


class Search:
    def __init__(self, solution: Solution) -> None:
        self._solution = solution
        self.patches: list[Patch] = []
        self.runs: list[Run] = []
        self._whole: list[Attempt] = []
        """The runs that would each do for the answer."""
        self._claimed: set[int] = set()

    def look_in(self, patches: Sequence[Patch]) -> None:
        self.patches += patches
        telling = {
            patch: self._telling(patch) if len(patches) > 1 or self._whole else set() for patch in patches
        }
        unanchored = 0
        for patch in sorted(patches, key=lambda patch: (-len(telling[patch]), -len(patch.numbers))):
            # A second attempt shares values with the key, unless it went wrong at once; then it is a table.
            is_fresh = len(telling[patch] - self._claimed) > 1
            if (
                self._whole
                and not is_fresh
                and (patch.is_listing or self._claimed & set(map(id, patch.numbers)))
            ):
                continue
            unanchored += not is_fresh
            if unanchored <= _MAX_WITHOUT_ANCHORS:
                self._add(runs_in(patch, self._solution, {}))

    def needs_listings(self, submitted: Submitted) -> bool:
        """Not if a table is flawless, or is all that there is."""
        numbers = sum(len(patch.numbers) for patch in submitted.tables)
        is_all = len(submitted.tables) <= 1 and len(submitted.numbers) <= _WITH_STRAYS * numbers
        if not self._whole:
            return not (is_all and any(map(self._is_laid_out, self.runs)))
        support = self._whole[0].support
        return not (is_all or (support.right == support.explained and not support.unexplained))

    def _is_laid_out(self, run: Run) -> bool:
        return (
            self._solution.recurrence.columns.count > 1
            and run.is_labelled
            and coverage(run.cells, self._solution) == 1
        )

    def _add(self, runs: Sequence[Run]) -> None:
        self.runs += runs
        for attempt in (Attempt((run,), self._solution) for run in runs):
            if (
                attempt.is_sharp
                and attempt.support.share > VERY_WELL
                and attempt.coverage == 1
                and solves_the_problem(attempt)
            ):
                self._whole.append(attempt)
                self._claimed |= attempt.runs[0].sources

    def _telling(self, patch: Patch) -> set[int]:
        rows = patch.table.rows
        anchors = anchors_in(rows, self._solution)
        return {id(rows[anchor.row][anchor.column]) for anchor in anchors if anchor.weight > 1 and anchor.j}
