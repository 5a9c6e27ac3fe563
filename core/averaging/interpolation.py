"""From a fit's means over the bins to the heights of a true density, which is multilinear between its nodes."""

import numpy as np

from core.arrays import Floats


def nodes(bins: int) -> Floats:
    """The ends of the unit interval, and the middles of its bins."""
    return np.concatenate([[0], (np.arange(bins) + 0.5) / bins, [1]])


def nearest_density(means: Floats) -> Floats:
    """The least-squares projection onto the non-negative functions of at most unit mass.

    It is max(f - level, 0), for the least level >= 0 that leaves at most unit mass. Newton's method finds that level in
    a few steps, since the mass is a convex and piecewise linear function of it.
    """
    level = 0.0
    while True:
        above = means[means > level]
        next_level = float(above.sum() - means.size) / max(len(above), 1)
        if not next_level > level + 1e-12:
            return np.maximum(means - level, 0)
        level = next_level


def heights_at_nodes(means: Floats) -> Floats:
    """Heights that are not negative, and whose interpolant has the same mass and about these means over the bins."""
    for _ in range(means.ndim):
        means = np.moveaxis(_sharpened_along_first_axis(means), 0, -1)
    return means


def _sharpened_along_first_axis(means: Floats) -> Floats:
    """The heights along one axis, which has two more nodes than bins.

    Joining the bins' middles by straight lines would blur the means: an eighth of the difference between two neighbours
    would move from the higher bin to the lower. So as much is first moved the other way. As in a flux limiter, a bin
    gives a neighbour at most a quarter of what it has, or it would swing below zero beside a spike.

    For a bin at a face, the change is made at the node on that face. The hat function of that node has the area of a
    quarter of a bin, so its height changes four times as much.
    """
    flux = (np.diff(means, axis=0) / 8).clip(-means[1:] / 4, means[:-1] / 4)
    first_face = means[:1] - 4 * flux[:1]
    inner = means[1:-1] - np.diff(flux, axis=0)
    last_face = means[-1:] + 4 * flux[-1:]
    return np.concatenate([first_face, means[:1], inner, means[-1:], last_face])
