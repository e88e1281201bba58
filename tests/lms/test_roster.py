import io

import openpyxl
import pytest

from grader.errors import GraderError
from grader.lms.matching import Claim, match_all
from grader.lms.people import Person, Sender, System
from grader.lms.roster import Roster, read_roster
from tests.lms.downloads import SHEETS, ZOE, sheet_bytes

SAM, TWIN, ANN = (
    Person("Sam Sample", "0012345", "sam1"),
    Person("Sam Sample", "00/ENG00/002"),
    Person(ZOE, "0012346"),
)


def workbook(rows):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the course"])
    for row in [[], *rows]:
        (book["Class"] if "Class" in book else book.create_sheet("Class")).append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


FORMS = {
    "marked": lambda rows: sheet_bytes(rows, "utf-8-sig"),
    "UTF-16 with tabs": lambda rows: sheet_bytes(rows, "utf-16", "\t"),
    "code page with semicolons": lambda rows: sheet_bytes(rows, "cp1252", ";"),
    "declared separator": lambda rows: b"sep=;\r" + sheet_bytes(rows, separator=";").replace(b"\n", b""),
    "title and margins": lambda rows: sheet_bytes(
        [["Class list"], [], *(x for row in rows for x in (["", *row, ""], []))]
    ),
    "later sheet": workbook,
    "columns reversed": lambda rows: sheet_bytes([row[::-1] for row in rows]),
    "fenced": lambda rows: b"```csv\n" + sheet_bytes(rows) + b"```\n",
    "stray byte": lambda rows: b"Class \xff list\n" + sheet_bytes(rows),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("system", SHEETS)
def test_a_roster_reads_the_same_in_every_ordinary_form(tmp_path, system, form):
    (path := tmp_path / "roster.xls").write_bytes(FORMS[form](SHEETS[system]))
    assert [(one.name, one.number) for one in read_roster(path)[0]] == [
        ("Sam Sample", "0012345"),
        ("Sam Sample", "00/ENG00/002"),
        (ZOE, "0000003"),
        ("Empty Sample", "0000004"),
        ("Absent Sample", "0000005"),
    ]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", ["Paweł Przykładowy", "Żaneta Próbka"]),
        ("cp1250", ["Přemysl Vzorový", "Růžena Ukázková"]),
        ("cp1251", ["Пётр Примеров", "Мария Образцова"]),
        ("gbk", ["张三", "李四", "王五"]),
        ("gbk", ["赵六"]),
        ("cp949", ["홍길동", "김철수", "이영희", "박민수"]),
        ("cp932", ["見本 太郎", "見本 花子"]),
        ("cp1252", ["Søren Prøve", "Inês Amostração", "Jürgen Müster", "Iñigo Muestra"]),
    ],
)
def test_a_roster_s_code_page_is_worked_out_and_the_guess_is_told(tmp_path, encoding, names):
    rows = [["Student ID", "Name"], *([7001 + n, name] for n, name in enumerate(names))]
    (path := tmp_path / "roster.csv").write_bytes(sheet_bytes(rows, encoding))
    listed = read_roster(path)
    assert [person.name for person in listed.people] == names
    assert f'which gives "{names[0]}"' in listed.warnings[0]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (b"0012345,Sam Sample", "no row has headings"),
        (b"id,name\n", "no students"),
        (b"id,name\n1,Sample, Sam", "row 2 has more cells"),
        (b'id,name\n1,"Sam Sample\n2,Ann Sample\n', "never closed"),
        (b"id,name\n1,Sam Sample\n1,Ann Sample", "both have the id 1"),
        (b"id,name\n1.23457E+11,Sam Sample", "row 2: a spreadsheet program has rounded"),
        (b"Name,Section\nSam Sample,A\nSam Sample,B", "two students are called"),
        (b"%PDF-1.4", "neither a CSV file nor a workbook"),
    ],
)
def test_a_roster_that_cannot_be_trusted_is_refused_with_the_cause(tmp_path, data, message):
    (path := tmp_path / "roster.csv").write_bytes(data)
    with pytest.raises(GraderError, match=message):
        read_roster(path)


