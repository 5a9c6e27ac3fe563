"""Which axis needs the finer resolution: over the whole square, and place by place.

A cell's resolution along an axis is (degree + 1) / width, since degrees resolve detail just as cuts do. The cell's *log
ratio* is log2 of its resolution along x over that along y. Each half-sample is selected on a grid of its own, and so
gives a log ratio to every place, and a mean log ratio to the square. The halves are then compared.
"""

import warnings
from dataclasses import dataclass
from numbers import Integral
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from tqdm import trange

from core.arrays import MAX_DEGREE, Floats, Ints, PerAxis, as_points, per_axis
from core.checking.halves import HALVES, random_halves
from core.checking.sample import Sample, independent_sample
from core.checking.stepwise import Stepwise
from core.checking.warp import Warp, random_warp
from core.estimation import Penalty, checked_settings, select_from, tabulate
from core.indices import all_indices
from core.piecewise import PiecewisePolynomial

# A density with no direction can keep a mean log ratio of up to this, since the grid moves only so far.
GRID_BIAS = 0.15
# The map has this many pixels along each side, which is as many as can be told apart on a screen.
MAP_PIXELS = 64
# An axis wins a place in one half-sample if its resolution there is over √2 times the other's. That is half of one cut.
CLEAR_LOG_RATIO = 0.5
# A place is decided if one axis wins it in this share of the half-samples.
CLEAR_SHARE = 0.8
UNDECIDED = -1


@dataclass(frozen=True)
class Anisotropy:
    """Which axis needs the finer resolution, and by how much.

    A ratio of 3 with the interval (2, 4.5) reads "x needs about 3 times the resolution of y (2 to 4.5)". If `axis` is
    1, take reciprocals. All of this is relative to the unit square, and so to the frame and the scale of each axis.

    The result describes the detail that half of this sample can see. Finer detail may have another direction. If one
    axis needs no detail at all, the ratio grows with the size of the sample.

    Attributes
    ----------
    axis : {0, 1, None}
        The axis that needs the finer resolution. It is 0 if the whole interval is above 1, and 1 if it is below. None
        means that this sample cannot tell, and not that there is no direction.
    ratio : float
        The resolution that the sample needs along axis 0, divided by that along axis 1.
    interval : (float, float)
        The plausible range of the ratio. It allows for two standard errors and for the position of the dyadic grid.
    """

    axis: int | None
    ratio: float
    interval: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Direction:
    """The `verdict` on the whole square, and a map on equal pixels, with [i, j] the i-th along x and the j-th along y.

    wins[a, i, j] is the share of half-samples in which axis a has clearly the finer resolution there. The two shares
    need not add up to 1: a cell that is about even, or holds no point, counts for neither. A wall that runs along y is
    won by x. A share of 0.9 reads "x needs the finer resolution here in 9 of 10 half-samples".
    """

    verdict: Anisotropy
    wins: Floats

    @property
    def winner(self) -> Ints:
        """The axis that nearly always wins each pixel, or UNDECIDED."""
        return np.where(self.wins.max(axis=0) >= CLEAR_SHARE, self.wins.argmax(axis=0), UNDECIDED)

    @property
    def nbytes(self) -> int:
        return self.wins.nbytes


class LogRatios(NamedTuple):
    """The result of one half-sample."""

    mean: float
    by_pixel: Floats


def anisotropy(
    points: ArrayLike,
    *,
    max_degree: PerAxis = 3,
    max_depth: PerAxis | None = None,
    penalty: Penalty | None = None,
    random_state: int = 0,
) -> Anisotropy:
    """Find which of two axes needs the finer resolution, if the sample can tell.

    This runs `select` on 40 random halves of the points, and compares the shapes of their cells. Repeated rows count
    once, and rounded columns are spread over their step, with a warning in each case. Work that lasts over a second
    shows its progress on standard error.

    Parameters
    ----------
    points : array-like of shape (n, 2)
        At least 20 different points in the unit square.
    max_degree : int, or one for each axis
        As in `select`. So as to favour neither axis, both get the higher of two degrees.
    max_depth : int, or one for each axis, optional
        As in `select`. Both axes get the higher of two depths.
    penalty : Penalty, optional
        As in `select`.
    random_state : int
        The seed from which the halves are drawn.

    Returns
    -------
    Anisotropy
        The `axis` that needs the finer resolution, and the `ratio` of the two resolutions with its `interval`.

    Examples
    --------
    >>> from core.densities import GALLERY
    >>> anisotropy(GALLERY["rough-y"].sample(20_000, 0)).axis
    1
    >>> print(anisotropy(GALLERY["bell"].sample(20_000, 0)).axis)
    None
    """
    sample = independent_sample(as_points(points, 2))
    work = check_direction(
        sample, max_degree=max_degree, max_depth=max_depth, penalty=penalty, random_state=random_state
    )
    for note in sample.notes:
        warnings.warn(note, stacklevel=2)
    for _ in trange(work.total, desc="Selecting on half-samples", delay=1, mininterval=1, leave=False):
        work.advance()
    return work.result().verdict


