"""From the moments of the finest cells to those of every rectangle.

A slab holds the raw moments, sums of prod_l Q_{j_l} for j <= 2 r*, of all the rectangles that share one
interval of the first axis: slab[j, rectangle]. A parent's moments are a linear map of its halves'. The
first axis is climbed depth first, so only one slab a level is alive, and each is reduced to the sums of
Phi and Phi^2 as soon as it is complete.
"""

import math
import threading
from functools import reduce
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache, cached
from scipy import sparse

from core.arrays import Floats, Ints
from core.compiled import kernel
from core.estimation.rectangles import cells_of, count, strides
from core.estimation.strips import Strips, sum_strip
from core.legendre import halving, pi, squaring


class Plan(NamedTuple):
    """What the kernels need to know about r* and J*. Sparse maps are rows of (target, source) with a weight."""

    order: Ints  # (d,) 2 r*
    counts: Ints  # (d,) 2^J*
    halve: Ints  # the halving maps of all axes; those of axis a are halve[cuts[a]:cuts[a + 1]]
    halve_weights: Floats  # (entries, 2): for the lower half and the upper half
    cuts: Ints
    square: Ints  # raw moments -> sums of prod_l Q_{k_l}^2
    square_weights: Floats
    low: Ints  # the raw moment of each k <= r*
    pi: Floats
    finest: Ints  # the slab's columns that are finest cells
    families: Ints  # (parent, lower half, upper half) columns, in an order that finds the halves ready
    family_cuts: Ints  # those of axis a are families[family_cuts[a]:family_cuts[a + 1]]
    inverse_volume: Floats  # of each column, without the first axis

    def size(self) -> int:
        return sum(part.nbytes for part in self)


def _kron(matrices: list[Floats]) -> sparse.coo_array:
    product = reduce(lambda a, b: sparse.kron(a, b, "csr"), map(sparse.csr_array, matrices))
    return sparse.coo_array(product)


def _pairs(matrix: sparse.coo_array) -> Ints:
    return np.column_stack([matrix.row, matrix.col]).astype(np.int64)


