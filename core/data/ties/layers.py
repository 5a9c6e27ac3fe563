"""The bars of a column's counts, cut into horizontal layers that each stand for an interval of their own.

    #              #              #     The upper layers of the heap at 10 reach half-way to 5 and to 15.
    #              #              #
    #  #  #  #  #  #  #  #  #  #  #     Its lowest layer reaches only half-way to 9 and to 11.
    5              10             15

The peers of a value are the nearest values that are about as common, and no layer reaches farther than towards those.
Throughout, `values` are distinct and increasing, and `counts` say how often each occurs.
"""

from typing import Any, NamedTuple

import numpy as np

from core.arrays import Floats, Ints, Mask
from core.compiled import kernel
from core.data.lattices import UNEVEN
from core.data.ties.heaps import ABOVE, BELOW, HEAP_RATIO, gap

PEER_DEVIATIONS = 1.5  # chance seldom puts the next heap of a series more than so many Poisson deviations lower
SHORT_OF = 0.9999  # a distance under this share of another is truly shorter, and not just by an error of arithmetic
PARTS = 4  # the common step is measured in so many parts of the column; more would each hold too few heaps


class Layers(NamedTuple):
    """The layers of all the distinct values, in order. Those of value i are first[i] to first[i + 1] - 1."""

    first: Ints
    top: Floats  # the share of the value's rows that lie in this layer or a lower one
    left: Floats  # the distance to the next value on each side that reaches as high
    right: Floats
    is_point_mass: Mask


def widen_to_peers(
    values: Floats, counts: Ints, is_heap: Mask, tied: Ints, reach: float, left: Floats, right: Floats
) -> None:
    """Widen `left` and `right`, in place, to the distances from each of the `tied` values to its peers."""
    # A peer has half a value's count. That of a large heap needs more, so that lesser heaps are passed over.
    within_chance = counts - PEER_DEVIATIONS * np.sqrt(counts)
    peer_counts = np.where(is_heap, np.minimum(counts / HEAP_RATIO, within_chance), counts / 2)
    _widen(values, counts, peer_counts, tied, reach, left, right)


def cut_into_layers(values: Floats, counts: Ints, is_heap: Mask, ordinary: Ints, left: Floats, right: Floats) -> Layers:
    """A value that is no heap has a single layer, as wide as `left` and `right`.

    No layer of a heap is wider than that, and its rows beyond the `ordinary` ones form a point mass.
    """
    return Layers(*_cut(values, counts, is_heap, ordinary, left, right))


def common_step(layers: Layers, counts: Ints) -> float:
    """The median width of the rows' intervals, in that part of the column where it is least.

    The parts hold equally many rows, point masses aside. They differ where the step grows, as with significant digits.
    """
    lowest = layers.first[:-1]
    shares = np.diff(layers.top, prepend=0)
    shares[lowest] = layers.top[lowest]
    rows = np.round(shares * counts.repeat(np.diff(layers.first)))
    counted = (rows > 0) & ~layers.is_point_mass
    if not counted.any():
        return 0.0
    rows = rows[counted]
    widths = (layers.left + layers.right)[counted] / 2
    parts = PARTS * (rows.cumsum() - rows) // rows.sum()
    medians = [
        np.quantile(widths[parts == part], 0.5, weights=rows[parts == part], method="inverted_cdf")
        for part in np.unique(parts)
    ]
    return float(min(medians))


@kernel
def _widen(
    values: Floats, counts: Ints, peer_counts: Floats, tied: Ints, reach: float, left: Floats, right: Floats
) -> None:
    """The peers of value i have at least peer_counts[i] rows. If there is none within reach, fewer will do."""
    for i in tied:
        needed = peer_counts[i]
        while True:
            down = _distance_to_count(values, counts, i, BELOW, needed, reach)
            up = _distance_to_count(values, counts, i, ABOVE, needed, min(reach, UNEVEN * down))
            if min(down, up) < np.inf or needed <= 1:
                break
            needed /= HEAP_RATIO
        # A peer much farther than the other lies across a gap in the data. That side mirrors the nearer one.
        if down > UNEVEN * up:
            down = _without_peer(values, counts, i, BELOW, up)
        elif up > UNEVEN * down:
            up = _without_peer(values, counts, i, ABOVE, down)
        if down < np.inf:
            left[i] = max(left[i], down)
            right[i] = max(right[i], up)


@kernel
def _distance_to_count(values: Floats, counts: Ints, i: int, side: int, needed: float, reach: float) -> float:
    """The distance from value i to the nearest on one side that has the needed count, or infinity if out of reach."""
    j = i + side
    while 0 <= j < len(values) and abs(values[j] - values[i]) <= reach:
        if counts[j] >= needed:
            return abs(values[j] - values[i])
        j += side
    return np.inf


@kernel
def _without_peer(values: Floats, counts: Ints, i: int, side: int, mirrored: float) -> float:
    """The distance on a side that has no peer: that of the other side, unless the step changes at this value.

    It does at 10 with two significant digits. The peer 11 is then the next value, and 9.9, 9.8, ... fill their side.
    """
    if gap(values, i, -side) < SHORT_OF * mirrored:
        return mirrored
    finer_rows = 0
    j = i + side
    while 0 <= j < len(values) and abs(values[j] - values[i]) < SHORT_OF * mirrored:
        finer_rows += counts[j]
        j += side
    return gap(values, i, side) if finer_rows > counts[i] / 2 else mirrored


@kernel
def _cut(
    values: Floats, counts: Ints, is_heap: Mask, ordinary: Ints, left: Floats, right: Floats
) -> tuple[Ints, Floats, Floats, Floats, Mask]:
    """The fields of `Layers`, for `cut_into_layers`."""
    first = np.zeros(len(values) + 1, np.int64)
    most_layers = counts.sum()  # every layer holds a row
    top = np.empty(most_layers)
    lefts = np.empty(most_layers)
    rights = np.empty(most_layers)
    is_point_mass = np.zeros(most_layers, np.bool_)
    k = 0
    for i in range(len(values)):
        # Each layer of a heap ends at the height of the lower of the two bars that bound it.
        below = i - 1
        above = i + 1
        height: Any = np.int64(0)  # no literal, for the same reason as the sides
        while is_heap[i] and height < ordinary[i]:
            below, lefts[k], height_below = _next_higher(values, counts, i, below, BELOW, height, left[i])
            above, rights[k], height_above = _next_higher(values, counts, i, above, ABOVE, height, right[i])
            height = min(height_below, height_above, ordinary[i])
            top[k] = height / counts[i]
            k += 1
        if height < counts[i]:
            top[k] = 1.0
            lefts[k] = left[i]
            rights[k] = right[i]
            is_point_mass[k] = is_heap[i]
            k += 1
        first[i + 1] = k
    return first, top[:k], lefts[:k], rights[:k], is_point_mass[:k]


@kernel
def _next_higher(
    values: Floats, counts: Ints, i: int, j: int, side: int, height: int, limit: float
) -> tuple[int, float, int]:
    """From j outwards, the first neighbour of value i above the height: its index, distance and count.

    At the distance `limit` the search ends, as if a value as common as i stood there.
    """
    while 0 <= j < len(values) and abs(values[j] - values[i]) < SHORT_OF * limit:
        if counts[j] > height:
            return j, abs(values[j] - values[i]), counts[j]
        j += side
    return j, limit, counts[i]
