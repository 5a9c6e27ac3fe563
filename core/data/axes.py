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
from core.data.framing import ROOMY, TIGHT, Framing
from core.data.mapping import Axis
from core.data.mass import are_uneven, resampled, without_negligible
from core.data.scales import choose_axis
from core.data.ties import dequantise, find_ties

# A density cannot hold a point mass (a pile), so it is spread over this share of the frame. `select` needs it wide.
WIDE_PILE = 1 / 32
# DyadicDensity can resolve a narrow one, at a cost that grows with the number of columns.
NARROW_PILES = {1: 1 / 4096, 2: 1 / 1024, 3: 1 / 256, 4: 1 / 64}
# The jitter is a Weyl sequence, rank * irrational mod 1, which is more even than random numbers and needs no seed.
# Each column has two, and the roots of different primes make them independent.
IRRATIONALS = np.sqrt([[2, 11], [3, 13], [5, 17], [7, 19]]) % 1
PILE_SURROUNDINGS = 4  # in strips: so near a pile, a finer bin would only find the edges of its strip


class UnitCube(NamedTuple):
    axes: tuple[Axis, ...]
    points: Floats  # (n, d), in the order of the rows


class Column(NamedTuple):
    """A column on the unit interval. A margin may reach past an edge at zero, so that an offset moves nothing."""

    axis: Axis
    unit: Floats
    piles: Floats  # the middles of their strips
    pile_width: float

    def grain(self, u: Floats) -> Floats:
        """The narrowest bin worth having at each u. A narrower one would only show how the ties were spread."""
        half_step = self.axis.step / 2 * self.axis.jacobian(self.axis.from_unit(u))
        reach = PILE_SURROUNDINGS * self.pile_width
        near_pile = self.piles.searchsorted(u - reach) < self.piles.searchsorted(u + reach)
        return np.maximum(half_step, self.pile_width * near_pile)


