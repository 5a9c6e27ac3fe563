"""Finding out how many columns a Python function wants, by trying it."""

import numpy as np

from core.arrays import Floats
from core.composite_gauss import PANELS
from core.custom.checked import Function, FunctionError

# Enough points to meet a small region where a column matters. A prime, so that no wrong shape fits by chance.
TRIAL_POINTS = 4099
# What a function is given if it uses as many columns as there are.
USUAL_DIMENSION = 2


def dimension_of(function: Function) -> int:
    """The fewest columns with which the function works, and to which one more adds nothing.

    >>> dimension_of(lambda points: points[:, 0] * points[:, 2]), dimension_of(lambda points: points.sum(axis=1))
    (3, 2)
    """
    if not callable(function):
        raise FunctionError(f"A density must be a function of (n, d) points; got a {type(function).__name__}.")
    points = np.random.default_rng(0).random((TRIAL_POINTS, max(PANELS) + 1))
    results = {d: _tried(function, points[:, :d].copy()) for d in range(1, points.shape[1] + 1)}
    values = {d: result for d, result in results.items() if isinstance(result, np.ndarray)}
    # A function of x alone may also be written for a whole array, as 1 + points is, and then fails with two columns.
    for d in sorted(values.keys() & PANELS.keys()):
        if d + 1 not in values or np.array_equal(values[d], values[d + 1], equal_nan=True):
            return d
    if USUAL_DIMENSION in values:
        return USUAL_DIMENSION
    errors = {d: result for d, result in results.items() if d in PANELS and isinstance(result, Exception)}
    reasons = "; ".join(f"with {d}, {type(error).__name__}: {error}" for d, error in errors.items())
    raise FunctionError(
        f"The function must take points of shape (n, d), for d from 1 to {max(PANELS)}, and return n numbers. "
        f"It failed each time: {reasons}"
    ) from errors[max(errors)]


def _tried(function: Function, points: Floats) -> Floats | Exception:
    """One value a point, or what went wrong."""
    try:
        with np.errstate(all="ignore"):
            return np.asarray(function(points), float).reshape(len(points))
    except Exception as error:
        return error
