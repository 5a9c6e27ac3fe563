"""A multivariate Student t law, which gives a round heavy tail round contours with very few parameters.

It is fitted by the ECME algorithm. With r for a point's Mahalanobis distance and v for the degrees of freedom, each
step chooses the likeliest v, and then takes the mean and the scatter with weights (v + d) / (v + r^2).
"""

import numpy as np
from scipy.special import gammaln

from core.arrays import Floats
from core.averaging.candidates.candidate import Candidate
from core.averaging.candidates.mesh import Mesh, parameters_of_a_normal_law

# The choices of v. The last means that the tail is not heavy, and then the normal mixture does the job.
FREEDOMS = np.geomspace(0.7, 14, 20)
# The blocks of bins along an axis, by dimension. A heavy tail leaves the peak narrow, so these are finer than a
# mixture's.
BLOCKS = {1: 512, 2: 96, 3: 24, 4: 12}
# The fit stops after this many steps, which bounds its time.
MOST_STEPS = 30
# It stops sooner when a step adds less than this to the log-likelihood, which no comparison by BIC would notice.
TOLERANCE = 0.05


def student_law(sums: Floats, mesh: Mesh) -> Candidate | None:
    """The Student law for a histogram on the unit cube, or None if its tails are light."""
    d = sums.ndim
    weights, products = mesh.grouped(sums, BLOCKS[d])
    # This acts as one more point that lies two bins from the mean, so the law cannot collapse into a bin.
    prior_scatter = np.diag(np.append(0, 4 * mesh.narrowest**2))
    robust_weights = weights
    log_likelihood = -np.inf
    for _ in range(MOST_STEPS):
        # With z = (1, x), the mean of z z^T holds the mean and the scatter, and z^T inverse z = 1 + r^2.
        moments = ((robust_weights @ products).reshape(d + 1, d + 1) + prior_scatter) / robust_weights.sum()
        inverse = np.linalg.inv(moments)
        squared_distances = (products @ inverse.ravel() - 1).clip(0)

        previous = log_likelihood
        by_freedom = _log_density(squared_distances, FREEDOMS[:, None], d) @ weights
        freedom = FREEDOMS[by_freedom.argmax()]
        _, log_determinant = np.linalg.slogdet(moments)
        log_likelihood = by_freedom.max() - weights.sum() * log_determinant / 2
        if log_likelihood - previous < TOLERANCE:
            break
        robust_weights = weights * (freedom + d) / (freedom + squared_distances)

    if freedom == FREEDOMS[-1]:
        return None
    law = mesh.density(_log_density((mesh.quadratic(inverse) - 1).clip(0), freedom, d))
    parameters = parameters_of_a_normal_law(d) + 1  # The one more is v.
    return Candidate(law, degrees_of_freedom=parameters * law)


def _log_density(squared_distances: Floats, freedom: Floats, d: int) -> Floats:
    """The log-density of a Student law whose scatter has determinant 1."""
    constant = gammaln((freedom + d) / 2) - gammaln(freedom / 2) - d / 2 * np.log(np.pi * freedom)
    return constant - (freedom + d) / 2 * np.log1p(squared_distances / freedom)
