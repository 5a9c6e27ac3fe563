"""A density cannot hold a point mass, so the rows of one are spread over a narrow strip of the unit interval."""

import numpy as np

from core.arrays import Floats, Ints
from core.data.mapping import Axis

# The width of the strip, as a share of the frame. `select` needs it wide.
WIDE_STRIP = 1 / 32
# DyadicDensity can resolve a narrow one, at a cost that grows with the number of columns.
NARROW_STRIPS = {1: 1 / 4096, 2: 1 / 1024, 3: 1 / 256, 4: 1 / 64}


def spread_over_strips(
    axis: Axis, unit: Floats, values: Floats, massed_rows: Ints, places: Floats, width: float
) -> tuple[Floats, Floats]:
    """Spread each point mass evenly over a strip of the given width, unless its rounding step is already wider.

    Parameters
    ----------
    axis : Axis
        The column's map to the unit interval.
    unit, values : ndarray of shape (n,)
        Each row on the unit interval, after its jitter, and in the data's units, before it. `unit` is overwritten.
    massed_rows : ndarray of int
        The rows that belong to point masses.
    places : ndarray of shape (n,)
        A number in [0, 1) for each row, which says where in its strip it would go.
    width : float
        The width of a strip.

    Returns
    -------
    unit : ndarray of shape (n,)
        The rows on the unit interval.
    middles : ndarray
        The middles of the strips in which the point mass outweighs all else.
    """
    narrow = massed_rows[axis.step * axis.jacobian(values[massed_rows]) < width]
    first, last = axis.allowed
    starts = (axis.to_unit(values[narrow]) - width / 2).clip(first, last - width)
    unit[narrow] = starts + width * places[narrow]
    return unit.clip(0, 1), _dominated(unit, starts, width) + width / 2


def _dominated(unit: Floats, starts: Floats, width: float) -> Floats:
    """The starts of the strips that hold mostly the rows of their point mass. `starts` has an entry for each such row.

    At a pole of the density a few values may coincide, and they must not hide the detail of the many around them.
    """
    strips, in_point_mass = np.unique(starts, return_counts=True)
    if not len(strips):
        return strips
    nearest_below = (strips.searchsorted(unit, "right") - 1).clip(0)
    distance = unit - strips[nearest_below]
    in_strip = np.bincount(nearest_below, (distance >= 0) & (distance <= width), len(strips))
    return strips[2 * in_point_mass >= in_strip]
