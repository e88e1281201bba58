"""The results as data: `results.json` for programs and `grades.csv` for spreadsheets."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict

from grader.compare import Cell, SharedSlips, StepFault, Verdict
from grader.files.spreadsheet import csv_bytes
from grader.lms.download import LeftOut
from grader.report.classwide.summary import Summary
from grader.results.decisions import Dispute, Kind
from grader.results.result import Result
from grader.solve import Solution

RESULTS_FORMAT = 1

_COUNTED = {
    "slips": Verdict.SLIP,
    "carried": Verdict.CARRIED,
    "missing": Verdict.MISSING,
    "unsure": Verdict.UNSURE,
}


def results_json(
    entries: Iterable[tuple[str, bytes]],
    title: str,
    pages: Mapping[str, str],
    groups: Sequence[SharedSlips],
    left_out: Sequence[LeftOut],
) -> Iterator[bytes]:
    """In pieces, from each student's `student_entry`, so that one decision does not encode a whole class."""
    yield f'{{"format": {RESULTS_FORMAT}, "title": {json.dumps(title)}, "students": ['.encode()
    for n, (student, entry) in enumerate(entries):
        report = json.dumps(f"students/{pages[student]}" if student in pages else None)
        yield b'%s\n%s, "report": %s}' % (b"," if n else b"", entry.removesuffix(b"}"), report.encode())
    files = [one._asdict() for one in left_out]
    shared = [{"students": group.students, "cells": group.cells} for group in groups]
    yield f'\n], "shared_slips": {json.dumps(shared)}, "left_out": {json.dumps(files)}}}\n'.encode()


def grades_csv(students: Sequence[Summary]) -> bytes:
    header = ["id", "name", "status", "score", "out_of", *_COUNTED, "note", "student_number", "email", "late"]
    return csv_bytes([header, *map(_row, students)])


def _row(one: Summary) -> list[object]:
    score = "" if one.score is None else f"{one.score:.10g}"
    counts = [one.counts.get(verdict, 0) for verdict in _COUNTED.values()]
    return [
        one.id,
        one.name,
        one.status,
        score,
        f"{one.out_of:.10g}",
        *counts,
        one.note,
        one.number,
        one.email,
        "late" if one.late else "",
    ]


def student_entry(result: Result, solution: Solution) -> str:
    error, in_force, person = result.assessment.method_error, result.in_force, result.person
    entry = {
        "id": result.id,
        "name": result.name,
        "student_number": person.number or None,
        "username": person.username or None,
        "email": person.email or None,
        "matched_by": result.matched_by,
        "group": result.sender.group or None,
        "partner_of": result.partner_of,
        "late": result.sender.late,
        "submitted": result.sender.submitted,
        "files": result.files,
        "status": result.status,
        "note": result.note,
        "score": result.score,
        "out_of": result.out_of,
        "machine_score": (result.machine or result.assessment).score,
        "ref": result.ref,
        "decisions": [entry.number for entry in in_force.entries],
        "flagged": [flag.entry.number for flag in in_force.flags],
        "disputes": [_dispute(dispute) for dispute in in_force.disputes],
        "cells": [_cell(cell, solution) for cell in result.cells],
        "method_errors": [error.name] if error else [],
        "method_error_details": [asdict(error)] if error else [],
        "working": [_fault(fault) for fault in result.assessment.working.faults],
    }
    return json.dumps(entry)


def _dispute(dispute: Dispute) -> dict[str, object]:
    opened, reply = dispute.opened, dispute.reply
    i, j = opened.decision.cell or (None, None)
    outcome = "open" if reply is None else "upheld" if reply.decision.kind is Kind.UPHOLD else "rejected"
    return {
        "number": opened.number,
        "i": i,
        "j": j,
        "words": opened.decision.why,
        "outcome": outcome,
        "reply": reply and reply.decision.why,
    }


def _cell(cell: Cell, solution: Solution) -> dict[str, object]:
    stage = cell.diagnosis and cell.diagnosis.stage
    return {
        "i": cell.i,
        "j": cell.j,
        "column": solution.recurrence.column_name(cell.i),
        "written": cell.reading and cell.reading.text,
        "expected": float(f"{cell.expected:.13g}"),
        "verdict": cell.verdict,
        "cause": cell.cause,
        "stage": stage and solution.recurrence.column_name(stage.i),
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
