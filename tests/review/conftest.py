import re
import subprocess
import sys

import pytest

from tests.samples import X4, graded


@pytest.fixture
def serve():
    """Starts `grader review` on a folder, and gives its process and the address that it printed."""
    started = []

    def serve(reports):
        command = [sys.executable, "-m", "grader", "review", str(reports), "--by", "Sample TA"]
        started.append(server := subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
        return server, next(found[0] for line in server.stdout if (found := re.search(r"http://\S+", line)))

    yield serve
    for server in started:
        server.kill()
        server.communicate()


@pytest.fixture
def open_desk(browser, serve, tmp_path):
    faults = []
    with browser.new_context() as context:

        def open_desk(students, path="", rubric=X4):
            graded(tmp_path, students, rubric)
            page = context.new_page()
            page.on("pageerror", lambda error: faults.append(error))
            page.on("console", lambda said: "Content Security" in said.text and faults.append(said.text))
            page.goto(serve(tmp_path / "reports")[1] + path)
            return page

        yield open_desk
    assert faults == []
