"""Arrays with one dimension for each axis of the cube: filling them from points, and linear maps along their axes."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats, Ints, as_floats
from core.blas import one_blas_thread
from core.compiled import kernel


@one_blas_thread()
def along_axes(matrices: Iterable[Any], tensor: Floats) -> Floats:
    """Apply the l-th matrix, dense or sparse, along axis l. Any axes left over come first in the result."""
    for matrix in matrices:
        rest = tensor.shape[1:]
        tensor = (tensor.reshape(len(tensor), math.prod(rest)).T @ matrix.T).reshape(*rest, matrix.shape[0])
    return tensor


def grid_axes(axes: Sequence[ArrayLike], d: int) -> list[Floats]:
    """The checked arguments of a `grid(*axes)`."""
    ticks = [as_floats(axis, "A grid axis") for axis in axes]
    if len(ticks) != d or any(t.ndim != 1 for t in ticks):
        raise ValueError(f"grid takes {d} one-dimensional arrays, one for each axis.")
    if any(np.isnan(t).any() for t in ticks):
        raise ValueError("Cannot evaluate at NaN; leave out the points with a missing coordinate.")
    return ticks


def count_in_bins(points: Floats, bins: Sequence[int]) -> Floats:
    """The histogram of (n, d) points on the unit cube, with bins[l] equal bins along axis l."""
    counts = np.zeros(bins)
    row = _count(points, np.array(bins), counts.reshape(-1))
    if row >= 0:
        raise ValueError(f"Point {row} is {points[row].tolist()}, not in the unit cube. Rescale each axis to [0, 1].")
    return counts


@kernel
def _count(points: Floats, bins: Ints, counts: Floats) -> int:
    """Returns the first row outside the cube, or -1."""
    for i in range(len(points)):
        at = 0
        for a in range(len(bins)):
            if not 0.0 <= points[i, a] <= 1.0:
                return i
            at = at * bins[a] + min(int(points[i, a] * bins[a]), bins[a] - 1)
        counts[at] += 1
    return -1
