"""A page on which the x^4 problem is worked step by step, as in the real transcripts, from a seed."""

from dataclasses import dataclass
from random import Random

import numpy as np

from benchmarks.layouts import lay_out
from benchmarks.pages.camera import CAMERAS, capture
from benchmarks.pages.compose import encoded
from benchmarks.pages.paper import PAPERS, RULINGS, Style, draw_page
from benchmarks.pages.writers import FONT_FILES, Writer
from benchmarks.problems import PROBLEMS
from benchmarks.students import Position, work

PROBLEM = PROBLEMS["x^4, r = 1/2"]
_FORMS = (
    "U{i},{j} = 0.5({left}) + 0.5({right}) = {value}",
    "U({i},{j}) = 0.5({left}) + 0.5({right}) = {value}",
    "when i = {i}  U{i},{j} = 0.5({left} + {right}) = {value}",
)


@dataclass(frozen=True)
class WorkedPage:
    data: bytes
    table: list[list[str]]
    """What is to be marked: the table if there is one, and else the results of the steps."""
    slip: Position
    has_table: bool
    """If so, the steps are right and the slip was made in copying."""


def steps_of(results: list[list[str]], form: str) -> list[str]:
    return [
        form.format(i=i, j=j, left=results[j - 1][i - 1], right=results[j - 1][i + 1], value=results[j][i])
        for j in range(1, len(results))
        for i in PROBLEM.computed
    ]


def compose_steps(seed: int, number: int) -> WorkedPage:
    random, noise = Random(f"steps/{seed}/{number}"), np.random.default_rng([seed, number])
    has_table = number % 2 == 0
    right = work(PROBLEM, "round", 0, Random(0)).table
    while True:
        done = work(PROBLEM, "round", 1, random)
        [(i, j)] = done.slips
        is_carried = sum(map(float, done.table[-1])) != sum(map(float, right[-1]))
        if has_table or is_carried:
            break
    table = done.table
    if has_table:
        table = [level.copy() for level in right]
        table[j][i] = done.table[j][i]
    lines = steps_of(right if has_table else table, random.choice(_FORMS))
    grid = lay_out(table, PROBLEM, random.choice(["coordinates", "from 0"]), random) if has_table else []
    grid = [[text.replace("t\\x", "t") for text in row] for row in grid]
    hand = "mnist" if random.random() < 0.6 else random.choice(FONT_FILES)
    ruling, pen = (
        random.choice(RULINGS) if has_table else "none",
        random.choice(["black", "blue", "pencil"]),
    )
    style = Style(random.choice(PAPERS), ruling, pen, tight=False)
    sheet = draw_page(grid, Writer(noise, hand, random.uniform(24, 29)), style, {}, lines)
    photo = capture(sheet, random.choice(CAMERAS), noise)
    return WorkedPage(encoded(photo, "JPEG", quality=random.randint(70, 92)), table, (i, j), has_table)
