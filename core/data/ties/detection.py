"""Whether a column has ties, and what interval each tied value stands for."""

from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.data.edges import LEVELS
from core.data.lattices import SAME, heaping_period, lattice_step
from core.data.ties.heaps import are_heaps, are_point_masses, has_regular_heaps, higher_neighbour, is_strongly_heaped
from core.data.ties.layers import Layers, common_step, cut_into_layers, widen_to_peers
from core.data.ties.ripples import Rounding

ROUNDED_SHARE = 0.1  # a column is rounded when this share of its rows repeat a value, heaps aside
# Heaps of one series lie within this share of the column's spread. Point masses at 0, 1/2 and 1 do not.
REACH = 0.4001
LONGEST_SCALE = 11  # on a scale as short as 0 to 10, heaps may well be the levels' true shares
MOSTLY_UNTIED = 0.6  # with this many distinct values for each row, a typical row is not jittered enough to ripple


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
    spread = float(ordered[n - 1 - n // 50] - ordered[n // 50])  # without the outer 2% at each end
    smallest_heap = max(3, int(np.sqrt(n) / 100))  # a smaller one is lost in the noise of a bin
    repeats = _repeats(ordered, spread)
    if not thinned and len(repeats) < ROUNDED_SHARE * n and not _has_run(repeats, smallest_heap):
        return None  # this spares a continuous column the rest

    # Count the distinct values, and see whether their ties come from rounding.
    firsts = np.delete(np.arange(n), repeats)
    values = ordered[firsts]
    counts = np.diff(firsts, append=n)
    beside = higher_neighbour(counts)
    is_heap = are_heaps(counts, beside) & (counts > smallest_heap)
    is_binary = len(values) == 2 < n
    is_rounded = thinned or is_binary or _often_tied(np.where(is_heap, beside, counts))
    if not is_rounded and not is_heap.any():
        return None
    step = lattice_step(values, counts) if is_rounded else 0.0
    period = heaping_period(values, counts) if step else 0.0
    are_levels = _are_levels(values, counts, step, period)

    # A value stands for one step, or for the distance to the next values that are about as common.
    is_point_mass = are_point_masses(values, counts, is_heap, REACH * spread)
    left, right = np.full((2, len(values)), step)
    if not are_levels:
        is_tied = counts > 1 if is_rounded else is_heap
        widen_to_peers(values, counts, is_heap, np.flatnonzero(is_tied & ~is_point_mass), REACH * spread, left, right)
    is_point_mass |= is_heap & (left == 0)  # a heap that has no width at all can be nothing else
    # At a point mass, as many rows as lie beside it are ordinary ones that were rounded there.
    ordinary = np.where(is_point_mass, beside, counts)
    layers = cut_into_layers(values, counts, is_heap, ordinary, left, right)

    if are_levels or (period == 0 and len(values) > MOSTLY_UNTIED * n):
        return Ties(values, layers, step, None)
    bulk = float(ordered[n // 200]), float(ordered[n - 1 - n // 200])
    strong_period = period if period and is_strongly_heaped(values, counts, step) else 0.0
    return Ties(values, layers, step, Rounding(step, common_step(layers, counts), strong_period, bulk))


def rounding_step(column: Floats) -> float:
    """The finest step that a column is rounded to, or 0.

    >>> rounding_step(np.random.default_rng(0).normal(170, 8, 500).round())
    1.0
    """
    ties = find_ties(np.sort(column))
    return ties.step if ties else 0.0


def _repeats(ordered: Floats, spread: float) -> Ints:
    """The places whose value is the one before, up to the error of arithmetic."""
    gaps = np.diff(ordered)
    close = np.flatnonzero(gaps <= SAME * spread)
    return close[gaps[close] <= SAME * np.abs(ordered[close])] + 1


def _has_run(places: Ints, length: int) -> bool:
    """Whether that many of the increasing places are successive."""
    return bool((places[length - 1 :] - places[: 1 - length] < length).any())


def _often_tied(counts: Ints) -> bool:
    repeated_rows = counts.sum() - len(counts)
    return bool(repeated_rows >= ROUNDED_SHARE * counts.sum())


def _are_levels(values: Floats, counts: Ints, step: float, period: float) -> bool:
    """Whether the column spans only a few steps, and is not plainly heaped."""
    # The odd fractions keep an error of arithmetic from tipping a comparison or a rounding; see `lattices`.
    if values[-1] - values[0] >= (LEVELS - 0.499) * step:
        return False
    sites = np.round((values - values[0]) / step + 0.001).astype(np.int64)
    on_lattice = np.bincount(sites, counts)
    return len(on_lattice) <= LONGEST_SCALE or not (period or has_regular_heaps(on_lattice))
