"""Calling the user's function on boxes, and what its values say about each box."""

from collections.abc import Callable, Sequence
from math import prod
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from core.approximation.rule import AxisRule
from core.approximation.stacks import along, along_all
from core.arrays import Floats, as_floats
from core.cancelling import checkpoint
from core.compiled import kernel

Function = Callable[[Floats], ArrayLike]

BLOCK = 2**15  # points a call: enough to hide Python's cost, few enough to stay in the cache
INSET = 2.0**-52  # edge nodes sit just inside, so a jump on a dyadic line is in neither neighbour
FINEST_PATCH = 46  # the depth of a side that still dwarfs INSET
LARGEST = 1e100  # squares must not overflow


class Summary(NamedTuple):
    """Stacks with one column a box."""

    polynomial: Floats  # the least-squares fit on the box
    leftover: Floats  # (1, boxes) the mean square of its residual
    surprise: Floats  # (d, boxes) the worst surprise on an edge: large along an axis that the nodes do not resolve
    values: Floats  # at the nodes; no rows unless asked for


def sample(function: Function, rule: Sequence[AxisRule], lower: Floats, width: Floats, keep_values: bool) -> Summary:
    """Sample the boxes with these (boxes, d) corners and sides."""
    sizes = [len(axis.nodes) for axis in rule]
    fit = [axis.fit for axis in rule]
    heights = prod(map(len, fit)), 1, len(rule), prod(sizes) * keep_values
    summary = Summary(*(np.zeros((height, len(lower))) for height in heights))
    stride = max(1, BLOCK // prod(sizes))
    for start in range(0, len(lower), stride):
        checkpoint()
        block = slice(start, start + stride)
        count = len(lower[block])
        points = np.empty((prod(sizes) * count, len(rule)))
        for a, axis in enumerate(rule):
            _place(axis.nodes, lower[block], width[block], a, points.reshape(prod(sizes[:a]), sizes[a], -1))
        values = evaluate(function, points).reshape(-1, count)
        summary.polynomial[:, block] = polynomial = along_all(fit, values)
        residual = along_all([axis.basis for axis in rule], polynomial)
        residual -= values
        for a, axis in enumerate(rule):
            _raise_to_largest(along(axis.surprise, residual, prod(sizes[:a])), summary.surprise[a, block])
        residual *= residual
        summary.leftover[:, block] = along_all([axis.weights for axis in rule], residual)
        if keep_values:
            summary.values[:, block] = values
    return summary


def evaluate(function: Function, points: Floats) -> Floats:
    """The function's values at the points, checked."""
    values = as_floats(function(points), "What the function returns")
    if values.shape != (len(points),):
        raise ValueError(
            f"The function must return shape (n,), one value a point; for points of shape {points.shape} it returned "
            f"shape {values.shape}. Write it with columns, such as points[:, 0]."
        )
    if not -LARGEST < values.min() <= values.max() < LARGEST:
        bad = np.argmin(np.abs(values) < LARGEST)
        where = ", ".join(f"{x:.6g}" for x in points[bad].round(12))
        value = "NaN" if np.isnan(values[bad]) else "infinity" if np.isinf(values[bad]) else f"{values[bad]:g}"
        raise ValueError(
            f"The function returned {value} at the point ({where}). "
            f"Make it finite, and smaller than {LARGEST:g} in size, on the whole unit cube."
        )
    return values


@kernel
def _place(nodes: Floats, lower: Floats, width: Floats, axis: int, points: Floats) -> None:
    """Fill in one coordinate. `points` is (nodes before, nodes of this axis, nodes after * boxes * d)."""
    count, d = lower.shape
    ticks = np.empty(count)
    for i in range(len(nodes)):
        for box in range(count):
            side = width[box, axis]
            ticks[box] = lower[box, axis] + min(max(nodes[i] * side, INSET), side - INSET)
        for a in range(len(points)):
            for start in range(axis, points.shape[2], count * d):
                for box in range(count):
                    points[a, i, np.uint64(start + box * d)] = ticks[box]


@kernel
def _raise_to_largest(stack: Floats, largest: Floats) -> None:
    for i in range(len(stack)):
        for j in range(len(largest)):
            largest[j] = max(largest[j], abs(stack[i, j]))
