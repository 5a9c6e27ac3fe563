"""Dequantisation: tied values are jittered over the intervals that they stand for, so that a density shows no comb.

A column holds ties of three kinds.

- Rounding. A value stands for the interval half-way to its neighbours.
- Heaping. Some rows were rounded more coarsely than others, so the round values tower over their neighbours. Picture
  the counts as bars, and cut them into horizontal layers. Each layer of a bar stands for the interval half-way to the
  next bars that reach as high. That undoes any number of precisions at once, such as units, fives and tens.
- A point mass, or pile: a value that truly recurs, such as zero. It towers too, but is not one of a series. It stays.

Counts, ratings and other columns of a few levels are jittered by their step alone, which keeps each level's share.
In any other column, `ripples` smooths away what unevenness the jitter leaves.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import pdtrc

from core.arrays import Floats, Ints
from core.compiled import kernel
from core.data.edges import LEVELS, Bounds, reflected
from core.data.lattices import SAME, UNEVEN, heaping_period, lattice_step
from core.data.ripples import Rounding, without_ripple

ROUNDED_SHARE = 0.1  # a column is rounded when this share of its rows repeat a value, heaps aside
# A heap is this many times as common as its neighbours. The top of a normal law is not, if its deviation is 1.2 steps.
HEAP_RATIO = 1.501
REACH = 0.4001  # heaps of one series lie within this share of the column's spread; piles at 0, 1/2 and 1 do not
# The next heap of a series, and the one after it, have these shares of a heap's excess even on a steep flank.
STRONG_RIVAL, WEAK_RIVAL = 0.33, 0.12
RIVAL_DEVIATIONS = 2.7  # a rival's excess is this many Poisson deviations, which chance seldom gives
MANY_RIVALS = 4  # so many make a series however they are spaced, as round prices do
EVEN_SPACING = 0.111  # distances agree to this share, which allows for heaps in other units that were rounded again
FALSE_PILES = 0.001  # the chance that a column of independent draws gets a pile that is not there
# A few levels are heaped only if this many heaps are evenly spaced, with this share of the spacings and of the rows.
# Fewer heaps, or any on a scale as short as 0 to 10, may well be the levels' true shares.
REGULAR_HEAPS, REGULAR_SHARE, LONGEST_SCALE = 4, 0.85, 11
# Heaps stand out alike, to within this factor, as 12 and 14 years of schooling do not. That can be measured where the
# neighbours have the given count.
ALIKE_HEAPS, MEASURED_COUNT = 2.5, 10
SHORT_OF = 0.9999  # a distance under this share of another is truly shorter, and not just by an error of arithmetic
MOSTLY_UNTIED = 0.6  # with this many distinct values for each row, a typical row is not jittered enough to ripple
PARTS = 4  # in which the common step is measured; more would each hold too few heaps


class Layers(NamedTuple):
    """The layers of all the distinct values, in order. Those of value i are first[i] to first[i + 1] - 1."""

    first: Ints
    top: Floats  # the share of the value's rows that lie in this layer or a lower one
    left: Floats  # the distance to the next value on each side that reaches as high
    right: Floats
    is_pile: NDArray[np.bool_]


class Ties(NamedTuple):
    values: Floats  # distinct and increasing
    layers: Layers
    step: float  # the finest rounding step, or 0
    rounding: Rounding | None  # None where no ripple is sought: among a few levels, and among mostly untied rows


def find_ties(ordered: Floats, thinned: bool = False) -> Ties | None:
    """The ties of a sorted column that is not constant, or None if there are none worth spreading.

    If the rows were `thinned` from overdispersed ones, they are rounded however few ties are left.
    """
    n = len(ordered)
    spread = float(ordered[n - 1 - n // 50] - ordered[n // 50])
    smallest_heap = max(3, int(np.sqrt(n) / 100))  # a smaller one is lost in the noise of a bin
    repeats = _repeats(ordered, spread)
    if not thinned and len(repeats) < ROUNDED_SHARE * n and not _has_run(repeats, smallest_heap):
        return None  # which spares a continuous column the rest

    firsts = np.delete(np.arange(n), repeats)
    values = ordered[firsts]
    counts = np.diff(firsts, append=n)
    beside = _higher_neighbour(counts)
    is_heap = (counts > HEAP_RATIO * beside + 2) & (counts > smallest_heap)
    is_rounded = thinned or _often_tied(np.where(is_heap, beside, counts)) or len(values) == 2 < n
    if not is_rounded and not is_heap.any():
        return None

    step = lattice_step(values, counts) if is_rounded else 0.0
    period = heaping_period(values, counts) if step else 0.0
    are_levels = _are_levels(values, counts, step, period)
    is_pile = _find_piles(values, counts, np.flatnonzero(is_heap & _beyond_chance(counts, beside)), REACH * spread)
    left, right = np.full((2, len(values)), step)
    if not are_levels:
        tied = np.flatnonzero((counts > 1 if is_rounded else is_heap) & ~is_pile)
        _find_peers(values, counts, _peer_counts(counts, is_heap), tied, REACH * spread, left, right)
    # A tie that has no width at all can only be a pile. Of any other pile, as many rows as lie beside it are ordinary.
    is_pile |= is_heap & (left == 0)
    layers = Layers(*_cut_into_layers(values, counts, is_heap, np.where(is_pile, beside, counts), left, right))
    if are_levels or (period == 0 and len(values) > MOSTLY_UNTIED * n):
        return Ties(values, layers, step, None)
    bulk = float(ordered[n // 200]), float(ordered[n - 1 - n // 200])
    strong_period = period if period and _is_strongly_heaped(values, counts, step) else 0.0
    return Ties(values, layers, step, Rounding(step, _common_step(layers, counts), strong_period, bulk))


def rounding_step(column: Floats) -> float:
    """The finest step that a column is rounded to, or 0."""
    ties = find_ties(np.sort(column))
    return ties.step if ties else 0.0


def dequantise(column: Floats, ties: Ties, places: Floats, heights: Floats, edges: Bounds) -> tuple[Floats, Ints]:
    """The column with its rounding undone, and the rows that belong to piles, which are jittered by the step alone.

    `places` and `heights` hold a number in [0, 1) for each row: where it goes in its interval, and how high it lies
    in its value's bar. What is jittered past one of the hard `edges` is reflected back.
    """
    value_index = ties.values.searchsorted(column, "right") - 1
    layer = _layer_of_rows(value_index, heights, ties.layers.first, ties.layers.top)
    left, right = ties.layers.left[layer], ties.layers.right[layer]
    jittered = reflected(column + (places * (left + right) - left) / 2, *edges)
    in_pile = ties.layers.is_pile[layer]
    if ties.rounding:
        jittered[~in_pile] = without_ripple(jittered[~in_pile], ties.rounding)
    return jittered, np.flatnonzero(in_pile)


def _repeats(ordered: Floats, spread: float) -> Ints:
    """The places whose value is the one before."""
    gaps = np.diff(ordered)
    close = np.flatnonzero(gaps <= SAME * spread)
    return close[gaps[close] <= SAME * np.abs(ordered[close])] + 1


def _has_run(places: Ints, length: int) -> bool:
    """Whether that many of the increasing places are successive."""
    return bool((places[length - 1 :] - places[: 1 - length] < length).any())


def _higher_neighbour(counts: Ints) -> Ints:
    padded = np.pad(counts, 1)
    return np.maximum(padded[:-2], padded[2:])


def _often_tied(counts: Ints) -> bool:
    return bool(counts.sum() - len(counts) >= ROUNDED_SHARE * counts.sum())


def _beyond_chance(counts: Ints, beside: Ints) -> NDArray[np.bool_]:
    """Whether each count is too high for a Poisson law whose mean is `beside`, after Bonferroni's correction."""
    suspects = counts > beside + 2
    beyond = np.zeros(len(counts), bool)
    beyond[suspects] = pdtrc(counts[suspects] - 1, beside[suspects]) < FALSE_PILES / len(counts)
    return beyond


