"""Lattices: the evenly spaced values that rounding or counting leaves in a column.

Distances on a lattice are in simple ratios. So a threshold for them, here and in the files that build on this one, is
never a simple fraction: it is 1.801 and not 1.8, at which a change of units could tip the comparison.
"""

import numpy as np
from scipy.fft import irfft, rfft
from scipy.ndimage import minimum_filter1d
from scipy.special import bdtrc

from core.arrays import Floats, Ints, Mask
from core.data.distinct import middle_rows

SAME = 1e-12  # two values that differ by less than this share of their size differ only by the error of arithmetic
NEARBY_GAPS = 15  # the local step is the least of this many gaps, as it may change along the column
UNEVEN = 1.801  # a gap this many steps long has a site missing in it
ALIKE = 1.251  # gaps that differ by less than this factor are one step, printed with few digits or on a curved scale
MOST_PARTS = 10  # a short gap spans at most this many steps, or the column is too sparse for its step to matter
OFF_LATTICE = 0.01101  # in steps: the error of single precision, or of a converted value printed with two more digits
FOURTH_DIFFERENCE = np.array([1, -4, 6, -4, 1])  # of the counts on five successive sites: next to 0 if they are smooth
LONGEST_PERIOD = 120  # in steps: enough for whole numbers among hundredths, and for hours among minutes
MOST_SITES = 2**15  # around the median, which are searched for a period
# An autocorrelation shows a period if it exceeds this many times 1 / sqrt(terms), which allows for trying many lags.
PERIOD_EVIDENCE = 5.5
# That threshold is kept within limits: on a long lattice less is no comb, and a short one cannot reach more.
PERIOD_LIMITS = 0.25, 0.7
SHORT_GAP_QUANTILE = 0.2  # a gap this short is seldom more than one step, and is not moved by a few stray values
TESTED_GAPS = 1000  # so many gaps are enough to show whether they are multiples of a step
ON_LATTICE_SHARE = 0.9  # of the gaps must be such multiples, which allows for a few values of finer precision
EVEN_SHARE = 0.6  # of the gaps of a table's axis are like the one before; among random gaps, only a ninth are


def lattice_step(values: Floats, counts: Floats | Ints) -> float:
    """The finest step between the distinct, increasing values, or 0 if they lie on no lattice."""
    is_gap = _differ(values)
    if not is_gap.any():
        return 0.0
    gaps = np.diff(values)[is_gap]
    # Gaps between common values count most, since the longer ones have values missing in them.
    weights = np.minimum(counts[1:], counts[:-1])[is_gap]
    short_gap = float(np.quantile(gaps, SHORT_GAP_QUANTILE, weights=weights, method="inverted_cdf"))
    # The step is the largest whole fraction of the short gap of which nearly all gaps are multiples.
    multiples = gaps[gaps < (MOST_PARTS + 0.301) * short_gap][:TESTED_GAPS] / short_gap
    for parts in range(1, MOST_PARTS + 1):
        errors = np.abs(multiples * parts - np.round(multiples * parts))
        if np.mean(errors < OFF_LATTICE) > ON_LATTICE_SHARE:
            return short_gap / parts
    return short_gap if _often_one_step(gaps) else 0.0


def _often_one_step(gaps: Floats) -> bool:
    """Whether more gaps equal the local step than between continuous draws, by a binomial test at the level 0.001."""
    single_steps = np.count_nonzero(gaps < ALIKE * minimum_filter1d(gaps, NEARBY_GAPS))
    by_chance = 1.5 * ALIKE / min(len(gaps), NEARBY_GAPS)  # for exponential gaps, with half as much again to spare
    return bool(bdtrc(single_steps - 1, len(gaps), min(by_chance, 1)) < 0.001)


def heaping_period(values: Floats, counts: Floats | Ints) -> float:
    """The distance after which the unevenness of the distinct values' counts repeats itself, or 0 if it does not."""
    middle = middle_rows(len(values))
    values = values[middle]
    counts = counts[middle]
    step = lattice_step(values, counts)
    if step == 0:
        return 0.0
    median = np.quantile(values, 0.5, weights=counts, method="inverted_cdf")
    sites = np.round((values - median) / step + 0.001)
    near = np.abs(sites) < MOST_SITES / 2
    on_lattice = np.bincount((sites[near] - sites[near][0]).astype(np.int64), counts[near])
    # The square root gives Poisson counts a constant variance, and keeps one point mass from hiding the rest.
    bends = np.diff(np.sqrt(on_lattice), 2)
    lags = np.arange(3, min(LONGEST_PERIOD, len(bends) // 2) + 1)  # second differences closer than 3 share counts
    if len(lags) == 0 or not bends.any():
        return 0.0
    autocovariance = irfft(np.abs(rfft(bends, 2 * len(bends))) ** 2)
    correlations = autocovariance[lags] / autocovariance[0]
    terms = np.abs(bends).sum() ** 2 / autocovariance[0]  # their effective number, as most bends in the tails are 0
    needed = np.clip(PERIOD_EVIDENCE / np.sqrt(terms), *PERIOD_LIMITS)
    return float(step * lags[correlations.argmax()]) if correlations.max() > needed else 0.0


def evenly_spaced(values: Floats) -> bool:
    """Whether most gaps between the distinct, increasing values are about as long as the one before."""
    gaps = np.diff(values)
    alike = (gaps[1:] < ALIKE * gaps[:-1]) & (gaps[:-1] < ALIKE * gaps[1:])
    return bool(np.count_nonzero(alike) >= EVEN_SHARE * len(alike))


def site_numbers(column: Floats) -> Ints:
    """Whole numbers that differ by 1 where the values are one step apart, by 2 where two steps, and else by 3."""
    values, codes = np.unique(column, return_inverse=True)
    is_gap = _differ(values)
    gaps = np.diff(values)[is_gap]
    steps = gaps / minimum_filter1d(gaps, NEARBY_GAPS)
    strides = np.zeros(len(is_gap), np.int64)
    strides[is_gap] = 1 + (steps > UNEVEN) + (steps > UNEVEN + 1)
    return np.append(0, strides).cumsum()[codes]


def _differ(values: Floats) -> Mask:
    """Whether each of the increasing values truly differs from the one before, as 0.1 + 0.2 does not from 0.3."""
    return np.diff(values) > SAME * np.minimum(np.abs(values[1:]), values[-1] - values[0])
