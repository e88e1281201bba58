"""How a formula comes out on a calculator that is set wrongly, or with the wrong key pressed."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

from grader.rubric import Formula

_MISTAKES = {
    ("degrees", "Degrees for radians", "Your calculator took angles in degrees. They are in radians here."): {
        **{name: f"{name}(pi/180*({{}}))" for name in ("sin", "cos", "tan")},
        **{name: f"180/pi*{name}({{}})" for name in ("asin", "acos", "atan")},
    },
    (
        "wrong_logarithm",
        "The wrong logarithm",
        "You took logarithms to base 10, where natural ones are meant.",
    ): {
        "log": "log10({})",
        "ln": "log10({})",
    },
    ("wrong_logarithm", "The wrong logarithm", "You took natural logarithms, where base 10 is meant."): {
        "log10": "log({})"
    },
}


def calculator_mistakes(
    formulas: Iterable[Formula],
) -> Iterator[tuple[str, str, Callable[[Formula], Formula], str]]:
    """Those that these formulas allow: each as its name, its title, what it does to one, and a sentence."""
    used = {name for formula in formulas for name in formula.functions}
    for (name, title, why), forms in _MISTAKES.items():
        if used & forms.keys():
            yield name, title, partial(Formula.rewritten, forms=forms), why
