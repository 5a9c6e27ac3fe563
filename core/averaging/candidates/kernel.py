"""A Gaussian kernel estimate with multiplicative bias correction, which suits rings, curves and rows of like peaks.

With K for smoothing, the plain estimate is f = K(histogram). The correction of Jones, Linton and Nielsen multiplies it
by K(histogram / f), which lifts the peaks, deepens the valleys and keeps it positive. The bandwidths are proportional
to the columns' standard deviations, and the estimates for neighbouring bandwidths are averaged by their Mallows' Cp.
"""

import math

import numpy as np
from scipy.special import softmax

from core.arrays import Floats
from core.averaging.candidates.candidate import Candidate
from core.averaging.sample import Histogram
from core.averaging.smoothing import frequency_response, smoother

# Two corrections follow a ring better than one, and more than two add noise.
CORRECTIONS = 2
# The widest bandwidth, as a share of a column's standard deviation. That is wide enough for a tiny normal sample.
WIDEST = 0.9
# The narrowest bandwidth, in bins. The histogram holds no finer detail.
NARROWEST = 1.0
# Each bandwidth is narrower than the last by this ratio. The steps can be coarse, since neighbours are averaged.
BANDWIDTH_RATIO = 1.45
# With k degrees of freedom, the penalty is 2 k plus this times sqrt(k). Cp varies by chance in proportion to sqrt(k),
# and a bandwidth that is too narrow by chance draws false peaks.
EXTRA_PENALTY = 5.0
# The search for the bandwidth stops when Cp has passed its least value by this times k.
HOPELESS = 0.7
# The weights fall exponentially with Cp at this rate, where Cp counts in units of the best estimate's variance.
INVERSE_TEMPERATURE = 2.0
# A point with fewer neighbours than this within its kernel is isolated. It gets a wider kernel and no correction, or a
# contour could close around it.
FEW_NEIGHBOURS = 0.7
# The kernel of an isolated point is this many times as wide as the others.
WIDER = 2.5
# The aggregation takes half the penalty, times this, for the degrees of freedom. They count for less than a dyadic
# fit's, which were chosen from many more.
DISCOUNT = 0.55
# The estimate is kept above this, since it is divided by.
TINY = 1e-9


def kernel_estimate(histogram: Histogram) -> Candidate:
    """The kernel candidate for a histogram on the unit cube."""
    # Single precision halves the time, and the envelope hides its noise in empty space.
    observed = histogram.density.astype(np.float32)
    one_point = (histogram.typical_weights / histogram.sums.mean()).astype(np.float32)
    n = histogram.sums.sum() ** 2 / histogram.variances.sum()  # Kish's effective sample size
    # A row of peaks looks flat to a wide kernel, so the search does not give up before it has tried a k this large.
    least_k = 4 ** (observed.ndim + 1)

    estimates, degrees, penalties, criteria = [], [], [], []
    for widths in _bandwidths(histogram):
        estimate = _estimate(observed, one_point, widths)
        k = _degrees_of_freedom(widths, observed.shape)
        estimates.append(estimate)
        degrees.append(k)
        penalties.append(2 * k + EXTRA_PENALTY * math.sqrt(k))
        criteria.append(n * np.mean(estimate * (estimate - 2 * observed), dtype=float) + penalties[-1])
        if criteria[-1] > min(criteria) + HOPELESS * k and k > least_k:
            break

    weights = softmax(-INVERSE_TEMPERATURE * np.array(criteria) / degrees[np.argmin(criteria)])
    density = np.average(estimates, axis=0, weights=weights)
    return Candidate(density, np.full(density.shape, DISCOUNT * weights @ penalties / 2))


def _bandwidths(histogram: Histogram) -> list[Floats]:
    """The kernel's standard deviations along the axes, in bins, from wide to narrow."""
    widths = [(WIDEST * np.sqrt(histogram.covariance.diagonal())).clip(NARROWEST)]
    while widths[-1].max() > NARROWEST * BANDWIDTH_RATIO:
        widths.append((widths[-1] / BANDWIDTH_RATIO).clip(NARROWEST))
    return widths


def _estimate(observed: Floats, one_point: Floats, widths: Floats) -> Floats:
    """The estimate for one bandwidth: corrected for the points that have neighbours, and wider for isolated ones.

    `one_point` is what a single point adds to the `observed` density in its bin.
    """
    smooth = smoother(widths, observed)
    estimate = smooth(observed).clip(TINY)

    # The estimate at a point, over the point's own part in it, counts the point and its neighbours.
    leverage = float(frequency_response(widths, observed.shape).mean())
    neighbours = (estimate / (leverage * one_point + TINY) - 1).clip(0)
    isolated = observed / (1 + (neighbours / FEW_NEIGHBOURS) ** 2)
    accompanied = observed - isolated

    for _ in range(CORRECTIONS):
        estimate = (estimate * smooth(accompanied / estimate)).clip(TINY)
    estimate *= accompanied.mean() / estimate.mean()
    return estimate + smoother(WIDER * widths, observed)(isolated).clip(0)


def _degrees_of_freedom(widths: Floats, shape: tuple[int, ...]) -> float:
    """The trace of the smoother. To first order, each correction adds K(residual), as in Tukey's twicing."""
    residual = 1 - frequency_response(widths, shape)
    return float((1 - residual ** (CORRECTIONS + 1)).sum())