def _is_strongly_heaped(values: Floats, counts: Ints, step: float) -> bool:
    """Whether many more pairs of rows share a value than lie one step apart. True peaks, even periodic, do not."""
    tied_pairs = counts @ (counts - 1.0)
    neighbouring_pairs = (counts[:-1] * counts[1:].astype(float))[np.diff(values) < UNEVEN * step].sum()
    return bool(tied_pairs > HEAP_RATIO * neighbouring_pairs)


def _are_levels(values: Floats, counts: Ints, step: float, period: float) -> bool:
    """Whether the column spans only a few steps, and is not plainly heaped."""
    if values[-1] - values[0] >= (LEVELS - 0.499) * step:
        return False
    sites = np.round((values - values[0]) / step + 0.001).astype(np.int64)
    on_lattice = np.bincount(sites, counts)
    return len(on_lattice) <= LONGEST_SCALE or not (period or _has_regular_heaps(on_lattice))


def _has_regular_heaps(on_lattice: NDArray[Any]) -> bool:
    """Whether like heaps are evenly spaced over nearly all the rows, as whole numbers are among halves."""
    mean_beside = np.convolve(on_lattice, [0.5, 0, 0.5], "same")
    heaps = 1 + np.flatnonzero((on_lattice > HEAP_RATIO * mean_beside + 2)[1:-1])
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
def _find_piles(values: Floats, counts: Ints, heaps: Ints, reach: float) -> NDArray[np.bool_]:
    """Mark those of the heaps that belong to no series."""
    is_pile = np.zeros(len(values), np.bool_)
    for i in heaps:
        is_pile[i] = not _is_in_series(values, counts, i, reach)
    return is_pile


