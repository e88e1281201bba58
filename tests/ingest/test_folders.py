import shutil

import pytest

from grader.errors import GraderError
from tests.samples import taken_in

CLASS = {
    "0012345": ["0012345.CSV"],
    "lee.sam": ["lee.sam/p1.txt", "lee.sam/more/p2.txt"],
    "two": ["two.csv", "two.md"],
}
LITTER = [".DS_Store", "__MACOSX/._two.csv", "~$two.xlsx", "lee.sam/Thumbs.db"]


@pytest.fixture
def folder(tmp_path):
    for name in [*LITTER, *(name for names in CLASS.values() for name in names)]:
        (tmp_path / "class" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "class" / name).write_text(name)
    return tmp_path / "class"


def contents(paths, **options):
    return {
        student: {data.decode() for data in files}
        for student, files in taken_in(*paths, **options)[0].items()
    }


def test_each_file_or_folder_is_one_student_and_litter_is_nobody(folder):
    assert contents([folder]) == {student: set(names) for student, names in CLASS.items()}


@pytest.mark.parametrize("wrapped", [False, True])
def test_a_zip_is_read_like_the_folder_that_it_was_made_from(folder, tmp_path, wrapped):
    archive = shutil.make_archive(
        tmp_path / "download", "zip", *((tmp_path, "class") if wrapped else (folder,))
    )
    assert contents([tmp_path / archive]) == contents([folder])


def test_namesakes_in_different_folders_stay_apart(folder, tmp_path):
    (tmp_path / "two.csv").write_text("other")
    assert contents([folder / "two.csv", tmp_path / "two.csv"]) == {"two": {"other"}, "two (2)": {"two.csv"}}


def test_work_that_is_named_twice_is_one_student_s(folder):
    assert contents([folder, folder / "0012345.CSV"]) == contents([folder])


def test_the_rubric_and_the_reports_are_not_students(folder):
    assert list(contents([folder], ignore=[folder / "0012345.CSV", folder / "lee.sam"])) == ["two"]


def test_a_missing_or_empty_folder_is_a_wrong_call(tmp_path):
    with pytest.raises(GraderError, match="no such file or folder"):
        taken_in(tmp_path / "absent")
    with pytest.raises(GraderError, match="no submissions"):
        taken_in(tmp_path)
