"""The HTML pages: one for each student, and one for the class."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from statistics import mean, median

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from grader.compare import Verdict
from grader.report import wording
from grader.report.annotated import annotated_pages
from grader.report.findings import findings
from grader.report.grid import blocks
from grader.report.plot import plot
from grader.report.spread import spread
from grader.result import Result, Status
from grader.solve import Solution

_CELL_NAME = re.compile(r"\b([Uy])\((\d+(?:,\d+)?)\)")
_POWER = re.compile(r"\^(\d+(?:\.\d+)?)")


def student_page(result: Result, solution: Solution) -> str:
    words = wording.Wording(solution)
    found = findings(result, words)
    return _render(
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
        plot=plot(result.cells, solution),
    )


def class_page(results: Sequence[Result], solution: Solution, pages: Mapping[str, str]) -> str:
    """`pages` gives the file name of each student's page."""
    scores = [r.score for r in results if r.status is Status.GRADED and r.score is not None]
    return _render(
        "index.html",
        results=results,
        solution=solution,
        pages=pages,
        held=[result for result in results if result.status is Status.NEEDS_REVIEW],
        graded=len(scores),
        averages={"Mean": mean(scores), "Median": median(scores)} if scores else {},
    )


def _render(template: str, **context: object) -> str:
    return _environment().get_template(template).render(context)


def _typeset(text: str) -> Markup:
    """Escapes the text, then sets the indices of cells as subscripts and powers as superscripts."""
    return Markup(
        _POWER.sub(r"<sup>\1</sup>", _CELL_NAME.sub(r"<var>\1</var><sub>\2</sub>", str(escape(text))))
    )


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("grader.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters.update(
        typeset=_typeset,
        number=wording.number,
        marks=wording.marks,
        cost=wording.cost,
        counted=wording.counted,
    )
    environment.globals.update(MARKS=wording.MARKS, Verdict=Verdict)
    return environment