@kernel
def _is_in_series(values: Floats, counts: Ints, i: int, reach: float) -> bool:
    """Whether a heap has a strong rival within reach, and either many rivals or two that are evenly spaced with it."""
    step = min(_gap(values, i, -1), _gap(values, i, 1))
    own_excess = _excess(values, counts, i, step)
    distances = []
    has_strong_rival = False
    for offset in range(1, len(values)):
        for j in (i - offset, i + offset):
            if 0 <= j < len(values) and counts[j] > 1:
                excess = _excess(values, counts, j, step)
                if excess >= max(WEAK_RIVAL * own_excess, RIVAL_DEVIATIONS * np.sqrt(counts[j] - excess)):
                    distances.append(abs(values[j] - values[i]))
                    has_strong_rival |= excess >= STRONG_RIVAL * own_excess and distances[-1] <= reach
        if has_strong_rival and len(distances) >= MANY_RIVALS:
            return True
    if not has_strong_rival or len(distances) < 2:
        return False
    nearest, second = sorted(distances)[:2]
    return min(abs(second / nearest - 1), abs(second / nearest - 2)) < EVEN_SPACING


@kernel
def _gap(values: Floats, i: int, side: int) -> float:
    """The distance to the next value below (side -1) or above (side 1), which is infinite if there is none."""
    return abs(values[i + side] - values[i]) if 0 <= i + side < len(values) else np.inf


@kernel
def _excess(values: Floats, counts: Ints, i: int, step: float) -> float:
    """How far a count exceeds the mean of those one step to either side. An empty site has a count of 0."""
    excess = float(counts[i])
    for side in (-1, 1):
        if _gap(values, i, side) < UNEVEN * step:
            excess -= counts[i + side] / 2
    return excess


def _peer_counts(counts: Ints, is_heap: NDArray[np.bool_]) -> Floats:
    """The least count of each value's peers: half its own, and more for a large heap, which must pass lesser heaps."""
    within_chance = counts - 1.5 * np.sqrt(counts)  # by 1.5 Poisson deviations
    return np.where(is_heap, np.minimum(counts / HEAP_RATIO, within_chance), counts / 2)


@kernel
def _find_peers(
    values: Floats, counts: Ints, peer_counts: Floats, tied: Ints, reach: float, left: Floats, right: Floats
) -> None:
    """Widen `left` and `right` of each tied value to the distance to its peers: the nearest values about as common.

    The peers of value i have at least peer_counts[i] rows. If there is none within reach, fewer will do.
    """
    for i in tied:
        needed = peer_counts[i]
        while True:
            down = _distance_to_count(values, counts, i, -1, needed, reach)
            up = _distance_to_count(values, counts, i, 1, needed, min(reach, UNEVEN * down))
            if min(down, up) < np.inf or needed <= 1:
                break
            needed /= HEAP_RATIO
        # A peer much farther than the other lies across a gap in the data. That side mirrors the nearer one.
        if down > UNEVEN * up:
            down = _without_peer(values, counts, i, -1, up)
        elif up > UNEVEN * down:
            up = _without_peer(values, counts, i, 1, down)
        if down < np.inf:
            left[i] = max(left[i], down)
            right[i] = max(right[i], up)


