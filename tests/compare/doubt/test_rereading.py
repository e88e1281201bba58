"""The reading rule, on made-up evidence whose likelihoods are known."""

import itertools
import math
import random
from dataclasses import replace

import numpy as np
import pytest

from grader.compare import assess
from grader.ingest import Document, Place, Table, reading
from grader.ingest.evidence import SYMBOLS, Evidence
from tests.samples import CARRIED, changed, faults, labelled, solution_of


def seen(text, rival=None, gap=20):
    """A reading of `text` whose characters could each be those of `rival`, e^gap times less likely."""
    frames = np.full((2 * len(text), len(SYMBOLS)), 1e-12, np.float32)
    frames[1::2, 0] = 1
    for n, (best, other) in enumerate(zip(text, rival or text, strict=True)):
        doubt = 0 if best == other else 1 / (1 + math.exp(gap))
        frames[2 * n, SYMBOLS.index(other)] = doubt
        frames[2 * n, SYMBOLS.index(best)] = 1 - doubt
    evidence = Evidence.of(frames)
    found = reading(text, Place("page", box=(0, 0, 10 * len(text), 15)))
    return replace(found, evidence=evidence, confidence=math.exp(evidence.log_likelihood(text)))


def marked(readings, changes=None):
    rows = [[None if "t" in text else seen(text) for text in row] for row in labelled(changed(changes or {}))]
    for (i, j), found in readings.items():
        rows[j + 1][i + 1] = found
    return assess([Document((Table(tuple(map(tuple, rows))),))], solution_of())


@pytest.mark.parametrize(
    ("gap", "fault", "score"), [(1, None, 24), (4, None, 24), (7, "unsure", 24), (15, "copying", 23.5)]
)
def test_the_gap_to_the_right_value_decides(gap, fault, score):
    assessment = marked({(4, 2): seen("0.6008", "0.6088", gap)})
    assert (faults(assessment).get((4, 2)), assessment.score, bool(assessment.concerns)) == (
        fault,
        score,
        fault == "unsure",
    )


@pytest.mark.parametrize(("gap", "fault"), [(1, None), (4, "unsure"), (15, "digit")])
def test_a_value_that_no_later_step_confirms_gets_less_benefit(gap, fault):
    assert faults(marked({(3, 5): seen("0.4754", "0.4454", gap)})).get((3, 5)) == fault


def test_two_near_ties_in_a_row_do_not_forgive_a_slip():
    """The ink says 0.4954, its neighbours made us take 0.4754, and 0.4454 is as much less likely again."""
    ours = seen("0.4754")
    frames = np.exp(np.frombuffer(ours.evidence.looks[0], "<f2").astype("f4")).reshape(-1, len(SYMBOLS))
    frames[6, [SYMBOLS.index(digit) for digit in "974"]] = 0.87, 0.115, 0.015
    found = marked({(3, 5): replace(ours, evidence=Evidence.of(frames), confidence=0.115)})
    assert faults(found) == {(3, 5): "unsure"}


def test_a_person_is_shown_both_candidates():
    [concern] = marked({(4, 2): seen("0.6008", "0.6088", 7)}).concerns
    assert concern.text == "cell (4, 2): it may say 0.6008 or 0.6088"


@pytest.mark.parametrize("gap", [1, 5])
def test_a_value_that_the_next_level_follows_from_was_really_written(gap):
    assert faults(marked({(4, 2): seen("0.6008", "0.6088", gap)}, CARRIED))[4, 2] == "digit"


def test_a_cell_is_not_blamed_for_following_a_slip_that_we_misread():
    assert faults(marked({(4, 2): seen("0.6908", "0.6008", 1)}, CARRIED)) == {
        (4, 2): "digit",
        **dict.fromkeys(CARRIED, "carried"),
    }


def test_a_lost_decimal_point_is_never_charged():
    assert marked({(3, 5): seen("4454")}).score == 24


def test_the_likelihood_of_a_text_sums_every_path_that_spells_it():
    frames = np.random.default_rng(0).dirichlet(np.ones(len(SYMBOLS)), 4).astype(np.float32)
    totals = {}
    for path in itertools.product(range(len(SYMBOLS)), repeat=4):
        text = "".join(SYMBOLS[n] for n, _ in itertools.groupby(path) if n)
        totals[text] = totals.get(text, 0) + frames[range(4), path].prod()
    for text in ("7", "11", "0.5", "-1.2"):
        assert math.exp(Evidence.of(frames).log_likelihood(text)) == pytest.approx(totals[text], rel=0.01)


def test_a_reading_too_short_for_its_ink_is_held():
    clear = seen("0.24")
    smudged = replace(clear, place=Place("page", box=(0, 0, 65, 15)))
    assert [faults(marked({(2, 5): found}))[2, 5] == "unsure" for found in (clear, smudged)] == [False, True]


DECAY = """
title = "Decay"
[problem]
equation = "ode"
rate = "-y"
initial = 3
[method]
scheme = "explicit"
dt = 0.2
steps = 10
[marking]
points = 10
decimals = 4
"""


def test_a_column_is_placed_though_its_first_labels_are_misread():
    times = ["0", "-12", "7.4", "1.6", "1.8", "1", "1.2", "1.4", "1.6", "1.8", "2"]
    rows = [
        (seen(t), seen(f"{3 * 0.8**j:.4f}"), seen(f"{3 * math.exp(-0.2 * j):.4f}"))
        for j, t in enumerate(times)
    ]
    rows[1] = (rows[1][0], seen("2.9000", "2.4000", 1), rows[1][2])
    rows[5] = (rows[5][0], seen("6.9830", "0.9830", 1), rows[5][2])
    assessment = assess([Document((Table(tuple(rows)),))], solution_of(DECAY))
    assert (assessment.score, assessment.concerns) == (10, ())


def badly_read(text, chance, rate):
    if chance.random() > rate:
        return seen(text)
    n = chance.choice([n for n, character in enumerate(text) if character.isdigit()])
    other = seen(text[:n] + chance.choice("123456789") + text[n + 1 :], text, chance.uniform(0, 7))
    return chance.choice([other, other, seen(text.replace(".", "").lstrip("0") or "0"), None])


@pytest.mark.parametrize("seed", range(30))
def test_a_flawless_column_that_is_badly_read_is_never_released_with_a_loss(seed):
    chance = random.Random(seed)
    rate, width = chance.choice([0.1, 0.2, 0.4]), chance.choice([2, 3, 4])
    rows = [
        (f"{0.2 * j:.1f}", f"{3 * 0.8**j:.4f}", f"{3 * math.exp(-0.2 * j):.4f}", f"{-3 * 0.8**j:.4f}")[:width]
        for j in range(11)
    ]
    read = [
        tuple(badly_read(text, chance, rate) for text in row) for row in rows if chance.random() > rate / 4
    ]
    lines = tuple(line for row in read if (line := tuple(filter(None, row))))
    assessment = assess([Document((Table(tuple(read)),), lines=lines)], solution_of(DECAY))
    assert assessment.concerns or assessment.score == 10, [[c and c.text for c in row] for row in read]
