"""Files that are too much, or not what they seem."""

import io
import struct
import subprocess
import sys
import zlib

import pypdf
import pytest

from grader.errors import GraderError
from grader.ingest import folders
from tests.lms.downloads import RIGHT, zipped
from tests.samples import KEY, ROOT, changed, labelled, published, taken_in, to_bytes

CAPPED = "import resource; resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30)); from grader.cli import main; main()"


def pdf(pages=1, password=None):
    writer = pypdf.PdfWriter()
    for _ in range(pages):
        writer.add_blank_page(595, 842)
    if password:
        writer.encrypt(password, algorithm="RC4-128")
    writer.write(data := io.BytesIO())
    return data.getvalue()


def png(side):
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    pixels = zlib.compress(bytes((side // 8 + 1) * side), 1)
    return (
        b"\x89PNG\r\n\x1a\n"
        + chunk(b"IHDR", struct.pack(">IIBBBBB", side, side, 1, 0, 0, 0, 0))
        + chunk(b"IDAT", pixels)
        + chunk(b"IEND", b"")
    )


def hostile():
    """Each file, with the reason for which it should be held."""
    return {
        "empty.csv": (b"", "empty"),
        "cut.pdf": (pdf()[:200], "cut off"),
        "locked.pdf": (pdf(password="secret"), "password"),
        "long.pdf": (pdf(201), "the limit is 200"),
        "line.txt": (b"1," * 40_000_000, "larger than 50 MB"),
        "shorter-line.txt": (b"1," * 4_000_000, "longer than 100,000"),
        "brackets.txt": (b"U(1,1) = " + b"(" * 49_000 + b"1" + b")" * 49_000, "nested more than 500 deep"),
        "lists.txt": (b"[" * 50_000 + b"1" + b"]" * 50_000, "nested more than 500 deep"),
        "power.txt": (b"U(1,1) = 9^9^9^9", "no table"),
        "power-cell.csv": (to_bytes(labelled(changed({(2, 5): "9^9^9^9"}))), "is not a number"),
        "enormous.png": (png(40_000), "million pixels"),
        "many.zip": (zipped({f"{n}.csv": b"1" for n in range(101)}), "limit for one student is 100"),
        "deep.zip": (
            zipped({"a.zip": zipped({"b.zip": zipped({"c.csv": RIGHT})})}),
            "nested more than 2 deep",
        ),
        "bomb.zip": (zipped({f"{n}.csv": bytes(45_000_000) for n in range(5)}), "more than 200 MB"),
        "broken.zip": (zipped({"a.csv": RIGHT})[:-30], "damaged or cut off"),
    }


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is Linux's")
def test_under_a_memory_cap_each_is_held_with_its_reason_and_the_rest_are_marked(tmp_path):
    files = hostile()
    good = {
        "typed.csv": to_bytes(KEY),
        "photo.jpg": (ROOT / "submissions" / "sample-handwritten.jpg").read_bytes(),
    }
    (tmp_path / "class.zip").write_bytes(zipped({name: data for name, (data, _) in files.items()} | good))
    command = [sys.executable, "-c", CAPPED, "grade", ROOT / "rubrics" / "heat-x4.toml", "class.zip"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    students = published(tmp_path / "reports")
    assert (students["typed"]["score"], students["photo"]["score"]) == (24, 23)
    notes = {name: students[name.partition(".")[0]]["note"] for name in files}
    assert {name: notes[name] for name, (_, reason) in files.items() if reason not in notes[name]} == {}


def test_a_download_with_too_many_entries_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(folders, "MAX_ZIP_ENTRIES", 2)
    (tmp_path / "class.zip").write_bytes(zipped(dict.fromkeys("abc", RIGHT)))
    with pytest.raises(GraderError, match="more than 2 entries"):
        taken_in(tmp_path / "class.zip")


def test_folders_nested_past_the_limit_or_empty_hold_one_student(tmp_path):
    tmp_path.joinpath("deep", *"a" * 25).mkdir(parents=True)
    (tmp_path / "empty").mkdir()
    assert taken_in(tmp_path)[0] == {
        "deep": ["its folders are nested more than 20 deep"],
        "empty": ["the folder is empty"],
    }
