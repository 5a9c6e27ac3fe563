"""Hard edges, which no value can pass: the user's bounds, and zero for a column of one sign."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from core.arrays import Floats, Mask

LEVELS = 32  # a column that spans fewer steps than this holds levels, such as counts, and not measurements
# Zero holds values back if a normal tail would put this many beyond it, since so many are seldom absent by chance.
HELD_BACK = 2.0
# In a small sample this share of the values is enough. A uniform law, fitted as a normal one, has well over it.
HELD_BACK_SHARE = 0.025
# Rounding to single precision may excuse a value beyond an edge only by this share of the column's span.
SINGLE_PRECISION_SLACK = 1e-3

Bounds = tuple[float, float]


def hard_edges(ordered: Floats, step: float, bounds: Bounds) -> Bounds:
    """The user's bounds; failing those, zero for a column of one sign. A level of 0 keeps its whole step."""
    least = float(ordered[0])
    greatest = float(ordered[-1])
    room = step / 2 if greatest - least < (LEVELS - 0.5) * step else 0.0
    floor = min(0.0, least - room) if least >= 0 else -math.inf
    ceiling = max(0.0, greatest + room) if greatest <= 0 else math.inf
    return floor if math.isinf(bounds[0]) else bounds[0], ceiling if math.isinf(bounds[1]) else bounds[1]


def crowds_zero(ordered: Floats) -> bool:
    """Whether a sorted column of one sign presses against zero, and has not just stopped short of it by chance."""
    sizes = ordered if ordered[0] >= 0 else -ordered[::-1]
    if sizes[0] <= 0:
        return True
    # A cluster more than ten times as far out as the first decile says nothing about zero, and is left out.
    first_decile = sizes[len(sizes) // 10 + 1]
    near = sizes[: sizes.searchsorted(10 * first_decile, "right")]
    median = near[len(near) // 2]
    lower_half = near[: (len(near) + 1) // 2]
    # The standard deviation of a normal law that fits the lower half, in units of the median.
    deviation = math.sqrt(np.mean((1 - lower_half / median) ** 2))
    return deviation > 0 and bool(ndtr(-1 / deviation) > min(HELD_BACK / len(near), HELD_BACK_SHARE))


def onto_edges(values: Floats, edges: Bounds, span: float) -> Floats:
    """The values, with those put on an edge that are beyond it only because they were stored in single precision.

    As a float32, 0.3 is 0.30000001. NumPy takes that for equal to 0.3, and so does the user who clipped it there.
    """
    for edge, outward in zip(edges, (-1, 1), strict=True):
        with np.errstate(over="ignore"):
            single = np.float32(edge)
        stored = float(single)
        # A number that is whole or short is meant as it stands: midnight is truly past a bound of 23:59:59.
        is_meant = stored.is_integer() or float(str(single)) == stored
        if not is_meant and 0 < outward * (stored - edge) < SINGLE_PRECISION_SLACK * span:
            values = np.where(values == stored, edge, values)
    return values


def reflected(values: Floats, floor: float, ceiling: float) -> Floats:
    """The values, with those beyond an edge mirrored in it."""
    values = np.where(values < floor, 2 * floor - values, values)
    return np.where(values > ceiling, 2 * ceiling - values, values).clip(floor, ceiling)


def within_bounds(values: Floats, bounds: Sequence[Sequence[float | None]]) -> Floats:
    """Leave out the rows that lie outside some bounds.

    Parameters
    ----------
    values : ndarray of shape (n, d)
        The rows.
    bounds : sequence of (low, high)
        One pair for each column. The ends are included, and None is no bound.

    Returns
    -------
    ndarray of shape (m, d)
        The rows that lie within the bounds in every column.

    Examples
    --------
    >>> within_bounds(np.array([[1, 5], [2, 6], [3, 7]]), [(2, None), (None, 6)]).tolist()
    [[2, 6]]
    """
    inside = are_within(values, bounds)
    return values if inside.all() else values[inside]


def are_within(values: Floats, bounds: Sequence[Sequence[float | None]]) -> Mask:
    """Which rows `within_bounds` keeps."""
    inside = np.ones(len(values), bool)
    for column, (low, high) in zip(values.T, bounds, strict=True):
        edges = (-math.inf if low is None else low, math.inf if high is None else high)
        if len(column) and np.isfinite(edges).any():
            column = onto_edges(column, edges, np.ptp(column))
            inside &= (edges[0] <= column) & (column <= edges[1])
    return inside
