"""Problems whose rows are counted, not timed: roots, linear systems, and any rule of the instructor's own."""

from typing import Annotated, ClassVar, Literal

from pydantic import PlainValidator

from grader.rubric.fields import Numbers, Rows, by_name, formula, formula_of, numbers
from grader.rubric.formula import Formula, with_earlier
from grader.rubric.problems.base import Problem, Schemes
from grader.rubric.sections import MAX_UNKNOWNS, Method

MAX_ITERATIONS = 1000
SWEEPS: Schemes = {"jacobi": (), "gauss-seidel": (), "sor": ("omega",)}


def check_length(method: Method) -> None:
    method.needs_one_of("steps", "until", "method: ")
    if (method.steps or 0) > MAX_ITERATIONS:
        raise ValueError(f"method.steps: the limit is {MAX_ITERATIONS:,}")


class _Iteration(Problem):
    METHOD_KEYS = ("steps", "until")

    def check(self, method: Method) -> None:
        check_length(method)


class RootProblem(_Iteration):
    SCHEMES: ClassVar[Schemes] = dict.fromkeys(
        ("bisection", "false-position", "newton", "secant", "fixed-point"), ()
    )

    equation: Literal["root"]
    f: Annotated[Formula | None, formula_of("x", key="problem.f")] = None
    g: Annotated[Formula | None, formula_of("x", key="problem.g")] = None
    initial: Numbers

    def check(self, method: Method) -> None:
        super().check(method)
        scheme = method.scheme
        if scheme == "fixed-point" and self.g is None:
            raise ValueError('problem.g: is missing; "fixed-point" repeats x = g(x)')
        if scheme != "fixed-point" and (self.g or self.f is None):
            fault = 'g: is only for "fixed-point"' if self.g else "f: is missing"
            raise ValueError(f'problem.{fault}; "{scheme}" solves f(x) = 0')
        if scheme in ("newton", "fixed-point"):
            if len(self.initial) != 1:
                raise ValueError(f'problem.initial: must be one number for "{scheme}"')
        elif len(self.initial) != 2 or self.initial[0] == self.initial[1]:
            raise ValueError(f'problem.initial: must be two different numbers for "{scheme}", such as [1, 2]')


class LinearProblem(_Iteration):
    SCHEMES: ClassVar[Schemes] = SWEEPS

    equation: Literal["linear"]
    matrix: Rows
    right_side: Numbers
    initial: Numbers = (0,)

    def check(self, method: Method) -> None:
        super().check(method)
        size = len(self.matrix)
        if not 2 <= size <= MAX_UNKNOWNS or any(len(row) != size for row in self.matrix):
            raise ValueError(f"problem.matrix: must be square, with 2 to {MAX_UNKNOWNS} rows")
        if len(self.right_side) != size:
            raise ValueError(f"problem.right_side: must list {size} values, one for each row of the matrix")
        if len(self.initial) not in (1, size):
            raise ValueError(f"problem.initial: must be one number, or list {size} values")
        if zeros := [n for n, row in enumerate(self.matrix) if not row[n]]:
            raise ValueError(
                f"problem.matrix: row {zeros[0] + 1} has 0 on the diagonal; reorder the equations"
            )


def _rules(value: object) -> dict[str, Formula]:
    names = list(value) if isinstance(value, dict) else []
    if "n" in names:
        raise ValueError("n is the number of the row, so give that column another name")
    allowed = ["n", *with_earlier(names[:MAX_UNKNOWNS])]
    return by_name(
        value, lambda name, text: formula(text, *allowed, key=f"problem.rule.{name}"), MAX_UNKNOWNS
    )


class RecurrenceProblem(_Iteration):
    SCHEMES: ClassVar[Schemes] = {"": ()}

    equation: Literal["recurrence"]
    initial: Annotated[
        dict[str, tuple[float, ...]],
        PlainValidator(lambda value: by_name(value, lambda _, first: numbers(first), MAX_UNKNOWNS)),
    ]
    rule: Annotated[dict[str, Formula], PlainValidator(_rules)]

    def check(self, method: Method) -> None:
        super().check(method)
        for name, values in self.initial.items():
            if name not in self.rule:
                raise ValueError(f"problem.rule.{name}: is missing; each column in initial needs a rule")
            if len(values) > MAX_ITERATIONS:
                raise ValueError(f"problem.initial.{name}: the limit is {MAX_ITERATIONS:,} values")
