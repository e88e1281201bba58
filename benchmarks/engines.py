"""CPU time and memory of reading a real page, beside rapidocr's: `python -m benchmarks.engines [FOLDER]`."""

import argparse
import io
import os
import resource
from collections.abc import Callable
from pathlib import Path

from PIL import Image

from benchmarks.real_pages import EXAMPLES, Page, is_exact
from grader.classroom.pool import run_all
from grader.ingest import Document, Ocr, read_file


def _rapidocr() -> Callable[[bytes], object]:
    from rapidocr import RapidOCR

    threads = {f"EngineConfig.onnxruntime.{kind}_op_num_threads": 1 for kind in ("intra", "inter")}
    pipeline: Callable[[bytes], object] = RapidOCR(params={"Global.log_level": "error", **threads})
    return pipeline


def _peak_megabytes(pictures: list[bytes]) -> int:
    for data in pictures:
        read_file("page", data)
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024


def _cpu_seconds() -> float:
    return sum(os.times()[:4])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=EXAMPLES)
    parser.add_argument("--every", type=int, default=1, help="take only every so many pages")
    options = parser.parse_args()
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    os.environ["OMP_THREAD_LIMIT"] = "1"
    pages = {path: path.read_bytes() for path in sorted(options.folder.glob("*.jpg"))[:: options.every]}
    first = next(iter(pages.values()))

    # A worker starts before this process grows, as Linux counts what a child inherits.
    Image.open(io.BytesIO(first)).resize((6000, 8000)).save(large := io.BytesIO(), "JPEG")
    [(_, megabytes)] = run_all(_peak_megabytes, [[large.getvalue(), *list(pages.values())[:3]]], 1, 600)
    print(f"A worker's peak memory, with a 48-megapixel photo: {megabytes} MB")

    readers: dict[str, Callable[[bytes], object]] = {
        "grader": lambda data: read_file("page", data),
        "grader --ocr tesseract": lambda data: read_file("page", data, Ocr.TESSERACT),
        "rapidocr, whole page": _rapidocr(),
    }
    seconds, exact = dict.fromkeys(readers, 0.0), dict[str, list[bool]]()
    for read in readers.values():
        read(first)
    for path, data in pages.items():
        for name, read in readers.items():
            start = _cpu_seconds()
            found = read(data)
            seconds[name] += _cpu_seconds() - start
            if isinstance(found, Document):
                exact.setdefault(name, []).extend(is_exact(*pair) for pair in Page(path, found).pairs())
    for name, taken in seconds.items():
        ratio = taken / seconds["rapidocr, whole page"]
        accuracy = f"; {sum(exact[name]) / len(exact[name]):.1%} of decimals exact" if name in exact else ""
        print(f"{name:24} {taken / len(pages):.2f} s a page, {ratio:.2f} of rapidocr's{accuracy}")


if __name__ == "__main__":
    main()
