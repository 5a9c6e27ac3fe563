"""How strongly two columns depend on each other, whatever their scales and whatever the shape of the link.

The measure is Linfoot's informational correlation, sqrt(1 - exp(-2 I)), where I is the mutual information. It is 0 for
independent columns, and the absolute correlation for normal ones. I is estimated from the ranks, by the greater of two
lower bounds: that of the correlation of normal scores, which sees a trend in few points, and that of a table of counts,
which sees any shape.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc, ndtri, xlogy

from core.arrays import Floats

POINTS_A_CELL = 5  # on average, in the table of counts, as a chi-squared test needs
FEWEST_POINTS = 4 * POINTS_A_CELL  # enough for a table of two cells a side
MOST_CELLS = 32  # a side; a finer table would only lose power against smooth links


class Dependence(NamedTuple):
    strength: float  # from 0 to 1
    p_value: float  # of the hypothesis that the columns are independent


class _Evidence(NamedTuple):
    """An estimate of the mutual information, and a statistic that is chi-squared under independence."""

    information: float
    statistic: float
    degrees_of_freedom: int


def measure_dependence(samples: Sequence[Floats]) -> Dependence:
    """The dependence of two columns within groups. Each sample is one group's (n, 2) independent points, without ties.

    A group of fewer than FEWEST_POINTS says nothing, and is left out.

    >>> x, noise = np.random.default_rng(0).normal(size=(2, 5000))
    >>> round(measure_dependence([np.column_stack([x, 0.6 * x + 0.8 * noise])]).strength, 1)
    0.6
    """
    ranks = [points.argsort(axis=0).argsort(axis=0) for points in samples if len(points) >= FEWEST_POINTS]
    if not ranks:
        return Dependence(0.0, 1.0)
    sizes = [len(group) for group in ranks]
    shares = [(group + 0.5) / len(group) for group in ranks]
    informations = []
    p_values = []
    for estimate in _from_normal_scores, _from_table:
        information, statistics, degrees_of_freedom = np.transpose([estimate(group) for group in shares])
        informations.append(np.average(information, weights=sizes))
        p_values.append(chdtrc(degrees_of_freedom.sum(), statistics.sum()))
    strength = math.sqrt(-math.expm1(-2 * max(0.0, *informations)))
    # Bonferroni's correction for the two tests.
    return Dependence(strength, min(1.0, 2 * float(min(p_values))))


def _from_normal_scores(shares: Floats) -> _Evidence:
    """Van der Waerden's test."""
    correlation = float(np.corrcoef(ndtri(shares).T)[0, 1])
    squared = min(correlation**2, 1 - 1e-12)  # equal ranks would give an infinite information
    return _Evidence(-math.log1p(-squared) / 2, (len(shares) - 1) * squared, 1)


def _from_table(shares: Floats) -> _Evidence:
    """Pearson's test. The information has Miller and Madow's correction for what chance alone would give."""
    n = len(shares)
    side = min(math.isqrt(n // POINTS_A_CELL), MOST_CELLS)
    row, column = (side * shares).astype(int).T
    counts = np.bincount(side * row + column, minlength=side**2).reshape(side, side)
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / n
    degrees_of_freedom = (side - 1) ** 2
    information = (xlogy(counts, counts / expected).sum() - degrees_of_freedom / 2) / n
    return _Evidence(information, ((counts - expected) ** 2 / expected).sum(), degrees_of_freedom)
