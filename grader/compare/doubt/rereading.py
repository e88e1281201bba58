"""The reading rule: decides whether an odd value on a photo is the student's slip or our misreading.

Pages are read blind. Only here is a cell's evidence asked how well a right value would explain it.
"""

from collections import Counter
from dataclasses import replace
from math import inf
from statistics import median

from grader.compare.doubt.misreadings import CONFIRMED_TIE, TIE, Rival, confusion, input_rivals, own_rival
from grader.compare.follow.allowances import mark
from grader.compare.precision import Precision
from grader.compare.reasons import Reason, Why
from grader.compare.verdicts import Cause, Cell, Cells, Verdict
from grader.compare.written import Written
from grader.ingest import Reading
from grader.solve import Position, Solution

# From this gap in log-likelihood between the best reading and the best acceptable one, it is a slip.
# docs/benchmarks.md says what these were tuned on.
_CERTAIN = 9.0
_SHARED_CONFUSION = 2.5  # Taken off for each other cell in which the same digit was taken for the same other.
_ROOM_FOR_MORE = 4.0  # Taken off if the ink is wide enough for the digits that we did not see.
_SURE_WITHOUT_EVIDENCE = 0.9
# Certainty takes a larger gap in step with the share of a page's readings that are less confident than this.
_SHAKY, _PER_SHAKY_SHARE = 0.9, 12
_SMUDGED = 1.5  # With this much more room than its characters need, a reading has lost some of them.
_CROWD, _CROWD_OF_A_TABLE, _CROWD_OF_A_ROW = 5, 0.2, 0.75  # Odd values: a count, and two shares.
_TOO_SHAKY = 0.5  # With this share of shaky readings, repeated values may be our own doing.
_FAINT = 0.3  # A confidence.
_NOT_SQUEEZED = 0.9  # Of the usual width of a character.
_ROUNDS = 3
_MAX_SUSPECTS = 40
_ROW_MISPLACED = Reason("its whole row is odd, so we may have put it in the wrong place", Why.CROWDED)
_CUT_UP_WRONGLY = Reason("so many values are odd that the table may have been cut up wrongly", Why.CROWDED)


def mark_with_care(written: Written, cells: Cells, solution: Solution) -> Cells:
    """The `cells` as first marked, changed so that none is charged that we may only have misread."""
    if not any(found.place.box for found in written.readings.values()):
        return cells
    page = _Page(written, cells, solution)
    page.give_the_benefit()
    return page.cells | page.doubted()


