"""From columns in their own units to points in the unit cube, on which both estimators work."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats, Ints
from core.data.checks import as_bounds, as_rows, as_scales, check_column, check_shape
from core.data.distinct import row_ranks
from core.data.draws import Draws
from core.data.edges import Bounds, crowds_zero, hard_edges, onto_edges
from core.data.frame_rules import ROOMY, TIGHT, FrameRules
from core.data.mapping import Axis
from core.data.mass import are_uneven, resampled, without_negligible
from core.data.point_masses import NARROW_STRIPS, WIDE_STRIP, spread_over_strips
from core.data.scales import choose_axis
from core.data.ties import dequantise, find_ties

# The jitter is a Weyl sequence, rank * irrational mod 1, which is more even than random numbers and needs no seed.
# Each column has two, and the roots of different primes make them independent.
IRRATIONALS = np.sqrt([[2, 11], [3, 13], [5, 17], [7, 19]]) % 1
STRIP_SURROUNDINGS = 4  # in strips: so near a point mass, a finer bin would only find the edges of its strip


class UnitCube(NamedTuple):
    axes: tuple[Axis, ...]
    points: Floats  # (n, d), in the order of the rows


class Column(NamedTuple):
    """A column on the unit interval. A margin may reach past an edge at zero, so that an offset moves nothing."""

    axis: Axis
    unit: Floats
    point_masses: Floats  # the middles of the strips over which they were spread
    strip_width: float

    def grain(self, u: Floats) -> Floats:
        """The narrowest bin worth having at each u. A narrower one would only show how the ties were spread."""
        half_step = self.axis.step / 2 * self.axis.jacobian(self.axis.from_unit(u))
        reach = STRIP_SURROUNDINGS * self.strip_width
        is_near_strip = self.point_masses.searchsorted(u - reach) < self.point_masses.searchsorted(u + reach)
        return np.maximum(half_step, self.strip_width * is_near_strip)


def to_unit_cube(data: ArrayLike, *, bounds: Any = None, scale: Any = None, names: Sequence[str] = ()) -> UnitCube:
    """Map data in their own units to the unit cube, where `select` takes them, with their ties spread out.

    The result does not depend on the order of the rows.

    Parameters
    ----------
    data : array-like or data frame of shape (n, d) or (n,)
        One row for each observation, and one to four columns of numbers or dates.
    bounds : sequence of (low, high), optional
        One pair for each column. None, for a pair or for one end, leaves the choice to the data.
    scale : {"linear", "log", "asinh"}, or one for each column, optional
        None leaves the choice to the data.
    names : sequence of str, optional
        What messages call the columns.

    Returns
    -------
    axes : tuple of Axis
        The map that was chosen for each column.
    points : ndarray of shape (n, d)
        The rows in the unit cube, in their order.

    Examples
    --------
    >>> axes, points = to_unit_cube([3, 1, 2, 2, 3, 4, 2, 3], bounds=(0, 5))
    >>> axes[0].description
    'linear, 0 to 5, rounded to 1'
    >>> axes[0].from_unit(points[:, 0]).round().tolist()
    [3.0, 1.0, 2.0, 2.0, 3.0, 4.0, 2.0, 3.0]
    """
    rows = as_rows(data)
    check_shape(rows)
    axes = []
    points = np.empty_like(rows)
    for a, (column, _) in enumerate(_columns(Draws(rows, None), bounds, scale, names, WIDE_STRIP, TIGHT)):
        # The part of the frame that lies past a hard edge is cut off, and the rest is stretched to [0, 1].
        start, stop = column.axis.allowed
        points[:, a] = (column.unit - start) / (stop - start)
        axes.append(column.axis.trimmed())
    return UnitCube(tuple(axes), points.clip(0, 1, out=points))


def to_columns(draws: Draws, bounds: Any, scale: Any, names: Sequence[str]) -> tuple[list[Column], Floats | None]:
    """The draws on the unit cube for DyadicDensity: their columns and weights, without the rows of negligible weight.

    Unlike in `to_unit_cube`, the frames are roomy, point masses stay narrow, and zero is an edge only if the values
    press against it.
    """
    weights = draws.weights
    kept: slice | Ints = slice(None)
    if weights is not None and are_uneven(weights):
        weights = without_negligible(weights)
        kept = np.flatnonzero(weights)

    strip_width = NARROW_STRIPS[draws.rows.shape[1]]
    found = _columns(draws._replace(weights=weights), bounds, scale, names, strip_width, ROOMY)
    columns = []
    for column, (floor, ceiling) in found:
        axis = replace(column.axis, floor=floor, ceiling=ceiling)
        columns.append(column._replace(axis=axis, unit=column.unit[kept]))
    return columns, None if weights is None else weights[kept]


def implied_bounds(axis: Axis) -> Bounds:
    """The bounds that the user must have given to get this axis, infinite where the data may have set the edge.

    The data set an edge only at zero, or up to half a step beyond it. Opposite a bound, as in (0, 1), it is taken for
    the user's as well.
    """
    half_step = 0.501 * axis.step  # a little more, for the error of arithmetic
    floor_given = math.isfinite(axis.floor) and not -half_step <= axis.floor <= 0
    ceiling_given = math.isfinite(axis.ceiling) and not 0 <= axis.ceiling <= half_step
    keep_floor = floor_given or (ceiling_given and axis.low == axis.floor)
    keep_ceiling = ceiling_given or (floor_given and axis.high == axis.ceiling)
    return axis.floor if keep_floor else -math.inf, axis.ceiling if keep_ceiling else math.inf


def implied_scale(axis: Axis) -> str | None:
    """The scale to name to get this axis again. A linear one is the usual choice, and a named one squeezes nothing."""
    return None if axis.scale == "linear" or axis.below or axis.above else axis.scale


def _columns(
    draws: Draws, bounds: Any, scale: Any, names: Sequence[str], strip_width: float, rules: FrameRules
) -> Iterator[tuple[Column, Bounds]]:
    """Each column, and those of its edges that are beyond doubt: the user's, and zero if the values press on it."""
    rows = draws.rows
    d = rows.shape[1]
    weights = draws.weights if draws.weights is not None and are_uneven(draws.weights) else None
    all_bounds = as_bounds(bounds, d)
    scales = as_scales(scale, d)
    ranks = cache(lambda: row_ranks(rows) + 0.5)  # only columns with ties need them
    for a, (values, user_bounds, user_scale) in enumerate(zip(rows.T, all_bounds, scales, strict=True)):
        if np.isfinite(user_bounds).any():
            values = onto_edges(values, user_bounds, float(values.max()) - float(values.min()))
        ordered = np.sort(values)
        check_column(ordered, f"Column {names[a]!r}" if len(names) else f"Column {a}", user_bounds, user_scale)
        ties = find_ties(ordered, draws.thinned)
        edges = hard_edges(ordered, ties.step if ties and user_scale != "log" else 0.0, user_bounds)

        if ties is None:
            to_frame = ordered, (float(ordered[0]), float(ordered[-1]))
            if weights is not None:
                to_frame = _values_to_frame(values, values, np.empty(0, int), weights)
            axis = choose_axis(*to_frame, user_bounds, edges, user_scale, rules)
            unit = axis.to_unit(values).clip(0, 1)
            point_masses: Floats = np.empty(0)
        else:
            places, heights = (_fractional_part(ranks() * irrational) for irrational in IRRATIONALS[a])
            jittered, massed_rows = dequantise(values, ties, places, heights, edges)
            to_frame = _values_to_frame(values, jittered, massed_rows, weights)
            axis = replace(choose_axis(*to_frame, user_bounds, edges, user_scale, rules), step=ties.step)
            unit = axis.to_unit(jittered)
            unit, point_masses = spread_over_strips(axis, unit, values, massed_rows, places, strip_width)

        edges_are_sure = edges == user_bounds or user_scale == "log" or crowds_zero(ordered)
        yield Column(axis, unit, point_masses, strip_width), edges if edges_are_sure else user_bounds


def _fractional_part(numbers: Floats) -> Floats:
    return numbers - np.floor(numbers)  # several times as fast as numbers % 1


def _values_to_frame(
    values: Floats, jittered: Floats, massed_rows: Ints, weights: Floats | None
) -> tuple[Floats, Bounds]:
    """The sorted, equally weighted values that choose a column's axis, and the extremes that its frame must hold."""
    # A point mass would make any scale look cramped, so the other rows choose it, if there are at least two.
    left_out = massed_rows if len(values) - len(massed_rows) > 1 else massed_rows[:0]
    rest = np.delete(jittered, left_out)
    if weights is not None and np.delete(weights, left_out).any() and np.ptp(jittered[weights > 0]) > 0:
        ordered = resampled(rest, np.delete(weights, left_out))
        values = values[weights > 0]
        jittered = jittered[weights > 0]
    else:
        ordered = np.sort(rest)
    least = float(min(jittered.min(), values.min()))
    greatest = float(max(jittered.max(), values.max()))
    return ordered, (least, greatest)
