"""Where an estimate misses the data: the count in each bin against the count that the estimate expects.

Pearson's residual, (count - expected) / sqrt(expected), explodes where little is expected. So these are mid-p quantile
residuals: a count is ranked within its Poisson law, with half of its own probability on each side, and its residual is
the normal score of that rank.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammainc, gammaincc, ndtr, ndtri, pdtrik

from core.arrays import Floats
from core.binning import count_in_bins
from core.checking.pixels import Grid, on_pixels
from core.checking.sample import Sample
from core.tensors import block_sums

# A residual beyond this is a clear miss. A normal residual gets there in about one bin of 370.
THRESHOLD = 3.0
# The bins hold about this many points on average, so that a miss by three quarters of that is clear.
POINTS_A_BIN = 16
# These limit the bins along an axis, the most by dimension. More could not be told apart on a screen.
FEWEST_BINS = 4
MOST_BINS = {1: 256, 2: 64}
# No estimate can rule a bin out. With this much expected, one stray point is never a clear miss, and three are.
LEAST_EXPECTED = 0.1


@dataclass(frozen=True, eq=False)
class Misfit:
    """The arrays have one entry for each of some equal bins of the cube, with [i, j] the i-th along x.

    If the estimate were true, the residuals would be standard normal, and smaller in bins that expect under a point or
    two. So a colour scale should stay pale within ±2. The two numbers read "7 bins miss clearly, where chance would
    give about 0.6". An estimate that was fitted to these very points looks a little better than it is, and a patch of
    residuals of one sign means more than a lone bin.
    """

    counts: Floats
    expected: Floats
    residuals: Floats  # positive where there are more points than the estimate expects
    beyond: int  # the number of residuals past ±THRESHOLD
    by_chance: float  # the mean of that number if the estimate were true

    @property
    def nbytes(self) -> int:
        return self.counts.nbytes + self.expected.nbytes + self.residuals.nbytes


def check_misfit(sample: Sample, grid: Grid) -> Misfit:
    """The residuals of any estimate, given as its `grid(*axes)`. The sample has one or two axes."""
    n, d = sample.points.shape
    bins = int(np.clip(2 ** np.round(np.log2(n / POINTS_A_BIN) / d), FEWEST_BINS, MOST_BINS[d]))
    counts = count_in_bins(sample.points, (bins,) * d)
    picture = on_pixels(grid, d)
    expected = n * block_sums(picture, bins) / picture.size
    # To expect -3 points and find none is as wrong as to expect none and find 3.
    shortfall = np.maximum(-expected, 0)
    residuals = _residuals(counts + shortfall, expected)
    beyond = int((np.abs(residuals) > THRESHOLD).sum())
    by_chance = float(_chance_beyond(expected + shortfall).sum())
    return Misfit(counts, expected, residuals, beyond, by_chance)


def _residuals(counts: Floats, expected: Floats) -> Floats:
    mean = np.maximum(expected, LEAST_EXPECTED)
    # For a Poisson count N, gammainc(k, mean) is P(N >= k) and gammaincc(k, mean) is P(N < k). Both interpolate between
    # whole values of k.
    upper_tail = (gammainc(counts, mean) + gammainc(counts + 1, mean)) / 2
    lower_tail = (gammaincc(counts, mean) + gammaincc(counts + 1, mean)) / 2
    # The smaller tail keeps its precision far out, where the larger one rounds to 1.
    smaller_tail = np.minimum(upper_tail, lower_tail).clip(np.finfo(float).tiny)
    return np.sign(upper_tail - lower_tail) * ndtri(smaller_tail)


def _chance_beyond(expected: Floats) -> Floats:
    """The probability of a residual past the threshold. Counts are whole, so it is not quite the normal law's."""
    mean = np.maximum(expected, LEAST_EXPECTED)
    # Each threshold falls within one count's own probability, and that count may lie on either side of it.
    # After the correction, the clear misses are the counts below `low` and those from `high` on.
    low = np.ceil(pdtrik(ndtr(-THRESHOLD), mean))
    high = np.ceil(pdtrik(ndtr(THRESHOLD), mean))
    low += _residuals(low, mean) < -THRESHOLD
    high += _residuals(high, mean) <= THRESHOLD
    return np.where(low > 0, gammaincc(low, expected), 0) + gammainc(high, expected)
