"""Reading and marking of real pages: `python -m benchmarks.real_pages [FOLDER...]`.

A folder holds `NAME.jpg`, with its values in `NAME.txt`. Its `expected.csv` pairs pages with rubrics,
and lists the values that are real slips.
"""

import argparse
import csv
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import pairwise
from pathlib import Path

from benchmarks.shares import print_shares
from grader.compare import Assessment, Verdict, assess
from grader.ingest import Document, Reading, read_file
from grader.rubric import parse_rubric
from grader.solve import Solution, solve

EXAMPLES = Path(__file__).parents[2] / "shared" / "examples" / "handwriting" / "pages"
_LEVELS = (0, 0.3, 0.6, 0.9, 0.99, 1.01)
_GAPS = (2, 3, 5, 7, 9, 12)
_BENDS = (0.1, -0.1, 1)


@dataclass(frozen=True)
class Page:
    path: Path
    document: Document

    @property
    def labels(self) -> list[str]:
        return [
            text
            for text in self.path.with_suffix(".txt").read_text().split()
            if "." in text and "?" not in text
        ]

    def pairs(self) -> list[tuple[str, Reading | None]]:
        """Each label with the number that says the same, or else with the one most like it."""
        left = [cell for line in self.document.lines for cell in line if cell.number]
        pairs: list[tuple[str, Reading | None]] = []
        missed = []
        for label in self.labels:
            if found := next((cell for cell in left if is_exact(label, cell)), None):
                pairs.append((label, left.pop(left.index(found))))
            else:
                missed.append(label)
        for label in missed:
            likeness = [SequenceMatcher(None, label, cell.text).ratio() for cell in left]
            is_like = max(likeness, default=0) > 0.7
            pairs.append((label, left.pop(likeness.index(max(likeness))) if is_like else None))
        return pairs


def is_exact(label: str, cell: Reading | None) -> bool:
    return bool(cell and cell.number and cell.number.value == float(label))


def read(path: Path) -> Page:
    return Page(path, read_file("page", path.read_bytes()))


def show_reading(pages: Sequence[Page]) -> None:
    counts = Counter[str]()
    for page in pages:
        exact = sum(is_exact(*pair) for pair in page.pairs())
        counts.update(pages=1, labels=len(page.labels), exact=exact, poor=exact < 0.6 * len(page.labels))
    print_shares(counts, ("Decimals read exactly", "exact", "labels"), ("Pages under 60%", "poor", "pages"))


def show_calibration(pages: Sequence[Page]) -> None:
    pairs = [(label, cell) for page in pages for label, cell in page.pairs() if cell]
    for low, high in pairwise(_LEVELS):
        right = [is_exact(label, cell) for label, cell in pairs if low <= cell.confidence < high]
        print(f"  confidence {low:.2f} to {min(high, 1):.2f}: {sum(right)} of {len(right)} right")
    misread = [
        _gaps(cell, [label])[0] for label, cell in pairs if cell.evidence and not is_exact(label, cell)
    ]
    changed = [
        gap
        for label, cell in pairs
        if is_exact(label, cell)
        for gap in _gaps(cell, list(_changes(cell.text)))
    ]
    for limit in _GAPS:
        near, passed = (sum(gap < limit for gap in gaps) for gaps in (misread, changed))
        print(
            f"  within a gap of {limit}: the label of {near} of {len(misread)} misread values, "
            f"and {passed / max(1, len(changed)):.2%} of {len(changed)} one-digit changes to the others"
        )


def _gaps(cell: Reading, texts: Sequence[str]) -> list[float]:
    others = cell.evidence.log_likelihoods(texts) if cell.evidence else []
    return list(map(cell.gap_to, others))


def _changes(text: str) -> Iterator[str]:
    for n, character in enumerate(text):
        yield from (
            text[:n] + other + text[n + 1 :]
            for other in "0123456789"
            if character.isdigit() and other != character
        )


def answers_in(folder: Path) -> Iterator[tuple[Path, Path, set[float]]]:
    """The page, the rubric and the real slips of each answer."""
    with (folder / "expected.csv").open() as file:
        for row in csv.DictReader(file):
            yield folder / row["page"], folder / row["rubric"], set(map(float, row["slips"].split()))


def outcome(found: Assessment, slips: set[float]) -> str:
    if found.concerns:
        return "held"
    charged = [cell.reading for cell in found.cells if cell.cost]
    values = {cell.number.value if cell and cell.number else None for cell in charged}
    return "fair" if values == slips and not found.method_error else "wrong"


def bent(text: str) -> Iterator[Solution]:
    """A single ODE with other rates in its last step, so that the student's last value becomes a slip."""
    for rate in (line for line in text.splitlines() if line.startswith('rate = "')):
        rubric = parse_rubric(text)
        last = solve(rubric).recurrence.rows.points[-2] - rubric.dt / 2
        for by in _BENDS:
            yield solve(
                parse_rubric(text.replace(rate, f'{rate.rstrip()[:-1]} + ({by} if t > {last} else 0)"'))
            )


def show_marking(folder: Path, pages: Sequence[Page]) -> None:
    documents, counts = {page.path: page.document for page in pages}, Counter[str]()
    for path, rubric, slips in answers_in(folder):
        found = assess([documents[path]], key := solve(parse_rubric(rubric.read_text())))
        counts.update(["answers", verdict := outcome(found, slips)])
        if verdict != "fair":
            print(f"  {rubric.stem}: {verdict}, {found.score} ({'; '.join(map(str, found.concerns))})")
        for solution in bent(rubric.read_text()):
            if abs(solution.u[-1, 0] - key.u[-1, 0]) < 3 * 10.0**-key.rubric.marking.decimals:
                continue  # Rounding could explain so little.
            found = assess([documents[path]], solution)
            last = found.cell((0, len(solution.u) - 1))
            is_passed = last and last.verdict in (Verdict.CORRECT, Verdict.CARRIED) and not found.concerns
            counts.update(bent=1, passed=bool(is_passed), caught=bool(last and last.verdict is Verdict.SLIP))
    print_shares(
        counts,
        ("Marked fairly with nobody needed", "fair", "answers"),
        ("Released with a wrong mark", "wrong", "answers"),
        ("Bent rubrics: passed as correct", "passed", "bent"),
        ("Bent rubrics: charged as a slip", "caught", "bent"),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="*", default=[EXAMPLES])
    everything = []
    for folder in parser.parse_args().folders:
        with ProcessPoolExecutor() as pool:
            pages = list(pool.map(read, sorted(folder.glob("*.jpg"))))
        print(folder.name)
        show_reading(pages)
        if (folder / "expected.csv").exists():
            show_marking(folder, pages)
        everything += pages
    print("How often each level of confidence is right")
    show_calibration(everything)


if __name__ == "__main__":
    main()
