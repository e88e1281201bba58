"""Formulas in a rubric: parsed by `ast`, checked against a short list of operations, never run as code."""

import ast
import math
import operator
import warnings
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any

from grader.errors import RubricError
from grader.rubric.power_series import ON_SERIES, Operand, PowerSeries

MAX_LENGTH = 1000
MAX_DEPTH = 100
MAX_BACK = 10
"""How many rows back a formula may look."""

_CONSTANTS = {"pi": math.pi, "e": math.e}
_ALIASES = {"r": "x", "x": "t"}  # Each only where it is no variable itself.
_NAMED_AS_IN_MATH = "sin cos tan asin acos atan sinh cosh tanh exp log log10 sqrt"
FUNCTIONS: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in _NAMED_AS_IN_MATH.split()},
    "ln": math.log,
    "abs": abs,
    "min": min,
    "max": max,
}
_OPERATORS: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.And: all,
    ast.Or: any,
}
_SPELLINGS = str.maketrans({"^": "**", "−": "-", "–": "-", "×": "*", "·": "*", "π": "pi", "\n": " "})

_Evaluate = Callable[[Mapping[str, Any]], Any]
_Functions = Mapping[str, Callable[..., Any]]


class FormulaError(RubricError, ValueError):
    """A formula is malformed, or has no value at some point."""


@dataclass(frozen=True)
class Formula:
    text: str
    variables: frozenset[str]
    """One that stands in an earlier row is spelt as it is written: `x[-1]`."""
    key: str = field(compare=False)
    functions: frozenset[str] = field(compare=False)
    _evaluate: _Evaluate = field(compare=False, repr=False)

    @classmethod
    def parse(
        cls, text: str, allowed: Collection[str] = (), key: str = "", meanings: _Functions | None = None
    ) -> "Formula":
        """A formula in the `allowed` variables; `key` names it if it later fails to evaluate."""
        if len(text) > MAX_LENGTH:
            raise FormulaError(f"the formula is longer than {MAX_LENGTH} characters")
        compiler = _Compiler(allowed, meanings or {})
        evaluate = compiler.compile(_tree(text), 0)
        return cls(text, frozenset(compiler.used), key, frozenset(compiler.called), evaluate)

    def __call__(self, /, **values: float) -> float:
        try:
            result = float(self._evaluate(values))
        except (ArithmeticError, ValueError):
            result = math.nan
        if math.isfinite(result):
            return result
        raise self._undefined("value", values)

    def rewritten(self, forms: Mapping[str, str]) -> "Formula":
        """With each call of some functions put into another form, which has `{}` for the argument."""

        class Rewriter(ast.NodeTransformer):
            def visit_Call(self, call: ast.Call) -> ast.AST:
                self.generic_visit(call)
                form = forms.get(ast.unparse(call.func))
                return _tree(form.format(ast.unparse(call.args[0]))) if form else call

        return Formula.parse(ast.unparse(Rewriter().visit(_tree(self.text))), self.variables, self.key)

    def expanded(self, along: PowerSeries, values: Mapping[str, Operand]) -> PowerSeries:
        """As a series with as many terms as `along`, where its variables are such series."""
        try:
            result = along.like(self._on_series._evaluate(values))
        except (ArithmeticError, ValueError):
            result = along.like(math.nan)
        if all(map(math.isfinite, result.terms)):
            return result
        raise self._undefined("derivative", values)

    @cached_property
    def _on_series(self) -> "Formula":
        return Formula.parse(self.text, self.variables, self.key, ON_SERIES)

    def _undefined(self, what: str, values: Mapping[str, Operand]) -> FormulaError:
        point = ", ".join(f"{name} = {float(values[name]):g}" for name in sorted(self.variables))
        key = f"{self.key}: " if self.key else ""
        return FormulaError(f'{key}"{self.text}" has no finite {what}' + (f" at {point}" if point else ""))

    def __reduce__(self) -> tuple[Any, ...]:
        return Formula.parse, (self.text, self.variables, self.key)


