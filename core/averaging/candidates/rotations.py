"""Cycle spinning on rotated grids, which follow a slanted ridge or edge with far fewer cells.

A rotated grid covers more than the cube, and the sample is reflected in the cube's faces to fill it.
"""

import numpy as np
from scipy.ndimage import map_coordinates

from core.arrays import Floats
from core.averaging.candidates.candidate import Candidate
from core.averaging.candidates.cycle_spinning import average_over_shifts
from core.averaging.candidates.intervals import Resolution
from core.averaging.sample import NUDGE, Histogram, WeightedSample
from core.compiled import kernel


def choose_rotations(histogram: Histogram) -> list[Floats]:
    """The rotation to the sample's principal axes, and in a plane also the one half-way between those axes."""
    d = histogram.sums.ndim
    if d == 1:
        return []
    principal = np.linalg.eigh(histogram.covariance)[1].T
    eighth_of_a_turn = np.array([[1, 1], [-1, 1]]) / np.sqrt(2)
    return [principal, eighth_of_a_turn @ principal] if d == 2 else [principal]


def rotated_fit(sample: WeightedSample, histogram: Histogram, rotation: Floats, resolution: Resolution) -> Candidate:
    """The fit on a grid that is rotated about the cube's centre, read off at the bins of the upright histogram."""
    bins = len(histogram.sums)
    d = histogram.sums.ndim
    # Each row is shrunk until the rotated cube just fits in the unit cube.
    matrix = np.ascontiguousarray(rotation / np.abs(rotation).sum(axis=1, keepdims=True))
    sums, variances = np.zeros((2, *[resolution.bins] * d))
    _count_reflections(*sample, matrix, resolution.bins, sums.reshape(-1), variances.reshape(-1))
    fit = average_over_shifts(Histogram(sums, variances), float(histogram.sums.sum()), resolution)

    # Each upright bin's middle is found on the rotated grid, in units of its bins, and the fit is interpolated there.
    middles = (np.arange(bins) + 0.5) / bins
    from_centre = np.array(np.meshgrid(*[middles - 0.5] * d, indexing="ij"))
    rotated_bins = (np.tensordot(matrix, from_centre, 1) + 0.5) * resolution.bins - 0.5
    density = map_coordinates(fit.density, rotated_bins, order=2, mode="mirror")
    degrees_of_freedom = map_coordinates(fit.degrees_of_freedom, rotated_bins, order=1, mode="nearest")
    jacobian = abs(np.linalg.det(matrix))
    return Candidate(density * jacobian, degrees_of_freedom * jacobian, is_dyadic=True)


@kernel
def _count_reflections(
    points: Floats, weights: Floats, squares: Floats, matrix: Floats, bins: int, sums: Floats, variances: Floats
) -> None:
    """Add each point, and its reflections in the nearest faces, to the flat bins of the rotated grid.

    The first three arguments are a `WeightedSample`. `matrix` takes a point to the rotated grid, both being measured
    from the centre. `sums` and `variances` are the flattened histogram, which has `bins` along each axis.
    """
    d = points.shape[1]
    nudge = NUDGE / bins
    for i in range(len(points)):
        for reflection in range(1 << d):  # Bit b says whether coordinate b is reflected.
            index = 0
            inside = True
            for a in range(d):
                rotated = 0.5 + nudge
                for b in range(d):
                    x = points[i, b] - 0.5
                    mirrored = np.copysign(1.0, x) - x
                    rotated += matrix[a, b] * (mirrored if reflection >> b & 1 else x)
                inside &= 0.0 <= rotated < 1.0
                index = index * bins + int(rotated * bins)
            # A point outside adds zero to the first bin. That avoids a branch, which the processor could not predict.
            sums[index * inside] += weights[i] * inside
            variances[index * inside] += squares[i] * inside
