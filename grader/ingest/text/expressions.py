"""One side of an equation in the working: its grammar, and its value for given numbers."""

import math
import operator
import re
from collections.abc import Callable
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Literal

from grader.frozen import frozen

if TYPE_CHECKING:
    from lark import Lark

MAX_LENGTH = 300
MAX_DEPTH = 20

_GRAMMAR = r"""
?sum: product | sum "+" product -> add | sum "-" product -> sub
?product: signed | product "*" signed -> mul | product "/" signed -> div | product power -> mul
?signed: power | "-" signed -> neg | "+" signed
?power: atom | atom "^" exponent -> pow
?exponent: atom | "-" atom -> neg
?atom: NUMBER | CELL | NAME | group | "\\frac" group group -> div
?group: "(" sum ")" | "[" sum "]" | "{" sum "}"

NUMBER: /(\d+\.?\d*|\.\d+)([eE][-+]?\d+|\s*\*\s*10\^(\{-?\d+\}|-?\d+))?/
CELL.2: /[A-Za-zθφ](_(\{[^{}]{1,12}\}|\d+|\w)(\^(\{[^{}]{1,12}\}|\d+|\w))?|\^(\{[^{}]{1,12}\}|\w)_(\{[^{}]{1,12}\}|\w)|\[[^\[\]]{1,9}\]\[[^\[\]]{1,9}\]|[(\[][^()\[\],]{1,9},[^()\[\],]{1,9}[)\]])|[yY](\([\d.]+\)|\d+(?![\d.]))|[UuTw]\d\d(?![\d.])/
NAME: /(Δ|d)[xtr]|[A-Za-zα-ω]/
%ignore " "
"""  # noqa: E501
_OPERATIONS: dict[str, Callable[..., float]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": operator.truediv,
    "pow": math.pow,
}


@frozen
class Token:
    kind: Literal["number", "cell", "name", "operation"]
    text: str
    start: int = 0
    end: int = 0
    value: float = 0

    @property
    def indices(self) -> tuple[str, ...]:
        """Of a cell, as written: a subscript comes before a superscript."""
        body = self.text[1:]
        if body.startswith("^"):
            raised, _, lowered = body[1:].partition("_")
            body = f"{lowered},{raised}"
        parts = [part.replace(" ", "") for part in re.split(r"[_^{}()\[\],;]+", body) if part.strip()]
        if (
            len(parts) == 1
            and self.text[0] not in "yY"
            and (pair := re.fullmatch(r"(\d+)\.(\d+)|(\d)(\d)|(i[-+]?\d?)(j[-+]?\d?)", parts[0]))
        ):
            return tuple(part for part in pair.groups() if part)
        return tuple(parts)


@frozen
class Expression:
    text: str
    tokens: tuple[Token, ...] = ()
    """In postfix order; empty if the text could not be parsed."""

    def of_kind(self, kind: str) -> list[Token]:
        return [token for token in self.tokens if token.kind == kind]

    def evaluate(self, lookup: Callable[[Token], float] = lambda _: math.nan) -> float:
        """`lookup` gives the cells and names. The result is NaN where there is no value."""
        stack: list[float] = []
        for token in self.tokens:
            if token.kind != "operation":
                stack.append(token.value if token.kind == "number" else lookup(token))
            elif token.text == "neg":
                stack[-1] = -stack[-1]
            else:
                right = stack.pop()
                try:
                    stack[-1] = _OPERATIONS[token.text](stack[-1], right)
                except (ArithmeticError, ValueError):
                    return math.nan
        return stack[0] if stack else math.nan


@cache
def _parser() -> "Lark":
    from lark import Lark

    return Lark(_GRAMMAR, start="sum", parser="lalr")


@lru_cache(maxsize=4096)
def parse_expression(text: str) -> Expression:
    from lark import LarkError, Tree

    depth = deepest = 0
    for character in text[: MAX_LENGTH + 1]:
        depth += (character in "([{") - (character in ")]}")
        deepest = max(deepest, depth)
    if len(text) > MAX_LENGTH or deepest > MAX_DEPTH or depth:
        return Expression(text[:MAX_LENGTH])
    try:
        pending = [_parser().parse(text)]
    except LarkError:
        return Expression(text)
    tokens = []
    while pending:  # Root, right, left; which backwards is postfix order.
        node = pending.pop()
        if isinstance(node, Tree):
            tokens.append(Token("operation", str(node.data)))
            pending += node.children  # type: ignore[arg-type]
        else:
            tokens.append(
                Token(
                    node.type.lower(),
                    str(node),
                    node.start_pos,
                    node.end_pos,
                    _value(node) if node.type == "NUMBER" else 0,
                )
            )
    return Expression(text, tuple(reversed(tokens)))


def _value(text: str) -> float:
    digits, _, power = re.sub(r"[ {}]", "", text).partition("*10^")
    return min(float(f"{digits}e{power or 0}" if "e" not in digits.lower() else digits), 1e300)