class _Page:
    def __init__(self, written: Written, cells: Cells, solution: Solution) -> None:
        self.written, self.cells, self.solution = written, cells, solution
        self.precision = Precision.of(solution)
        self.confusions = {position: confusion(*texts) for position, texts in written.corrected.items()}
        pictured = [found for found in written.readings.values() if found.place.box and found.number]
        self.size = len(pictured)
        self.pitch = median(
            [_width_of_a_character(found) for found in pictured if len(found.text) > 2] or [inf]
        )
        self.shaky = sum(found.confidence < _SHAKY for found in pictured) / max(1, len(pictured))

    def give_the_benefit(self) -> None:
        """Adopts each reading that is about as likely as ours and puts a fault right."""
        for _ in range(_ROUNDS):
            before = self.written
            suspects = [cell for cell in self.cells.values() if self._is_suspect(cell)][:_MAX_SUSPECTS]
            rivals = {cell.position: own_rival(cell, self.precision) for cell in suspects}
            self.confusions |= {position: rival.confusion for position, rival in rivals.items() if rival}
            for position, rival in rivals.items():
                inputs = input_rivals(self.cells[position], self.written, self.precision)
                earlier = [r for r in inputs if r.position in rivals and r.position[1] < position[1]]
                for found in filter(None, [rival, *earlier]):
                    is_confirmed = found is rival and self._has_a_right_copy(found)
                    tie = CONFIRMED_TIE if is_confirmed and not found.is_only_a_sign else TIE
                    is_close = self._gap(found) + found.head_start <= tie
                    if (
                        is_close
                        and self._is_suspect(self.cells[position])
                        and (mended := self._mended_by(found))
                    ):
                        self.written, self.cells = mended
            if self.written is before:
                break

    def doubted(self) -> Cells:
        """The slips that a person must look at."""
        slips = [
            cell
            for cell in self.cells.values()
            if cell.verdict is Verdict.SLIP and cell.reading and cell.reading.place.box
        ]
        crowded = self._crowded(slips)
        found = (
            cell.doubted(crowded[cell.position]) if cell.position in crowded else self._doubted(cell)
            for cell in slips
        )
        return {cell.position: cell for cell in found if cell}

    def _crowded(self, slips: list[Cell]) -> dict[Position, Reason]:
        """Many odd values together point to a fault of ours, however clearly each was read."""
        hollow = any(cell.cause is Cause.REPEATED for cell in self.cells.values()) and self.shaky < _TOO_SHAKY
        if hollow or self.written.is_in_place:
            return {}
        odd = [cell.position for cell in slips if cell.cause not in (Cause.PRECISION, Cause.REPEATED)]
        doubts = {}
        illegible = sum(cell.verdict is Verdict.UNSURE for cell in self.cells.values())
        if len(odd) + illegible >= max(_CROWD, _CROWD_OF_A_TABLE * self.size):
            doubts = {cell.position: _CUT_UP_WRONGLY for cell in slips}
        in_level = Counter(j for _, j in odd)
        row = max(3, _CROWD_OF_A_ROW * self.solution.recurrence.worked.sum())
        doubts |= {(i, j): _ROW_MISPLACED for i, j in odd if in_level[j] >= row}
        return {position: why for position, why in doubts.items() if position not in self.written.settled}

    def _doubted(self, cell: Cell) -> Cell | None:
        assert cell.reading is not None
        found, settled = cell.reading, cell.position in self.written.settled
        is_carried = any(cell.position in other.origins for other in self.cells.values() if other.j > cell.j)
        hard_to_read = cell.doubted(f"it seems to say {found.text}, but is hard to read")
        if found.evidence is None and not settled:
            return None if is_carried or found.confidence >= _SURE_WITHOUT_EVIDENCE else hard_to_read

        # The worse a page reads, the less a confident reading on it is worth.
        certain = _CERTAIN + _PER_SHAKY_SHARE * self.shaky
        if rival := own_rival(cell, self.precision):
            lost = _differ_at_edge(found.text, rival) and not self._is_short_by_habit(cell)
            is_near = lost or self._gap(rival) < (
                _CERTAIN if self._is_written_twice(found, rival) else certain
            )
            if is_near and (not is_carried or self._mended_by(rival)):
                return cell.doubted(f"it may say {found.text} or {rival.reading.text}", (rival.reading,))
        for rival in input_rivals(cell, self.written, self.precision):
            if self._gap(rival) < certain and self._mended_by(rival):
                hinge = self.solution.recurrence.shown_at(rival.position)
                why = f"it is right if cell {hinge} says {rival.reading.text}"
                return cell.doubted(why, (rival.reading,), rival.position)
        pointless = found.text.isdigit() and float(found.text) > 5 * abs(cell.target) + 9
        faint = found.confidence < _FAINT and not is_carried
        smudged = _width_of_a_character(found) > _SMUDGED * self.pitch and not is_carried
        return hard_to_read if (pointless or faint or smudged) and not settled else None

    def _has_a_right_copy(self, rival: Rival) -> bool:
        """In the working, in the next step, or as an end of the next bracket."""
        is_a_stage = any(stage.number == rival.reading.number for stage in self.written.stages.values())
        return is_a_stage or self.cells[rival.position].cause is Cause.COPYING

    def _is_written_twice(self, found: Reading, rival: Rival) -> bool:
        """Whether the working has the odd value too, as clearly."""
        copies = (
            copy for copy in self.written.working if copy.text == found.text and copy.place != found.place
        )
        return any(
            c.evidence and c.gap_to(c.evidence.log_likelihood(rival.reading.text)) >= _CERTAIN for c in copies
        )

    def _is_short_by_habit(self, cell: Cell) -> bool:
        """Faded digits shorten a few values; a writer who keeps too few has hardly a longer one."""
        places = {
            p: c.reading.number.decimals or 0 for p, c in self.cells.items() if c.reading and c.reading.number
        }
        short = sum(other.cause is Cause.PRECISION for other in self.cells.values())
        longer = sum(count > places[cell.position] for count in places.values())
        return cell.cause is Cause.PRECISION and short >= max(3, longer)

    def _is_suspect(self, cell: Cell) -> bool:
        faulty, written = cell.verdict in (Verdict.SLIP, Verdict.UNSURE), self.written
        return faulty and cell.position in written.readings and cell.position not in written.rivals

    def _mended_by(self, rival: Rival) -> tuple[Written, Cells] | None:
        """The scheme is a checksum: if later values need the odd reading, the student really wrote it."""
        written = replace(self.written, readings={**self.written.readings, rival.position: rival.reading})
        cells = mark(written, self.solution)
        return (written, cells) if _faults(cells) < _faults(self.cells) else None

    def _gap(self, rival: Rival) -> float:
        alike = sum(
            found == rival.confusion
            for position, found in self.confusions.items()
            if position != rival.position
        )
        shared = _SHARED_CONFUSION * min(alike, 3) if rival.confusion else 0
        return rival.gap - shared - _ROOM_FOR_MORE * self._has_room_for(rival)

    def _has_room_for(self, rival: Rival) -> bool:
        """A digit that the writer left out leaves no room; one that we lost does."""
        found = self.written.readings[rival.position]
        as_read, as_rival = (_width_of_a_character(one) / self.pitch for one in (found, rival.reading))
        return (
            len(rival.reading.text) > len(found.text)
            and as_rival > _NOT_SQUEEZED
            and as_read - 1 > 2 * (1 - as_rival)
        )


def _width_of_a_character(found: Reading) -> float:
    left, _, right, _ = found.place.box or (0, 0, 0, 0)
    return (right - left) / max(2, len(found.text))


def _faults(cells: Cells) -> int:
    return sum(cell.verdict in (Verdict.SLIP, Verdict.UNSURE) for cell in cells.values())


def _differ_at_edge(read: str, rival: Rival) -> bool:
    """Whether outer digits are lost or added, or a minus is lost, as a wrong cut can do."""
    shorter, longer = sorted((read, rival.reading.text), key=len)
    return longer.startswith(shorter) or (longer.endswith(shorter) and read != f"-{shorter}")
