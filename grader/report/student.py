"""A student's page: one file that stands alone."""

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
    return render(
        "student.html",
        result=result,
        solution=solution,
        words=words,
        findings=found,
        finding_of={cell.position: n for n, finding in enumerate(found, 1) for cell in finding.cells},
        verdicts={cell.verdict for cell in result.cells},
        blocks=blocks(result.cells),
        spread=None if result.assessment.hollow else spread(result.cells, solution),
        photos=annotated_pages(result),
        stories=stories(result.assessment.working, words),
        plot=plot(result.cells, solution),
        remarks=remarks(result, words),
    )
