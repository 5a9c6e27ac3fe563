"""A formula as a tree, with numbers and variables for leaves."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.formulas.operations import OPERATIONS


@dataclass(frozen=True)
class Number:
    value: float


@dataclass(frozen=True)
class Variable:
    axis: int


@dataclass(frozen=True)
class Call:
    name: str  # a key of OPERATIONS
    arguments: tuple["Node", ...]


Node = Number | Variable | Call


def call(name: str, *arguments: Node) -> Node:
    """The node for an operation, which is its value if the arguments are all numbers."""
    node = Call(name, arguments)
    if not all(isinstance(argument, Number) for argument in arguments):
        return node
    with np.errstate(all="ignore"):
        return Number(float(values(node, [])))


def values(node: Node, coordinates: Sequence[Floats]) -> Floats:
    """The values at points that are given as one array an axis. The arrays broadcast."""
    if isinstance(node, Number):
        return np.array(node.value)
    if isinstance(node, Variable):
        return coordinates[node.axis]
    return OPERATIONS[node.name].values(*[values(argument, coordinates) for argument in node.arguments])


def nodes(root: Node) -> Iterator[Node]:
    """The root and all that is below it."""
    waiting = [root]
    while waiting:
        node = waiting.pop()
        yield node
        if isinstance(node, Call):
            waiting.extend(node.arguments)


def axes_of(root: Node) -> set[int]:
    """The axes of the variables that occur."""
    return {node.axis for node in nodes(root) if isinstance(node, Variable)}


def cost_of(root: Node) -> int:
    """The work of evaluating it at one point, in additions."""
    return sum(OPERATIONS[node.name].cost for node in nodes(root) if isinstance(node, Call))
