"""What a student's report says, which the page and the PDF each set in their own way."""

from collections.abc import Sequence

from grader.compare import Cell, Verdict
from grader.report.render import render
from grader.report.student.findings import Finding, findings
from grader.report.student.grid import parts
from grader.report.student.heat_map import heat_map
from grader.report.student.photos import annotated_pages
from grader.report.student.plot import plot
from grader.report.student.remarks import remarks
from grader.report.student.spread import spread
from grader.report.student.working import stories
from grader.report.wording import MARKS, Wording, cost, counted, marks
from grader.results.decisions import Kind
from grader.results.references import cell_ref
from grader.results.result import Result
from grader.solve import Solution


class Report:
    def __init__(self, result: Result, solution: Solution) -> None:
        solution = result.assessment.key or solution
        self.result, self.words = result, Wording(solution)
        self.findings = findings(result, self.words)
        self.finding_of = {
            cell.position: n for n, found in enumerate(self.findings, 1) for cell in found.cells
        }
        self.verdicts = sorted({cell.verdict for cell in result.cells}, key=list(Verdict).index)
        self.parts = parts(result.cells, solution)
        self.spread = None if result.assessment.hollow else spread(result.cells, solution)
        self.photos = annotated_pages(result)
        self.stories = stories(result.assessment.working, self.words)
        self.heat_map = heat_map(result.cells, solution)
        self.plot = plot(result.cells, solution)
        self.remarks = remarks(result, self.words)

    def html(self) -> str:
        """One file that stands alone."""
        return render("student.html", report=self, result=self.result, words=self.words)

    def shown(self, cells: Sequence[Cell | None]) -> list[tuple[str, str, int | None, str | None]]:
        """Each cell's look, its text, the finding that it leads to, and its reference."""
        return [
            self._shown(cell) if cell and (cell.cost or not cell.excused) else ("", "", None, None)
            for cell in cells
        ]

    def leads_to(self, cell: Cell) -> int | None:
        return self.finding_of.get(cell.origins[0] if cell.origins else cell.position)

    def badge(self, cell: Cell) -> str:
        return (
            str(self.leads_to(cell))
            if cell.verdict is Verdict.SLIP and self.leads_to(cell)
            else MARKS[cell.verdict]
        )

    def facts(self, finding: Finding) -> list[tuple[str, str]]:
        ref, one_cell = self.result.ref, finding.wrote or len(finding.cells) == 1
        facts = [
            ("You wrote", finding.wrote),
            (
                "From your own earlier values it should be" if finding.reference else "It should be",
                finding.should_be,
            ),
            ("With no earlier slip", finding.reference),
            ("It cost", cost(finding.cost)),
            ("To query it, quote", cell_ref(ref, finding.cells[0].position) if ref and one_cell else ref),
        ]
        return [(term, value) for term, value in facts if value]

    @property
    def about_the_answer(self) -> str:
        """Which of the student's tables was marked."""
        answer = self.result.assessment.answer
        if not (answer.readings and answer.candidates) or self.result.in_force.of(Kind.TABLE):
            return ""
        rest = (
            " Your other work was passed over, and has cost you nothing."
            if answer.among_other_work and not answer.rivals
            else ""
        )
        return f"We marked {answer.candidates[0].where}.{rest}"

    @property
    def about_the_working(self) -> str:
        working, said = self.result.assessment.working, []
        if working.right_formula:
            line = working.right_formula.place.line
            said.append(f"Your general formula (line {line}) is the scheme that was asked for.")
        if working.steps:
            outcome = "" if self.stories else ", and found nothing wrong"
            said.append(f"We checked {counted(working.steps, 'step')}{outcome}.")
        if self.stories:
            said.append("What follows is feedback only, and has cost you nothing.")
        return " ".join(said)

    @property
    def footer(self) -> list[str]:
        result, words, said = self.result, self.words, []
        if result.cells:
            said.append(
                f"The {marks(result.out_of)} points are shared equally among "
                f"{counted(int(words.solution.marked.sum()), 'value')}, asked for to {words.digits_asked()}. "
                "A difference that rounding explains costs nothing, and one mistake costs once."
            )
            if until := words.solution.recurrence.until:
                said[-1] += (
                    f" Your table counts up to the {words.level} at which your own values meet {until.text}."
                )
            if words.withheld:
                said[-1] += (
                    " The right values are left out of this report, so that you can work them out again."
                )
        if result.ref:
            indices = f"its {words.solution.recurrence.columns.noun} i and {words.level} j"
            indices = f"i = 0 and its {words.level} j" if words.solution.columns == [0] else indices
            cells = f"To query a cell, send your TA {result.ref}-i-j, with {indices}. Otherwise,"
            said.append(f"{cells if result.cells else 'To ask your TA about this,'} quote {result.ref}.")
        if result.files:
            said.append(f"You handed in {', '.join(result.files)}{', late' if result.sender.late else ''}.")
        return said

    def _shown(self, cell: Cell) -> tuple[str, str, int | None, str | None]:
        text, ref = self.words.written(cell), self.result.ref and cell_ref(self.result.ref, cell.position)
        if cell.verdict is Verdict.CORRECT and (cell.cost or not self.words.solution.marked[cell.j, cell.i]):
            return "given", text, None, ref
        return cell.verdict.value, text, self.leads_to(cell), ref
