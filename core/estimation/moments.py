"""The empirical moments of the basis on every dyadic rectangle: all that selection needs from the points."""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Ints
from core.compiled import THREADS, in_parallel
from core.estimation.merging import add_half, climb, make_plan, record
from core.estimation.rectangles import count
from core.estimation.strips import LANES, sort_into_strips

MEMORY_LIMIT = 4 * 2**30
# The first axis is shared out as 2^BRANCH_DEPTH subtrees.
BRANCH_DEPTH = 3


@dataclass(frozen=True, eq=False, repr=False)
class Moments:
    """Tables with shape (Lambda, rectangles): k <= r* in C order, and rectangles as `rectangles.py` numbers them."""

    n: int
    degree: tuple[int, ...]
    depth: tuple[int, ...]
    mean: Floats  # the mean of Phi_{K,k}(Y_i)
    square: Floats  # the mean of Phi_{K,k}(Y_i)^2
    m1: float
    m2: float

    @property
    def nbytes(self) -> int:
        return self.mean.nbytes + self.square.nbytes

    def variance(self, rectangles: Ints) -> Floats:
        """The unbiased sigma2[k, K] of the given rectangles."""
        return (self.square[:, rectangles] - self.mean[:, rectangles] ** 2) * self.n / (self.n - 1)


def memory_needed(degree: tuple[int, ...], depth: tuple[int, ...]) -> int:
    """Bytes for the table, the search over it and the working slabs; the sorted copy of the points is extra."""
    columns = count(depth[1:])
    size, raw = math.prod(r + 1 for r in degree), math.prod(2 * r + 1 for r in degree)
    slabs = 2 ** min(depth[0], BRANCH_DEPTH) + THREADS * (depth[0] + 1 + LANES)
    plan = 8 * (raw * sum(r + 1 for r in degree) + size**2 + columns * len(degree))
    return 8 * ((2 * size + 3) * count(depth) + raw * columns * slabs + plan)


def check_memory(degree: tuple[int, ...], depth: tuple[int, ...], limit: int = MEMORY_LIMIT) -> None:
    if memory_needed(degree, depth) > limit:
        fitting = [j for j in range(max(depth)) if memory_needed(degree, (j,) * len(depth)) <= limit]
        remedy = f"Lower the depth J* to {fitting[-1]}, or lower" if fitting else "Use fewer axes, or lower"
        raise ValueError(
            f"The table for depths {depth} and degrees {degree} needs more memory than the limit of "
            f"{limit / 2**30:g} GiB. {remedy} the degrees."
        )


def tabulate(points: Floats, degree: tuple[int, ...], depth: tuple[int, ...], weights: Floats | None = None) -> Moments:
    """The moments of (n, d) points in the unit cube. With `weights`, means are weighted means."""
    check_memory(degree, depth)
    strips = sort_into_strips(points, np.empty(0) if weights is None else weights, depth[0])
    total = float(len(points) if weights is None else weights.sum())
    plan = make_plan(degree, depth)
    mean, square = np.zeros((2, len(plan.pi), count(depth)))
    shape = (int((plan.order + 1).prod()), len(plan.inverse_volume))
    branches = 2 ** min(depth[0], BRANCH_DEPTH)
    peaks = np.zeros((2 * branches - 1, 2))

    def branch(top: int) -> Floats:
        stack = np.zeros((1 + max(0, depth[0] - BRANCH_DEPTH), *shape))
        climb(plan, strips, top, total, mean, square, peaks[top], stack)
        return stack[0].copy()

    # The fullest go first, so that the cores finish together.
    tops = (branches - 1 + np.argsort(-np.diff(strips.start[:: 2 ** depth[0] // branches]))).tolist()
    slabs = dict(zip(tops, in_parallel(branch, tops), strict=True))
    for node in reversed(range(branches - 1)):
        slabs[node] = np.zeros(shape)
        for side in (0, 1):
            add_half(plan, slabs.pop(2 * node + 1 + side), side, slabs[node])
        record(plan, slabs[node], node, total, mean, square, peaks[node])
    m1, m2 = peaks.max(axis=0).tolist()
    return Moments(len(points), degree, depth, mean, square, m1, m2)
