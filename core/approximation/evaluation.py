"""Calling the user's function, and checking what it returns."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats, as_floats

# A function takes (n, d) points and returns (n,) values.
Function = Callable[[Floats], ArrayLike]

# Values must be smaller than this, so that sums of their squares do not overflow.
LARGEST_VALUE = 1e100


def evaluate(function: Function, points: Floats) -> Floats:
    """The function's values at the (n, d) points. A wrong shape, or a value that is not finite, raises ValueError."""
    values = as_floats(function(points), "What the function returns")
    if values.shape != (len(points),):
        raise ValueError(
            f"The function must return shape (n,), one value a point; for points of shape {points.shape} it returned "
            f"shape {values.shape}. Write it with columns, such as points[:, 0]."
        )
    if not -LARGEST_VALUE < values.min() <= values.max() < LARGEST_VALUE:
        first_bad = np.argmin(np.abs(values) < LARGEST_VALUE)
        where = ", ".join(f"{x:.6g}" for x in points[first_bad].round(12))
        raise ValueError(
            f"The function returned {_spelled(values[first_bad])} at the point ({where}). "
            f"Make it finite, and smaller than {LARGEST_VALUE:g} in size, on the whole unit cube."
        )
    return values


def _spelled(value: float) -> str:
    if np.isnan(value):
        return "NaN"
    return "infinity" if np.isinf(value) else f"{value:g}"
