"""Overdispersion: copies that hide among rounded rows show as counts that are too uneven for independent draws.

The counts a, b, c, d, e of five successive lattice sites have a fourth difference D = a - 4b + 6c - 4d + e, whose mean
is near 0 under a smooth density. For independent draws the counts are Poisson, and V = a + 16b + 36c + 16d + e
estimates the variance of D. If each draw was copied k times, with k at random, that variance is larger by the design
effect E[k^2] / E[k]. Its difference-based estimate is

    design effect = sum D^2 / sum V,

and n rows are worth n / design effect independent draws. Heaping makes counts uneven too, but in a periodic pattern.
Such a column gives no estimate, since `ties` undoes its heaps without any loss of draws.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.data.distinct import Distinct, middle_rows, row_keys, tally
from core.data.edges import LEVELS
from core.data.lattices import FOURTH_DIFFERENCE, heaping_period, site_numbers

NEGLIGIBLE = 1.1  # a smaller design effect changes no picture
FEWEST_SITES = 14  # along fewer, a smooth density has large differences too
OUTLIER = 12.0  # a squared difference this many times its variance, or 3.5 deviations, is a point mass or an edge
OVERLAP = 2.63  # successive differences share counts, and this is the sum of their squared correlations
SIGNIFICANT = 2.0  # standard errors by which the estimate must exceed 1
CAUTION = 1.5  # standard errors added for a test; with 1, copies in a flat, coarse column made too many false peaks
MOST_AMONG_LEVELS = 8.0  # a few levels that are more uneven than a well-tuned chain makes them are truly uneven


class Dispersion(NamedTuple):
    ratio: float
    relative_error: float

    @property
    def upper_bound(self) -> float:
        """A generous one, as an estimate from a few dozen sites is skewed, and often far too low."""
        return float(self.ratio * np.exp(2 * SIGNIFICANT * self.relative_error))


def design_effect(rows: Floats, counts: Floats) -> float:
    """The factor by which copies inflate the variance of the counts of the distinct, sorted rows, or 1.

    Copies make the counts uneven along every axis, and in every column taken alone. True detail seldom does all of
    that, so the estimate with the lowest upper bound is taken.
    """
    middle = middle_rows(len(rows))
    rows = rows[middle]
    counts = counts[middle]
    if _if_all_are_copies(counts) < NEGLIGIBLE:
        return 1.0
    estimates = []
    for axis, column in _usable_columns(rows, counts):
        estimates += _along(column.rows, column.weights, 0)
        if rows.shape[1] > 1:
            estimates += _along(rows, counts, axis)
    if not estimates:
        return 1.0
    lowest = min(estimates, key=lambda estimate: estimate.upper_bound)
    return lowest.ratio if lowest.ratio > 1 + SIGNIFICANT * lowest.relative_error else 1.0


def cautious_design_effect(rows: Floats, counts: Floats) -> float:
    """The design effect for a hypothesis test, to which overlooked copies do more harm than overlooked detail.

    The estimate need not be significant, it is raised for its error, and half as many sites are enough for it.
    """
    middle = middle_rows(len(rows))
    rows = rows[middle]
    counts = counts[middle]
    greatest = _if_all_are_copies(counts)
    if greatest < NEGLIGIBLE:
        return 1.0
    sites = np.column_stack([site_numbers(column) for column in rows.T])
    bounds = []
    for axis, _ in _usable_columns(rows, counts):
        estimate = _dispersion(_windows(sites, counts, axis, int(sites[:, axis].max()) + 1))
        bounds.append(estimate.ratio * np.exp(CAUTION * estimate.relative_error))
    return float(np.clip(min(bounds, default=1.0), 1, greatest))


def _if_all_are_copies(counts: Floats) -> float:
    """The design effect if every repeat is a copy, which is the most that it can be."""
    return float(counts @ counts / counts.sum())


def _usable_columns(rows: Floats, counts: Floats) -> Iterator[tuple[int, Distinct]]:
    """The position and the tally of each column that has enough values, and no periodic heaps."""
    for axis, values in enumerate(rows.T):
        column = tally(values[:, None], counts)
        if len(column.rows) >= FEWEST_SITES / 2 and not heaping_period(column.rows[:, 0], column.weights):
            yield axis, column


def _along(rows: Floats, counts: Floats, axis: int) -> list[Dispersion]:
    """The estimate along one axis, if that has enough sites."""
    sites = np.column_stack([site_numbers(column) for column in rows.T])
    length = int(sites[:, axis].max()) + 1
    if length < FEWEST_SITES:
        return []
    windows = _windows(sites, counts, axis, length)
    squares, variances = _squares_and_variances(windows)
    has_few_levels = len(np.unique(sites[:, axis])) <= LEVELS
    if has_few_levels and squares.sum() > MOST_AMONG_LEVELS * variances.sum():
        return [Dispersion(1.0, 0.0)]
    return [_dispersion(windows)]


def _squares_and_variances(windows: Floats) -> tuple[Floats, Floats]:
    """D^2 and V for each window."""
    return (windows @ FOURTH_DIFFERENCE) ** 2, windows @ FOURTH_DIFFERENCE**2


def _dispersion(windows: Floats) -> Dispersion:
    squares, variances = _squares_and_variances(windows)
    kept = _without_outliers(squares, variances)
    total_variance = variances[kept].sum()
    # For Poisson counts, D^2 - V has the variance 2 E[V]^2, and this estimates E[V]^2 without bias.
    squared_variances = variances**2 - windows @ FOURTH_DIFFERENCE**4
    error = np.sqrt(2 * OVERLAP * squared_variances[kept].sum())
    return Dispersion(float(squares[kept].sum() / total_variance), float(error / total_variance))


def _windows(sites: Ints, counts: Floats, axis: int, length: int) -> Floats:
    """The counts of every five successive sites along an axis that are not all empty, with shape (m, 5)."""
    # Each site gets one number, such that those on a line along the axis are successive.
    lines = row_keys(np.delete(sites, axis, axis=1))
    keys, site_of_row = np.unique(lines * length + sites[:, axis], return_inverse=True)
    site_counts = np.bincount(site_of_row, counts)
    offsets = np.arange(-2, 3)
    centres = np.unique(keys[:, None] + offsets)
    centres = centres[(centres % length >= 2) & (centres % length < length - 2)]  # a window stays on its line
    wanted = centres[:, None] + offsets
    found = keys.searchsorted(wanted).clip(max=len(keys) - 1)
    return np.where(keys[found] == wanted, site_counts[found], 0)


def _without_outliers(squares: Floats, variances: Floats) -> Ints:
    """The windows that sigma clipping keeps. It starts low and lets more in as the estimate grows."""
    ratios = squares / variances
    estimate = max(1.0, float(np.quantile(ratios, 0.25)))
    while True:
        kept = np.flatnonzero(ratios <= OUTLIER * estimate)
        previous = estimate
        estimate = float(squares[kept].sum() / variances[kept].sum())
        if estimate <= previous:
            return kept
