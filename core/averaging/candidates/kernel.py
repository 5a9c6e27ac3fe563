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
# The bandwidths fall by this ratio, from the widest, in standard deviations, down to the narrowest, in bins.
BANDWIDTH_RATIO, WIDEST, NARROWEST = 1.45, 0.9, 1.0
# With k degrees of freedom, the penalty is 2 k plus this times sqrt(k). Cp varies by chance in proportion to sqrt(k),
# and a bandwidth that is too narrow by chance draws false peaks.
CAUTION = 5.0
# The search stops when Cp has passed its least value by this times k. It first reaches a k of 4^(d + 1), since a row
# of peaks looks flat to any wider kernel.
HOPELESS = 0.7
# The inverse temperature of the average, in units of the best estimate's variance.
SHARPNESS = 2.0
# A point with fewer neighbours than this within its kernel gets one that is so many times wider, and no correction.
# Otherwise a contour could close around it.
FEW_NEIGHBOURS, WIDER = 0.7, 2.5
# In the aggregation, half the penalty counts as the degrees of freedom, times this. A dyadic fit's count for more,
# since they were chosen from many more.
COST = 0.55
# The estimate is kept above this, since it is divided by.
TINY = 1e-9


def kernel_estimate(histogram: Histogram) -> Candidate:
    """The kernel candidate for a histogram on the unit cube."""
    # Single precision halves the time, and the envelope hides its noise in empty space.
    observed = histogram.density.astype(np.float32)
    one_point = (histogram.typical_weights / histogram.sums.mean()).astype(np.float32)
    n = histogram.sums.sum() ** 2 / histogram.variances.sum()  # Kish's effective sample size
    estimates, degrees, penalties, criteria = [], [], [], []
    for widths in _bandwidths(histogram):
        estimate = _estimate(observed, one_point, widths)
        k = _degrees_of_freedom(widths, observed.shape)
        estimates.append(estimate)
        degrees.append(k)
        penalties.append(2 * k + CAUTION * math.sqrt(k))
        criteria.append(n * np.mean(estimate * (estimate - 2 * observed), dtype=float) + penalties[-1])
        if criteria[-1] > min(criteria) + HOPELESS * k and k > 4 ** (observed.ndim + 1):
            break
    weights = softmax(-SHARPNESS * np.array(criteria) / degrees[np.argmin(criteria)])
    density = np.average(estimates, axis=0, weights=weights)
    return Candidate(density, np.full(density.shape, COST * weights @ penalties / 2))


def _bandwidths(histogram: Histogram) -> list[Floats]:
    """The kernel's standard deviations along the axes, in bins, from wide to narrow."""
    widths = [(WIDEST * np.sqrt(histogram.covariance.diagonal())).clip(NARROWEST)]
    while widths[-1].max() > NARROWEST * BANDWIDTH_RATIO:
        widths.append((widths[-1] / BANDWIDTH_RATIO).clip(NARROWEST))
    return widths


def _estimate(observed: Floats, one_point: Floats, widths: Floats) -> Floats:
    """The estimate for one bandwidth: corrected for the points that have company, and wider for those that lack it.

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
