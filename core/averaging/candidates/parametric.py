"""The parametric candidate: a mixture of normal laws, or a Student law if the data are likelier under that.

The two differ mostly in the tails, which a likelihood notices and the aggregation's squared error does not. So they
are weighed against each other first, by BIC.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import softmax

from core.averaging.candidates.candidate import Candidate, weighted_mean
from core.averaging.candidates.mesh import Mesh
from core.averaging.candidates.normal_mixture import normal_mixture
from core.averaging.candidates.student import student_law
from core.averaging.sample import Histogram
from core.data import Axis

# BIC charges log(n) / 2 nats for a parameter. In a small sample that lets chance clusters in, so it is at least this.
LEAST_PRICE = 3.0
# In the aggregation, a parameter counts for this much of a dyadic coefficient, which was chosen from many more.
DISCOUNT = 0.62


def parametric_fit(histogram: Histogram, axes: Sequence[Axis]) -> Candidate:
    """The parametric candidate for a histogram on the unit cube, to which the data were brought by these axes."""
    sums = histogram.sums
    price = max(math.log(sums.sum()) / 2, LEAST_PRICE)
    even = Mesh.even(len(sums), sums.ndim)
    # Transforming each axis by itself turns circles into diamonds, so the Student law is fitted in the data's units.
    in_data_units = Mesh.in_data_units(len(sums), axes) or even
    fits = [fit for fit in (normal_mixture(sums, even, price), student_law(sums, in_data_units)) if fit]

    occupied = sums > 0
    log_likelihoods = np.array([sums[occupied] @ np.log(fit.density[occupied]) for fit in fits])
    parameters = np.array([fit.degrees_of_freedom.mean() for fit in fits])
    fit = weighted_mean(fits, softmax(log_likelihoods - price * parameters))
    return Candidate(fit.density, DISCOUNT * fit.degrees_of_freedom)
