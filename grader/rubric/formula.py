"""Formulas in a rubric: parsed by `ast`, checked against a short list of operations, never run as code."""

import ast
import math
import operator
import warnings
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from grader.errors import RubricError

MAX_LENGTH = 1000
MAX_DEPTH = 100

_CONSTANTS = {"pi": math.pi, "e": math.e}
_ALIASES = {"r": "x", "x": "t"}  # Each only where it is no variable itself.
_FUNCTIONS: dict[str, Callable[..., float]] = {
    "sin": math.sin,
    "cos": math.cos,
    "tan": math.tan,
    "exp": math.exp,
    "log": math.log,
    "sqrt": math.sqrt,
    "abs": abs,
    "min": min,
    "max": max,
}
_OPERATORS: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,  # On floats, so a tower of powers overflows at once instead of filling memory.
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

_Evaluate = Callable[[Mapping[str, float]], float]


class FormulaError(RubricError, ValueError):
    """A formula is malformed, or has no value at some point."""


@dataclass(frozen=True)
class Formula:
    text: str
    variables: frozenset[str]
    key: str = field(compare=False)
    _evaluate: _Evaluate = field(compare=False, repr=False)

    @classmethod
    def parse(cls, text: str, allowed: Collection[str] = (), key: str = "") -> "Formula":
        """A formula in the `allowed` variables; `key` names it if it later fails to evaluate."""
        if len(text) > MAX_LENGTH:
            raise FormulaError(f"the formula is longer than {MAX_LENGTH} characters")
        try:
            with warnings.catch_warnings(action="ignore"):
                tree = ast.parse(text.translate(_SPELLINGS).strip(), mode="eval")
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise FormulaError(
                f'"{text}" is not a formula; check the brackets, and write 2*x for 2x and 0.5 for 0,5'
            ) from None
        compiler = _Compiler(allowed)
        evaluate = compiler.compile(tree.body, 0)
        return cls(text, frozenset(compiler.used), key, evaluate)

    def __call__(self, **values: float) -> float:
        try:
            result = float(self._evaluate(values))
        except (ArithmeticError, ValueError):
            result = math.nan
        if math.isfinite(result):
            return result
        point = ", ".join(f"{name} = {values[name]:g}" for name in sorted(self.variables))
        key = f"{self.key}: " if self.key else ""
        raise FormulaError(f'{key}"{self.text}" has no finite value' + (f" at {point}" if point else ""))

    def __reduce__(self) -> tuple[Any, ...]:
        return Formula.parse, (self.text, self.variables, self.key)


class _Compiler:
    """Turns the permitted nodes of a syntax tree into nested closures."""

    def __init__(self, allowed: Collection[str]) -> None:
        self.allowed = allowed
        self.used: set[str] = set()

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
            case ast.Call(func=ast.Name(id=name), args=args, keywords=[]) if name in _FUNCTIONS:
                several = name in ("min", "max")
                if not args or (len(args) > 1) != several:
                    raise FormulaError(f"{name} takes {'two values or more' if several else 'one value'}")
                return apply(_FUNCTIONS[name], *args)
        raise FormulaError(
            f'"{ast.unparse(node)}" cannot be used; a formula may hold + - * / ^, brackets, comparisons, '
            f'"a if c else b" and {" ".join(_FUNCTIONS)}'
        )

    def _name(self, written: str) -> _Evaluate:
        if written in _CONSTANTS:
            return lambda _: _CONSTANTS[written]
        name = written if written in self.allowed else _ALIASES.get(written, written)
        if name not in self.allowed:
            known = ", ".join([*self.allowed, *_CONSTANTS])
            raise FormulaError(f'the name "{written}" is not known here; this formula may use {known}')
        self.used.add(name)
        return operator.itemgetter(name)
