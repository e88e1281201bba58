"""The results as data: `results.json` for programs and `grades.csv` for spreadsheets."""

import csv
import io
import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict

from grader.compare import Cell, SharedSlips, StepFault, Verdict
from grader.result import Result

RESULTS_FORMAT = 1

_COUNTED = {
    "slips": Verdict.SLIP,
    "carried": Verdict.CARRIED,
    "missing": Verdict.MISSING,
    "unsure": Verdict.UNSURE,
}


def results_json(
    results: Sequence[Result], title: str, pages: Mapping[str, str], groups: Sequence[SharedSlips]
) -> str:
    students = [_student(result, pages[result.id]) for result in results]
    return (
        json.dumps(
            {
                "format": RESULTS_FORMAT,
                "title": title,
                "students": students,
                "shared_slips": [{"students": group.students, "cells": group.cells} for group in groups],
            }
        )
        + "\n"
    )


def grades_csv(results: Sequence[Result]) -> str:
    text = io.StringIO()
    sheet = csv.writer(text)
    sheet.writerow(["id", "name", "status", "score", "out_of", *_COUNTED, "note"])
    for result in results:
        score = "" if result.score is None else f"{result.score:.10g}"
        counts = [len(result.having(verdict)) for verdict in _COUNTED.values()]
        who = [_as_text(result.id), _as_text(result.name)]
        sheet.writerow([*who, result.status, score, f"{result.out_of:.10g}", *counts, _as_text(result.note)])
    # Excel takes a CSV for UTF-8 only if it is marked; the mark trips some programs, so ASCII goes without.
    return text.getvalue() if text.getvalue().isascii() else "\ufeff" + text.getvalue()


def _as_text(text: str | None) -> str:
    """Keeps a spreadsheet from running a student's words as a formula."""
    return f"'{text}" if text and text.lstrip().startswith(("=", "+", "-", "@")) else text or ""


def _student(result: Result, page: str) -> dict[str, object]:
    error = result.assessment.method_error
    return {
        "id": result.id,
        "name": result.name,
        "files": result.files,
        "status": result.status,
        "note": result.note,
        "score": result.score,
        "out_of": result.out_of,
        "report": f"students/{page}",
        "cells": [_cell(cell) for cell in result.cells],
        "method_errors": [error.name] if error else [],
        "method_error_details": [asdict(error)] if error else [],
        "working": [_fault(fault) for fault in result.assessment.working.faults],
    }


def _cell(cell: Cell) -> dict[str, object]:
    return {
        "i": cell.i,
        "j": cell.j,
        "written": cell.reading and cell.reading.text,
        "expected": float(f"{cell.expected:.13g}"),
        "verdict": cell.verdict,
        "cause": cell.cause,
        "origins": cell.origins,
        "cost": round(cell.cost, 6),
        "place": cell.reading and str(cell.reading.place),
    }


def _fault(fault: StepFault) -> dict[str, object]:
    i, j = fault.cell or (None, None)
    place = fault.chain.place
    return {
        "line": place.line,
        "i": i,
        "j": j,
        "problem": fault.problem,
        "file": place.file,
        "reaches": fault.reaches,
    }
