"""How well composed pages are read and marked: `python -m benchmarks.handwriting [--pages N] [--seed S]`."""

import argparse
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from difflib import SequenceMatcher
from functools import partial

from benchmarks.pages.compose import Page, compose
from benchmarks.problems import PROBLEMS
from benchmarks.shares import print_shares
from grader.compare import Assessment, Verdict, assess
from grader.ingest import Ocr, read_file
from grader.rubric import parse_rubric
from grader.solve import solve


def tally(page: Page, assessment: Assessment) -> Counter[str]:
    problem = PROBLEMS[page.problem]
    computed = {(i, j) for j in range(1, problem.steps + 1) for i in problem.computed} - page.blanks
    cells = {cell.position: cell for cell in assessment.cells}
    exact = [
        (i, j)
        for (i, j), cell in cells.items()
        if (i, j) in computed
        and cell.reading
        and cell.reading.number
        and cell.reading.number.value == float(page.table[j][i])
    ]

    read = {
        position: found.text
        for position in computed
        if position in cells and (found := cells[position].reading)
    }
    # One misread digit leaves a cell alike; a table that is placed a row or column out has few such cells.
    alike = [
        (i, j)
        for (i, j), text in read.items()
        if SequenceMatcher(None, text, page.table[j][i]).ratio() > 0.75
    ]

    def having(*verdicts: Verdict) -> set[tuple[int, int]]:
        return {position for position, cell in cells.items() if cell.verdict in verdicts}

    # A page that could not be placed goes to a person whole.
    asked = {(i, j) for i, j in having(Verdict.UNSURE) if i in problem.computed} if cells else computed
    marked = computed | {(i, j) for i, j in cells if j == 0 and i in problem.computed and cells[i, j].reading}
    return Counter(
        pages=1,
        placed=int(len(alike) >= 0.75 * len(computed) and len(read) >= 0.9 * len(computed)),
        exact=len(exact),
        computed=len(computed),
        cells=len(marked),
        right=len(marked - page.slips),
        charged=len(having(Verdict.SLIP, Verdict.MISSING) - page.slips - page.blanks),
        planted=len(page.slips),
        passed=len(page.slips & having(Verdict.CORRECT, Verdict.CARRIED)),
        asked=len(asked),
        alone=int(not assessment.concerns),
    )


def measure(seed: int, ocr: Ocr, number: int) -> tuple[dict[str, str], Counter[str]]:
    page = compose(seed, number)
    solution = solve(parse_rubric(PROBLEMS[page.problem].rubric()))
    return page.kinds, tally(page, assess([read_file("page", page.data, ocr)], solution))


def show(results: list[tuple[dict[str, str], Counter[str]]]) -> None:
    total = sum((counts for _, counts in results), Counter[str]())
    print_shares(
        total,
        ("Tables found and placed", "placed", "pages"),
        ("Cells that end up as written", "exact", "computed"),
        ("Right cells charged", "charged", "right"),
        ("Planted slips passed as right", "passed", "planted"),
        ("Cells sent to a person", "asked", "cells"),
        ("Submissions that need nobody", "alone", "pages"),
    )
    by_kind: dict[str, dict[str, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
    for kinds, counts in results:
        for aspect, kind in kinds.items():
            by_kind[aspect][kind] += counts
    for aspect, found in by_kind.items():
        shares = (
            f"{kind} {c['placed'] / c['pages']:.0%} of {c['pages']}" for kind, c in sorted(found.items())
        )
        print(f"  placed, by {aspect}: {', '.join(shares)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pages", type=int, default=300)
    parser.add_argument("--seed", type=int, default=2)
    parser.add_argument("--ocr", type=Ocr, default=Ocr.AUTO)
    options = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        show(list(pool.map(partial(measure, options.seed, options.ocr), range(options.pages))))


if __name__ == "__main__":
    main()
