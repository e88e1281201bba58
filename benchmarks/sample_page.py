"""Draws the handwritten page of the sample class: `python -m benchmarks.sample_page FILE`."""

import sys
from pathlib import Path

import cv2
import numpy as np

from benchmarks.pages.camera import capture
from benchmarks.pages.compose import encoded
from benchmarks.pages.paper import Style, draw_page
from benchmarks.pages.writers import Writer
from benchmarks.problems import X4


def main() -> None:
    levels = [X4.start()]
    for j in range(1, X4.steps + 1):
        levels.append(X4.advance(levels[-1], j, {2: 0.036} if j == 2 else {}))  # 0.1512 for 0.1152, carried.
    grid = [[f"{value:g}" for value in (t, *level)] for t, level in zip(X4.t, levels, strict=True)]
    random = np.random.default_rng(18)
    style = Style("lined", "columns", "blue", tight=False)
    sheet = draw_page(
        [["t", *(f"{x:g}" for x in X4.x)], *grid], Writer(random, "mnist", 32), style, {}, ["SAMPLE PAGE"]
    )
    photo = capture(sheet[:1150], "desk", random)
    Path(sys.argv[1]).write_bytes(
        encoded(np.asarray(cv2.resize(photo, (1600, 1112), interpolation=cv2.INTER_AREA)), "JPEG", quality=75)
    )


if __name__ == "__main__":
    main()
