"""The averaged estimate of points in the unit cube: from the histogram to a true density."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import solve_banded

from core.arrays import Floats, as_points
from core.averaging.hats import Hats
from core.averaging.intervals import Resolution
from core.averaging.shifts import Fit, average_over_shifts
from core.averaging.surface import Surface
from core.averaging.turns import blend, choose_turns, turned_fit
from core.compiled import in_parallel
from core.tensors import along_axes, count_in_bins

# By dimension, and from which sample size on: for the upright grid and for the turned ones. Time sets the limits.
RESOLUTIONS = {
    1: {0: (Resolution(256, 1024, 31, 6),) * 2, 10_000: (Resolution(1024, 4096, 15, 6),) * 2},
    2: {
        0: (Resolution(32, 128, 31, 6), Resolution(32, 128, 15, 6)),
        5_000: (Resolution(64, 192, 15, 6), Resolution(24, 120, 23, 8)),
        800_000: (Resolution(128, 384, 15, 6), Resolution(48, 240, 15, 8)),
    },
    3: {
        0: (Resolution(8, 40, 15, 5),) * 2,
        3_000: (Resolution(16, 48, 7, 5), Resolution(8, 40, 7, 5)),
    },
    4: {0: (Resolution(6, 24, 7, 2),) * 2},
}
PSEUDO_COUNT = 0.1  # points to a coefficient, which keep the density above zero where the sample has none


def average(points: ArrayLike) -> Surface:
    """Estimate the density of (n, d) points in the unit cube, for d up to 4. Nothing needs tuning.

    >>> estimate = average(np.random.default_rng(0).beta(2, 1, (50_000, 2)))
    >>> estimate.grid([0.25, 0.5], [0.5]).round(1).tolist()
    [[0.5], [1.0]]
    """
    array = as_points(points)
    n, d = array.shape
    if n < 2 or d not in RESOLUTIONS:
        raise ValueError(
            f"Averaging needs at least 2 points with at most {max(RESOLUTIONS)} axes; got {n} with {d}. "
            "Pass an (n, d) array, one row a point."
        )
    upright, turned = RESOLUTIONS[d][max(least for least in RESOLUTIONS[d] if least <= n)]
    counts = count_in_bins(array, (upright.bins,) * d)

    def fit(turn: Floats | None) -> Fit:
        return (
            average_over_shifts(counts, n, upright) if turn is None else turned_fit(array, turn, turned, upright.bins)
        )

    return _as_density(blend(in_parallel(fit, [None, *choose_turns(counts)]), counts), n)


def _as_density(fit: Fit, n: int) -> Surface:
    """Join the bins by straight lines, project onto the densities, and lift what is next to nothing."""
    bins, d = len(fit.density), fit.density.ndim
    hats = (Hats(np.concatenate([[0], (np.arange(bins) + 0.5) / bins, [1]])),) * d
    heights = fit.density
    for _ in range(d):
        heights = np.moveaxis(_through_means(heights), 0, -1)
    masses = along_axes([h.masses[:, None] for h in hats], np.ones((1,) * d))
    heights = np.maximum(heights - _surplus(heights, masses), 0)
    return Surface(hats, np.hypot(heights, PSEUDO_COUNT / n * np.pad(fit.detail, 1, "edge")).astype(np.float32))


def _through_means(means: Floats) -> Floats:
    """Along the first axis: heights at 0, the bins' middles and 1, whose broken line has these means over the bins."""
    bands = np.tile([[1 / 8], [6 / 8], [1 / 8]], len(means))
    bands[1, [0, -1]], bands[0, 1], bands[2, -2] = 1, 0, 0  # the line runs straight through the end bins
    heights = solve_banded((1, 1), bands, means.reshape(len(means), -1)).reshape(means.shape)
    return np.concatenate([1.5 * heights[:1] - 0.5 * heights[1:2], heights, 1.5 * heights[-1:] - 0.5 * heights[-2:-1]])


def _surplus(heights: Floats, masses: Floats) -> float:
    """The least c >= 0 for which max(heights - c, 0) has no more than unit mass, by Newton's method."""
    surplus = 0.0
    while True:
        above = masses * (heights > surplus)
        better = float(((above * heights).sum() - 1) / above.sum())
        if not better > surplus + 1e-12:
            return surplus
        surplus = better
