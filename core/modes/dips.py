"""Whether a sample is thinner at a pass than on the hills at both its sides.

One window lies on the pass (the gap) and one on each hill (the sides). If the density in the gap is as high as on a
side, the side's share of the points in those two windows is at most binomial, with its share of their volume as the
chance. Both sides must be denser, so the p-value is the larger of the two (an intersection-union test).
"""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree
from scipy.special import betainc

from core.arrays import Floats
from core.modes.hills import Grid, Hill, Landscape, Pass
from core.modes.windows import Points, Reading, Window, expected, observed

# The gaps that are tried have these radii, in standard deviations of the narrower hill's mass above the pass.
RADII = (0.5, 0.8, 1.2, 1.7, 2.4, 3.3)
# By dimension: the gap's length from hill to hill over its width, and its shifts from the pass in radii.
LENGTHS = {1: (1.0,), 2: (1.0, 0.65, 0.45, 0.3)}
SHIFTS = {1: (0.0, -0.4, 0.4, -0.8, 0.8), 2: (0.0,)}
# By dimension, the sizes of a side over that of the gap. In the plane none is smaller, or it would keep to the crest of
# a ridge while the gap took in its flanks.
SIDE_SIZES = {1: (0.25, 0.4, 0.65, 1.0, 1.5, 2.5, 4.0), 2: (1.0, 1.5, 2.5)}
# By dimension, a window's least radius in rounding steps. A narrower one would only show how the ties were spread. In
# the plane it takes more, because rounding turns a slanted ridge into a string of beads.
LEAST_STEPS = {1: 0.5, 2: 1.5}
# A gap in which the fit reads less than this share of its height at the pass has missed the crest, as around a bend.
FAITHFUL = 0.85
# Of the gaps in which the fit expects a p-value this small, the smallest is taken, as a bend misleads it least.
CERTAIN = 1e-8
# The logarithm of a neck's width is raised by this over the root of its number of points: three standard errors.
NECK_DOUBT = 1.5
AWAY = 2.0  # in radii of the gap; a window this far from it shares no point with it
CLEAR = 1.5  # in radii of a window on the rim; one nearer to a hill's top would count the hill's own points
RIM_POINTS = 5000  # so many points are enough to find where a rim is fullest
SLACK = 1.001  # for the rounding errors in a comparison
TINY = 1e-100  # stands for a height of zero in a ratio


class Side(NamedTuple):
    """A window on a hill, or an array of them."""

    window: Window
    # Where the windows make the fit's own dip seem deeper than it is, the side must be denser by that factor too.
    handicap: Floats
    promise: Floats  # the p-value that the fit expects

    def one(self, index: tuple[int, ...]) -> "Side":
        return Side(self.window.one(index), self.handicap[index], self.promise[index])


class Dip(NamedTuple):
    """A hypothesis: both `sides` are denser than the `gap`."""

    gap: Window
    sides: tuple[Side, ...]
    rim: Floats  # the places that every way from one hill to the other must cross
    rim_shape: Floats  # of a window on the rim, which has the gap's volume and is not shortened in any direction

    @property
    def promise(self) -> float:
        return float(max(side.promise for side in self.sides))


def clearest_dip(pass_: Pass, fit: Landscape, steps: Floats) -> Dip:
    """The windows in which a fit expects the dip to show best.

    The fit's heights are in independent draws per unit of volume. `steps` are those of the columns' rounding.
    """
    least_radii = LEAST_STEPS[len(steps)] * steps
    pairs: list[Sequence[Hill]] = [(pass_.lower, pass_.higher)]
    if all(len(hill.nodes) for hill in pass_.nearest) and _size(pass_.nearest) < _size(pairs[0]):
        pairs.append(pass_.nearest)
    dips = [_dip_between(hills, pass_, fit, least_radii) for hills in pairs]
    return min(dips, key=lambda dip: (max(dip.promise, CERTAIN), dip.gap.volume))


def _size(hills: Sequence[Hill]) -> int:
    return sum(len(hill.nodes) for hill in hills)


