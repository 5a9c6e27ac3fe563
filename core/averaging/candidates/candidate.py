"""A candidate: one of the estimates that the ensemble averages, with its complexity."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.arrays import Floats


class Candidate(NamedTuple):
    """An estimate on the unit cube, with one value for each bin of the histogram."""

    density: Floats  # may be negative
    degrees_of_freedom: Floats  # the effective number of parameters, per unit of volume
    is_dyadic: bool = False  # whether it is a piecewise polynomial, which the aggregation treats apart


def weighted_mean(candidates: Sequence[Candidate], weights: Floats) -> Candidate:
    """The mean of candidates that are not dyadic."""
    density = np.average([candidate.density for candidate in candidates], axis=0, weights=weights)
    degrees_of_freedom = np.average([candidate.degrees_of_freedom for candidate in candidates], axis=0, weights=weights)
    return Candidate(density, degrees_of_freedom)
