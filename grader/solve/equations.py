"""Builds a block from one equation for each named column."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from grader.solve.block import Block, Call, Rule

Cited = tuple[str, int]
"""A column, and how many rows back it stands: 0 for the row that is being worked out."""


@dataclass(frozen=True)
class Equation:
    """A cell is its weighted cells, plus a constant, plus `factor * function(at, *inputs)`."""

    weights: Mapping[Cited, float] = field(default_factory=dict)
    inputs: Sequence[Cited] = ()
    function: Callable[..., float] | None = None
    written: Callable[..., str] = str
    factor: float = 1
    slack: float = 0
    constant: float = 0


Equations = Mapping[str, Equation]


def block_from(equations: Equations, names: Sequence[str], memory: int, at: float = 0) -> Block:
    """A column that has no equation holds 0."""
    size, index = len(names), {name: i for i, name in enumerate(names)}
    weights, constants, calls = np.zeros((size, memory + 1, size)), np.zeros(size), {}
    for name, one in equations.items():
        constants[i := index[name]] = one.constant
        for (cited, back), weight in one.weights.items():
            weights[i, memory - back, index[cited]] += weight
        if one.function:
            inputs = tuple((index[cited], back) for cited, back in one.inputs)
            calls[i] = Call(inputs, one.function, one.written, one.factor, one.slack)
    rule = Rule(np.eye(size) - weights[:, memory], weights[:, :memory].reshape(size, -1), calls)
    return Block(rule, constants, at)


def first_row(block: Block) -> np.ndarray:
    """What a block gives that has no row before it."""
    nothing = np.zeros(block.rule.b.shape[1])
    block.raise_if_undefined(nothing)
    return block.advance(nothing)
