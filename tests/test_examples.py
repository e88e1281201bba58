"""Real transcripts and published tables, with the answers given beside them."""

import pytest

from tests.classroom import ROOT, faults, marked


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
    assert "no table" in assessment.concerns[0]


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
