"""The x^4 table with one slip, as pictures."""

import io

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from benchmarks.pages.camera import capture
from benchmarks.pages.paper import Style, draw_page
from benchmarks.pages.writers import Writer
from tests.samples import CARRIED, changed, labelled

GRID = labelled(changed({(4, 2): "0.6008", **CARRIED}))
GRID[0][0] = "t"
FAULTS = {(4, 2): "digit", **dict.fromkeys(CARRIED, "carried")}


def saved(image, form="PNG", **options):
    image.save(file := io.BytesIO(), form, **options)
    return file.getvalue()


def drawn(
    grid=GRID, paper="plain", ruling="none", pen="black", camera="scan", struck=None, seed=1, heading=()
):
    random = np.random.default_rng(seed)
    sheet = draw_page(
        grid, Writer(random, None, 28), Style(paper, ruling, pen, tight=False), struck or {}, heading
    )
    return Image.fromarray(capture(sheet[:1300], camera, random))


def printed(grid=GRID):
    image = Image.new("RGB", (900, 60 + 36 * len(grid)), "white")
    for y, row in enumerate(grid):
        for x, text in enumerate(row):
            ImageDraw.Draw(image).text((30 + 120 * x, 30 + 36 * y), text, "black", ImageFont.load_default(22))
    return image
