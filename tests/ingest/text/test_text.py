import contextlib

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.formats import FORMATS
from grader.errors import UnreadableError
from grader.ingest import read_file
from tests.samples import KEY, T, X, changed, faults, labelled, marked, rows_read, to_bytes

SLIPPED = changed({(4, 2): "0.6008"})
GRID = labelled(SLIPPED)
VALUES = np.array(SLIPPED, dtype=float)
FRAME = pd.DataFrame(VALUES, index=np.array(T, dtype=float), columns=np.array(X, dtype=float))
CSV = FORMATS["csv"](GRID).decode()


def joined(rows, between=" ", after="\n"):
    return "".join(between.join(row) + after for row in rows)


def matlab(values, columns):
    return joined([[f"{value:10.4f}" for value in row] for row in values[:, columns]], "")


TEXTS = {
    "single spaces": joined(GRID),
    "no corner": joined([X, *GRID[1:]]),
    "no corner, commas": joined([X, *GRID[1:]], ","),
    "spaces and decimal commas": joined(GRID, "  ").replace(".", ","),
    "comma and space": joined(GRID, ", "),
    "quoted decimal commas": joined([[f'"{cell.replace(".", ",")}"' for cell in row] for row in GRID], ","),
    "sep line": "sep=;\n" + joined(GRID, ";").replace(".", ","),
    "double spaced": joined(GRID, ",", "\n\n"),
    "empty margins": ",,,\n" + joined([["", "", *row, "", ""] for row in GRID], ",", "\n,,,,,,\n"),
    "empty column inside": joined([[row[0], "", *row[1:]] for row in GRID], ","),
    "title and parameters": "Homework 3, Sample Student\ndx,0.2\ndt,0.02\nr,0.5\n" + CSV + "Total,36\n",
    "parameters beside": joined(
        [
            [*p, "", *row]
            for p, row in zip(
                [["dx", "0.2"], ["dt", "0.02"], ["r", "0.5"]] + [["", ""]] * 4, GRID, strict=True
            )
        ],
        ",",
    ),
    "parameters as a table": "dx,dt,r\n0.2,0.02,0.5\n\n" + CSV,
    "uneven tabs": "".join(
        "".join(cell + "\t" * (2 if len(cell) < 6 else 1) for cell in row) + "\n" for row in GRID
    ),
    "bar before the values": "".join(f"{row[0]} | {' '.join(row[1:])}\n" for row in GRID),
    "markdown without outer bars": joined([GRID[0], ["---"] * 7, *GRID[1:]], " | "),
    "box drawing": "┌──┬──┐\n" + "".join(f"│ {' │ '.join(row)} │\n├──┼──┤\n" for row in GRID),
    "units": joined([[f"{cell} °C" for cell in row] for row in SLIPPED], "  "),
    "powers of ten": joined(SLIPPED, "  ").replace("0.0016", "1.6 × 10^-3"),
    "decimal commas in a list": joined(GRID, ", ").replace(".", ","),
    "R": joined(
        [
            ["", *(f"[,{i}]" for i in range(1, 7))],
            *([f"[{j}, ]".replace(" ", ""), *row] for j, row in enumerate(SLIPPED, 1)),
        ],
        "   ",
    ),
    "numpy": str(VALUES),
    "numpy repr": "u = " + repr(VALUES),
    "numpy wrapped": np.array2string(VALUES, max_line_width=30),
    "numpy scientific": np.array2string(VALUES, formatter={"float": "{:.4e}".format}),
    "python lists": str(VALUES.tolist()),
    "numpy scalars": "\n".join(str(list(row)) for row in VALUES),
    "a list to a line": "".join(f"t = {t}: {row}\n" for t, row in zip(T, VALUES, strict=True)),
    "a step to a line": "".join(f"Step {j}: {', '.join(row)}\n" for j, row in enumerate(SLIPPED)),
    "a step to a line, spaces": "".join(f"Time step {j}: {' '.join(row)}\n" for j, row in enumerate(SLIPPED)),
    "label above each line": "".join(
        f"t = {t}\n{' '.join(row)}\n\n" for t, row in zip(T, SLIPPED, strict=True)
    ),
    "label above each list": "".join(f"Level {j}:\n{row}\n" for j, row in enumerate(VALUES)),
    "named values": "".join(f"x={X[i]} t={T[j]} u={SLIPPED[j][i]}\n" for j in range(6) for i in range(6)),
    "a table for each level": "".join(
        f"t = {t}\nx,U\n{joined(zip(X, row, strict=True), ',')}\n" for t, row in zip(T, SLIPPED, strict=True)
    ),
    "pandas": FRAME.to_string(),
    "pandas with named axes": FRAME.rename_axis(index="t", columns="x").to_string(),
    "pandas default index": pd.DataFrame(VALUES[:, 1:-1]).to_string() + "\n\n[6 rows x 4 columns]",
    "pandas wrapped": FRAME.to_string(line_width=36),
    "pandas index column": FRAME.reset_index(names="t").to_csv(),
    "pandas html": FRAME.to_html(),
    "matlab": ">> U\n\nU =\n\n" + matlab(VALUES, slice(None)) + "\n>> ",
    "matlab in blocks": f"U =\n\n  Columns 1 through 4\n\n{matlab(VALUES, slice(4))}\n  Columns 5 through 6\n\n{matlab(VALUES, slice(4, 6))}",
    "octave in blocks": f"U =\n\n Columns 1 through 5:\n\n{matlab(VALUES, slice(5))}\n Column 6:\n\n{matlab(VALUES, slice(5, 6))}",
    "matlab with a factor": "U =\n\n   1.0e-01 *\n\n" + matlab(VALUES * 10, slice(None)),
    "matlab source": "U = [" + joined(SLIPPED, " ", ";\n") + "];",
    "latex array": "$$\\begin{array}{c|cccccc}" + joined(GRID, " & ", r" \\ \hline ") + "\\end{array}$$",
    "latex matrix": "U = \\begin{bmatrix}\n" + joined(SLIPPED, " & ", " \\\\\n") + "\\end{bmatrix}",
    "booktabs": "\\begin{table}\\caption{U}\\begin{tabular}{@{}l*{6}{r}@{}}\\toprule\n& \\multicolumn{6}{c}{$x$} \\\\ \\cmidrule(lr){2-7} % 1 & 2\n"
    + joined(GRID, " & ", " \\\\[2pt]\n").replace("0.174", "0{,}174")
    + "\\bottomrule\\end{tabular}\\end{table}",
    "html with spans": "<TABLE><tr><th rowspan=2>t<th colspan=6>x<tr><th>"
    + "<th>".join(X)
    + "<tr><td>"
    + joined(GRID[1:], "<td>", "<tr><td>").replace("0.0016", "1.6&times;10<sup>&minus;3</sup>"),
    "html around plain text": f"<html><body><p>Answer</p><pre>{joined(GRID)}</pre></body></html>",
    "html paragraphs": "<p>" + joined(GRID, "&nbsp;", "<br>") + "</p>",
    "a copy in brief": CSV + "\nThe last level is\n\nx,0.2,0.4,0.6,0.8\nU,0.105,0.251,0.445,0.708\n",
}


