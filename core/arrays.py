"""Array types, and the checks that turn a caller's input into them."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]
PerAxis = int | Sequence[int]

# The highest degree along an axis, in both algorithms. A cell has (degree + 1)^d coefficients.
MAX_DEGREE = 10


def as_floats(values: ArrayLike, name: str) -> Floats:
    """A C-contiguous float64 array, which is `values` itself when it already is one."""
    check_unmasked(values, name)
    try:
        if np.iscomplexobj(values):
            raise TypeError("they are complex")
        # Read-only arrays are another type to numba, and would compile every kernel again.
        return np.require(values, np.float64, ["C", "W", "E"])
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be an array of real numbers ({error}).") from None


def check_unmasked(values: object, name: str) -> None:
    """A masked value is a missing one, but converting its array, or a list of such arrays, would drop the mask."""
    parts = values if isinstance(values, list | tuple) else [values]
    if any(np.ma.is_masked(part) for part in parts if isinstance(part, np.ndarray)):
        raise ValueError(f"{name} must have no masked values. Leave out those rows.")


def as_points(points: ArrayLike, d: int | None = None) -> Floats:
    """`points` as an array of shape (n, d). The shape (n,) means d = 1. If `d` is given, the points must have it."""
    array = as_floats(points, "points")
    shape = array.shape
    if array.ndim == 1:
        array = array[:, None]
    if array.ndim != 2 or array.shape[1] == 0 or d not in (None, array.shape[1]):
        raise ValueError(f"points must have shape (n, {d or 'd'}), one row a point; got shape {shape}.")
    return array


def check_in_cube(points: Floats) -> None:
    """Name the first of the (n, d) points that is not in the unit cube, if there is one."""
    inside = (points >= 0) & (points <= 1)
    if inside.all():
        return
    row = int(inside.all(axis=1).argmin())
    point = points[row].tolist()
    if np.isnan(point).any():
        raise ValueError(f"Point {row} is {point}, which holds NaN. Leave out the rows with missing values.")
    raise ValueError(
        f"Point {row} is {point}, outside the unit cube. Rescale each axis to [0, 1], "
        "or use DyadicDensity, which takes data in its own units."
    )


def without_nan(array: Floats) -> Floats:
    """The same array, or a ValueError if it holds NaN."""
    if np.isnan(array).any():
        raise ValueError("Cannot evaluate at NaN; leave out the points with a missing coordinate.")
    return array


def grid_axes(axes: Sequence[ArrayLike], d: int) -> list[Floats]:
    """The checked arguments of a `grid(*axes)`."""
    ticks = [without_nan(as_floats(axis, "A grid axis")) for axis in axes]
    if len(ticks) != d or any(t.ndim != 1 for t in ticks):
        raise ValueError(f"grid takes {d} one-dimensional arrays, one for each axis.")
    return ticks


def per_axis(value: PerAxis, d: int, name: str, highest: int) -> tuple[int, ...]:
    """One integer in 0..highest for each axis, from one integer or d of them."""
    values = list(value) if np.iterable(value) else [value] * d
    are_integers = all(isinstance(v, Integral) and not isinstance(v, bool) for v in values)
    if len(values) != d or not are_integers or not all(0 <= v <= highest for v in values):
        raise ValueError(
            f"{name} must be an integer from 0 to {highest}, or one for each of the {d} axes; got {value!r}."
        )
    return tuple(int(v) for v in values)
