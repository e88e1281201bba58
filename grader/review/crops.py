"""A sheet of doubtful crops from the whole class, each beside our reading, to be settled all at once."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flask import Blueprint, g, request
from werkzeug.wrappers import Response

from grader.compare import ILLEGIBLE, Cell, Position, prompts
from grader.errors import GraderError
from grader.ingest.text.numbers import parse_number
from grader.report.classwide.summary import one_of_each_team
from grader.results.decisions import Decision, Kind
from grader.results.result import Result
from grader.review.forms import go_to
from grader.review.pages import desk, page, who
from grader.review.sources import Sources

routes = Blueprint("crops", __name__)

_CROPS = 24  # About a screenful.


@dataclass(frozen=True)
class Crop:
    result: Result
    seen: str
    sources: Sources
    cell: Cell
    texts: Sequence[str]
    """Our own reading, and then the others that it could be."""


@routes.route("/crops", methods=["GET", "POST"])
def sheet() -> Response:
    """A sheet starts `after` a student, so that crops which were passed over do not hold up the rest."""
    typed, after = _typed(), request.args.get("after", "")
    refused: dict[str, GraderError] = {}
    if request.method == "POST":
        refused = desk().decide_each(_decisions(typed), who())
        saved = sum(student not in refused for student, _, _ in typed)
        if not refused:
            return go_to(".sheet", after=request.form.get("last"), count=saved)
        g.refusal, g.status = " ".join(f"{student}: {error}" for student, error in refused.items()), 400
    else:
        saved = request.args.get("count", 0, int)
    kept = {(student, cell): text for (student, _, cell), text in typed.items()}
    wrong = {
        at for at, text in kept.items() if at[0] in refused and text != ILLEGIBLE and not parse_number(text)
    }
    return page("crops.html", crops=list(_crops(after)), count=saved, kept=kept, wrong=wrong)


def _typed() -> dict[tuple[str, str, Position], str]:
    """By student, revision and cell. A field that was emptied leaves its crop in the queue."""
    columns = (request.form.getlist(name) for name in ("student", "seen", "i", "j", "value"))
    try:
        fields = list(zip(*columns, strict=True))
        return {(who, seen, (int(i), int(j))): text for who, seen, i, j, text in fields if text.strip()}
    except ValueError:
        raise GraderError("The sheet did not arrive whole; send it again.") from None


def _decisions(typed: dict[tuple[str, str, Position], str]) -> dict[tuple[str, str], list[Decision]]:
    decisions = defaultdict(list)
    for (student, seen, cell), text in typed.items():
        decisions[student, seen].append(Decision(Kind.READING, cell, text))
    return decisions


def _crops(after: str) -> Iterator[Crop]:
    """Work that is in doubt as a whole is left out, since its crops may not be the cells that we think."""
    waiting = one_of_each_team(one for one in desk().students() if one.prompts and not one.needs_a_look)
    outcomes, count = desk().outcomes, 0
    for student in sorted((one.id for one in waiting), key=lambda student: (student <= after, student)):
        result = outcomes.result(case := desk().case(student))
        asked = [
            one
            for one in prompts(result.cells, result.assessment.key or outcomes.solution)
            if one.needs_only_its_crop
        ]
        if count and count + len(asked) > _CROPS:
            return
        sources, count = Sources(desk(), case, result), count + len(asked)
        for prompt in asked:
            texts = [found.text for found in prompt.candidates(outcomes.solution)]
            own = prompt.cell.reading
            texts = texts if own and own.number else ["", *texts]
            yield Crop(result, desk().revision(case), sources, prompt.cell, texts)
