"""One simulated student's page, from a seed, with the truth about what it says."""

import io
from dataclasses import dataclass
from random import Random

import numpy as np
from PIL import Image

from benchmarks.layouts import lay_out
from benchmarks.pages.camera import CAMERAS, capture
from benchmarks.pages.paper import PAPERS, PENS, RULINGS, Picture, Style, draw_console, draw_page
from benchmarks.pages.writers import FONT_FILES, Writer
from benchmarks.problems import PROBLEMS
from benchmarks.students import HABITS, Position, work

_LAYOUTS = ("coordinates", "coordinates", "named", "from 0", "two labels", "underneath", "bare", "time only")


@dataclass(frozen=True)
class Page:
    data: bytes
    problem: str
    table: list[list[str]]
    slips: frozenset[Position]
    blanks: frozenset[Position]
    kinds: dict[str, str]


def problem_of(random: Random) -> str:
    return "x^4, r = 1/2" if random.random() < 0.4 else random.choice(list(PROBLEMS))


def compose(seed: int, number: int) -> Page:
    random, noise = Random(f"{seed}/{number}"), np.random.default_rng([seed, number])
    name = problem_of(random)
    problem, layout = PROBLEMS[name], random.choice(_LAYOUTS)
    if problem.nodes == 1:
        layout = "two labels"
    done = work(problem, random.choice(HABITS), random.randrange(4), random)
    honest = [
        (i, j) for j in range(1, problem.steps + 1) for i in problem.computed if (i, j) not in done.slips
    ]
    blank, corrected = (cell if random.random() < 0.15 else None for cell in random.sample(honest, 2))
    table = [
        ["" if (i, j) == blank else text for i, text in enumerate(level)]
        for j, level in enumerate(done.table)
    ]
    flagged = [
        [text + "!" * ((i, j) == corrected) for i, text in enumerate(level)] for j, level in enumerate(table)
    ]
    grid = lay_out(flagged, problem, layout, random)
    struck = {
        (y, x): text[:-3] + "75" for y, row in enumerate(grid) for x, text in enumerate(row) if "!" in text
    }
    grid = [[text.strip("!").replace("t\\x", "t") for text in row] for row in grid]

    if random.random() < 0.05:
        kinds, data = {"camera": "console"}, encoded(draw_console(grid, noise), "PNG")
    else:
        hand = "mnist" if random.random() < 0.6 else random.choice(FONT_FILES)
        pen = random.choice(["black", "blue", "pencil", *PENS])
        style = Style(random.choice(PAPERS), random.choice(RULINGS), pen, random.random() < 0.3)
        camera, turns = random.choice(CAMERAS), random.choice([0, 0, 0, 1, 2, 3])
        sheet = draw_page(grid, Writer(noise, hand, random.uniform(24, 38)), style, struck)
        data = encoded(np.rot90(capture(sheet, camera, noise), turns), "JPEG", quality=random.randint(60, 92))
        kinds = {
            "writer": "MNIST" if hand == "mnist" else "font",
            "paper": style.paper,
            "ruling": style.ruling,
            "pen": pen if pen in ("black", "blue", "pencil") else "red or green",
            "spacing": "tight" if style.tight else "loose",
            "camera": camera,
            "turned": ("no", "sideways", "upside down", "sideways")[turns],
            "labels": "none" if layout == "bare" else "some",
        }
    return Page(data, name, table, done.slips, frozenset(filter(None, [blank])), kinds)


def encoded(picture: Picture, form: str, **options: object) -> bytes:
    Image.fromarray(picture).save(file := io.BytesIO(), form, **options)
    return file.getvalue()