@cached(LRUCache(64 * 2**20, Plan.size), lock=threading.Lock())
def make_plan(degree: tuple[int, ...], depth: tuple[int, ...]) -> Plan:
    d, order = len(degree), [2 * r for r in degree]
    halve, weights = [], []
    for a in range(d):
        matrix = _kron([halving(m) if b == a else np.eye(m + 1) for b, m in enumerate(order)])
        stride = math.prod(m + 1 for m in order[a + 1 :])
        sign = np.where((matrix.row - matrix.col) // stride % 2, -1.0, 1.0)
        halve.append(_pairs(matrix))
        weights.append(np.column_stack([sign * matrix.data, matrix.data]))
    square = _kron([squaring(r) for r in degree])

    columns = np.arange(count(depth[1:]))
    cells = cells_of(columns, depth[1:])
    finest = cells.depth == np.array(depth[1:])
    families = [np.empty((0, 3), np.int64)]
    for a, stride in enumerate(strides(depth[1:])):
        parents = columns[~finest[:, a] & finest[:, a + 1 :].all(axis=1)][::-1]
        lower = parents + (2 ** cells.depth[parents, a] + cells.index[parents, a]) * stride
        families.append(np.column_stack([parents, lower, lower + stride]))
    return Plan(
        order=np.array(order),
        counts=2 ** np.array(depth),
        halve=np.concatenate(halve),
        halve_weights=np.concatenate(weights),
        cuts=np.cumsum([0, *map(len, halve)]),
        square=_pairs(square),
        square_weights=square.data,
        low=np.flatnonzero(reduce(np.logical_and.outer, [np.arange(2 * r + 1) <= r for r in degree])),
        pi=pi(degree).ravel(),
        finest=columns[finest.all(axis=1)],
        families=np.concatenate(families),
        family_cuts=np.cumsum([0, *map(len, families)]),
        inverse_volume=1 / cells.volume,
    )


@kernel
def _complete(plan: Plan, slab: Floats) -> None:
    """Given a strip's finest cells, fill in its other rectangles, one axis after another."""
    for a in range(1, len(plan.order)):
        for f in range(plan.family_cuts[a], plan.family_cuts[a + 1]):
            parent, lower, upper = plan.families[f, 0], plan.families[f, 1], plan.families[f, 2]
            for e in range(plan.cuts[a], plan.cuts[a + 1]):
                target, source = np.uint64(plan.halve[e, 0]), np.uint64(plan.halve[e, 1])
                slab[target, np.uint64(parent)] += (
                    plan.halve_weights[e, 0] * slab[source, np.uint64(lower)]
                    + plan.halve_weights[e, 1] * slab[source, np.uint64(upper)]
                )


@kernel
def _clear(array: Floats) -> None:
    for j in range(array.shape[0]):
        for c in range(array.shape[1]):
            array[j, c] = 0.0


@kernel
def add_half(plan: Plan, half: Floats, side: int, parent: Floats) -> None:
    """Add the slab of the lower (side 0) or upper (side 1) half, along the first axis, to its parent's."""
    for e in range(plan.cuts[1]):
        target, source, weight = plan.halve[e, 0], plan.halve[e, 1], plan.halve_weights[e, side]
        for c in range(half.shape[1]):
            parent[np.uint64(target), c] += weight * half[np.uint64(source), c]


@kernel
def record(plan: Plan, slab: Floats, node: int, total: float, mean: Floats, square: Floats, peaks: Floats) -> None:
    """Write the slab of the first axis's `node` into the table, and raise peaks = (M1, M2) to its maxima."""
    size = slab.shape[1]
    first, depth = node * size, int(np.log2(node + 1.5))
    root, bound, highest = np.empty(size), np.zeros(size), np.zeros(size)
    for c in range(size):
        root[c] = np.sqrt(plan.inverse_volume[c] * (1 << depth))
    for e in range(len(plan.square)):
        k = plan.square[e, 0]
        out, source = square[k, first : first + size], slab[plan.square[e, 1]]
        weight = plan.square_weights[e] * plan.pi[k] * (1 << depth) / total
        for c in range(size):
            out[c] += weight * plan.inverse_volume[c] * source[c]
    for k in range(len(plan.low)):
        out, squares, source = (
            mean[k, first : first + size],
            square[k, first : first + size],
            slab[plan.low[k]],
        )
        norm = np.sqrt(plan.pi[k])
        for c in range(size):
            out[c] = norm / total * root[c] * source[c]
            bound[c] += norm * root[c] * abs(out[c])
            highest[c] = max(highest[c], squares[c])
    for c in range(size):
        peaks[0], peaks[1] = max(peaks[0], bound[c]), max(peaks[1], highest[c])


@kernel
def climb(
    plan: Plan,
    strips: Strips,
    top: int,
    total: float,
    mean: Floats,
    square: Floats,
    peaks: Floats,
    slabs: Floats,
) -> None:
    """Record the node `top` of the first axis and all below it. slabs[0], zero on entry, ends as its slab."""
    levels = len(slabs) - 1
    for leaf in range(((top + 1) << levels) - 1, ((top + 2) << levels) - 1):
        strip = leaf + 1 - plan.counts[0]
        first, last = strips.start[strip], strips.start[strip + 1]
        if last > first:
            points, weights = strips.points[first:last], strips.weights[first:last]
            sum_strip(points, weights, plan.counts, plan.order, plan.finest, slabs[levels])
            _complete(plan, slabs[levels])
        node = leaf
        for level in range(levels, -1, -1):
            side = 1 - node % 2
            record(plan, slabs[level], node, total, mean, square, peaks)
            if level > 0:
                add_half(plan, slabs[level], side, slabs[level - 1])
                _clear(slabs[level])
            if side == 0:
                break
            node = (node - 1) // 2
