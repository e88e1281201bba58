"""An ordinary differential equation, or a system of them, from its initial values."""

from typing import Annotated, ClassVar, Literal

from pydantic import PlainValidator

from grader.rubric.fields import Number, by_name, formula, number
from grader.rubric.formula import Formula
from grader.rubric.problems.base import ProblemInTime, Schemes
from grader.rubric.sections import Method

MAX_EQUATIONS = 12
MAX_VALUES = 10_000
"""Steps times unknowns, for all but forward Euler on one equation."""
_HIGHEST_ORDER = {"taylor": 8, "adams-bashforth": 5}
_ONE_STEP = ("explicit", "implicit", "heun", "midpoint", "ralston", "rk4")


def _formulas(value: object, key: str, *variables: str) -> dict[str, Formula]:
    if not isinstance(value, dict):
        return {"y": formula(value, *variables, key=key)}
    return by_name(value, lambda name, text: formula(text, *variables, key=f"{key}.{name}"), MAX_EQUATIONS)


def _rates(value: object) -> dict[str, Formula]:
    if isinstance(value, dict) and "t" in value:
        raise ValueError("t is the time, so give that unknown another name")
    return _formulas(value, "problem.rate", "t", *(value if isinstance(value, dict) else "y"))


def _initial(value: object) -> dict[str, float]:
    if isinstance(value, dict):
        return by_name(value, lambda _, one: number(one), MAX_EQUATIONS)
    return {"y": number(value)}


class OdeProblem(ProblemInTime):
    SCHEMES: ClassVar[Schemes] = dict.fromkeys(_ONE_STEP, ()) | {
        "heun": ("corrections",),
        "runge-kutta": ("tableau",),
        "taylor": ("order",),
        "adams": ("starter", "corrections"),
        "adams-bashforth": ("starter", "order"),
        "milne": ("starter", "corrections"),
    }

    equation: Literal["ode"]
    rate: Annotated[dict[str, Formula], PlainValidator(_rates)]
    initial: Annotated[dict[str, float], PlainValidator(_initial)]
    start: Number = 0
    exact: Annotated[
        dict[str, Formula] | None, PlainValidator(lambda v: _formulas(v, "problem.exact", "t"))
    ] = None

    @property
    def first_time(self) -> float:
        return self.start

    def node_count(self, method: Method) -> int:
        return len(self.rate)

    def starting_steps(self, method: Method) -> int:
        """How many steps must be taken before a multistep scheme can take its first."""
        return {"adams": 4, "milne": 4, "adams-bashforth": method.order or 1}.get(method.scheme, 1) - 1

    def check_keys(self, method: Method) -> None:
        words = set(method.scheme.lower().replace("-", " ").replace("_", " ").split())
        if words & {"modified", "improved"}:
            raise ValueError(
                f'method.scheme: {method.scheme!r} means "heun" in some books and "midpoint" in others. '
                'Write "heun" for the mean of the slopes at both ends, or "midpoint" for the slope halfway'
            )
        super().check_keys(method)

    def check(self, method: Method) -> None:
        super().check(method)
        names = ", ".join(self.rate)
        if self.initial.keys() != self.rate.keys():
            example = ", ".join(f"{name} = 0" for name in self.rate)
            raise ValueError(
                f"problem.initial: needs a value for each of {names} alone, as in {{ {example} }}"
            )
        if self.exact and not self.exact.keys() <= self.rate.keys():
            raise ValueError(f"problem.exact: must be a table whose names are among {names}")
        if (method.order or 0) > (highest := _HIGHEST_ORDER.get(method.scheme, 0)):
            raise ValueError(f'method.order: the limit for "{method.scheme}" is {highest}')
        is_plain = method.scheme == "explicit" and len(self.rate) == 1
        if not is_plain and self.step_count(method) * len(self.rate) > MAX_VALUES:
            key = "steps" if method.steps else "end_time"
            raise ValueError(f"method.{key}: the limit for this scheme is {MAX_VALUES:,} values")
        if self.step_count(method) <= (needed := self.starting_steps(method)):
            raise ValueError(f'method.steps: the first {needed} only start "{method.scheme}"; ask for more')
        self._check_starter(method)

    def starting_values(self, method: Method) -> dict[str, tuple[float, ...]] | None:
        """Those that the rubric lists, after the initial ones, with which a list may begin."""
        if method.starter is None or isinstance(method.starter, str):
            return None
        lists = (
            method.starter if isinstance(method.starter, dict) else {next(iter(self.rate)): method.starter}
        )
        whole = self.starting_steps(method) + 1
        return {
            name: values[len(values) == whole and values[0] == self.initial.get(name) :]
            for name, values in lists.items()
        }

    def _check_starter(self, method: Method) -> None:
        needed = self.starting_steps(method)
        if (lists := self.starting_values(method)) is not None:
            if lists.keys() != self.rate.keys() or any(len(values) != needed for values in lists.values()):
                shape = ", as a table with a list for each unknown" if len(self.rate) > 1 else ""
                raise ValueError(
                    f"method.starter: must list the {needed} values after the initial one{shape}"
                )
        elif method.starter == "exact" and (self.exact or {}).keys() != self.rate.keys():
            raise ValueError('method.starter: "exact" needs problem.exact, for every unknown')
        elif method.starter not in (None, "exact", *_ONE_STEP):
            schemes = ", ".join(map(repr, (*_ONE_STEP, "exact")))
            raise ValueError(f"method.starter: must be {schemes} or a list of values")