def to_unit_cube(data: ArrayLike, *, bounds: Any = None, scale: Any = None, names: Sequence[str] = ()) -> UnitCube:
    """Choose an axis for each column of (n, d) data, and map the rows to the unit cube with their ties spread out.

    `bounds` has one (low, high) a column and `scale` one of "linear", "log" and "asinh"; None anywhere leaves that
    choice to the data. `names` are for messages. The result does not depend on the order of the rows.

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
    for a, (column, _) in enumerate(_columns(Draws(rows, None), bounds, scale, names, WIDE_PILE, TIGHT)):
        start, stop = column.axis.allowed
        points[:, a] = (column.unit - start) / (stop - start)
        axes.append(column.axis.trimmed())
    return UnitCube(tuple(axes), points.clip(0, 1, out=points))


def to_columns(draws: Draws, bounds: Any, scale: Any, names: Sequence[str]) -> tuple[list[Column], Floats | None]:
    """The same for a density: the columns and the weights, without the rows whose weight is negligible.

    The frames are roomy, piles stay narrow, and zero is an edge only if the values press against it.
    """
    weights = draws.weights
    kept: slice | Ints = slice(None)
    if weights is not None and are_uneven(weights):
        weights = without_negligible(weights)
        kept = np.flatnonzero(weights)

    found = _columns(draws._replace(weights=weights), bounds, scale, names, NARROW_PILES[draws.rows.shape[1]], ROOMY)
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
    half_step = 0.501 * axis.step
    floor_given = math.isfinite(axis.floor) and not -half_step <= axis.floor <= 0
    ceiling_given = math.isfinite(axis.ceiling) and not 0 <= axis.ceiling <= half_step
    keep_floor = floor_given or (ceiling_given and axis.low == axis.floor)
    keep_ceiling = ceiling_given or (floor_given and axis.high == axis.ceiling)
    return axis.floor if keep_floor else -math.inf, axis.ceiling if keep_ceiling else math.inf


def implied_scale(axis: Axis) -> str | None:
    """The scale to name to get this axis again. A linear one is the usual choice, and a named one squeezes nothing."""
    return None if axis.scale == "linear" or axis.below or axis.above else axis.scale


def _columns(
    draws: Draws, bounds: Any, scale: Any, names: Sequence[str], pile_width: float, framing: Framing
) -> Iterator[tuple[Column, Bounds]]:
    """Each column, and those of its edges that are beyond doubt: the user's, and zero if the values press on it."""
    rows = draws.rows
    d = rows.shape[1]
    weights = draws.weights if draws.weights is not None and are_uneven(draws.weights) else None
    all_bounds = as_bounds(bounds, d)
    scales = as_scales(scale, d)
    ranks = cache(lambda: row_ranks(rows) + 0.5)  # only columns with ties need them
    for a, values in enumerate(rows.T):
        given, named = all_bounds[a], scales[a]
        if np.isfinite(given).any():
            values = onto_edges(values, given, float(values.max()) - float(values.min()))
        ordered = np.sort(values)
        check_column(ordered, f"Column {names[a]!r}" if len(names) else f"Column {a}", given, named)
        ties = find_ties(ordered, draws.thinned)
        edges = hard_edges(ordered, ties.step if ties and named != "log" else 0.0, given)
        if ties is None:
            to_frame = ordered, (float(ordered[0]), float(ordered[-1]))
            if weights is not None:
                to_frame = _values_to_frame(values, values, np.empty(0, int), weights)
            axis = choose_axis(*to_frame, given, edges, named, framing)
            column = Column(axis, axis.to_unit(values).clip(0, 1), np.empty(0), pile_width)
        else:
            places, heights = (_fractional_part(ranks() * irrational) for irrational in IRRATIONALS[a])
            jittered, piled = dequantise(values, ties, places, heights, edges)
            to_frame = _values_to_frame(values, jittered, piled, weights)
            axis = replace(choose_axis(*to_frame, given, edges, named, framing), step=ties.step)
            column = _with_piles_spread(axis, axis.to_unit(jittered), values, piled, places, pile_width)
        edges_are_sure = edges == given or named == "log" or crowds_zero(ordered)
        yield column, edges if edges_are_sure else given


def _fractional_part(numbers: Floats) -> Floats:
    return numbers - np.floor(numbers)  # several times as fast as numbers % 1


def _values_to_frame(values: Floats, jittered: Floats, piled: Ints, weights: Floats | None) -> tuple[Floats, Bounds]:
    """The sorted, equally weighted values that choose a column's axis, and the extremes that its frame must hold."""
    # A pile would make any scale look cramped, so the other rows choose it.
    left_out = piled if len(values) - len(piled) > 1 else piled[:0]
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


def _with_piles_spread(axis: Axis, unit: Floats, values: Floats, piled: Ints, places: Floats, width: float) -> Column:
    """Spread each pile evenly over a strip of the given width, unless its rounding step is already wider."""
    narrow = piled[axis.step * axis.jacobian(values[piled]) < width]
    first, last = axis.allowed
    starts = (axis.to_unit(values[narrow]) - width / 2).clip(first, last - width)
    unit[narrow] = starts + width * places[narrow]
    return Column(axis, unit.clip(0, 1), _towering(unit, starts, width) + width / 2, width)


def _towering(unit: Floats, starts: Floats, width: float) -> Floats:
    """The starts of the strips that hold mostly their pile's rows. `starts` has one entry for each such row.

    At a pole of the density a few values may coincide, and they must not hide the detail of the many around them.
    """
    strips, in_pile = np.unique(starts, return_counts=True)
    if not len(strips):
        return strips
    nearest_below = (strips.searchsorted(unit, "right") - 1).clip(0)
    distance = unit - strips[nearest_below]
    in_strip = np.bincount(nearest_below, (distance >= 0) & (distance <= width), len(strips))
    return strips[2 * in_pile >= in_strip]
