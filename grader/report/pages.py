"""The HTML pages: one for each student, and one for the class."""

import re
from collections.abc import Mapping, Sequence
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from grader.compare import SharedSlips, Verdict
from grader.report import wording
from grader.report.annotated import annotated_pages
from grader.report.findings import findings
from grader.report.grid import blocks
from grader.report.plot import plot
from grader.report.spread import spread
from grader.report.working import stories
from grader.result import Result, Status
from grader.solve import Solution

_CELL_NAME = re.compile(r"\b([Uy])\((\d+(?:,\d+)?)\)")
_SCRIPT = re.compile(r"([_^])(?:\{([^{}]+)\}|(\w))")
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
        stories=stories(result.assessment.working, words),
        plot=plot(result.cells, solution),
    )


def class_page(
    results: Sequence[Result], solution: Solution, pages: Mapping[str, str], groups: Sequence[SharedSlips]
) -> str:
    """`pages` gives the file name of each student's page."""
    from grader.report.overview import overview  # pandas is slow to load, and workers have no use for it.

    return _render(
        "index.html",
        results=results,
        solution=solution,
        pages=pages,
        held=[result for result in results if result.status is Status.NEEDS_REVIEW],
        overview=overview(results, solution),
        groups=groups,
        by_id={result.id: result for result in results},
        words=wording.Wording(solution),
    )


def _render(template: str, **context: object) -> str:
    return _environment().get_template(template).render(context)


def _typeset(text: str) -> Markup:
    """Escapes the text, then sets the indices of cells as subscripts and powers as superscripts."""
    return Markup(
        _POWER.sub(r"<sup>\1</sup>", _CELL_NAME.sub(r"<var>\1</var><sub>\2</sub>", str(escape(text))))
    )


def _scripted(text: str) -> Markup:
    """Escapes a piece of working, then sets its `_` and `^` as subscripts and superscripts."""
    tags = {"_": "sub", "^": "sup"}
    return Markup(_SCRIPT.sub(lambda m: f"<{tags[m[1]]}>{m[2] or m[3]}</{tags[m[1]]}>", str(escape(text))))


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
        scripted=_scripted,
        number=wording.number,
        marks=wording.marks,
        cost=wording.cost,
        counted=wording.counted,
    )
    environment.globals.update(MARKS=wording.MARKS, METHOD_NAMES=wording.METHOD_NAMES, Verdict=Verdict)
    return environment