@kernel
def _distance_to_count(values: Floats, counts: Ints, i: int, side: int, needed: float, reach: float) -> float:
    """The distance to the nearest value on one side with at least the needed count, or infinity if out of reach."""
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
    if _gap(values, i, -side) < SHORT_OF * mirrored:
        return mirrored
    finer_rows, j = 0, i + side
    while 0 <= j < len(values) and abs(values[j] - values[i]) < SHORT_OF * mirrored:
        finer_rows += counts[j]
        j += side
    return _gap(values, i, side) if finer_rows > counts[i] / 2 else mirrored


@kernel
def _cut_into_layers(
    values: Floats, counts: Ints, is_heap: NDArray[np.bool_], ordinary: Ints, left: Floats, right: Floats
) -> tuple[Ints, Floats, Floats, Floats, NDArray[np.bool_]]:
    """The fields of `Layers`. A value that is no heap has a single layer, as wide as `left` and `right`.

    No layer of a heap is wider than that, and its rows beyond the `ordinary` ones form a pile.
    """
    first = np.zeros(len(values) + 1, np.int64)
    most = counts.sum()  # every layer holds a row
    top, lefts, rights = np.empty(most), np.empty(most), np.empty(most)
    is_pile = np.zeros(most, np.bool_)
    k = 0
    for i in range(len(values)):
        below, above = i - 1, i + 1
        height = 0
        while is_heap[i] and height < ordinary[i]:
            below, down, height_below = _next_higher(values, counts, i, below, -1, height, left[i])
            above, up, height_above = _next_higher(values, counts, i, above, 1, height, right[i])
            height = min(height_below, height_above, ordinary[i])
            top[k], lefts[k], rights[k] = height / counts[i], down, up
            k += 1
        if height < counts[i]:
            top[k], lefts[k], rights[k] = 1.0, left[i], right[i]
            is_pile[k] = is_heap[i]
            k += 1
        first[i + 1] = k
    return first, top[:k], lefts[:k], rights[:k], is_pile[:k]


@kernel
def _next_higher(
    values: Floats, counts: Ints, i: int, j: int, side: int, height: int, limit: float
) -> tuple[int, float, int]:
    """From j outwards, the first neighbour of value i above the height: its index, distance and count.

    At the limit the search ends, as if a value as common as i stood there.
    """
    while 0 <= j < len(values) and abs(values[j] - values[i]) < SHORT_OF * limit:
        if counts[j] > height:
            return j, abs(values[j] - values[i]), counts[j]
        j += side
    return j, limit, counts[i]


def _common_step(layers: Layers, counts: Ints) -> float:
    """The median width of the rows' intervals, in that part of the column where it is least.

    The parts hold equally many rows, piles aside. They differ where the step grows, as with significant digits.
    """
    shares = np.diff(layers.top, prepend=0)
    shares[layers.first[:-1]] = layers.top[layers.first[:-1]]
    rows = np.where(layers.is_pile, 0, np.round(shares * counts.repeat(np.diff(layers.first))))
    widths = (layers.left + layers.right) / 2
    if not rows.any():
        return 0.0
    parts = (PARTS * (rows.cumsum() - rows) // rows.sum())[rows > 0]
    widths, rows = widths[rows > 0], rows[rows > 0]
    medians = [
        np.quantile(widths[parts == part], 0.5, weights=rows[parts == part], method="inverted_cdf")
        for part in np.unique(parts)
    ]
    return float(min(medians))


@kernel
def _layer_of_rows(value_index: Ints, heights: Floats, first: Ints, top: Floats) -> Ints:
    """For each row, the layer of its value's bar in which its height falls."""
    layer = first[value_index]
    for row in range(len(layer)):
        while heights[row] >= top[layer[row]]:
            layer[row] += 1
    return layer
