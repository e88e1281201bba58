"""The forms in which the work is handed in."""

from collections.abc import Callable, Sequence
from itertools import groupby
from random import Random

from benchmarks.families.pen import Entry, Question
from benchmarks.layouts import Grid
from benchmarks.students import Position

Form = Callable[[Question, Sequence[Entry], Random], str]


def _text(grid: Grid, random: Random) -> str:
    between = random.choice([",", "\t", " | "])
    return "".join(between.join(row) + "\n" for row in grid)


def _rows(entries: Sequence[Entry]) -> list[tuple[int, list[Entry]]]:
    return [(j, list(row)) for j, row in groupby(entries, key=lambda entry: entry.j)]


def _table(question: Question, entries: Sequence[Entry], random: Random, first: int = 0) -> Grid:
    names = list(dict.fromkeys(entry.name for _, row in _rows(entries)[::-1] for entry in row))
    times = question.times if random.random() < 0.7 else None
    grid = [["t" if times else random.choice(["n", "Iteration", "k"]), *names]]
    for j, row in _rows(entries):
        texts = {entry.name: entry.text for entry in row}
        grid.append([f"{times(j) if times else j + first:g}", *(texts.get(name, "") for name in names)])
    return grid


def _answers(entries: Sequence[Entry]) -> list[Entry]:
    return [entry for entry in entries if entry.i is not None]


def answers_alone(question: Question, entries: Sequence[Entry], random: Random) -> str:
    grid = _table(question, _answers(entries), random)
    return _text([list(line) for line in zip(*grid, strict=True)] if random.random() < 0.3 else grid, random)


def bare(question: Question, entries: Sequence[Entry], random: Random) -> str:
    return _text([row[1:] for row in _table(question, _answers(entries), random)[1:]], random)


def with_stages(question: Question, entries: Sequence[Entry], random: Random) -> str:
    return _text(_table(question, entries, random), random)


def old_beside_new(question: Question, entries: Sequence[Entry], random: Random) -> str:
    """Each row has the values that its step starts from, its stages and its results."""
    if not any(entry.j == 0 for entry in entries):
        return with_stages(question, entries, random)
    last = entries[-1].j
    old = [one._replace(name=f"{one.name}_n") for one in _answers(entries) if one.j < last]
    new = [
        one._replace(j=one.j - 1, name=one.name + "_(n+1)" * (one.i is not None)) for one in entries if one.j
    ]
    return _text(_table(question, sorted(old + new, key=lambda entry: entry.j), random), random)


def lines_of_working(question: Question, entries: Sequence[Entry], random: Random) -> str:
    lines, is_raised = [], random.random() < 0.5
    for j, row in _rows(entries):
        lines.append(f"\n{'Step' if question.times else 'Iteration'} {j}:" if j else "Start:")
        for _, name, text, i in row:
            if name[-1].isdigit():
                name += f"^({j})" * (is_raised and i is not None)
            elif i is not None or name.endswith("*"):
                name = f"{name.rstrip('*')}{'_' * is_raised}{j}{'*' * name.endswith('*')}"
            lines.append(f"{name} = {text}")
    return "\n".join(lines)


def _drawn(question: Question, row: Sequence[Entry], style: Random) -> Grid:
    values = {question.places[entry.i or 0]: entry.text for entry in row}
    has_edges, has_labels, is_upward = (style.random() < 0.6 for _ in range(3))
    (left, bottom), (right, top) = min(values), max(values)
    xs, ys = (
        range(max(0, low - has_edges), high + has_edges + 1) for low, high in ((left, right), (bottom, top))
    )

    def text(at: Position) -> str:
        return values.get(at) or f"{question.edge(*at):.6g}"

    grid = [[f"{j / 2:g}"] * has_labels + [text((i, j)) for i in xs] for j in (ys[::-1] if is_upward else ys)]
    return [["y\\x", *(f"{i / 2:g}" for i in xs)]] * has_labels + grid


def drawn(question: Question, entries: Sequence[Entry], random: Random) -> str:
    seed = random.random()
    grids = ((j, _drawn(question, row, Random(seed))) for j, row in _rows(entries) if j)
    titles = "" if question.is_at_once else "\nAfter iteration {}\n"
    return "".join(titles.format(j) + _text(grid, Random(seed)) for j, grid in grids)


def listed(question: Question, entries: Sequence[Entry], random: Random) -> str:
    across, up, by_rows = (random.choice([1, -1]) for _ in range(3))
    if not question.places[0][1]:
        across = 1

    def turn(entry: Entry) -> tuple[int, ...]:
        i, j = question.places[entry.i or 0]
        return (up * j, across * i)[::by_rows]

    said = [f"{entry.name}{n} = {entry.text}" for n, entry in enumerate(sorted(entries, key=turn), 1)]
    return "Solving the equations gives\n" + random.choice([", ", "\n"]).join(said)


def along_x(question: Question, entries: Sequence[Entry], random: Random) -> str:
    has_a_right_end = "right = { value" in question.rubric
    values = ["1", *(entry.text for entry in entries), *["2"] * has_a_right_end]
    grid = [["x", "y"], *([f"{i / (len(values) - 1):g}", text] for i, text in enumerate(values))]
    return _text([list(line) for line in zip(*grid, strict=True)] if random.random() < 0.5 else grid, random)


def levels(question: Question, entries: Sequence[Entry], random: Random) -> str:
    assert question.times
    head = ["t\\x", *(f"{i / (len(question.places) - 1):g}" for i, _ in question.places)]
    return _text(
        [head, *([f"{question.times(j):g}", *(e.text for e in row)] for j, row in _rows(entries))], random
    )


IN_STEPS: list[Form] = [answers_alone, bare, with_stages, old_beside_new, lines_of_working]
