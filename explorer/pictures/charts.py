"""Curves. A chart's two axis transforms are chosen to hold its values, and put them in the unit square."""

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats
from core.data import Axis
from explorer.description import colours
from explorer.description.marks import Line, Markers, Segments
from explorer.stages.ticks import multiples, round_up
from explorer.stages.transforms import AxisTransform, Transforms

# The ticks within each power of ten, for a logarithmic axis that spans fewer than so many powers.
_MANTISSAS = {0.6: (1, 1.5, 2, 3, 5, 7), 1.4: (1, 2, 5), 2.8: (1, 3), np.inf: (1,)}


def linear_axis(name: str, values: ArrayLike, padding: float = 0.06) -> AxisTransform:
    """An axis that holds the values and zero, against which a height is judged."""
    known = np.append(_finite(values), 0)
    room = padding * np.ptp(known) or 1
    return bounded_axis(name, float(known.min() - room), float(known.max() + room))


def bounded_axis(name: str, low: float, high: float, lowest_tick: float = -np.inf) -> AxisTransform:
    """A linear axis with these ends, and up to seven round ticks."""
    start = max(low, lowest_tick)
    ticks = multiples(round_up((high - start) / 6), start, high)
    return AxisTransform(name, Axis("linear", low, high), tick_values=tuple(ticks))


def log_axis(name: str, values: ArrayLike, padding: float = 0.06) -> AxisTransform:
    """An axis that holds the positive values, with about five round ticks."""
    known = _finite(values)
    logs = np.log10(known[known > 0]) if (known > 0).any() else np.zeros(1)
    room = padding * np.ptp(logs) if np.ptp(logs) > 1e-6 else 0.5
    low = logs.min() - room
    high = logs.max() + room
    mantissas = next(row for decades, row in _MANTISSAS.items() if high - low < decades)
    exponents = range(int(np.floor(low)), int(np.ceil(high)) + 1, 1 + int(high - low) // 6)
    ticks = [float(f"{m}e{exponent}") for exponent in exponents for m in mantissas]
    return AxisTransform(name, Axis("log", float(10**low), float(10**high)), tick_values=tuple(ticks))


def placed(transforms: Transforms, x: ArrayLike, y: ArrayLike) -> Floats:
    """The places of points that are given by their values."""
    return np.column_stack([transforms[0].place(np.asarray(x, float)), transforms[1].place(np.asarray(y, float))])


def at_heights(places: Floats, heights: ArrayLike, vertical: AxisTransform) -> Floats:
    """The places of points that are given by their places along x and their heights."""
    return np.column_stack([places, vertical.place(np.asarray(heights, float))])


def positive(values: ArrayLike, least: float = 0) -> Floats:
    """The values, with NaN for those that a logarithmic axis cannot show."""
    return np.where(np.asarray(values) > least, values, np.nan)


def rule(place: float, colour: str, label: str = "", dash: str = "solid", weight: float = 0.75) -> Line:
    """A vertical line across the picture."""
    return Line(np.array([[place, 0], [place, 1]], float), colour, label, dash, weight)


def rules(places: Floats, opacity: float = 1, dash: str = "solid") -> Segments:
    """Thin grey vertical lines across the picture."""
    start = np.column_stack([places, np.zeros(len(places))])
    return Segments(start, start + np.array([0, 1]), colours.GREY, 0.5, opacity, dash)


def current_point(points: Floats) -> Markers:
    """Where on a curve the other pictures are."""
    return Markers(points, [colours.MARK] * len(points), 12)


def _finite(values: ArrayLike) -> Floats:
    flat = np.ravel(np.asarray(values, float))
    return flat[np.isfinite(flat)]
