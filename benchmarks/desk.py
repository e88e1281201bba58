"""How quickly the review desk answers: `python -m benchmarks.desk [--students N]`."""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median, quantiles

from playwright.sync_api import Page, sync_playwright

from benchmarks.classes import RUBRIC, grader, write_photos, write_typed

_PHOTOS = 30
_ANSWERS = 60
_SECONDS_TO_READ = 0.5


def measure(students: int) -> list[float]:
    """The seconds from each key press until the next cell, and its crop, have loaded in Chromium."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_photos(folder / "class", _PHOTOS)
        write_typed(folder / "class", students - _PHOTOS, smudged=0.1)
        (folder / "rubric.toml").write_text(RUBRIC, encoding="utf-8")
        grader("grade", "rubric.toml", "class", cwd=folder)
        command = [sys.executable, "-m", "grader", "review", "reports"]
        with (
            subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server,
            sync_playwright() as playwright,
        ):
            try:
                address = next(
                    found[0] for line in server.stdout or () if (found := re.search(r"http\S+", line))
                )
                page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
                page.goto(f"{address}queue")
                return [_answer(page) for _ in range(_ANSWERS)]
            finally:
                server.kill()


def _answer(page: Page) -> float:
    """By the browser's own clock, which starts when the form is sent and runs through the redirect."""
    key = "a" if page.locator("[data-key=a]").count() else "x"
    time.sleep(_SECONDS_TO_READ)
    with page.expect_navigation():
        page.keyboard.press(key)
    page.get_by_role("status").wait_for()
    return float(page.evaluate("performance.getEntriesByType('navigation')[0].loadEventStart")) / 1000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=1000)
    times = measure(parser.parse_args().students)
    figures = {"median": median(times), "95th centile": quantiles(times, n=20)[-1], "slowest": max(times)}
    print(
        "Saved, and the next cell shown:",
        ", ".join(f"{name} {1000 * t:.0f} ms" for name, t in figures.items()),
    )


if __name__ == "__main__":
    main()
