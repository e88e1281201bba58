"""Our parsers, fed what people might write and much that they would not. FUZZ=50000 runs them for minutes."""

import io
import json
import math
import os
import re
import zipfile
from contextlib import suppress
from datetime import datetime

import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from benchmarks.formats import FORMATS
from grader.compare import assess
from grader.errors import GraderError, UnreadableError
from grader.ingest import Place, SubmittedFile, read_file, reading
from grader.ingest.preview import lines_of
from grader.lms.roster import read_roster
from grader.lms.systems import READERS
from grader.lms.systems.brightspace_dates import moment
from grader.report.student.report import Report
from grader.results.result import Result
from grader.rubric import Formula
from grader.solve import solution_of
from tests.ingest.formats import papers, test_markup, test_open_and_rich_text, test_word, test_workbook
from tests.lms.downloads import DOWNLOADS, SHEETS, sheet_bytes
from tests.samples import KEY, X4, labelled, sample

RUNS = int(os.environ.get("FUZZ", "0"))
fuzzed = settings(max_examples=RUNS or 60, derandomize=not RUNS, suppress_health_check=list(HealthCheck))

NUMERIC = [
    *"0123456789.,-+/^eE ()−·×{}$*_⁻³½=٣²",
    "10",
    "999",
    "\\frac",
    "\\times",
    "10^",
    "e-",
    "°C",
    "1e308",
    "1e-320",
    "nan",
    "inf",
]
TABULAR = [
    *NUMERIC,
    *"\n\n\t|;&\"'[]",
    "\\\\",
    "\\begin{tabular}{c}",
    "\\end{tabular}",
    "\\multicolumn{99}{c}{",
    "<table>",
    "<tr>",
    "<td colspan=9>",
    "</table>",
    "Columns 1 through 3",
    "1.0e+02 *",
    "...",
    "sep=",
    "t=",
    "x = ",
]
STEPS = [
    *NUMERIC,
    "\n",
    " = ",
    "U_{",
    "U(",
    "u[",
    "]",
    "T_2^1",
    "U_{i,j+1}",
    "when i=2, j=0\n",
    "At x=0.2 → ",
    "0.5",
    "0.0256",
    "\\cdot",
    "\\left(",
    "sin",
    "\\Delta x",
    "r",
    "&",
    "\\\\",
]
RUBRICS = [
    X4,
    X4.replace('"explicit"', '"implicit"'),
    sample("euler"),
]
OTHER_METHODS = list(map(sample, ("system", "secant", "bisection", "laplace", "bvp", "liebmann")))


def soup(pieces, most=30):
    return st.lists(st.sampled_from(pieces), max_size=most).map("".join)


@st.composite
def spoilt(draw, texts, pieces):
    """A sound text with a few stretches replaced."""
    text = draw(st.sampled_from(texts))
    for _ in range(draw(st.integers(1, 5))):
        at = draw(st.integers(0, len(text)))
        text = text[:at] + draw(soup(pieces, 4)) + text[at + draw(st.integers(0, 8)) :]
    return text


def check_marking(text, rubric):
    with suppress(UnreadableError):
        solution = solution_of(rubric)
        found = assess([read_file("work", text.encode())], solution)
        assert found.concerns if found.score is None else 0 <= found.score <= solution.rubric.marking.points
        assert Report(Result("sample", ("work",), 24, found), solution).html().endswith("</html>")


@fuzzed
@given(soup(NUMERIC, 12) | st.text(max_size=12))
def test_a_cell_is_a_finite_number_or_text_or_empty(text):
    cell = reading(text, Place("work"))
    assert cell is None or (
        cell.text == text.strip() and all(math.isfinite(n.value) for n in (cell.number, cell.label) if n)
    )


TABLES = [
    data.decode()
    for form in FORMATS.values()
    if (data := form(labelled(KEY))).isascii() and b"\0" not in data
]


@fuzzed
@given(spoilt(TABLES, TABULAR) | soup(TABULAR, 60), st.sampled_from(RUBRICS + OTHER_METHODS))
@example(TABLES[0].replace("0.681", "0e681"), X4)
def test_any_table_is_marked_or_held(text, rubric):
    check_marking(text, rubric)


def check_reading(data):
    with suppress(UnreadableError):
        document, lines = read_file("work", data), lines_of(data)[None]
        assert all(document.lines)
        assert all((cell.place.line or 0) <= len(lines) for line in document.lines for cell in line)


MARKUP = [
    *TABULAR,
    *(
        "<s>",
        "<p hidden>",
        "<pre>",
        "<br>",
        "<sup>",
        "<style>",
        "td{display:none}",
        "<!--",
        "<math><mtable>",
        "~~",
        "![](",
    ),
    *("%", "\\iffalse", "\\else", "\\fi", "\\begin{verbatim}", "\\begin{document}", "\\makecell{", "\\num{"),
]


@fuzzed
@given(spoilt([test_markup.TABLE, f"<html>{test_markup.TABLE}", *test_markup.LATEX.values()], MARKUP))
def test_any_markup_is_read_or_refused(text):
    check_reading(text.encode())


CONTROLS = "cell row nestcell nestrow trowd cellx-9 intbl itap3 pard par u-1 u55357 uc9 f1 f2 bin3 strike v cf1 '8 * ansicpg9"
GROUPS = "pict pict\\wmetafile8 mmath mm mmr me mr md mf shptxt upr fonttbl"
RICH = [
    *"{}\\\t01.",
    *(f"\\{word} " for word in CONTROLS.split()),
    *(f"{{\\{word} 01}}" for word in GROUPS.split()),
]


