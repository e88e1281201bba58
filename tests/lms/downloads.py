"""One made-up class as each system would hand it over.

Two students are called Sam Sample and hand in the same file. Zoë's is late, and is her second attempt.
"""

import csv
import io
import zipfile

from tests.samples import KEY, changed, labelled, to_bytes

RIGHT = to_bytes(labelled(KEY))
SLIPPED = to_bytes(labelled(changed({(2, 5): "0.9514"})))
FIRST_PAGE, SECOND_PAGE = (
    to_bytes([labelled(changed({(2, 5): "0.9514"}))[n] for n in rows])
    for rows in ((0, 1, 2, 3), (0, 4, 5, 6))
)
ZOE = "Zoë Échantillon"


def receipt(name, username, files, typed="There is no student submission text data for this assignment."):
    listed = "".join(
        f"\tOriginal filename: {file.rpartition('_')[2]}\n\tFilename: {file}\n\n" for file in files
    )
    return (
        (
            f"Name: {name} ({username})\nAssignment: Heat_HW\nDate Submitted: Monday, 2 March 2026\nCurrent Grade: Needs Grading\n\n"
            f"Submission Field:\n{typed}\n\nComments:\nThere are no student comments for this assignment.\n\nFiles:\n{listed}"
        )
        .replace("\n", "\r\n")
        .encode()
    )


def attempt(name, username, when, files, **typed):
    prefix = f"Heat_HW_{username}_attempt_2026-03-{when}"
    named = {f"{prefix}_{file}": data for file, data in files.items()}
    return {f"{prefix}.txt": receipt(name, username, named, **typed), **named}


def submitted(key, name, email, sid, when):
    return f"{key}:\n  :submitters:\n  - :name: {name}\n    :sid: {sid}\n    :email: {email}\n  :created_at: 2026-03-{when}.123456000 Z\n...\n"


DOWNLOADS = {
    "canvas": {
        "samplesam_101_9001_hw3.csv": RIGHT,
        "samplesam_102_9002_hw3.csv": RIGHT,
        "échantillonzoë_LATE_103_9003_hw_3.csv": FIRST_PAGE,
        "échantillonzoë_LATE_103_9004_hw_3-1.csv": SECOND_PAGE,
        "sampleempty_104_link.html": b'<meta http-equiv="refresh" content="0; url=https://example.org">',
    },
    "moodle": {
        "Sam Sample_101_assignsubmission_file/hw3.csv": RIGHT,
        "Sam Sample_102_assignsubmission_file_hw3.csv": RIGHT,
        f"{ZOE}_103_assignsubmission_file_/one.csv": FIRST_PAGE,
        f"{ZOE}_103_assignsubmission_file_/more/two.csv": SECOND_PAGE,
        "Empty Sample_104_assignsubmission_onlinetext/onlinetext.html": b"<p>Sorry</p>",
    },
    "blackboard": {
        **attempt("Sam Sample", "sam_1", "02-14-05-59", {"hw3.csv": RIGHT}),
        **attempt("Sam Sample", "sam_2", "02-14-05-59", {}, typed=RIGHT.decode().replace("\r", "")),
        **attempt(ZOE, "zoe", "01-09-00-00", {"hw3.csv": RIGHT}),
        **attempt(ZOE, "zoe", "03-09-00-00", {"one.txt": FIRST_PAGE, "two.txt": SECOND_PAGE}),
        **attempt("Empty Sample", "empty", "02-09-00-00", {}),
    },
    "brightspace": {
        "101-80551 - Sam Sample - Mar 2, 2026 905 AM - hw3.csv": b"Sam Sample\n0012345\n\n" + RIGHT,
        "102-80551 - Sam Sample - Mar 2, 2026 905 AM/hw3.csv": b"SAMPLE, Sam (00/ENG00/002)\n\n" + RIGHT,
        f"103-80551 - {ZOE} - Feb 28, 2026 1105 PM - a - b.csv": RIGHT,
        f"103-80551 - {ZOE} - Mar 3, 2026 1258 PM - one.csv": FIRST_PAGE,
        f"103-80551 - {ZOE} - Mar 3, 2026 103 PM - two.csv": SECOND_PAGE,
        "104-80551 - Empty Sample - Mar 2, 2026 905 AM - hw3.csv": b"",
        "index.html": b"<html></html>",
    },
    "gradescope": {
        "export/submission_metadata.yml": (
            "---\n"
            + submitted("9001.csv", "Sam Sample", "sam1@example.org", "0012345", "02 09:00:00")
            + submitted("submission_9002", "Sam Sample", "sam2@example.org", "00/ENG00/002", "02 09:00:00")
            + submitted("submission_9004", ZOE, "zoe@example.org", "'0000003'", "04 09:00:00")
            + submitted("9003.csv", ZOE, "zoe@example.org", "'0000003'", "01 09:00:00")
            + submitted("9005.pdf", "Empty Sample", "empty@example.org", "0000004", "01 09:00:00")
        ).encode(),
        "export/9001.csv": RIGHT,
        "export/submission_9002/hw3.csv": RIGHT,
        "export/9003.csv": RIGHT,
        "export/submission_9004/one.csv": FIRST_PAGE,
        "export/submission_9004/two.csv": SECOND_PAGE,
    },
}

