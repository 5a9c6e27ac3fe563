"""The same average on turned grids, which follow a slanted ridge or edge with far fewer cells.

A turned grid covers more than the cube, and the sample is reflected in the cube's faces to fill it. The fits are
blended place by place, each by its penalised least-squares criterion nearby.
"""

from functools import reduce

import numpy as np
from scipy import sparse
from scipy.ndimage import map_coordinates

from core.arrays import Floats
from core.averaging.intervals import Resolution
from core.averaging.shifts import Fit, average_over_shifts
from core.compiled import kernel
from core.tensors import along_axes

PLANE_TURNS = 4  # directions in a right angle
DETAIL_PRICE = 4.7  # for each coefficient, in units of its variance
MIRROR = 0.1  # within about this of a face, a turned grid sees each point twice, and pays double
WINDOW = 0.08  # the standard deviation of the neighbourhood
NEARBY, OVERALL = 0.5, 0.65  # how much the criterion counts there, and over the whole cube


def choose_turns(counts: Floats) -> list[Floats]:
    """Rotations: to the principal axes, and in a plane to evenly spaced directions as well."""
    d = counts.ndim
    if d == 1:
        return []
    places = np.indices(counts.shape).reshape(d, -1)
    principal = np.linalg.eigh(np.cov(places, aweights=counts.ravel(), ddof=0))[1].T
    if d > 2:
        return [principal]
    step = np.pi / 2 / PLANE_TURNS
    angles, angle = step * np.arange(PLANE_TURNS), np.arctan2(principal[0, 1], principal[0, 0])
    angles[round(angle / step) % PLANE_TURNS] = angle
    return [np.array([[np.cos(a), np.sin(a)], [-np.sin(a), np.cos(a)]]) for a in angles[1:]]


def turned_fit(points: Floats, turn: Floats, resolution: Resolution, bins: int) -> Fit:
    """The fit on a grid turned about the cube's middle, read off at the `bins` an axis of the upright one."""
    n, d = points.shape
    matrix = turn / np.abs(turn).sum(axis=1, keepdims=True)
    counts = np.zeros((resolution.bins,) * d)
    _count_images(points, np.ascontiguousarray(matrix), resolution.bins, counts.reshape(-1))
    fit = average_over_shifts(counts, n, resolution)
    from_middle = (np.indices((bins,) * d) + 0.5) / bins - 0.5
    at = (np.tensordot(matrix, from_middle, 1) + 0.5) * resolution.bins - 0.5
    shrinkage = abs(np.linalg.det(matrix))
    density = map_coordinates(fit.density, at, order=3, mode="nearest")
    return Fit(density * shrinkage, map_coordinates(fit.detail, at, order=1, mode="nearest") * shrinkage)


def blend(fits: list[Fit], counts: Floats) -> Fit:
    """One fit from several, the first of them upright."""
    if len(fits) == 1:
        return fits[0]
    n, d = counts.sum(), counts.ndim
    histogram = counts * counts.size / n
    places = (np.arange(len(counts)) + 0.5) / len(counts)
    window = np.exp(-0.5 * ((places[:, None] - places) / WINDOW) ** 2)
    windows = [sparse.csr_array(window / window.sum(axis=1, keepdims=True))] * d
    mirrored = reduce(np.multiply.outer, [1 + np.exp(-np.minimum(places, 1 - places) / MIRROR)] * d)

    positive = np.maximum([fit.density for fit in fits], 0)
    variances = positive.mean(axis=0) * np.array([fit.detail for fit in fits]) / n
    # Criteria are compared in units of the variance, so that fits of like quality are averaged at any sample size.
    overall = variances.mean()
    nearby = along_axes(windows, variances.mean(axis=0)) + 0.01 * overall
    variances[1:] *= mirrored
    criteria = positive * (positive - 2 * histogram) + DETAIL_PRICE * variances
    scores = -np.array([NEARBY * along_axes(windows, c) / nearby + OVERALL * c.mean() / overall for c in criteria])
    weights = np.exp(scores - scores.max(axis=0))
    weights /= weights.sum(axis=0)
    return Fit(*((weights * np.array(values)).sum(axis=0) for values in zip(*fits, strict=True)))


@kernel
def _count_images(points: Floats, matrix: Floats, bins: int, counts: Floats) -> None:
    """Count each point, and its reflections in the nearest faces, where they fall on the turned grid."""
    d = points.shape[1]
    for i in range(len(points)):
        for image in range(1 << d):
            at, inside = 0, True
            for a in range(d):
                turned = 0.5
                for b in range(d):
                    x = points[i, b] - 0.5
                    turned += matrix[a, b] * (np.copysign(1.0, x) - x if image >> b & 1 else x)
                inside &= 0.0 <= turned < 1.0
                at = at * bins + int(turned * bins)
            counts[at * inside] += inside
