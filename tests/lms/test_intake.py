import shutil
import unicodedata
from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from grader.errors import GraderError
from grader.ingest import SubmittedFile
from grader.lms.systems import canvas
from grader.lms.systems.brightspace_dates import moment
from tests.lms.downloads import DOWNLOADS, RIGHT, ZOE, attempt, zipped
from tests.samples import taken_in


@pytest.fixture
def download(tmp_path):
    def download(files):
        (path := tmp_path / "in" / "download.zip").parent.mkdir(exist_ok=True)
        path.write_bytes(zipped(files))
        return path

    return download


@pytest.mark.parametrize("system", DOWNLOADS)
def test_a_download_is_the_same_unpacked_wrapped_renamed_or_listed_file_by_file(download, tmp_path, system):
    expected, _ = taken_in(path := download(DOWNLOADS[system]))
    shutil.unpack_archive(path, folder := tmp_path / "outer" / "unpacked")
    assert taken_in(folder)[0] == taken_in(folder.parent)[0] == taken_in(path.parent)[0] == expected
    assert taken_in(*(entry for entry in folder.iterdir() if entry.name != "index.html"))[0] == expected
    assert taken_in(path.rename(tmp_path / "download.ZIP.part"))[0] == expected


def test_accents_survive_a_zip_that_does_not_say_it_is_utf_8(download):
    name = unicodedata.normalize("NFD", f"{ZOE}_7_assignsubmission_file_a.csv").encode()
    path = download({"x" * len(name): RIGHT})
    path.write_bytes(path.read_bytes().replace(b"x" * len(name), name))
    assert taken_in(path)[1].submissions[0].sender.person.name == ZOE


@pytest.mark.parametrize(
    "names",
    [
        ["hw_2026_3_sam.csv", "hw_2026_3_ann.csv"],
        ["sam_2026_10_hw.csv", "ann_2026_11_hw.csv"],
        ["IMG_20260302_140559_1.jpg", "IMG_20260302_140601_1.jpg"],
        ["hw_2026_10_sam.csv", "ann.csv", "bo.csv"],
        ["phys_110_4400123_ann.csv", "phys_110_4400124_bob.pdf"],
        ["phys_110_4400123_ann_hw3.csv", "phys_110_4400124_bob_hw3.csv"],
        ["hw_3_7001_table.csv", "hw_3_7002_table.csv"],
        ["phys_110_7001_ann.csv", "phys_111_7002_bob.csv", "phys_112_7003_cal.csv"],
        ["phys_110_7001_ann.csv", "phys_110_7002_bob.csv", "chem_120_7003_cal.csv", "chem_120_7004_dee.csv"],
        ["math_201_7001_hw3.csv", "math_201_7002_homework3.csv", "math_201_7003_heat.csv"],
        ["math_201_7001_ann.csv", "math_201_7002_bob.csv", "maths_210_7003_cal.csv"],
        ["geop_201_1234567_hw3.csv", "geop_201_7654321_table.csv"],
        ["geop_201_7001_hw3.csv", "geop_201_7002_hw3.csv", "ocea_202_7003_hw3.csv"],
        ["geop_201_7001_ann.csv", "geop_201_7002_bob.csv", "ocea_202_7003_cal.csv"],
    ],
)
def test_plain_names_with_numbers_in_them_are_not_taken_for_canvas(download, names):
    assert sorted(taken_in(download(dict.fromkeys(names, RIGHT)))[0]) == sorted(name[:-4] for name in names)


@pytest.mark.parametrize(
    "names",
    [("page1.jpg", "page2.jpg"), ("hw3.pdf", "hw3-1.pdf"), ("heat.py", "table.csv"), ("ann.py", "ann.csv")],
)
def test_one_canvas_student_may_have_several_files(download, names):
    files = {f"sampleann_101_{9001 + n}_{name}": RIGHT for n, name in enumerate(names)}
    assert list(taken_in(download(files))[0]) == ["101"]


@given(st.lists(st.text("aA1", min_size=5, max_size=5), min_size=1, max_size=6), st.booleans())
def test_canvas_s_anonymous_names_keep_each_student_s_files_together(codes, late):
    names = [f"{'LATE_' * late}anon_{code}_{9001 + n}_1_a.csv" for n, code in enumerate(codes)]
    handed = canvas.read([SubmittedFile(name, b"") for name in names]).submissions
    assert {one.id: len(one.files) for one, _ in handed} == {
        f"anon_{code}": codes.count(code) for code in codes
    }
    assert {(sender.person.canvas, sender.late) for _, sender in handed} == {("", late)}


def test_a_stray_file_is_left_out_with_the_reason_unless_it_is_named(download, tmp_path):
    shutil.unpack_archive(
        download(DOWNLOADS["moodle"] | {"by-mail.csv": RIGHT}), folder := tmp_path / "class"
    )
    [(file, why)] = taken_in(folder)[1].left_out
    assert (file, why[:19]) == ("by-mail.csv", "not named in Moodle")
    students, found = taken_in(folder, folder / "by-mail.csv")
    assert (students["by-mail"], found.left_out) == ([RIGHT], [])


def test_downloads_in_folders_beside_other_files_are_not_merged_into_one_student(download):
    files = {
        "A/lee_1_11_a.csv": b"old",
        "A/ana_2_12_a.csv": b"2",
        "B/lee_1_13_b.csv": b"new",
        "B/bo_3_14_a.csv": b"3",
        "notes.txt": b"n",
    }
    students, found = taken_in(download(files))
    assert students == {"1": [b"new"], "2": [b"2"], "3": [b"3"], "notes": [b"n"]}
    assert [one.file for one in found.left_out] == ["lee_1_11_a.csv"]


