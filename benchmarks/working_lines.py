"""Whether reading handwritten working would pay for its time: `python -m benchmarks.working_lines`."""

import csv
import re
import time

import cv2

from benchmarks.engines import REAL
from grader.ingest import Ocr, read_file
from grader.ingest.picture.engines import engine_for


def _result(text: str) -> list[str]:
    return re.findall(r"\d+(?:\.\d+)?", text.replace(",", "."))[-1:]


def main() -> None:
    folder = REAL.parent / "lines"
    labels = list(csv.DictReader((folder / "labels.csv").read_text(encoding="utf-8").splitlines()))
    lines = [cv2.imread(str(folder / label["file"]), cv2.IMREAD_GRAYSCALE) for label in labels]
    engine = engine_for(Ocr.AUTO)
    start = time.process_time()
    found = engine.read([line for line in lines if line is not None])
    per_line = (time.process_time() - start) / len(lines)
    pages = list(REAL.glob("*.jpg"))
    start = time.process_time()
    for page in pages:
        read_file("page", page.read_bytes())
    per_page = (time.process_time() - start) / len(pages)
    right = sum(
        _result(read.text) == _result(label["text"]) for read, label in zip(found, labels, strict=True)
    )
    print(f"The last number was read right in {right} of {len(lines)} real lines of working.")
    print(
        f"20 steps of 3 lines would take {60 * per_line / per_page:.1f} times as long as a page with a table."
    )


if __name__ == "__main__":
    main()