@fuzzed
@given(spoilt([test_open_and_rich_text.rtf_row("12") * 2, r"{\mmath{\mm{\mmr{\me{\mr 1}}}}}"], RICH))
def test_any_rich_text_is_read_or_refused(body):
    check_reading(test_open_and_rich_text.rtf(body))


KEYS = st.sampled_from(["text", "data", "name", "text/html", "text/plain", "text/latex", "image/png", "png"])
VALUES = st.recursive(
    st.none() | st.integers() | soup([*MARKUP, "\r", "\b", "\x1b[", "\ud800"], 8),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=6,
)


@fuzzed
@given(VALUES, VALUES, st.sampled_from(["stream", "display_data"]))
def test_any_notebook_is_read_or_refused(first, second, kind):
    outputs = [first, {"output_type": kind, "text": first, "data": second}]
    cells = [{"cell_type": "code", "outputs": outputs}, {"source": first, "attachments": second}, second]
    check_reading(json.dumps({"cells": cells}).encode())


PACKAGES = [
    papers.docx("".join(test_word.WAYS.values())),
    papers.odf(test_open_and_rich_text.odt_table(test_word.STEPS)),
    *(form(["1 ~2 3", "4 5 ~6", ". . 7"], hidden=True) for form in (test_workbook.xlsx, test_workbook.ods)),
]


@fuzzed
@given(st.sampled_from(PACKAGES), st.randoms(use_true_random=False))
def test_any_office_file_is_read_or_refused(data, random):
    """The XML stays well formed, but loses elements and has odd values."""

    def changed(found):
        if random.random() > 0.03:
            return found[0]
        return f'="{random.choice(["", "-1", "0", "x", "1e9", "nan", "²"])}"' if found[0][0] == "=" else ""

    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = {name: archive.read(name).decode() for name in archive.namelist()}
    main = [name for name in parts if re.search(r"document\.|content\.|sheet1|styles", name)]
    spoiled = {
        name: re.sub(r'="[\w.]*"|<[^<>]*/>|<([\w:]+)>[^<]*</\1>', changed, parts[name]) for name in main
    }
    check_reading(papers.packed(parts | spoiled))


WORKING = [
    "when i=1, j=0\nU_{1,1} = 0.5 U_{0,0} + 0.5 U_{2,0}\n= 0.5(0) + 0.5(0.0256) = 0.0128\nU_{i,j+1} = r U_{i-1,j} + (1-2r) U_{i,j} + r U_{i+1,j}\nAt x=0.2 → 0.2^4 = 1.6 \\times 10^{-3}\ny_1 = 1 + 0.1(0 - 2) = 0.8\n"
]


@fuzzed
@given(spoilt(WORKING, STEPS) | soup(STEPS), st.sampled_from(["", TABLES[0]]), st.sampled_from(RUBRICS))
@example("0\n1e-320", "", RUBRICS[2])
@example("U_{i,j+1} = r U_{i-1,j} + (1-2r) U_{i,j} r U_{i+1,j}", "", RUBRICS[1])
def test_any_working_is_checked_or_passed_over(text, table, rubric):
    check_marking(f"{text}\n\n{table}", rubric)


@fuzzed
@given(
    soup(
        [
            *"0123456789.+-*/^()<=, xtej\0",
            "9^9",
            "1e400",
            "9" * 400,
            " if ",
            " else ",
            " and ",
            "not ",
            "sin(",
            "min(",
            "log(",
            "sqrt(",
            "pi",
            "True",
            "'",
            "[",
            "lambda:",
        ],
        14,
    )
)
def test_a_formula_has_a_finite_value_or_is_refused(text):
    with suppress(GraderError):
        assert math.isfinite(Formula.parse(text, ("x", "t"))(x=0.5, t=0))


NAMES = [name for files in DOWNLOADS.values() for name in files if "yml" not in name]


@fuzzed
@given(
    st.lists(
        spoilt(NAMES, [*"_-/. 0123456789é", " - ", "LATE_", "_attempt_", ".txt", "2026", "PM"]),
        max_size=6,
        unique=True,
    )
)
def test_no_reader_loses_a_file_or_gives_it_to_two_students(names):
    files = [SubmittedFile(name, b"") for name in names]
    for read in READERS.values():
        found = read(files)
        kept = [file.name for one, _ in found.submissions for file in one.files]
        assert sorted(
            [*kept, *(one.file for one in found.left_out), *(file.name for file in found.strays)]
        ) == sorted(names)
        assert all(one.files and "/" not in sender.return_as for one, sender in found.submissions)


@fuzzed
@given(
    st.datetimes(datetime(2000, 1, 1), datetime(2099, 1, 1)),
    st.sampled_from(["%b %d, %Y %I%M %p", "%d %B %Y %H%M", "%A, %B %d, %Y %I:%M %p", "%Y-%m-%d %H%M"]),
)
def test_a_date_is_read_back(when, form):
    assert moment(when.strftime(form).replace(" 0", " ")) == when.replace(second=0, microsecond=0, fold=0)


@pytest.fixture(scope="module")
def roster(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "roster.csv"


@fuzzed
@given(
    spoilt(
        [sheet_bytes(rows).decode() for rows in SHEETS.values()], [*',;"\n\t#=\0 1é', "sep=", "ID", "Name"]
    )
)
def test_a_roster_has_distinct_people_or_is_refused(roster, text):
    roster.write_bytes(text.encode())
    with suppress(GraderError):
        keys = [person.key for person in read_roster(roster)[0]]
        assert all(keys)
        assert len(set(keys)) == len(keys)