@pytest.mark.parametrize(
    ("size", "names"),
    [
        (2, ("{0}_Sample_hw3.pdf", "{0}_Sample_table.csv")),
        (2, ("{0}Sample.pdf", "grid.csv")),
        (5, ("{0}_Sample_hw3.pdf", "{0}_Sample_table.csv")),
        (5, ("derivation.pdf", "values.csv")),
    ],
)
def test_a_canvas_class_stays_one_when_everyone_uploads_several_files(download, size, names):
    files = {
        f"sample{first.lower()}_{101 + n}_{9001 + 2 * n + k}_{name.format(first)}": RIGHT
        for n, first in enumerate(["Ann", "Bob", "Cal", "Dee", "Eve"][:size])
        for k, name in enumerate(names)
    }
    assert list(taken_in(download(files))[0]) == ["101", "102", "103", "104", "105"][:size]


def test_names_that_only_look_like_a_system_s_can_be_called_plain(download):
    path = download({"math_201_1234567_lee.csv": b"1", "math_201_1234568_ana.csv": b"2"})
    assert list(taken_in(path, plain=True)[0]) == ["math_201_1234567_lee", "math_201_1234568_ana"]


def test_typed_work_is_found_in_a_receipt_in_another_language(download):
    files = attempt("Sam Sample", "sam", "02-09-00-00", {}, typed="Tabelle:\n1 2 3")
    [(name, text)] = files.items()
    text = (
        text.replace(b"Submission Field", b"Eingabefeld")
        .replace(b"Comments:", b"Kommentare:")
        .replace(b"Files:", b"Dateien:")
    )
    assert taken_in(download({name: text}))[0] == {"sam": [b"Tabelle:\n1 2 3"]}


def test_a_student_s_own_zip_is_looked_into(download):
    work = zipped({"p1.csv": b"1", "__MACOSX/._p1.csv": b"x", "more.zip": zipped({"p2.csv": b"2"})})
    assert taken_in(download({"samplesam_101_9001_work.zip": work}))[0] == {"101": [b"2", b"1"]}


def test_blackboard_without_receipts_takes_the_title_from_what_all_names_share(download):
    files = attempt("", "a_b", "02-09-00-00", {"w.csv": b"1"}) | attempt(
        "", "c", "02-09-00-00", {"w.csv": b"2"}
    )
    assert taken_in(download({name: data for name, data in files.items() if name.endswith(".csv")}))[0] == {
        "a_b": [b"1"],
        "c": [b"2"],
    }


def test_a_file_on_a_receipt_but_not_in_the_download_holds_the_student(download):
    files = attempt("Sam Sample", "sam", "02-09-00-00", {"one.csv": b"1", "two.csv": b"2"})
    files.popitem()
    assert taken_in(download(files))[0] == {
        "sam": [b"1", "the system lists this file, but it is not in the download"]
    }


def test_brightspace_keeps_pages_that_share_a_name_and_replaces_a_document(download):
    uploads = {
        f"1-2 - Ann - Marie Sample - 2 March 2026 {time} - {name}": f"{name} {time}".encode()
        for time in ("905 AM", "907 AM")
        for name in ("image.jpg", "hw.pdf")
    }
    students, found = taken_in(download(uploads))
    assert sorted(students["1"]) == [b"hw.pdf 907 AM", b"image.jpg 905 AM", b"image.jpg 907 AM"]
    assert found.submissions[0].sender.person.name == "Ann - Marie Sample"


def test_attempts_that_cannot_be_put_in_order_are_held(download):
    students, found = taken_in(
        download({f"1-2 - Sam Sample - {day} 1405 - hw.csv": b"1" for day in ("03-02-2026", "02-03-2026")})
    )
    assert len(students["1"]) == 2
    assert "could not be put in order" in found.submissions[0].sender.doubt


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Mar 2, 2026 905 AM", (3, 2, 9, 5)),
        ("13 September 2026 310 PM", (9, 13, 15, 10)),
        ("Dec 31, 2026 1205\u202fAM", (12, 31, 0, 5)),
        ("Jan 5, 2026 12_05 p.m.", (1, 5, 12, 5)),
        ("mardi 3 févr. 2026 14 h 05", (2, 3, 14, 5)),
        ("2 de agosto de 2026 0905", (8, 2, 9, 5)),
        ("2. März 2026 2305", (3, 2, 23, 5)),
        ("2026年3月2日 1405", (3, 2, 14, 5)),
        ("2026年3月2日 下午305", (3, 2, 15, 5)),
        ("2026년 3월 2일 오전 905", (3, 2, 9, 5)),
        ("25-03-2026 1405", (3, 25, 14, 5)),
    ],
)
def test_dates_follow_the_locale(text, expected):
    assert moment(text) == datetime(2026, *expected)


def test_each_member_of_a_gradescope_group_gets_the_work(download):
    metadata = "1.csv:\n  :submitters:\n  - :name: A Sample\n    :sid: 010\n  - :name: B Sample\n    :email: b@example.org\n"
    assert taken_in(download({"submission_metadata.yml": metadata, "1.csv": b"1"}))[0] == {
        "010": [b"1"],
        "b@example.org": [b"1"],
    }
    with pytest.raises(GraderError, match=r"submission_metadata\.yml: cannot be read"):
        taken_in(download({"submission_metadata.yml": "a: [", "1.csv": b"1"}))
