import pytest
from typer.testing import CliRunner

from grader.cli import command_line
from tests.lms.downloads import sheet_bytes, zipped
from tests.samples import ROOT, published, run_here


class Instructor:
    def __init__(self, folder):
        self.folder, self.reports = folder, folder / "reports"

    def command(self, *arguments):
        self.said = (
            CliRunner().invoke(command_line(), list(map(str, arguments)), catch_exceptions=False).output
        )

    def sheet(self, rows, option="--sheet", **form):
        (self.folder / "sheet.csv").write_bytes(sheet_bytes(rows or [], **form))
        return [option, self.folder / "sheet.csv"] if rows else []

    def grade(self, files, roster=None, *options):
        (download := self.folder / "download.zip").write_bytes(zipped(files))
        self.command(
            "grade",
            ROOT / "rubrics" / "heat-x4.toml",
            download,
            "-o",
            self.reports,
            *self.sheet(roster, "--roster"),
            *options,
        )
        return published(self.reports)

    def decide(self, student, *options):
        self.command("decide", self.reports, student, *options, "--by", "TA")
        return published(self.reports)

    def export(self, system, sheet=None, *options, **form):
        self.command("export", self.reports, "--to", system, *self.sheet(sheet, **form), *options)
        return {path.stem.partition("-")[2]: path for path in (self.reports / "export").iterdir()}


@pytest.fixture
def instructor(tmp_path, monkeypatch):
    monkeypatch.setattr("grader.classroom.run.run_all", run_here)
    monkeypatch.setattr("grader.classroom.pool.start_early", lambda *_: None)
    return Instructor(tmp_path)
