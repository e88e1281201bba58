"""Prints the accuracy and speed tables: `python -m benchmarks [NAME...]`."""

import subprocess
import sys

TITLES = {
    "marking": "Typed work",
    "finding": "Among other work",
    "methods": "Method errors",
    "wave_and_rk4": "The wave equation and RK4",
    "families": "Every family of methods",
    "tricks": "Marks for no work",
    "handwriting": "Composed pages",
    "working": "Composed pages of working",
    "real_pages": "Real pages",
    "engines": "The time to read a page",
    "screenshots": "Screenshots",
    "speed": "Speed",
    "desk": "The review desk",
}


def main(names: list[str]) -> None:
    if unknown := set(names) - TITLES.keys():
        sys.exit(f"There is no benchmark {', '.join(unknown)}; there are {', '.join(TITLES)}.")
    for name in names or TITLES:
        print(f"\n{TITLES[name]}\n{'-' * len(TITLES[name])}", flush=True)
        # Each has a process of its own, so that none is timed with another's leavings.
        subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)


if __name__ == "__main__":
    main(sys.argv[1:])
