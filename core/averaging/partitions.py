"""Weights over all the partitions of all the shifted grids, by the dynamic programme of Section 3.4 made soft.

Going up, a rectangle's value is a soft minimum over staying whole and being cut along each axis. Going down, its
weight is shared among those choices. Where a whole axis is cut, every shift has an equal share: that is the average.
"""

import numpy as np

from core.arrays import Floats, Ints
from core.averaging.degrees import Cells
from core.averaging.intervals import Intervals
from core.compiled import kernel

# All in units of the rectangle's noise.
CUT_PRICE = 3.6  # times the number of axes, as there are more cuts to choose from
TEMPERATURE = 1.25  # likewise
SPARSE = 11.0  # with this many points the price doubles: their noise has heavier tails than a normal law's
FIRST_CUT = 0.1  # the share of the price paid for cutting a whole axis, where the shift is given and not chosen
NEGLIGIBLE = 1e-9


def cell_weights(cells: Cells, counts: Floats, intervals: Intervals) -> Floats:
    """For each rectangle, the total weight of the partitions in which it is a cell. `counts` are its points."""
    shape, d, size = cells.cost.shape, cells.cost.ndim, len(intervals.length)
    strides = size ** np.arange(d)[::-1]
    price = cells.noise * CUT_PRICE * d * (1 + SPARSE / (counts + 1))
    discount = np.append(np.ones(size - 1), FIRST_CUT)
    tree = intervals.halves, intervals.start, strides
    shares, weights = np.zeros((size**d, d), np.float32), np.zeros(shape)
    _choose(cells.cost.flatten(), (TEMPERATURE * d * cells.noise).ravel(), price.ravel(), discount, *tree, shares)
    _share_out(shares, *tree, weights.reshape(-1))
    return weights


@kernel
def _choose(
    value: Floats,
    temperature: Floats,
    price: Floats,
    discount: Floats,
    halves: Ints,
    start: Ints,
    strides: Ints,
    shares: Floats,
) -> None:
    """Turn each rectangle's cost into its value, and find the share of a cut along each axis."""
    d, size = len(strides), len(discount)
    at, cut = np.zeros(d, np.int64), np.empty(d)
    for rectangle in range(len(value)):
        least = value[rectangle]
        for a in range(d):
            i, total = at[a], 0.0
            for c in range(start[i], start[i + 1]):
                total += value[rectangle + (halves[c, 0] - i) * strides[a]]
                total += value[rectangle + (halves[c, 1] - i) * strides[a]]
            cuts = start[i + 1] - start[i]
            cut[a] = total / cuts + price[rectangle] * discount[i] if cuts else np.inf
            least = min(least, cut[a])
        heat = temperature[rectangle]
        total = _weight(value[rectangle] - least, heat)
        for a in range(d):
            cut[a] = _weight(cut[a] - least, heat)
            total += cut[a]
        for a in range(d):
            shares[rectangle, a] = cut[a] / total
        value[rectangle] = least - heat * np.log(total)
        for a in range(d - 1, -1, -1):
            at[a] += 1
            if at[a] < size:
                break
            at[a] = 0


@kernel
def _weight(excess: float, temperature: float) -> float:
    return 1.0 if excess == 0 else np.exp(-excess / temperature) if excess < 20 * temperature else 0.0


@kernel
def _share_out(shares: Floats, halves: Ints, start: Ints, strides: Ints, weights: Floats) -> None:
    weights[-1] = 1.0
    for rectangle in range(len(weights) - 1, -1, -1):
        weight = weights[rectangle]
        if weight > NEGLIGIBLE:
            for a in range(len(strides)):
                i, passed = rectangle // strides[a] % (len(start) - 1), weight * shares[rectangle, a]
                weights[rectangle] -= passed
                for c in range(start[i], start[i + 1]):
                    for side in range(2):
                        weights[rectangle + (halves[c, side] - i) * strides[a]] += passed / (start[i + 1] - start[i])
        if weights[rectangle] <= NEGLIGIBLE:
            weights[rectangle] = 0.0