def _tree(text: str) -> ast.expr:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text.translate(_SPELLINGS).strip(), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise FormulaError(
            f'"{text}" is not a formula; check the brackets, and write 2*x for 2x and 0.5 for 0,5'
        ) from None


def with_earlier(names: Collection[str]) -> dict[str, tuple[str, int]]:
    """Each way to cite these columns, with the column and how many rows back it stands."""
    return {
        f"{name}[-{back}]" if back else name: (name, back) for back in range(MAX_BACK + 1) for name in names
    }


class _Compiler:
    """Turns the permitted nodes of a syntax tree into nested closures."""

    def __init__(self, allowed: Collection[str], meanings: _Functions) -> None:
        self.allowed = allowed
        # On floats, a tower of powers overflows at once instead of filling memory.
        self.functions = {**FUNCTIONS, "^": math.pow, **meanings}
        self.used: set[str] = set()
        self.called: set[str] = set()

    def compile(self, node: ast.expr, depth: int) -> _Evaluate:
        if depth > MAX_DEPTH:
            raise FormulaError(f"the formula is nested more than {MAX_DEPTH} deep")

        def parts(*nodes: ast.expr) -> list[_Evaluate]:
            return [self.compile(child, depth + 1) for child in nodes]

        def apply(function: Callable[..., float], *nodes: ast.expr) -> _Evaluate:
            arguments = parts(*nodes)
            return lambda values: function(*[argument(values) for argument in arguments])

        match node:
            case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
                return lambda _: float(number)
            case ast.Name(id=name):
                return self._name(name)
            case ast.Subscript(value=ast.Name(id=name)) if f"{name}[-1]" in self.allowed:
                if (cited := ast.unparse(node)) not in self.allowed:
                    raise FormulaError(f'"{cited}" cannot be used; write {name}[-1] to {name}[-{MAX_BACK}]')
                return self._name(cited)
            case ast.BinOp(left=left, op=ast.Pow(), right=right):
                return apply(self.functions["^"], left, right)
            case ast.UnaryOp(op=sign, operand=operand) if type(sign) in _OPERATORS:
                return apply(_OPERATORS[type(sign)], operand)
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                return apply(_OPERATORS[type(op)], left, right)
            case ast.BoolOp(op=junction, values=operands):
                join, terms = _OPERATORS[type(junction)], parts(*operands)
                return lambda values: join(term(values) for term in terms)
            case ast.Compare(left=left, ops=ops, comparators=rest) if all(type(o) in _OPERATORS for o in ops):
                tests, sides = [_OPERATORS[type(o)] for o in ops], parts(left, *rest)
                return lambda values: all(
                    test(*pair)
                    for test, pair in zip(tests, pairwise(side(values) for side in sides), strict=True)
                )
            case ast.IfExp(test=test, body=body, orelse=orelse):
                condition, then, otherwise = parts(test, body, orelse)
                return lambda values: then(values) if condition(values) else otherwise(values)
            case ast.Call(func=ast.Name(id=name), args=args, keywords=[]) if name in FUNCTIONS:
                several = name in ("min", "max")
                if not args or (len(args) > 1) != several:
                    raise FormulaError(f"{name} takes {'two values or more' if several else 'one value'}")
                self.called.add(name)
                return apply(self.functions[name], *args)
        raise FormulaError(
            f'"{ast.unparse(node)}" cannot be used; a formula may hold + - * / ^, brackets, comparisons, '
            f'"a if c else b" and {" ".join(FUNCTIONS)}'
        )

    def _name(self, written: str) -> _Evaluate:
        if written in _CONSTANTS and written not in self.allowed:
            return lambda _: _CONSTANTS[written]
        name = written if written in self.allowed else _ALIASES.get(written, written)
        if name not in self.allowed:
            known = ", ".join(name for name in (*self.allowed, *_CONSTANTS) if "[" not in name)
            raise FormulaError(f'the name "{written}" is not known here; this formula may use {known}')
        self.used.add(name)
        return operator.itemgetter(name)