def _dip_between(hills: Sequence[Hill], pass_: Pass, fit: Landscape, least_radii: Floats) -> Dip:
    covariance = min((_covariance(hill, fit.grid) for hill in hills), key=np.linalg.det)
    way = np.subtract(*fit.grid.places[[hill.summit for hill in hills]])
    gaps = _gaps(fit.grid.places[pass_.node], covariance, way, least_radii)
    in_gaps = expected(gaps, gaps.heights(fit))
    # Each hill's options have a row for each gap.
    options = [_sides(hill, pass_, fit, gaps, in_gaps, least_radii) for hill in hills]

    is_unfit = in_gaps.density < FAITHFUL * fit.heights[pass_.node]
    for hill in hills:
        is_unfit |= gaps.radii(fit.grid.places[hill.summit]) < 1
    options = [sides._replace(promise=np.where(is_unfit[:, None], 1, sides.promise)) for sides in options]

    promises = np.max([sides.promise.min(axis=1) for sides in options], axis=0)
    best = int(np.lexsort([gaps.volume, promises.clip(CERTAIN)])[0])
    chosen = tuple(sides.one((best, int(sides.promise[best].argmin()))) for sides in options)
    gap = gaps.one((best,))
    like_hill = Window(gap.centre, np.linalg.cholesky(covariance + np.diag(least_radii**2)))
    rim_shape = like_hill.shape * (gap.volume / like_hill.volume) ** (1 / len(way))
    return Dip(gap, chosen, fit.grid.places[pass_.rim], rim_shape)


def p_value(dip: Dip, fit: Landscape, judges: Points, whole: Points, design_effect: float) -> float:
    """The chance that the `judges` would show the dip so clearly if it were not there.

    The `whole` sample only serves to make the test stricter.
    """
    gaps = [dip.gap, *_other_way(dip, whole)]
    sides = [side.window for side in dip.sides]
    # A gap may be empty because its points would be few and heavy, so the heaviest weights around set the unit.
    around = [window.contents(whole) for window in (*gaps, *sides)]
    unit = design_effect * max(points.typical_weight for points in (whole, *around))
    in_gaps = [observed(gap, judges, whole, fit) for gap in gaps]
    in_gaps[0] = in_gaps[0]._replace(fill=np.minimum(in_gaps[0].fill, _narrowest_fill(dip, whole)))
    on_sides = [observed(side, judges, whole, fit) for side in sides]
    return max(
        float(_binomial_test(on_side, in_gap, side.handicap, unit))
        for in_gap in in_gaps
        for side, on_side in zip(dip.sides, on_sides, strict=True)
    )


def _binomial_test(side: Reading, gap: Reading, handicap: Floats, unit: float) -> Floats:
    """The p-value in Jeffreys' form, which is close to the mid-p-value. A weight of `unit` counts as one point."""
    # The fill is a rough guess, so it may count against a dip but never for one.
    odds = handicap * side.volume / gap.volume * np.maximum(side.fill / gap.fill, 1)
    # The emptier the gap, the less its points need be like an ellipse, and the more its fill may be overrated.
    odds = odds / np.minimum(gap.fill, 1)
    return betainc(side.weight / unit + 0.5, gap.weight / unit + 0.5, odds / (1 + odds))


def _gaps(place: Floats, covariance: Floats, way: Floats, least_radii: Floats) -> Window:
    """An array of windows on a pass, in the shape of a hill or shortened along the `way` from summit to summit."""
    d = len(least_radii)
    # This is the part of the covariance that lies along the way.
    along = np.outer(way, way) / (way @ np.linalg.solve(covariance, way))
    radius, length, shift = np.transpose(list(itertools.product(RADII, LENGTHS[d], SHIFTS[d])))[..., None, None]
    shortened = covariance - (1 - length**2) * along
    shapes = np.linalg.cholesky(radius**2 * shortened + np.diag(least_radii**2))
    return Window(place + (shift * shapes)[..., 0], shapes)


