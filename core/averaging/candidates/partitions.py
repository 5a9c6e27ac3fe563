"""Exponential weights over all the partitions of all the shifted grids, by the dynamic programme of Section 3.4.

The programme's minimum is replaced by a soft minimum, which makes it the sum-product algorithm on the tree of cuts.
Going up, a rectangle's value is the soft minimum over staying whole and being cut along each axis. Going down, its
weight is shared among those choices. A whole axis can be cut at one place for each shift of the grid. Those
places get equal shares, whatever their costs, and that is what averages over the shifts.
"""

import numpy as np

from core.arrays import Floats, Ints
from core.averaging.candidates.degrees import Cells
from core.averaging.candidates.intervals import Intervals
from core.compiled import kernel

# The price of a cut, in units of the temperature. That is the rectangle's noise times the number of axes, as there are
# more cuts to choose from in more dimensions.
CUT_PRICE = 3.6
# A rectangle of less weight than this is passed over, which spares most of the way down.
NEGLIGIBLE = 1e-9
# A choice that costs this many temperatures more than the best gets no share, which spares computing its exponential.
HOPELESS_EXCESS = 20


def cell_weights(cells: Cells, intervals: Intervals) -> Floats:
    """For each rectangle, the total weight of the partitions in which it is a cell."""
    d = cells.cost.ndim
    size = len(intervals.length)
    temperature = d * cells.noise.astype(float).ravel()
    strides = size ** np.arange(d)[::-1]
    tree = intervals.halves, intervals.start, strides

    shares = np.zeros((size**d, d), np.float32)
    _upward_pass(cells.cost.flatten(), temperature, CUT_PRICE, *tree, shares)
    weights = np.zeros(size**d)
    _downward_pass(shares, *tree, weights)
    return weights.reshape(cells.cost.shape)


@kernel
def _upward_pass(
    value: Floats, temperature: Floats, price: float, halves: Ints, start: Ints, strides: Ints, shares: Floats
) -> None:
    """From the smallest rectangle up, turn its cost into its value, and find the share of a cut along each axis.

    A rectangle is a flat index into the product of the intervals, with these `strides`. `halves` and `start` are those
    of `Intervals`. `shares` gets one row for each rectangle.
    """
    d = len(strides)
    sides = np.zeros(d, np.int64)  # the rectangle's interval on each axis
    choices = np.empty(d + 1)  # a cut along each axis, and staying whole
    for rectangle in range(len(value)):
        for a in range(d):
            # The cost of cutting along axis a is the mean, over the places of that cut, of the two halves' values.
            side = sides[a]
            total = 0.0
            cuts = start[side + 1] - start[side]
            for cut in range(start[side], start[side + 1]):
                for half in range(2):
                    total += value[rectangle + (halves[cut, half] - side) * strides[a]]
            choices[a] = total / cuts + price * temperature[rectangle] if cuts else np.inf
        choices[d] = value[rectangle]
        value[rectangle] = _soft_minimum(choices, temperature[rectangle])
        for a in range(d):
            shares[rectangle, a] = choices[a]  # `_soft_minimum` has turned the choices into their shares.
        _advance(sides, len(start) - 1)


@kernel
def _soft_minimum(costs: Floats, temperature: float) -> float:
    """-temperature * log sum exp(-cost / temperature). Each cost is replaced by its share of that sum."""
    least = np.inf
    total = 0.0
    for i in range(len(costs)):
        least = min(least, costs[i])
    for i in range(len(costs)):
        excess = (costs[i] - least) / temperature
        if excess == 0:
            costs[i] = 1.0
        elif excess < HOPELESS_EXCESS:
            costs[i] = np.exp(-excess)
        else:
            costs[i] = 0.0
        total += costs[i]
    for i in range(len(costs)):
        costs[i] /= total
    return least - temperature * np.log(total)


@kernel
def _advance(digits: Ints, base: int) -> None:
    """Add one to the number with these digits."""
    for a in range(len(digits) - 1, -1, -1):
        digits[a] += 1
        if digits[a] < base:
            return
        digits[a] = 0


@kernel
def _downward_pass(shares: Floats, halves: Ints, start: Ints, strides: Ints, weights: Floats) -> None:
    """From the whole cube down, pass each cut's share of a rectangle's weight on to its halves.

    What a rectangle keeps is its weight as a cell. The arguments are as in `_upward_pass`. `weights` starts at zero.
    """
    weights[-1] = 1.0
    for rectangle in range(len(weights) - 1, -1, -1):
        weight = weights[rectangle]
        if weight > NEGLIGIBLE:
            for a in range(len(strides)):
                side = rectangle // strides[a] % (len(start) - 1)
                passed = weight * shares[rectangle, a]
                weights[rectangle] -= passed
                cuts = start[side + 1] - start[side]
                for cut in range(start[side], start[side + 1]):
                    for half in range(2):
                        weights[rectangle + (halves[cut, half] - side) * strides[a]] += passed / cuts
        if weights[rectangle] <= NEGLIGIBLE:
            weights[rectangle] = 0.0
