"""Results on a user's own Matplotlib axes, in the data's units. Their style, scales and labels stay the user's."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib import dates as calendar
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D

from core import DyadicDensity, PiecewisePolynomial, Refinement
from core.arrays import Floats
from core.data import Axis
from explorer.description import colours
from explorer.figures.arguments import as_shares
from explorer.figures.results import Result, transforms_of
from explorer.pictures.results import traced
from explorer.render.paper_marks import box_corners
from explorer.stages.estimators import Estimate, OnUnitCube
from explorer.stages.surfaces import Display, Surface, centres_in, contour_levels, density_surface, zoomed
from explorer.stages.transforms import AxisTransform, Transforms
from explorer.stages.window import WHOLE_SQUARE, Window

# The contours are traced on this many pixels a side, which leaves no corner to be seen in print.
PIXELS = 512
TINT = 0.2  # the opacity of one filled region; those within it add theirs
CELL_LINE = 0.4  # in points


class Canvas(NamedTuple):
    """The user's axes, with what the places of the unit square mean on them."""

    ax: Axes
    transforms: Transforms

    def values(self, axis: int, places: Floats) -> Floats:
        """In the data's units, with dates as Matplotlib counts them."""
        transform = self.transforms[axis]
        values = transform.value(places)
        return calendar.date2num(np.datetime64(0, "s")) + values / calendar.SEC_PER_DAY if transform.date else values

    def points(self, places: Floats) -> Floats:
        return np.column_stack([self.values(axis, column) for axis, column in enumerate(places.T)])


def draw_on(
    ax: Axes | None,
    result: Result,
    levels: Any,
    filled: bool | None,
    axes: Sequence[Axis],
    names: Sequence[str],
    dates: Sequence[bool],
    style: dict[str, Any],
) -> Axes:
    """The work of `explorer.draw`, which describes the arguments."""
    transforms = transforms_of(result, axes, names, dates)
    shares = () if levels is None or isinstance(result, Refinement) else as_shares(levels)
    canvas = Canvas(_usable(ax), transforms)
    estimate: Estimate
    if isinstance(result, DyadicDensity):
        estimate = OnUnitCube(result, transforms)
        window = _reach(result, transforms, max(shares, default=0))
    else:
        estimate = result.result if isinstance(result, Refinement) else result.estimate
        window = WHOLE_SQUARE

    _name_axes(canvas, "Value" if isinstance(result, Refinement) else "Density")
    if len(transforms) == 1:
        _add_curve(canvas, estimate, shares, window[0], filled is not False, style)
        return canvas.ax
    # This line takes the next colour of the axes' cycle, and stands for the result in a legend.
    (line,) = canvas.ax.plot([], [], **style)
    if isinstance(estimate, PiecewisePolynomial):
        corners = box_corners(canvas.points(estimate.lower), canvas.points(estimate.upper))
        canvas.ax.add_collection(PolyCollection(corners, fc="none", ec=line.get_color(), lw=CELL_LINE))
    if shares:
        surface = zoomed(density_surface("", estimate, transforms, Display(False, True, PIXELS, shares)), window)
        _add_contours(canvas, surface, line, bool(filled), style)
    canvas.ax.autoscale_view()
    return canvas.ax


def _usable(ax: Axes | None) -> Axes:
    if ax is None:
        from matplotlib import pyplot  # it starts a backend, which axes that are given do not need

        return pyplot.gca()
    if not isinstance(ax, Axes):
        raise ValueError(f"ax must be one Matplotlib Axes, as from plt.subplots(); got {type(ax).__name__}.")
    return ax


def _reach(density: DyadicDensity, transforms: Transforms, share: float) -> Window:
    """The frame, widened where a contour around this share of the mass may pass it."""
    tail = (1 - share) / 100
    spans = list(WHOLE_SQUARE)
    for axis, transform in enumerate(transforms):
        start, stop = transform.place(density.marginal(axis).quantile([tail, 1 - tail])).tolist()
        spans[axis] = min(start, 0), max(stop, 1)
    return spans[0], spans[1]


def _name_axes(canvas: Canvas, height: str) -> None:
    """An axis that has a label keeps it."""
    sides = (*canvas.transforms, AxisTransform(height))
    for axis, transform in zip((canvas.ax.xaxis, canvas.ax.yaxis), sides, strict=False):
        if transform.date:
            axis.axis_date()
        if not axis.get_label_text():
            axis.set_label_text(transform.name, parse_math=False)


def _add_curve(
    canvas: Canvas,
    estimate: Estimate,
    shares: tuple[float, ...],
    span: tuple[float, float],
    filled: bool,
    style: dict[str, Any],
) -> None:
    places, heights = traced(estimate, canvas.transforms[0], span).T
    x = canvas.values(0, places)
    (line,) = canvas.ax.plot(x, heights, **style)
    if np.nanmin(heights) >= 0:
        line.sticky_edges.y[:] = [0]
    known = ~np.isnan(heights)
    for level in contour_levels(shares, estimate, canvas.transforms) if filled else ():
        inside = heights[known] >= level
        canvas.ax.fill_between(x[known], heights[known], where=inside, color=line.get_color(), alpha=TINT, lw=0)


def _add_contours(canvas: Canvas, surface: Surface, line: Line2D, filled: bool, style: dict[str, Any]) -> None:
    """They look like the `line`. Unless its dashes were chosen, each contour has its own, as on the page."""
    has_dashes = bool(style.keys() & {"linestyle", "ls", "dashes"})
    for number, places in enumerate(surface.contours()):
        contour = Line2D(*canvas.points(places).T, zorder=line.get_zorder())
        contour.update_from(line)
        contour.set_label(f"_holding {surface.shares[number]}")  # a legend passes over a label that starts so
        if not (has_dashes or filled):
            contour.set_linestyle(colours.contour_dash(number))
        canvas.ax.add_line(contour)
    if filled:
        _add_tints(canvas, surface, line.get_color())


def _add_tints(canvas: Canvas, surface: Surface, colour: Any) -> None:
    pixels, window = surface.images[-1]
    # Matplotlib widens the axes to the whole grid, so that is cut to the outermost region.
    inside = np.pad(pixels >= min(surface.edges), 1)
    across, up = (np.flatnonzero(np.convolve(inside.any(axis=1 - axis), [1, 1, 1], "valid")) for axis in (0, 1))
    if not len(across):
        return
    x, y = centres_in(window, len(pixels))
    grid = canvas.values(0, x[across]), canvas.values(1, y[up]), pixels[np.ix_(across, up)].T
    for level in surface.edges:
        region = canvas.ax.contourf(*grid, levels=[level, np.inf], colors=[to_rgba(colour, TINT)], antialiased=True)
        region.sticky_edges.x.clear()
        region.sticky_edges.y.clear()
