"""Time, memory and accuracy of reading a page, side by side on one core: `python -m benchmarks.engines`."""

import argparse
import io
import os
import resource
import time
from collections.abc import Callable
from pathlib import Path

from PIL import Image

from benchmarks.handwriting import tally
from benchmarks.pages.compose import compose
from benchmarks.problems import PROBLEMS
from grader.compare import assess
from grader.ingest import Document, Ocr, read_file
from grader.pool import run_all
from grader.rubric import parse_rubric
from grader.solve import solve

REAL = Path(__file__).parents[2] / "shared" / "examples" / "handwriting" / "real"


def values_in_their_rows(document: Document, truth: list[list[str]]) -> int:
    """How many of the true values were read exactly, in order and in one row."""
    rows = [[cell and cell.text for cell in row] for table in document.tables for row in table.rows]
    shifts = [row[start:] for row in rows for start in range(len(row))]
    return sum(
        max((sum(map(str.__eq__, true, map(str, read))) for read in shifts), default=0) for true in truth
    )


def _rapidocr() -> Callable[[bytes], object]:
    from rapidocr import RapidOCR

    threads = {f"EngineConfig.onnxruntime.{kind}_op_num_threads": 1 for kind in ("intra", "inter")}
    pipeline: Callable[[bytes], object] = RapidOCR(params={"Global.log_level": "error", **threads})
    return pipeline


def _peak_megabytes(pictures: list[bytes]) -> int:
    for data in pictures:
        read_file("page", data)
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pages", type=int, default=20)
    parser.add_argument("--seed", type=int, default=2)
    options = parser.parse_args()
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    os.environ["OMP_THREAD_LIMIT"] = "1"
    pages = [compose(options.seed, number) for number in range(options.pages)]

    # A worker starts before this process grows, as Linux counts what a child inherits.
    Image.open(io.BytesIO(pages[0].data)).resize((6000, 8000)).save(large := io.BytesIO(), "JPEG")
    [(_, megabytes)] = run_all(_peak_megabytes, [[large.getvalue(), *(page.data for page in pages)]], 1, 600)
    print(f"A worker's peak memory, with a 48-megapixel photo: {megabytes} MB")

    readers: dict[str, Callable[[bytes], object]] = {
        "grader": lambda data: read_file("page", data),
        "grader --ocr tesseract": lambda data: read_file("page", data, Ocr.TESSERACT),
        "rapidocr, whole page": _rapidocr(),
    }
    seconds = dict.fromkeys(readers, 0.0)
    exact, computed = dict.fromkeys(readers, 0), 0
    for read in readers.values():
        read(pages[0].data)
    for page in pages:
        solution = solve(parse_rubric(PROBLEMS[page.problem].rubric()))
        for name, read in readers.items():
            start = time.perf_counter()
            found = read(page.data)
            seconds[name] += time.perf_counter() - start
            if isinstance(found, Document):
                counts = tally(page, assess([found], solution))
                exact[name] += counts["exact"]
        computed += counts["computed"]
    for name, taken in seconds.items():
        ratio = taken / seconds["rapidocr, whole page"]
        accuracy = f"; {exact[name] / computed:.1%} of cells as written" if exact[name] else ""
        print(f"{name:24} {taken / len(pages):.2f} s a page, {ratio:.2f} of rapidocr's{accuracy}")

    real = {
        path: [line.split() for line in path.with_suffix(".txt").read_text().splitlines()]
        for path in REAL.glob("*.jpg")
    }
    count = sum(len(row) for rows in real.values() for row in rows)
    for ocr in Ocr if real else ():
        right = sum(
            values_in_their_rows(read_file("page", path.read_bytes(), ocr), rows)
            for path, rows in real.items()
        )
        print(f"Real pages, --ocr {ocr}: {right} of {count} values")


if __name__ == "__main__":
    main()
