"""Real work, published tables and awkward files, with the answers given beside them."""

import pytest

from grader.rubric import parse_rubric
from tests.samples import ROOT, X4, faults, marked


@pytest.mark.parametrize(
    ("name", "slips", "score"),
    [("student-a", [(4, 2), (2, 0), (4, 0)], 22.5), ("student-b", [(4, 2), (2, 0), (2, 1), (3, 4)], 22)],
)
def test_a_real_transcript_has_its_known_slips_and_no_others(examples, name, slips, score):
    assessment = marked((examples / "transcripts" / f"{name}.txt").read_bytes())
    assert (faults(assessment), assessment.score, assessment.concerns) == (
        dict.fromkeys(slips, "copying"),
        score,
        (),
    )


@pytest.mark.parametrize("rubric", sorted((ROOT / "rubrics").glob("*.toml")), ids=lambda path: path.name)
def test_lecture_notes_need_review_and_have_no_score(examples, rubric):
    notes = (examples / "transcripts" / "lecture-notes.txt").read_bytes()
    assessment = marked(notes, rubric=rubric.read_text(encoding="utf-8"))
    assert (assessment.score, assessment.cells) == (None, ())
    assert "no table" in str(assessment.concerns[0])


def test_all_eleven_published_tables_earn_full_marks(examples):
    outcomes = {}
    for table in (examples / "published").iterdir():
        if table.suffix != ".toml":
            assessment = marked(
                table.read_bytes(), rubric=table.with_suffix(".toml").read_text(encoding="utf-8")
            )
            outcomes[table.stem] = assessment.score, assessment.concerns
    assert len(outcomes) == 11
    assert outcomes == dict.fromkeys(outcomes, (100, ()))


PRINTED_ERRORS = {
    "wave-helm": {(3, 1): True},
    "system-rk4-schaum": {(0, 1): True},
    "seidel-shiach-exercise": {(0, 2): True},
    "dufort-frankel-roorkee": {(2, 1): False},
}
"""Each with whether it was only miscopied."""


def test_published_tables_by_other_methods_have_only_their_printed_errors(examples):
    outcomes = {}
    for table in (examples / "methods").glob("*.csv"):
        found = marked(table.read_bytes(), rubric=table.with_suffix(".toml").read_text(encoding="utf-8"))
        charged = {cell.position: cell.cause == "copying" for cell in found.cells if cell.cost}
        outcomes[table.stem] = charged, found.concerns, found.score == 100
    assert len(outcomes) == 18
    assert outcomes == {
        name: (PRINTED_ERRORS.get(name, {}), (), name not in PRINTED_ERRORS) for name in outcomes
    }


def outcome(work, rubric):
    rubric = rubric.read_text(encoding="utf-8") if rubric.exists() else X4
    assessment = marked(work.read_bytes(), rubric=rubric)
    lost = None if assessment.score is None else parse_rubric(rubric).marking.points - assessment.score
    return "held" if assessment.concerns else "released", lost


def test_the_answer_is_found_in_each_kind_of_file(examples):
    works = [path for path in (examples / "finding").iterdir() if path.suffix != ".toml"]
    outcomes = {work.name: outcome(work, work.with_suffix(".toml")) for work in works}
    assert [outcomes.pop(name)[1] for name in ("pen-correction.pdf", "flattened-ink.pdf")] == [0, 0]
    assert outcomes == dict.fromkeys(outcomes, ("released", 0)) | {
        "photo-in-workbook.xlsx": ("released", 1),
        "two-last-rows.csv": ("held", 0),
        "unrelated.png": ("held", None),
    }


@pytest.mark.parametrize("student", "abcde")
def test_a_real_pdf_of_screenshots_earns_full_marks(examples, student):
    folder = examples / "screenshots"
    assert outcome(folder / f"student-{student}.pdf", folder / "question-1a.toml") == ("released", 0)