@pytest.mark.parametrize("name", TEXTS)
def test_each_way_of_typing_a_table_is_marked_alike(name):
    assessment = marked(TEXTS[name])
    assert (faults(assessment), assessment.score, assessment.concerns) == ({(4, 2): "copying"}, 23.5, ())
    assert not any(cell.excused for cell in assessment.cells)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends_change_nothing(encoding, line_end):
    text = line_end.join(["Température;a;b", "–0,5;20 °C;0·25", "1;2;3"])
    assert rows_read(text.encode(encoding)) == [
        [["Température", "a", "b"], ["–0,5", "20 °C", "0·25"], ["1", "2", "3"]]
    ]


@pytest.mark.parametrize(("form", "line"), [("csv", 4), ("md", 7), ("tex", 6), ("txt", 4)])
def test_a_value_knows_its_line(form, line):
    [table] = read_file("work", FORMATS[form](GRID)).tables
    assert str(table.rows[3][5].place) == f"work, line {line}"


@pytest.mark.parametrize("form", FORMATS)
def test_a_blank_cell_moves_no_neighbour(form):
    assessment = marked(FORMATS[form](labelled(changed({(2, 3): "", (4, 5): "-"}))))
    assert faults(assessment) == {(2, 3): "missing", (4, 5): "missing"}


def test_a_short_row_that_cannot_be_lined_up_is_held_and_not_charged():
    assessment = marked(joined(labelled(KEY)).replace("0.174 ", ""))
    assert "slip" not in {cell.verdict for cell in assessment.cells}
    assert "column is uncertain" in str(assessment.concerns[0])


def test_working_and_prose_hold_no_table():
    assert rows_read("when $i=1, j=0$\n\n$$U_{1,1} = 0.5(0) + 0.5(0.0256) = 0.0128$$\nPage 1 of 2\n") == []


@given(
    st.lists(
        st.lists(st.decimals(-99, 99, places=3).map(str), min_size=4, max_size=4), min_size=2, max_size=6
    ),
    st.sampled_from(["csv", "tsv", "md", "html", "txt"]),
)
def test_any_grid_of_numbers_reads_back(grid, form):
    assert rows_read(FORMATS[form](grid)) == [grid]


PIECES = [
    *'01.,;|\t\n []&-=$"',
    "\\\\",
    "\\begin{array}{c}",
    "\\end{array}",
    "<table>",
    "<td>",
    "<tr>",
    "t=",
    "Columns 1",
    "Column 2",
    "1.0e+02 *",
    "0.25",
    "x",
]


@given(st.lists(st.sampled_from(PIECES), max_size=60).map("".join))
def test_any_text_gives_rectangular_tables_or_a_reason(text):
    with contextlib.suppress(UnreadableError):
        assert all(len({len(row) for row in table}) == 1 for table in rows_read(to_bytes(text)))


def test_ditto_marks_in_the_ends_open_no_quotation():
    assert (
        marked(joined([*GRID[:2], *([row[0], '"', *row[2:-1], '"'] for row in GRID[2:])], ",")).score == 23.5
    )


def test_a_detached_minus_and_a_mixed_number_stay_whole_in_wide_columns():
    assert rows_read("0    - 0.5    1 3/4\n1    $-$0.25   2") == [
        [["0", "- 0.5", "1 3/4"], ["1", "$-$0.25", "2"]]
    ]


def test_one_column_with_decimal_commas_is_not_two():
    assert rows_read("1\n0,8\n0,65\n0,54\n") == [[["1"], ["0,8"], ["0,65"], ["0,54"]]]
    assert rows_read("0,10\n1,8\n2,7\n") == [[["0", "10"], ["1", "8"], ["2", "7"]]]


def test_output_that_pandas_cut_short_is_held():
    assert "cut short" in str(marked(FRAME.to_string(max_cols=4)).concerns[0])


def test_rows_that_are_shorter_than_the_first_are_not_charged_for_their_place():
    assessment = marked(
        joined([*labelled(KEY)[:2], *([t, *row[1:-1]] for t, row in zip(T[1:], KEY[1:], strict=True))])
    )
    assert assessment.concerns or assessment.score == 24
