"""The same average on turned grids, which follow a slanted ridge or edge with far fewer cells.

A turned grid covers more than the cube, and the sample is reflected in the cube's faces to fill it. The fits are
blended place by place, each by its penalised least-squares criterion nearby.
"""

import numpy as np
from scipy.ndimage import map_coordinates

from core.arrays import Floats
from core.averaging.intervals import Intervals
from core.averaging.shifts import Fit, average_over_shifts
from core.compiled import kernel
from core.tensors import along_axes

PLANE_TURNS = 4  # directions in a right angle
DETAIL_PRICE = 8.0  # for each coefficient, in units of its variance
WINDOW = 0.11  # the standard deviation of the neighbourhood
TEMPERATURE = 10.0
OVERALL = 0.06  # the weight of the criterion over the whole cube
UPRIGHT = 1.5  # the head start of the grid that is not turned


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


def turned_fit(points: Floats, turn: Floats, intervals: Intervals, bins: int) -> Fit:
    """The fit on a grid turned about the cube's middle, read off at the bins of the upright one."""
    n, d = points.shape
    matrix = turn / np.abs(turn).sum(axis=1, keepdims=True)
    counts = np.zeros((bins,) * d)
    _count_images(points, np.ascontiguousarray(matrix), bins, counts.reshape(-1))
    fit = average_over_shifts(counts, n, intervals)
    middle = (bins - 1) / 2
    at = np.tensordot(matrix, np.indices(counts.shape) - middle, 1) + middle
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
    windows = [window / window.sum(axis=1, keepdims=True)] * d

    positive = np.maximum([fit.density for fit in fits], 0)
    level = positive.mean(axis=0)
    # The noise of a coefficient, spread over the window's volume.
    noise = (along_axes(windows, level) + 0.02) / (n * (4 * np.pi * WINDOW**2) ** (d / 2))
    scores = np.empty_like(positive)
    for score, density, fit in zip(scores, positive, fits, strict=True):
        criterion = density * (density - 2 * histogram) + DETAIL_PRICE * level * fit.detail / n
        score[:] = -along_axes(windows, criterion) / (TEMPERATURE * noise)
        score -= OVERALL * criterion.mean() * n / (level**2).mean()
    scores[0] += UPRIGHT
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
