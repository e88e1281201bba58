"""The least that a grader could do, to time ours against: `python bare.py KEY.csv CLASS REPORTS`."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from jinja2 import Template

_PAGE = Template(
    "<h1>{{ name }}: {{ score }}</h1><table>{% for row in rows %}<tr>{% for value, right in row %}"
    "<td class={{ 'right' if right else 'wrong' }}>{{ value }}</td>{% endfor %}</tr>{% endfor %}</table>",
    autoescape=True,
)


def main(key: Path, submissions: Path, reports: Path) -> None:
    reference = pd.read_csv(key, index_col=0).to_numpy()
    reports.mkdir(exist_ok=True)
    for path in submissions.iterdir():
        values = pd.read_csv(path, index_col=0).to_numpy()
        right = np.isclose(values, reference, atol=1e-4)
        rows = map(zip, values.tolist(), right.tolist())
        (reports / f"{path.stem}.html").write_text(_PAGE.render(name=path.stem, score=right.sum(), rows=rows))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
