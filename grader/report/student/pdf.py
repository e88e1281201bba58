"""A student's report as a PDF, set by Typst. It gets the report as data, so no text can become markup."""

import json
from dataclasses import asdict
from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING

from grader.report.student.report import Report
from grader.report.wording import MARKS, MEANINGS, marks

if TYPE_CHECKING:
    from typst import Compiler


def student_pdf(report: Report) -> bytes:
    template = (files("grader.report") / "templates" / "student.typ").read_bytes()
    pdf = _compiler().compile(template, sys_inputs={"report": json.dumps(_data(report))})
    assert isinstance(pdf, bytes)
    return pdf


@cache
def _compiler() -> "Compiler":
    from typst import Compiler

    return Compiler()


def _data(report: Report) -> dict[str, object]:
    result, words, recurrence = report.result, report.words, report.words.solution.recurrence
    score = "Not marked" if result.score is None else f"{marks(result.score)} / {marks(result.out_of)}"
    return {
        "title": words.solution.rubric.title,
        "student": result.name or result.id,
        "method": recurrence.description,
        "score": score,
        "provisional": bool(result.note) and result.score is not None,
        "summary": words.summary(result),
        "note": result.note and words.note(result),
        "remarks": [asdict(remark) for remark in report.remarks],
        "photos": [_photo(report, n) for n in range(len(report.photos))],
        "answer": report.about_the_answer,
        "parts": [
            {
                "nodes": list(map(words.column, part.nodes)),
                "rows": [row and (*words.row(row[0]), report.shown(row[1])) for row in part.rows],
            }
            for part in report.parts
        ],
        "marks": MARKS,
        "legend": [(verdict, MEANINGS[verdict]) for verdict in report.verdicts],
        "findings": [
            {
                "verdict": finding.verdict,
                "title": finding.title,
                "facts": report.facts(finding),
                "why": finding.why,
                "step": finding.step and asdict(finding.step),
                "reach": finding.reach,
            }
            for finding in report.findings
        ],
        "working": report.about_the_working,
        "stories": [asdict(story) for story in report.stories],
        "plot": report.plot and asdict(report.plot),
        "heat_map": report.heat_map and asdict(report.heat_map),
        "level": words.level,
        "footer": report.footer,
    }


def _photo(report: Report, n: int) -> dict[str, object]:
    shown = report.photos[n]
    width, height = shown.page.width, shown.page.height
    picture = f'<image width="{width}" height="{height}" href="{shown.source}"/>'
    if shown.frame:
        frame = 'x="{}" y="{}" width="{}" height="{}"'.format(*shown.frame)
        picture += f'<rect {frame} fill="none" stroke="#6d28d9" stroke-width="2" stroke-dasharray="8 5"/>'
    return {
        "svg": f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}">{picture}</svg>',
        "size": (width, height),
        "place": str(shown.page.place),
        "outlines": [
            (box.x, box.y, box.width, box.height, box.cell.verdict, report.badge(box.cell))
            for box in shown.outlines
        ],
    }
