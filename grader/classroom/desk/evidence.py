"""All that bears on one cell's verdict, so that "why did I lose a mark here?" has an answer."""

from dataclasses import dataclass

from grader.compare import TYPED, Cell, Verdict, trace
from grader.report.student.worked_step import WorkedStep, worked_step
from grader.report.wording import Wording, cost, listed, number
from grader.results.decisions import Kind
from grader.results.references import cell_ref
from grader.results.result import Result


@dataclass(frozen=True)
class Evidence:
    cell: Cell
    facts: list[tuple[str, str]]
    rule: str
    step: WorkedStep | None
    related: list[tuple[str, list[Cell]]]
    """Its inputs, the cells that it feeds and those that carry it, each under its heading."""


def evidence(result: Result, cell: Cell, words: Wording) -> Evidence:
    traced = trace(result.assessment, cell)
    cell, equation = traced.cell, traced.cell.equation
    terms = (*equation.inputs, *equation.unknowns[1:]) if equation else ()
    inputs = [found for term in terms if (found := result.cell(term.cell))]
    facts = [
        ("Read as", cell.reading.text if cell.reading else "not written"),
        ("Confidence", _confidence(result, cell)),
        ("Reference", words.value(cell.expected)),
        ("Follow-through", words.value(cell.target)),
        ("Cost", cost(cell.cost)),
        ("Quoted as", cell_ref(result.ref, cell.position) if result.ref else ""),
    ]
    related = [("Computed from", inputs), ("Feeds", traced.feeds), ("Carried into", traced.carriers)]
    return Evidence(
        cell,
        [(term, value) for term, value in facts if value],
        _rule(result, cell, words),
        worked_step(cell, words, result.assessment.method),
        [(heading, cells) for heading, cells in related if cells],
    )


def _confidence(result: Result, cell: Cell) -> str:
    if cell.reading is None:
        return ""
    if cell.reading.place == TYPED or any(
        decision.cell == cell.position for decision in result.in_force.of(Kind.READING)
    ):
        return "read by staff"
    if not cell.reading.place.box:
        return "typed text"
    return f"{cell.reading.confidence:.0%}{', but in doubt' if cell.doubt else ''}"


def _rule(result: Result, cell: Cell, words: Wording) -> str:
    if cell.overridden:
        reasons = [
            decision.why for decision in result.in_force.of(Kind.VERDICT) if decision.cell == cell.position
        ]
        return f"A member of staff gave this verdict: {reasons[0] if reasons else 'nobody could read it.'}"
    if result.assessment.hollow and cell.cost:
        return f"The table holds {words.standing_still[0]}, and hollow work earns nothing."
    match cell.verdict:
        case Verdict.UNSURE:
            return f"It is held, and credited for now: {cell.doubt}."
        case Verdict.MISSING:
            return "The rubric marks this cell, and nothing is written for it."
        case Verdict.CARRIED:
            return _why_carried(result, cell, words)
        case Verdict.SLIP:
            assert cell.cause is not None
            within = (
                f", even allowing {number(float(f'{cell.acceptable[0][1]:.2g}'))} for rounding"
                if cell.acceptable
                else ""
            )
            return (
                f"It neither agrees with the reference nor follows from the student's own values{within}. "
                f'{words.title(cell)}; the student is told: "{words.cause(cell)}"'
            )
    if cell.reading is None:
        return f"It is left out at no cost, as all of {words.level} 0 or half of a symmetric table may be."
    if cell.reading.number and words.precision.agree(cell.reading.number.value, cell.expected):
        return f"It agrees with the reference to {words.digits_asked()}, or within the rubric's tolerance."
    return "It differs from the reference only by what rounding earlier values explains."


def _why_carried(result: Result, cell: Cell, words: Wording) -> str:
    error = result.assessment.method_error
    if cell.origins:
        source = f"the error comes from {listed([words.name(origin) for origin in cell.origins])}"
    elif error:
        source = f"the error is in the method ({error.title.lower()}), which is charged once"
    else:
        source = "it comes from a cell that staff have credited, or that nobody could read"
    return f"It differs from the reference but follows from the student's own values; {source}."
