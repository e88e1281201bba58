"""`python -m benchmarks.families [FAMILY...] [--students N] [--show]`"""

import argparse
from collections import Counter

from benchmarks.families.course import FAMILIES, Student, graded
from benchmarks.shares import print_shares


def _show(student: Student) -> None:
    found = student.found
    odd = [
        (cell.position, str(cell.cause or cell.verdict)) for cell in found.cells if cell.cost or cell.doubt
    ]
    held = "; ".join(map(str, found.concerns))
    error = found.method_error and found.method_error.name
    print(f"  {student.who}; {student.planted}: {odd[:6]} {error or ''} {held[:130]}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", default=list(FAMILIES))
    parser.add_argument("--students", type=int, default=200)
    parser.add_argument("--seed", type=int, default=6262)
    parser.add_argument("--show", action="store_true", help="List those who were not marked fairly.")
    options = parser.parse_args()
    for family in options.families:
        for has_a_slip, measure in (
            (False, "flawless, with full marks"),
            (True, "only the planted slip charged"),
        ):
            counts = Counter[str]()
            for student in graded(family, has_a_slip, range(options.students), options.seed):
                counts.update(all=1, fair=student.is_fair)
                if options.show and not student.is_fair:
                    _show(student)
            print_shares(counts, (f"{family}: {measure}", "fair", "all"))


if __name__ == "__main__":
    main()