@pytest.mark.parametrize(
    ("name", "heading", "expected"),
    [
        ("0012345", "", SAM),
        ("12345", "", SAM),
        ("hw3_0012346", "", ANN),
        ("00_ENG00_002", "", TWIN),
        ("SAM1", "", SAM),
        ("echantillon-zoe", "", ANN),
        ("scan", "SAM SAMPLE\n00/ENG00/002\nMECHANICAL ENGINEERING", TWIN),
        ("Sam Sample", "Name: Sam Sample, no. 0012345.", SAM),
        ("Sam Sample", "", None),
        ("scan", "0012346", None),
        ("scan", ZOE, None),
        ("scan", f"{ZOE} 0012345", None),
        ("0012345", f"{ZOE} 0012346", None),
        ("0012345", f"Name: {ZOE}", None),
        ("Sam1", "Student ID: 0012346", None),
        ("sam1", f"Worked with {ZOE} (0012346)", SAM),
        ("0012347", "", None),
    ],
)
def test_only_a_certain_match_is_made(name, heading, expected):
    [match] = match_all([Claim(name, Sender(), heading)], Roster([SAM, TWIN, ANN])).values()
    assert (match.person, match.doubt is None) == (expected, expected is not None)


def test_a_workbook_gives_every_section_and_its_ids_as_they_show(tmp_path):
    book = openpyxl.Workbook()
    for sheet, number in ((book.active, 12345), (book.create_sheet(), 7)):
        for row in (["Student", "Surname"], [number, "Sample"], ["Total: 1 student"]):
            sheet.append(row)
        sheet["A2"].number_format = "0000000"
    book.save(tmp_path / "roster.xlsx")
    assert [person.number for person in read_roster(tmp_path / "roster.xlsx")[0]] == ["0012345", "0000007"]


def test_a_file_s_serial_number_is_not_a_row_s():
    assert match_all([Claim("001", Sender())], Roster([Person("Sam Sample", "1")]))["001"].person is None


def test_a_name_must_be_unique_in_the_download_too():
    claims = [Claim(key, Sender(System.BRIGHTSPACE, Person(ZOE))) for key in "12"]
    assert [match.person for match in match_all(claims, Roster([ANN])).values()] == [None, None]
    assert match_all(claims[:1], Roster([ANN]))["1"].how == "name"


def test_a_system_s_id_is_not_overruled_by_a_name():
    claim = Claim(
        "sam2", Sender(System.BLACKBOARD, Person("Sam Sample", username="sam2")), "Sam Sample 0012345"
    )
    assert match_all([claim], Roster([SAM]))["sam2"].person is None


@pytest.mark.parametrize(
    "text",
    [
        "| Name | Student ID |\n|:---|---:|\n| Ann Sample | 7001 |\n| Bob Example | 7002 |\n",
        "~~~\nName,Student ID\n-----,-----\nAnn Sample,7001\nBob Example,7002\n~~~\n",
        "Name,ID,Mark\nSection A,,\nAnn Sample,7001,4\nSection 2,,\nBob Example,7002,6\nAverage,,5\n",
        "Surname,Name,Student ID\nSample,Ann,7001\nExample,Bob,7002\n",
        "Surname,Name,Student ID\nSample,Ann Sample,7001\nExample,Bob Example,7002\n",
        "Number,Name,Reg. Number\n1,Ann Sample,7001\n2,Bob Example,7002\n",
    ],
)
def test_a_lecturer_s_own_list_gives_its_students_whole_and_nobody_else(tmp_path, text):
    (path := tmp_path / "roster.csv").write_text(text, encoding="utf-8")
    assert read_roster(path).people == (Person("Ann Sample", "7001"), Person("Bob Example", "7002"))
