"""The results as data: `results.json` for programs and `grades.csv` for spreadsheets."""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict

from grader.compare import Cell, SharedSlips, StepFault, Verdict
from grader.decisions import Dispute, Kind
from grader.report.summary import Summary
from grader.result import Result

RESULTS_FORMAT = 1

_COUNTED = {
    "slips": Verdict.SLIP,
    "carried": Verdict.CARRIED,
    "missing": Verdict.MISSING,
    "unsure": Verdict.UNSURE,
}


def results_json(
    entries: Iterable[tuple[str, bytes]], title: str, pages: Mapping[str, str], groups: Sequence[SharedSlips]
) -> Iterator[bytes]:
    """In pieces, from each student's `student_entry`, so that one decision does not encode a whole class."""
    yield f'{{"format": {RESULTS_FORMAT}, "title": {json.dumps(title)}, "students": ['.encode()
    for n, (student, entry) in enumerate(entries):
        report = json.dumps(f"students/{pages[student]}" if student in pages else None)
        yield b'%s\n%s, "report": %s}' % (b"," * bool(n), entry.removesuffix(b"}"), report.encode())
    shared = [{"students": group.students, "cells": group.cells} for group in groups]
    yield f'\n], "shared_slips": {json.dumps(shared)}}}\n'.encode()


def grades_csv(students: Sequence[Summary]) -> str:
    text = io.StringIO()
    sheet = csv.writer(text)
    sheet.writerow(["id", "name", "status", "score", "out_of", *_COUNTED, "note"])
    for one in students:
        score = "" if one.score is None else f"{one.score:.10g}"
        counts = [one.counts.get(verdict, 0) for verdict in _COUNTED.values()]
        who = [_as_text(one.id), _as_text(one.name)]
        sheet.writerow([*who, one.status, score, f"{one.out_of:.10g}", *counts, _as_text(one.note)])
    # Excel takes a CSV for UTF-8 only if it is marked; the mark trips some programs, so ASCII goes without.
    return text.getvalue() if text.getvalue().isascii() else "\ufeff" + text.getvalue()


def _as_text(text: str | None) -> str:
    """Keeps a spreadsheet from running a student's words as a formula."""
    return f"'{text}" if text and text.lstrip().startswith(("=", "+", "-", "@")) else text or ""


def student_entry(result: Result) -> str:
    error, standing = result.assessment.method_error, result.standing
    entry = {
        "id": result.id,
        "name": result.name,
        "files": result.files,
        "status": result.status,
        "note": result.note,
        "score": result.score,
        "out_of": result.out_of,
        "machine_score": (result.machine or result.assessment).score,
        "ref": result.ref,
        "decisions": [decision.number for decision in standing.in_force],
        "flagged": [flag.decision.number for flag in standing.flags],
        "disputes": [_dispute(dispute) for dispute in standing.disputes],
        "cells": [_cell(cell) for cell in result.cells],
        "method_errors": [error.name] if error else [],
        "method_error_details": [asdict(error)] if error else [],
        "working": [_fault(fault) for fault in result.assessment.working.faults],
    }
    return json.dumps(entry)


def _dispute(dispute: Dispute) -> dict[str, object]:
    opened, reply = dispute.opened, dispute.reply
    i, j = opened.act.cell or (None, None)
    outcome = "open" if reply is None else "upheld" if reply.act.kind is Kind.UPHOLD else "rejected"
    return {
        "number": opened.number,
        "i": i,
        "j": j,
        "words": opened.act.why,
        "outcome": outcome,
        "reply": reply and reply.act.why,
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
