import re
import subprocess
import sys

import pytest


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
