"""Counting points in equal bins."""

from collections.abc import Sequence

import numpy as np

from core.arrays import Floats, Ints, check_in_cube
from core.compiled import kernel


def count_in_bins(points: Floats, bins: Sequence[int]) -> Floats:
    """The histogram of (n, d) points on the unit cube, with bins[l] equal bins along axis l."""
    counts = np.zeros(bins)
    is_inside = _count(points, np.array(bins), counts.reshape(-1))
    if not is_inside:
        check_in_cube(points)  # This names the point.
    return counts


@kernel
def _count(points: Floats, bins: Ints, counts: Floats) -> bool:
    """Add the points to the flattened `counts`, and return True. Stop and return False at a point outside the cube."""
    for i in range(len(points)):
        flat_bin = 0
        for axis in range(len(bins)):
            x = points[i, axis]
            if not 0.0 <= x <= 1.0:
                return False
            flat_bin = flat_bin * bins[axis] + min(int(x * bins[axis]), bins[axis] - 1)
        counts[flat_bin] += 1
    return True
