"""The Gaussian kernel estimate on the unit cube, reflected at its faces: the baseline for the other estimators.

In the orthonormal cosine basis, smoothing with bandwidth h multiplies the sample's coefficient e_k by the gain
g_k = exp(-(pi k h)^2 / 2), along each axis. If the true density has the coefficients s_k, the integrated squared error
is, up to a constant,

    sum_k (g_k^2 e_k^2 - 2 g_k e_k s_k),

which is cheap to minimise over the bandwidths.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.polynomial.chebyshev import chebval
from numpy.typing import ArrayLike

from core.arrays import Floats, as_points, grid_axes
from core.binning import count_in_bins
from core.tensors import along_axes

# The points are counted in fine bins first. By dimension, these are the fewest and the most bins along an axis. Between
# them, there is about one bin for each point.
BINS = {1: (4096, 32768), 2: (256, 1024), 3: (64, 128)}
# At this bandwidth, the estimate is uniform up to rounding.
WIDEST = 3.0
# The search tries a coarse grid of all bandwidths, and then finer grids between the neighbours of the best so far.
# These are the sizes of the grids along each axis. The last has steps of about 1%.
COARSE_GRID = 33
FINE_GRID = 13
SEARCH_ROUNDS = 3
# A coefficient with a smaller gain than this is dropped, which keeps the estimate small.
NEGLIGIBLE_GAIN = 1e-7
# At most this many cosines are held at once, which bounds the memory of a long grid.
MOST_COSINES = 2**21


@dataclass(frozen=True, eq=False)
class KernelEstimate:
    """`bandwidths` are the kernel's standard deviations, and `coefficients` those of the estimate's cosine series."""

    bandwidths: tuple[float, ...]
    coefficients: Floats

    @property
    def nbytes(self) -> int:
        return self.coefficients.nbytes

    def grid(self, *axes: ArrayLike) -> Floats:
        """The values on a product grid: `grid(x, y)[i, j]` is the value at (x[i], y[j]). Zero outside the cube."""
        first, *others = grid_axes(axes, self.coefficients.ndim)
        if not others:
            return np.maximum(_cosine_series(first, self.coefficients), 0)
        shape = self.coefficients.shape
        pieces = np.array_split(first, 1 + len(first) * shape[0] // MOST_COSINES)
        values = [along_axes(map(_cosines, [piece, *others], shape), self.coefficients) for piece in pieces]
        return np.maximum(np.concatenate(values), 0)


def best_kernel_estimate(points: ArrayLike, truth: Callable[..., Floats]) -> KernelEstimate:
    """The kernel estimate whose bandwidths give this very sample the least integrated squared error.

    Parameters
    ----------
    points : array-like of shape (n, d)
        At least two points in the unit cube, with one to three axes.
    truth : callable
        The true density on a product grid, as `truth(*axes)`.

    Returns
    -------
    KernelEstimate
        It has `bandwidths`, one for each axis, and `grid(*axes)` gives its values.
    """
    empirical, _ = _empirical_coefficients(points)
    bins = len(empirical)
    d = empirical.ndim
    # The truth is sampled twice as finely as the points are binned, so that its finer detail does not alias.
    middles = (np.arange(2 * bins) + 0.5) / (2 * bins)
    values = truth(*[middles] * d)
    true_coefficients = scipy.fft.dctn(values, norm="ortho")[(slice(bins),) * d] / np.sqrt(values.size)
    return _of_least_error(empirical, empirical * true_coefficients)


def cross_validated_kernel_estimate(points: ArrayLike) -> KernelEstimate:
    """The kernel estimate whose bandwidths are chosen from the points alone, by least-squares cross-validation.

    Parameters
    ----------
    points : array-like of shape (n, d)
        At least two points in the unit cube, with one to three axes.

    Returns
    -------
    KernelEstimate
        It has `bandwidths`, one for each axis, and `grid(*axes)` gives its values.
    """
    empirical, n = _empirical_coefficients(points)
    # The estimate of e_k s_k is e_k^2 without each point's product with itself. That product is a squared cosine, and
    # is replaced by its mean, which is 1.
    return _of_least_error(empirical, (n * empirical**2 - 1) / (n - 1))


def _empirical_coefficients(points: ArrayLike) -> tuple[Floats, int]:
    """The cosine coefficients e_k of the sample, and its size."""
    array = as_points(points)
    n, d = array.shape
    if d not in BINS or n < 2:
        raise ValueError(f"A kernel estimate needs at least 2 points with at most {max(BINS)} axes; got {n} with {d}.")
    bins = int(np.clip(2 ** np.ceil(np.log2(n) / d), *BINS[d]))
    counts = count_in_bins(array, (bins,) * d)
    return scipy.fft.dctn(counts, norm="ortho") * np.sqrt(counts.size) / n, n


def _of_least_error(empirical: Floats, cross_terms: Floats) -> KernelEstimate:
    """The estimate that minimises the sum in the module's docstring, where `cross_terms` are the e_k s_k."""
    bins = len(empirical)
    d = empirical.ndim
    squares = empirical**2
    candidates = np.tile(np.geomspace(0.5 / bins, WIDEST, COARSE_GRID), (d, 1))  # one row of bandwidths an axis
    for _ in range(SEARCH_ROUNDS):
        gains = [_gains(bandwidths, bins) for bandwidths in candidates]
        errors = along_axes([g**2 for g in gains], squares) - 2 * along_axes(gains, cross_terms)
        best = candidates[np.arange(d), np.unravel_index(errors.argmin(), errors.shape)]
        spacing = candidates[0, 1] / candidates[0, 0]
        candidates = best[:, None] * spacing ** np.linspace(-1, 1, FINE_GRID)

    kept_gains = [gains[gains > 0] for gains in _gains(best, bins)]
    coefficients = empirical[tuple(slice(len(gains)) for gains in kept_gains)].copy()
    for along_one_axis in np.ix_(*kept_gains):
        coefficients *= along_one_axis
    return KernelEstimate(tuple(best.tolist()), coefficients)


def _gains(bandwidths: Floats, bins: int) -> Floats:
    """g_k along one axis, with a row for each bandwidth."""
    gains = np.exp(-0.5 * np.outer(np.pi * bandwidths, np.arange(bins)) ** 2)
    return np.where(gains > NEGLIGIBLE_GAIN, gains, 0.0)


def _cosine_series(x: Floats, coefficients: Floats) -> Floats:
    """The sum of a series in one variable, which may have too many terms for a table of `_cosines`.

    cos(k t) is the Chebyshev polynomial T_k at cos(t), so Clenshaw's recurrence needs only one cosine for each x.
    """
    scaled = np.append(coefficients[0], np.sqrt(2) * coefficients[1:])
    sums = chebval(np.cos(np.pi * x.clip(0, 1)), scaled)
    return np.where((x < 0) | (x > 1), 0.0, sums)


def _cosines(x: Floats, count: int) -> Floats:
    """The first functions of the orthonormal cosine basis, with a row for each x. They are zero outside [0, 1]."""
    basis = np.sqrt(2) * np.cos(np.outer(np.pi * x.clip(0, 1), np.arange(count)))
    basis[:, 0] = 1.0
    basis[(x < 0) | (x > 1)] = 0.0
    return basis
