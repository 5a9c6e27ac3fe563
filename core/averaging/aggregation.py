"""Exponentially weighted aggregation of the candidates.

A candidate f is judged by the penalised least-squares criterion of Section 3, which is Mallows' Cp for a density. At
each place, that is

    C = f^2 - 2 f histogram + PENALTY variance,    where variance = f * degrees of freedom / n.

As in a chi-squared statistic, C is divided by the density nearby, so that the flanks count and not only the peaks. The
weight of f is then proportional to prior * exp(-INVERSE_TEMPERATURE * integral of C). The integral is measured in units
of the candidates' mean variance, so that fits of like quality are averaged at any sample size.

The criterion gives each candidate one weight for the whole region. Only the prior varies from place to place.
"""

import numpy as np
from scipy.special import softmax

from core.arrays import Floats
from core.averaging.candidates.candidate import Candidate
from core.averaging.sample import Histogram
from core.averaging.smoothing import Smoother, smoother

# Cp has a 2 here, which is right for a given model. A model that was chosen from the same data needs more.
PENALTY = 4.2
# With this, a candidate that is worse by the mean variance gets about a quarter of the weight of the best.
INVERSE_TEMPERATURE = 1.3
# A dyadic candidate has this many times the prior weight of another. It adapts to any shape, so it is the safer choice
# when the criterion cannot tell them apart.
DYADIC_PRIOR = 5.0
# "Nearby" is within a Gaussian window of this standard deviation, as a share of the frame.
WINDOW = 0.08
# This is added to the density by which C is divided, or a few stray points would decide the weights.
OFFSET = 0.5
# A polynomial oscillates where there are no points to hold it down. So with m points nearby, the prior of a dyadic
# candidate is multiplied by m / (m + FEW_POINTS).
FEW_POINTS = 12.0


def aggregate(candidates: list[Candidate], histogram: Histogram) -> Floats:
    """The weighted average of the candidates' densities, with one value a bin."""
    if len(candidates) == 1:
        return candidates[0].density
    # Where a polynomial is negative it would cancel the other candidates' tails, and leave a cliff.
    densities = np.array([candidate.density for candidate in candidates]).clip(0)
    degrees_of_freedom = np.array([candidate.degrees_of_freedom for candidate in candidates])

    local_mean = smoother(WINDOW * len(histogram.sums), histogram.sums)
    criteria = _criteria(densities, degrees_of_freedom, histogram, local_mean)
    # No weight may be zero, since the priors of the other candidates can vanish in empty space.
    weights = softmax(-INVERSE_TEMPERATURE * criteria).clip(1e-30)

    dyadic_prior = _dyadic_prior(histogram, local_mean)
    priors = [dyadic_prior if candidate.is_dyadic else np.ones_like(dyadic_prior) for candidate in candidates]
    return np.average(densities, axis=0, weights=[w * prior for w, prior in zip(weights, priors, strict=True)])


def _criteria(densities: Floats, degrees_of_freedom: Floats, histogram: Histogram, local_mean: Smoother) -> Floats:
    """Each candidate's integral of C, in units of the mean variance. The arrays have one candidate in each row."""
    density_nearby = local_mean(densities.mean(axis=0)) + OFFSET
    # Heavier points make an estimate vary more. In empty space, the small terms make a point's weight 1.
    point_weight = local_mean(histogram.variances + 1e-9) / local_mean(histogram.sums + 1e-9)

    def integrals(terms: Floats) -> Floats:
        return (terms / density_nearby).reshape(len(densities), -1).mean(axis=1)

    misfits = integrals(densities * (densities - 2 * histogram.density))
    variances = integrals(densities * degrees_of_freedom * point_weight) / histogram.sums.sum()
    mean_variance = variances.mean() + 1e-30  # It is divided by, so it must not be zero.
    return (misfits + PENALTY * variances) / mean_variance


def _dyadic_prior(histogram: Histogram, local_mean: Smoother) -> Floats:
    """In each bin, the prior weight of a dyadic candidate, where that of any other is 1."""
    # A box of this volume gives an average as much variance as the Gaussian window does.
    window_volume = (2 * WINDOW * np.sqrt(np.pi)) ** histogram.sums.ndim
    points_a_bin = local_mean(histogram.sums).clip(1e-12)  # Rounding can make a smoothed zero negative.
    points_nearby = points_a_bin * histogram.sums.size * window_volume
    return DYADIC_PRIOR * points_nearby / (points_nearby + FEW_POINTS)