def check_direction(
    sample: Sample,
    *,
    max_degree: PerAxis = 3,
    max_depth: PerAxis | None = None,
    penalty: Penalty | None = None,
    random_state: int = 0,
) -> Stepwise[Direction]:
    """The work of `anisotropy`, with one half-sample in each step. It gives the map as well."""
    n, d = sample.points.shape
    if d != 2:
        raise ValueError(f"A direction needs points with two axes to compare; got {d}.")
    if not isinstance(random_state, Integral) or random_state < 0:
        raise ValueError(f"random_state must be a whole number, 0 or more; got {random_state!r}.")
    highest = max(per_axis(max_degree, d, "max_degree", MAX_DEGREE))
    degree, depth, penalty = checked_settings(n // 2, d, highest, max_depth, penalty)
    depth = (max(depth),) * d
    rng = np.random.default_rng(random_state)

    def select_on(half: Floats, axes: slice) -> LogRatios:
        warp = random_warp(d, rng)
        moments = tabulate(warp(half), degree, depth, weights=warp.jacobian(half))
        return _log_ratios(select_from(moments, penalty).estimate, warp, axes)

    return Stepwise(HALVES, (select_on(half, axes) for half, axes in random_halves(sample.points, rng)), _direction)


def _log_ratios(estimate: PiecewisePolynomial, warp: Warp, axes: slice) -> LogRatios:
    """Those of an estimate from points that were warped, after the slice `axes` had been applied to their axes."""
    widths = warp.inverse(estimate.upper) - warp.inverse(estimate.lower)
    along_x, along_y = ((estimate.degrees + 1) / widths)[:, axes].T
    masses = estimate.coefficients[:, 0, 0] * np.sqrt(estimate.partition.volume)
    # A cell with next to no points owes its shape to its neighbours, so it has little weight. An empty one has none.
    log_ratio = np.where(masses > 0, np.log2(along_x / along_y), 0.0)
    weights = (estimate.degrees + 1).prod(axis=1) * np.sqrt(masses)
    pixels = (all_indices((MAP_PIXELS, MAP_PIXELS)) + 0.5) / MAP_PIXELS
    cell_of_pixel = estimate.partition.locate(np.ascontiguousarray(warp(pixels[:, axes])))
    by_pixel = log_ratio[cell_of_pixel].reshape(MAP_PIXELS, MAP_PIXELS)
    return LogRatios(float(np.average(log_ratio, weights=weights)), by_pixel)


def _direction(halves: list[LogRatios]) -> Direction:
    by_pixel = np.array([half.by_pixel for half in halves])
    wins = np.array([by_pixel > CLEAR_LOG_RATIO, by_pixel < -CLEAR_LOG_RATIO]).mean(axis=1)
    return Direction(_verdict(np.array([half.mean for half in halves])), wins)


def _verdict(log_ratios: Floats) -> Anisotropy:
    """The verdict from the mean log ratio of each half-sample.

    The two halves of a pair are independent. So half of their difference has the same variance as their mean has from
    sample to sample. The mean over all pairs varies less than that of one pair, so this errs on the safe side.
    """
    first, second = log_ratios.reshape(-1, 2).T
    standard_error = np.sqrt(np.mean(((first - second) / 2) ** 2))
    margin = 2 * standard_error + GRID_BIAS
    low, ratio, high = (2 ** (log_ratios.mean() + np.array([-margin, 0, margin]))).tolist()
    if low <= 1 <= high:
        return Anisotropy(None, ratio, (low, high))
    return Anisotropy(0 if ratio > 1 else 1, ratio, (low, high))
