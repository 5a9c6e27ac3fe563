"""A fitted model: a patchwork on the unit cube, and the axes that carry it to the data's units.

The *frame* is the part of the data's space that the cube stands for. Each of its ends is either a *hard edge*, beyond
which the density is zero, or is *open*, and then the density goes on as a tail.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid

from core.arrays import Floats
from core.averaging.model.hats import NO_TAIL, Hats, Tail
from core.averaging.model.patches import Patch, Patchwork
from core.data import Axis

# Past an open end of the frame, the tail falls off over the distance within which this many points lie inside the end.
NEAREST_POINTS = 2
# It holds at most this many points, which is what a sample leaves beyond its extreme value on average.
TAIL_POINTS = 1.0
# That distance is sought on this many steps from the end to the middle, which is finer than the bins of most fits.
DISTANCE_STEPS = 500


class Model(NamedTuple):
    """All that a fitted `DyadicDensity` knows, and all that its file holds."""

    axes: tuple[Axis, ...]
    density: Patchwork
    rows: int  # the number that were fitted
    names: tuple[str, ...] | None  # those of the columns
    seconds: bool = True  # whether dates count in seconds; in format 1 they counted in the unit of their dtype


def hats_on(axis: Axis, knots: Floats, tail_scales: Sequence[float]) -> Hats:
    """Hats that go on as a tail where they reach an end of the frame, as far as the axis's hard edge."""
    floor, ceiling = axis.to_unit([axis.floor, axis.ceiling]).tolist()
    below = Tail(tail_scales[0], -floor if axis.floor < axis.low else 0.0)
    above = Tail(tail_scales[1], ceiling - 1 if axis.ceiling > axis.high else 0.0)
    return Hats(knots, below if knots[0] == 0 else NO_TAIL, above if knots[-1] == 1 else NO_TAIL)


def on_axes(density: Patchwork, axes: Sequence[Axis]) -> tuple[tuple[Axis, ...], Patchwork]:
    """Cut a fresh estimate off at the hard edges, and let it go on as a tail past every other end."""
    trimmed = tuple(axis.trimmed() for axis in axes)
    inside = _cut_off(density, [axis.allowed for axis in axes])
    cube, *boxes = (replace(p, hats=tuple(map(_short_of_open_ends, trimmed, p.hats))) for p in inside.patches)
    # Only the cube's own patch gets tails. It holds the floor, which they continue, and none of the sharp peaks.
    for a, axis in enumerate(trimmed):
        marginal = Patchwork((cube, *boxes)).marginal([a])
        scales, drops = _tails(marginal, density.mass)
        cube = _with_tails(cube, a, axis, scales, drops)
    return trimmed, Patchwork((cube, *boxes), density.limits)


def _with_tails(patch: Patch, a: int, axis: Axis, scales: Floats, drops: Floats) -> Patch:
    """Give tails to a patch that stops just short of each open end of axis a. Each starts at a new node on that end."""
    knots = patch.hats[a].knots
    layers = [np.moveaxis(patch.heights, a, 0)]
    if knots[0] > 0:
        layers.insert(0, layers[0][:1] * drops[0])
    if knots[-1] < 1:
        layers.append(layers[-1][-1:] * drops[1])
    heights = np.moveaxis(np.concatenate(layers, dtype=np.float32), 0, a)
    hats = hats_on(axis, np.union1d(knots, [0, 1]), scales.tolist())
    return Patch((*patch.hats[:a], hats, *patch.hats[a + 1 :]), heights, patch.factor)


def _short_of_open_ends(axis: Axis, hats: Hats) -> Hats:
    """Move each knot on an open end slightly inwards, which leaves room for a drop before the tail."""
    knots = hats.knots.copy()
    if knots[0] == 0 and axis.floor < axis.low:
        knots[0] = knots[1] * 1e-9
    if knots[-1] == 1 and axis.ceiling > axis.high and knots[-2] < np.nextafter(1, 0):
        knots[-1] = np.nextafter(1, 0)
    return Hats(knots)


def _cut_off(density: Patchwork, allowed: list[tuple[float, float]]) -> Patchwork:
    """The part of the density within a box, stretched to fill the unit cube."""
    patches = []
    for patch in density.patches:
        stretched, kept = zip(*map(_stretched, patch.hats, allowed), strict=True)
        if min(map(len, kept)) > 1:
            patches.append(Patch.through(map(Hats, stretched), patch.grid(kept)))
    return Patchwork(tuple(patches))


def _stretched(hats: Hats, allowed: tuple[float, float]) -> tuple[Floats, Floats]:
    """The knots within an interval, when that becomes [0, 1], and where they were before."""
    start, stop = allowed
    kept = hats.knots.clip(start, stop)
    stretched, first = np.unique((kept - start) / (stop - start), return_index=True)
    return stretched, kept[first]


def _tails(marginal: Patchwork, points: float) -> tuple[Floats, Floats]:
    """For both ends, the tail's scale, and the factor by which the height drops there so that the tail is light enough.

    The height drops only where a large sample shows a sharp edge. A shorter tail would be as light, but would rank
    places just past that edge below those far from any point.
    """
    knots = marginal.patches[0].hats[0].knots
    distances = np.linspace(0, 0.5, DISTANCE_STEPS)
    heights = marginal.grid(np.append(distances, 1 - distances)).reshape(2, -1)
    masses_within = cumulative_trapezoid(heights, distances, initial=0)
    to_nearest = [np.interp(NEAREST_POINTS / points, masses, distances) for masses in masses_within]
    scales = np.maximum(to_nearest, np.diff(knots).max())

    tail_masses = marginal.grid(knots[[0, -1]]) * scales * Tail(1.0, np.inf).mass()
    most = TAIL_POINTS / points
    return scales, most / np.maximum(tail_masses, most)
