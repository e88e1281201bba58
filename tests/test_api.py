import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import grader
from tests.samples import KEY, ROOT, X4, T, X, changed, to_bytes

RUBRIC = grader.Rubric(X4)
SLIPPED = changed({(2, 5): "0.2541"})


def test_the_key_is_the_table_worked_by_hand_and_is_the_caller_s_own():
    key = grader.solve_rubric(grader.load_rubric(ROOT / "rubrics" / "heat-x4.toml"))
    assert key.to_frame().loc[0.04, 0.8] == pytest.approx(0.6088)
    key.u[:] = 0
    assert grader.solve_rubric(RUBRIC).u == pytest.approx(np.array(KEY, float))


@pytest.mark.parametrize(
    "work",
    [
        SLIPPED,
        np.array(SLIPPED, float),
        to_bytes(SLIPPED),
        pd.DataFrame(SLIPPED),
        pd.DataFrame(SLIPPED, T, X),
    ],
    ids=["rows", "array", "bytes", "frame", "labelled frame"],
)
def test_a_table_is_marked_in_any_form(work):
    result = grader.mark(RUBRIC, work)
    assert (result.status, result.score, result.out_of) == ("graded", 23, 24)
    assert result.to_frame().query("verdict == 'slip'")[["i", "j", "cause"]].values.tolist() == [
        [2, 5, "transposition"]
    ]
    assert "Digits swapped" in result._repr_html_()


def test_only_the_caller_s_mistakes_raise(tmp_path):
    assert "is empty" in grader.mark(RUBRIC, b"").note
    with pytest.raises(grader.GraderError, match="no such file"):
        grader.mark(RUBRIC, tmp_path / "absent.csv")
    with pytest.raises(grader.GraderError, match=r"absent\.toml: cannot be opened"):
        grader.load_rubric(tmp_path / "absent.toml")


def test_checking_a_typed_file_loads_no_heavy_library():
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "grader",
        "check",
        ROOT / "rubrics" / "heat-x4.toml",
        ROOT / "submissions" / "sample-carried.xlsx",
    ]
    loaded = {
        line.rpartition("|")[2].strip()
        for line in subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    }
    assert loaded & {
        "numpy",
        "cv2",
        "PIL",
        "onnxruntime",
        "pypdfium2",
        "pandas",
        "flask",
        "jinja2",
        "typst",
    } == {"numpy"}
