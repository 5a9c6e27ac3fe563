"""Heaps are values whose counts tower over their neighbours'. Those that belong to no series are point masses.

Coarse rounding makes a series of heaps, such as at every multiple of five. The other heaps of a series are called the
rivals of a heap here. Throughout, `values` are distinct and increasing, and `counts` say how often each occurs.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import pdtrc

from core.arrays import Floats, Ints, Mask
from core.compiled import kernel
from core.data.lattices import UNEVEN

# The two sides of a value. They are no literals, for each of which numba would compile a kernel once more.
BELOW: Any = np.int64(-1)
ABOVE: Any = np.int64(1)

# A heap is this many times as common as its neighbours. The top of a normal law is not, if its deviation is 1.2 steps.
HEAP_RATIO = 1.501
HEAP_MARGIN = 2  # it also has this many rows more than that, since small counts reach the ratio by chance
FALSE_POINT_MASS = 0.001  # the chance that a column of independent draws gets a point mass that is not there

# The next heap of a series, and the one after it, have these shares of a heap's excess even on a steep flank.
STRONG_RIVAL = 0.33
WEAK_RIVAL = 0.12
RIVAL_DEVIATIONS = 2.7  # a rival's excess is this many Poisson deviations, which chance seldom gives
MANY_RIVALS = 4  # so many make a series however they are spaced, as round prices do
EVEN_SPACING = 0.111  # distances agree to this share, which allows for heaps in other units that were rounded again

# A few levels are heaped only if this many heaps are evenly spaced. Fewer may well be the levels' true shares.
REGULAR_HEAPS = 4
REGULAR_SHARE = 0.85  # of the spacings and of the rows, which leaves room for the thin tails to show no heaps
ALIKE_HEAPS = 2.5  # the heaps stand out alike, to within this factor, as 12 and 14 years of schooling do not
MEASURED_COUNT = 10  # with fewer rows beside a heap, how far it stands out is mostly chance


def higher_neighbour(counts: Ints) -> Ints:
    """For each value, the greater of the counts on its two sides."""
    padded = np.pad(counts, 1)
    return np.maximum(padded[:-2], padded[2:])


def are_heaps(counts: NDArray[Any], beside: NDArray[Any]) -> Mask:
    return counts > HEAP_RATIO * beside + HEAP_MARGIN


def are_point_masses(values: Floats, counts: Ints, is_heap: Mask, reach: float) -> Mask:
    """Mark the heaps that are too high for chance, and have no series within the distance `reach`."""
    heaps = np.flatnonzero(is_heap)
    # The p-value of each count under a Poisson law with its neighbour's for a mean, with Bonferroni's correction.
    p_values = pdtrc(counts[heaps] - 1, higher_neighbour(counts)[heaps])
    return _are_alone(values, counts, heaps[p_values < FALSE_POINT_MASS / len(counts)], reach)


def is_strongly_heaped(values: Floats, counts: Ints, step: float) -> bool:
    """Whether many more pairs of rows share a value than lie one step apart. True peaks, even periodic, do not."""
    tied_pairs = counts @ (counts - 1.0)
    are_adjacent = np.diff(values) < UNEVEN * step
    neighbouring_pairs = (counts[:-1] * counts[1:].astype(float))[are_adjacent].sum()
    return bool(tied_pairs > HEAP_RATIO * neighbouring_pairs)


def has_regular_heaps(on_lattice: NDArray[Any]) -> bool:
    """Whether like heaps are evenly spaced over nearly all the rows, as whole numbers are among halves.

    `on_lattice` has the count of each successive site, empty ones included.
    """
    mean_beside = np.convolve(on_lattice, [0.5, 0, 0.5], "same")
    heaps = 1 + np.flatnonzero(are_heaps(on_lattice, mean_beside)[1:-1])
    if len(heaps) < REGULAR_HEAPS:
        return False
    spacings = np.diff(heaps)
    period = int(np.bincount(spacings).argmax())
    covered = on_lattice[max(heaps[0] - period, 0) : heaps[-1] + period + 1].sum() / on_lattice.sum()
    measured = heaps[mean_beside[heaps] >= MEASURED_COUNT]
    ratios = on_lattice[measured] / mean_beside[measured]
    are_alike = len(ratios) == 0 or ratios.max() < ALIKE_HEAPS * ratios.min()
    return bool(np.mean(spacings == period) >= REGULAR_SHARE and covered >= REGULAR_SHARE and are_alike)


@kernel
def gap(values: Floats, i: int, side: int) -> float:
    """The distance from value i to the next on one side, which is infinite if there is none."""
    return abs(values[i + side] - values[i]) if 0 <= i + side < len(values) else np.inf


@kernel
def _are_alone(values: Floats, counts: Ints, heaps: Ints, reach: float) -> Mask:
    """Among all the values, mark those of the given heaps that belong to no series."""
    is_alone = np.zeros(len(values), np.bool_)
    for i in heaps:
        is_alone[i] = not _is_in_series(values, counts, i, reach)
    return is_alone


@kernel
def _is_in_series(values: Floats, counts: Ints, i: int, reach: float) -> bool:
    """Whether heap i has a strong rival within reach, and either many rivals or two that are evenly spaced with it."""
    step = min(gap(values, i, BELOW), gap(values, i, ABOVE))
    own_excess = _excess(values, counts, i, step)
    rivals = 0
    nearest = np.inf  # the distances to the two nearest rivals
    second = np.inf
    has_strong_rival = False
    for offset in range(1, len(values)):
        for j in (i - offset, i + offset):
            if 0 <= j < len(values) and counts[j] > 1:
                excess = _excess(values, counts, j, step)
                if excess >= max(WEAK_RIVAL * own_excess, RIVAL_DEVIATIONS * np.sqrt(counts[j] - excess)):
                    rivals += 1
                    distance = abs(values[j] - values[i])
                    second = min(second, max(nearest, distance))
                    nearest = min(nearest, distance)
                    has_strong_rival |= excess >= STRONG_RIVAL * own_excess and distance <= reach
        if has_strong_rival and rivals >= MANY_RIVALS:
            return True
    if not has_strong_rival or rivals < 2:
        return False
    # In an even series, the two nearest rivals are equally far on both sides, or one and two periods off on one side.
    return min(abs(second / nearest - 1), abs(second / nearest - 2)) < EVEN_SPACING


@kernel
def _excess(values: Floats, counts: Ints, i: int, step: float) -> float:
    """How far the count of value i exceeds the mean of those one step to either side. An empty site counts as 0."""
    excess = float(counts[i])
    for side in (BELOW, ABOVE):
        if gap(values, i, side) < UNEVEN * step:
            excess -= counts[i + side] / 2
    return excess
