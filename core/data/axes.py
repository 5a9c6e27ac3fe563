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
from core.data.edges import Bounds, crowds_zero, hard_edges
from core.data.mapping import Axis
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
    for a, (column, _) in enumerate(_columns(Draws(rows, None), bounds, scale, names, WIDE_PILE)):
        start, stop = column.axis.allowed
        points[:, a] = (column.unit - start) / (stop - start)
        axes.append(column.axis.trimmed())
    return UnitCube(tuple(axes), points.clip(0, 1, out=points))


def to_columns(draws: Draws, bounds: Any, scale: Any, names: Sequence[str]) -> list[Column]:
    """The same for a density: piles stay narrow, and zero is an edge only if the values press against it."""
    found = _columns(draws, bounds, scale, names, NARROW_PILES[draws.rows.shape[1]])
    return [column._replace(axis=replace(column.axis, floor=floor, ceiling=top)) for column, (floor, top) in found]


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
    draws: Draws, bounds: Any, scale: Any, names: Sequence[str], pile_width: float
) -> Iterator[tuple[Column, Bounds]]:
    """Each column, and those of its edges that are beyond doubt: the user's, and zero if the values press on it."""
    rows = draws.rows
    d = rows.shape[1]
    all_bounds = as_bounds(bounds, d)
    scales = as_scales(scale, d)
    ranks = cache(lambda: row_ranks(rows) + 0.5)  # only columns with ties need them
    for a, values in enumerate(rows.T):
        given, named = all_bounds[a], scales[a]
        ordered = np.sort(values)
        check_column(ordered, f"Column {names[a]!r}" if len(names) else f"Column {a}", given, named)
        ties = find_ties(ordered, draws.thinned)
        edges = hard_edges(ordered, ties.step if ties and named != "log" else 0.0, given)
        if ties is None:
            axis = choose_axis(ordered, (float(ordered[0]), float(ordered[-1])), given, edges, named)
            column = Column(axis, axis.to_unit(values).clip(0, 1), np.empty(0), pile_width)
        else:
            places, heights = (_fractional_part(ranks() * irrational) for irrational in IRRATIONALS[a])
            jittered, piled = dequantise(values, ties, places, heights, edges)
            axis = replace(_axis_of_jittered(values, jittered, piled, given, edges, named), step=ties.step)
            column = _with_piles_spread(axis, axis.to_unit(jittered), values, piled, places, pile_width)
        edges_are_sure = edges == given or named == "log" or crowds_zero(ordered)
        yield column, edges if edges_are_sure else given


def _fractional_part(numbers: Floats) -> Floats:
    return numbers - np.floor(numbers)  # several times as fast as numbers % 1


def _axis_of_jittered(
    values: Floats, jittered: Floats, piled: Ints, bounds: Bounds, edges: Bounds, scale: str | None
) -> Axis:
    """The axis that suits the jittered values, and frames them as well as the values that were given."""
    least = float(min(jittered.min(), values.min()))
    greatest = float(max(jittered.max(), values.max()))
    # A pile would make any scale look cramped, so the other rows choose it.
    rest = np.delete(jittered, piled)
    return choose_axis(np.sort(rest if len(rest) > 1 else jittered), (least, greatest), bounds, edges, scale)


def _with_piles_spread(axis: Axis, unit: Floats, values: Floats, piled: Ints, places: Floats, width: float) -> Column:
    """Spread each pile evenly over a strip of the given width, unless its rounding step is already wider."""
    narrow = piled[axis.step * axis.jacobian(values[piled]) < width]
    first, last = axis.allowed
    starts = (axis.to_unit(values[narrow]) - width / 2).clip(first, last - width)
    unit[narrow] = starts + width * places[narrow]
    return Column(axis, unit.clip(0, 1), np.unique(starts) + width / 2, width)
