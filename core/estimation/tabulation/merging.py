"""A rectangle's raw moments from those of its two halves.

On each half, the parent's Q_k is a fixed combination of the half's own Q_0 to Q_k (see `core.legendre.halving`). So
along the axis of the cut,

    parent[k] = sum_{j <= k} (H[0, k, j] lower[j] + H[1, k, j] upper[j]).

Entry k needs no higher j. So if k is taken from the highest down, the parent may overwrite its lower half.
"""

import math
from functools import cache

import numpy as np

from core.arrays import Floats, Ints
from core.compiled import kernel
from core.estimation.tabulation.plan import Plan
from core.lanes import LANES, broadcast, dot, load, load_rows, store
from core.legendre import halving


def merge(plan: Plan, axis: int, families: Ints, raw: Floats, upper_raw: Floats) -> None:
    """For each (parent, lower, upper) of `families` in turn, make raw[parent] from raw[lower] and upper_raw[upper]."""
    degree = 2 * plan.degree[axis]
    if axis == len(plan.degree) - 1:
        _merge_last_axis(_padded_halving(degree, raw.shape[2]), families, raw, upper_raw)
    else:
        earlier = math.prod(2 * r + 1 for r in plan.degree[:axis])
        shape = len(raw), earlier, degree + 1, -1
        _merge_leading_axis(halving(degree), families, raw.reshape(shape), upper_raw.reshape(shape))


@cache
def _padded_halving(degree: int, columns: int) -> Floats:
    """H, padded with zeros to the length of a row, and transposed so that it multiplies a row from the right."""
    padded = np.zeros((2, columns, columns))
    padded[:, : degree + 1, : degree + 1] = halving(degree).transpose(0, 2, 1)
    return padded


@kernel
def _merge_last_axis(h: Floats, families: Ints, raw: Floats, upper_raw: Floats) -> None:
    """`merge` for the axis that runs along the rows. `h` is the padded H.

    It is applied one square block at a time, and the block stays in the processor's registers for all the rows.
    """
    for family in range(len(families)):
        parent = families[family, 0]
        lower = families[family, 1]
        upper = families[family, 2]
        for k in range(raw.shape[2] - LANES, -1, -LANES):
            for j in range(k, -1, -LANES):
                for_lower = load_rows(h, (0, j, k))
                for_upper = load_rows(h, (1, j, k))
                for row in range(raw.shape[1]):
                    total = dot(raw, (lower, row, j), for_lower) + dot(upper_raw, (upper, row, j), for_upper)
                    if j < k:
                        total += load(raw, (parent, row, k))
                    store(raw, (parent, row, k), total)


@kernel
def _merge_leading_axis(h: Floats, families: Ints, raw: Floats, upper_raw: Floats) -> None:
    """`merge` for any other axis. `h` is H, and the moments have the shape (rectangles, earlier j, this j, later j)."""
    for family in range(len(families)):
        parent = families[family, 0]
        lower = families[family, 1]
        upper = families[family, 2]
        for earlier in range(raw.shape[1]):
            for later in range(0, raw.shape[3], LANES):
                for k in range(raw.shape[2] - 1, -1, -1):
                    from_lower = broadcast(0)
                    from_upper = broadcast(0)
                    for j in range(k + 1):
                        from_lower += h[0, k, j] * load(raw, (lower, earlier, j, later))
                        from_upper += h[1, k, j] * load(upper_raw, (upper, earlier, j, later))
                    store(raw, (parent, earlier, k, later), from_lower + from_upper)
