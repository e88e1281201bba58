"""A student's page: one file that stands alone."""

from functools import partial

from grader.compare import Cell, Verdict
from grader.refs import cell_ref
from grader.report.annotated import annotated_pages
from grader.report.findings import findings
from grader.report.grid import blocks
from grader.report.plot import plot
from grader.report.render import render
from grader.report.spread import spread
from grader.report.staff import remarks
from grader.report.wording import Wording
from grader.report.working import stories
from grader.result import Result
from grader.solve import Solution


def student_page(result: Result, solution: Solution) -> str:
    words = Wording(solution)
    found = findings(result, words)
    finding_of = {cell.position: n for n, finding in enumerate(found, 1) for cell in finding.cells}

    def shown(cell: Cell | None) -> tuple[str, str, int | None, str | None]:
        """Its look, its text, the finding that it leads to, and its reference."""
        if cell is None or (cell.excused and not cell.cost):
            return "", "", None, None
        ref = result.ref and cell_ref(result.ref, cell.position)
        if cell.verdict is Verdict.CORRECT and (cell.cost or not solution.marked[cell.j, cell.i]):
            return "given", words.written(cell), None, ref
        finding = finding_of.get(cell.origins[0] if cell.origins else cell.position)
        return cell.verdict.value, words.written(cell), finding, ref

    return render(
        "student.html",
        result=result,
        solution=solution,
        words=words,
        findings=found,
        finding_of=finding_of,
        shown_cells=partial(map, shown),
        verdicts={cell.verdict for cell in result.cells},
        blocks=blocks(result.cells),
        spread=None if result.assessment.hollow else spread(result.cells, solution),
        photos=annotated_pages(result),
        stories=stories(result.assessment.working, words),
        plot=plot(result.cells, solution),
        remarks=remarks(result, words),
    )
