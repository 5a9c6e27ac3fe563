"""The contours of highest-density regions.

The smallest region that holds a given share of a density's mass is the one where the density is above some height.
"""

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats


def heights_holding(shares: ArrayLike, heights: Floats, masses: Floats | None = None) -> Floats:
    """For each share, the greatest height such that the places at least that high hold this much of the mass.

    `heights` are the density's values at places with these `masses`, or else at points drawn from it. A negative mass
    counts as none.

    >>> heights_holding([0.5, 0.9], np.array([1.0, 3.0, 2.0]), np.array([1, 12, 7])).tolist()
    [3.0, 2.0]
    """
    weights = None if masses is None else masses.clip(0)
    # The shares are counted from the top, so these are quantiles of the negated heights.
    return -np.quantile(-heights, np.asarray(shares, float), weights=weights, method="inverted_cdf")
