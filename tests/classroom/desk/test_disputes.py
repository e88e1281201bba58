import pytest

from benchmarks.formats import FORMATS
from grader.classroom.desk.disputes import import_disputes, open_dispute
from grader.errors import GraderError
from grader.results.decisions import Decision, Kind
from tests.samples import changed, labelled

WORK = labelled(changed({(2, 5): "0.9514"}))


def opened(office):
    return [(one["i"], one["j"], one["words"]) for one in office.student["disputes"]]


def test_a_reference_from_the_report_opens_a_dispute_and_the_reply_goes_back(office):
    ref = office.grade(WORK)["ref"]
    assert f"{ref}-2-5" in office.report
    open_dispute(office.desk, f" {ref.lower()}–2–5 ", "That is a <b>2</b>", "TA")
    assert (office.student["status"], "waiting for a reply" in office.report) == ("graded", True)
    student = office.decide("reject", target=1, why="It is plainly a 9")
    assert (student["disputes"][0]["outcome"], student["score"]) == ("rejected", 23)
    assert "It is plainly a 9" in office.report
    assert "That is a &lt;b&gt;2" in office.report
    with pytest.raises(GraderError, match="not an open dispute"):
        office.decide("uphold", target=1)


@pytest.mark.parametrize(
    "sheet",
    [
        'reference,words\nREF-2-5,"Un deux, pas un neuf"',
        "REF-2-5;Un deux, pas un neuf",
        'Timestamp,Email address,Tell us,Cell\r\n2026-03-02 14:05:59,a.very.long.address@example.org,"Un deux, pas un neuf",REF-2-5',
        "sep=\t\nwords\tref\n\nUn deux, pas un neuf\tREF-2-5",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_sheet_is_imported_in_any_usual_form_and_only_once(office, sheet, encoding):
    data = sheet.replace("REF", office.grade(WORK)["ref"]).encode(encoding)
    counts = [
        (found.opened, found.repeated) for found in (import_disputes(office.desk, data, "TA") for _ in "12")
    ]
    assert (counts, opened(office)) == ([(1, 0), (0, 1)], [(2, 5, "Un deux, pas un neuf")])


def test_undoing_an_upheld_dispute_takes_back_its_remedy(office):
    ref = office.grade(WORK)["ref"]
    open_dispute(office.desk, f"{ref}-2-5", "It is a 2", "TA")
    office.desk.decide(
        "a",
        [
            Decision(Kind.VERDICT, (2, 5), "correct", "So it is"),
            Decision(Kind.UPHOLD, why="So it is", target=1),
        ],
        "TA",
    )
    student = office.decide("undo", target=3)
    assert (student["score"], student["disputes"][0]["outcome"]) == (23, "open")


def test_a_bad_row_is_named_and_stops_no_other(office):
    ref = office.grade(WORK)["ref"]
    rows = [
        ["ref", "words"],
        ["Z9ZZZZ-1-1", "Whose?"],
        [f"{ref}-9-9", "Where?"],
        [f"{ref}-1-1", ""],
        [ref, "My total"],
        ["", f"See {ref}-2-5, please"],
    ]
    imported = import_disputes(office.desk, FORMATS["xlsx"](rows), "TA")
    assert [why[:5] for why in imported.refused] == ["Row 2", "Row 3", "Row 4"]
    assert opened(office) == [(None, None, "My total"), (2, 5, f"See {ref}-2-5, please")]