def _sides(hill: Hill, pass_: Pass, fit: Landscape, gaps: Window, in_gaps: Reading, least_radii: Floats) -> Side:
    """For each gap, windows of its shape on the hill's summit, and on its centroid in case the summit is at an edge."""
    places = fit.grid.places
    centres = [places[hill.summit], np.average(places[hill.nodes], axis=0, weights=hill.excess)]
    sizes = SIDE_SIZES[len(least_radii)]
    shapes = np.tile(sizes, len(centres))[:, None, None] * gaps.shape[:, None]
    windows = Window(np.broadcast_to(np.repeat(centres, len(sizes), axis=0), shapes.shape[:-1]), shapes)

    heights = windows.heights(fit)
    side = expected(windows, heights)
    gap = Reading(*(part[:, None] for part in in_gaps))
    gap_density = gap._replace(fill=np.minimum(gap.fill, side.fill)).density
    seeming_rise = side.density / np.maximum(gap_density, TINY)
    true_rise = fit.heights[hill.summit] / max(fit.heights[pass_.node], TINY)
    handicap = np.maximum(seeming_rise / true_rise, 1)

    # A side must not owe its points to the other hill.
    strays = (windows.radii(places[pass_.node]) < 1) | (heights.max(axis=-1) > SLACK * fit.heights[hill.summit])
    too_narrow = (SLACK * np.linalg.norm(shapes, axis=-1) < least_radii).any(axis=-1)
    return Side(windows, handicap, np.where(strays | too_narrow, 1, _binomial_test(side, gap, handicap, 1)))


def _covariance(hill: Hill, grid: Grid) -> Floats:
    """That of the mass above the pass, with each node's mass spread over its cell."""
    between_cells = np.cov(grid.places[hill.nodes].T, aweights=hill.excess, ddof=0)
    within_cells = np.average(grid.sides[hill.nodes] ** 2 / 12, axis=0, weights=hill.excess)
    return between_cells + np.diag(within_cells)


def _narrowest_fill(dip: Dip, whole: Points) -> float:
    """The share of the gap's width that the points fill in its narrower half, at the most that chance allows.

    A window that takes in both a narrow neck and the mouth of a hill seems well filled as a whole, so it reads too low.
    """
    if len(dip.gap.centre) == 1:
        return math.inf
    x, y = np.linalg.solve(dip.gap.shape, np.subtract(*(side.window.centre for side in dip.sides)))
    heading = math.atan2(y, x)
    inside = dip.gap.contents(whole)
    along = inside.places @ [math.cos(heading), math.sin(heading)]
    across = inside.places @ [-math.sin(heading), math.cos(heading)]
    fills = []
    for in_half in (along < 0, along >= 0):
        half = inside.where(in_half)
        if half.effective_size > 2:
            # Points that are even over half of the unit disc have the standard deviation 1 / 2 across it.
            fill = 2 * math.sqrt(np.cov(across[in_half], aweights=half.weights))
            fills.append(fill * math.exp(NECK_DOUBT / math.sqrt(half.effective_size)))
    return min(fills, default=math.inf)


def _other_way(dip: Dip, whole: Points) -> list[Window]:
    """A window on the fullest place of the rim, away from the pass, if it holds as much as the gap does.

    A fit to few points can put the pass across the hollow of a ring, while the ring itself joins the hills elsewhere.
    """
    whitening = np.linalg.inv(dip.rim_shape)
    centres = np.array([dip.gap.centre, *(side.window.centre for side in dip.sides)])
    to_gap, *to_sides = np.linalg.norm((dip.rim - centres[:, None]) @ whitening.T, axis=2)
    away = dip.rim[(to_gap > AWAY) & (np.min(to_sides, axis=0) > CLEAR)]
    if len(whitening) == 1 or not len(away):
        return []
    places = whole.places[:: 1 + len(whole.places) // RIM_POINTS]
    counts = KDTree(places @ whitening.T).query_ball_point(away @ whitening.T, 1, return_length=True)
    fullest = Window(away[counts.argmax()], dip.rim_shape)
    # The stray points of a hill's flank fill little of a window, and would pass for a thin ridge.
    is_rival = fullest.contents(whole).weights.sum() >= dip.gap.contents(whole).weights.sum()
    return [fullest] if is_rival else []