_CLASS = [
    ("Sam", "Sample", "101", "0012345", "sam_1", "sam1@example.org"),
    ("Sam", "Sample", "102", "00/ENG00/002", "sam_2", "sam2@example.org"),
    ("Zoë", "Échantillon", "103", "0000003", "zoe", "zoe@example.org"),
    ("Empty", "Sample", "104", "0000004", "empty", "empty@example.org"),
    ("Absent", "Sample", "105", "0000005", "absent", "absent@example.org"),
]
SHEETS = {
    "canvas": [
        [
            "Student",
            "ID",
            "SIS User ID",
            "SIS Login ID",
            "Section",
            "Quiz (4320)",
            "Heat equation, explicit scheme (4321)",
            "Current Score",
        ],
        ["    Points Possible", "", "", "", "", "5.00", "24.00", "(read only)"],
        *(
            [f"{last}, {first}", key, number, login, "A", "4.00", "1.00", "50"]
            for first, last, key, number, login, _ in _CLASS
        ),
        ["Student, Test", "999", "", "abcdef", "A", "", "", ""],
    ],
    "moodle": [
        [
            "Identifier",
            "Full name",
            "ID number",
            "Email address",
            "Status",
            "Grade",
            "Maximum Grade",
            "Last modified (submission)",
            "Last modified (grade)",
            "Feedback comments",
        ],
        *(
            [
                f"Participant {key}",
                f"{first} {last}",
                number,
                email,
                "Submitted for grading" + " - 1 day late" * (key == "103"),
                "",
                "24.00",
                "-",
                "-",
                "",
            ]
            for first, last, key, number, _, email in _CLASS
        ),
    ],
    "blackboard": [
        [
            "Last Name",
            "First Name",
            "Username",
            "Student ID",
            "Total [Total Pts: up to 29 Score] |1",
            "Quiz [Total Pts: 5 Score] |2",
            "Heat_HW [Total Pts: 24 Score] |409581",
            "Grading Notes",
            "Notes Format",
            "Feedback to Learner",
            "Feedback Format",
        ],
        *(
            [last, first, login, number, "4", "4", "Needs Grading", "", "SMART_TEXT", "", "SMART_TEXT"]
            for first, last, _, number, login, _ in _CLASS
        ),
    ],
    "brightspace": [
        [
            "OrgDefinedId",
            "Username",
            "Last Name",
            "First Name",
            "Email",
            "Heat equation, explicit scheme Points Grade <Numeric MaxPoints:24>",
            "End-of-Line Indicator",
        ],
        *(
            [f"#{number}", f"#{login}", last, first, email, "", "#"]
            for first, last, _, number, login, email in _CLASS
        ),
    ],
    "gradescope": [
        ["First Name", "Last Name", "SID", "Email", "Role"],
        *([first, last, number, email, "Student"] for first, last, _, number, _, email in _CLASS),
        ["Sample", "Instructor", "", "staff@example.org", "Instructor"],
    ],
}


def worksheet(*students, groups=False):
    """Each student is an id and a name, and then any cells that differ from the usual, by their headings."""
    usual = {
        "Status": "Submitted for grading",
        **({"Group": ""} if groups else {}),
        "Grade": "",
        "Maximum Grade": "24.00",
        "Grade can be changed": "Yes",
        "Last modified (submission)": "-",
        "Last modified (grade)": "-",
        "Feedback comments": "",
    }
    return [
        ["Identifier", "Full name", *usual],
        *([f"Participant {key}", name, *(usual | dict(*cells)).values()] for key, name, *cells in students),
    ]


def column_in(path, heading, key=0):
    header, *rows = rows_in(path)
    return {row[key]: row[header.index(heading)] for row in rows}


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def sheet_bytes(rows, encoding="utf-8", separator=","):
    csv.writer(text := io.StringIO(), delimiter=separator).writerows(rows)
    return text.getvalue().encode(encoding)


def rows_in(path, separator=","):
    return list(
        csv.reader(io.StringIO(path.read_bytes().decode("utf-8-sig"), newline=""), delimiter=separator)
    )
