"""The pictures of the library's results that `save_figure` and `explorer.plot` need, and that no view has."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from core import PiecewisePolynomial, Refinement
from core.arrays import Floats
from core.data import Axis
from explorer.description import colours
from explorer.description.marks import DegreeBoxes, Line, Mark, Picture
from explorer.pictures.cells import degree_boxes, highest_degrees, refinement_boxes, sample_dots
from explorer.pictures.surfaces import interval_lines, surface_picture
from explorer.stages.estimators import Estimate
from explorer.stages.stopping import ROUNDING
from explorer.stages.surfaces import Display, Surface, centres, colour_range, contour_levels, in_data_units
from explorer.stages.transforms import UNIT, AxisTransform, Transforms
from explorer.stages.window import Window

# Paper has finer dots than a screen, and so room for more.
MOST_POINTS = 5_000
# Of a picture of one column: the number of places along it, and the share of its height that the cells take.
CURVE_PLACES = 4096
STRIP = 0.08


def cells_picture(
    estimate: PiecewisePolynomial, transforms: Transforms, points: Floats | None, window: Window
) -> Picture:
    """The cells of two columns, coloured by their degrees, under any `points`."""
    dots = [] if points is None else [sample_dots(points, window, most=MOST_POINTS)]
    return Picture("Selected cells and degrees", transforms, (degree_boxes(estimate), *dots), window=window)


def density_picture(
    transform: AxisTransform,
    curves: Mapping[str, Estimate],
    cells: PiecewisePolynomial | None,
    points: Floats | None,
    display: Display,
    span: tuple[float, float],
) -> Picture:
    """Densities of one column by their titles, over a histogram of the `points` and under the selected `cells`.

    The last of them sets the scale, and has the contours.
    """
    traces = {title: traced(curve, transform, span) for title, curve in curves.items()}
    heights = np.concatenate([trace[:, 1] for trace in traces.values()])
    title, last = [*curves.items()][-1]
    faintest, _ = colour_range(in_data_units(last.grid, (transform,), centres(CURVE_PLACES)), (transform,), display.log)
    inks = [colours.ORANGE, colours.BLUE][-len(curves) :]
    lines = [Line(trace, ink, title, weight=0.85) for (title, trace), ink in zip(traces.items(), inks, strict=True)]
    if points is not None:
        lines.insert(0, Line(_histogram(points[:, 0], transform), colours.GREY, "Histogram", weight=0.5))
        # A single tall bar must not flatten the curves.
        heights = np.append(heights, min(lines[0].points[:, 1].max(), 1.5 * np.nanmax(heights)))
    vertical = _vertical_axis("Density", heights, faintest)
    levels = contour_levels(display.drawn_shares, last, (transform,))
    lines += interval_lines(traces[title], levels, display.drawn_shares)
    chart = _chart(title if len(curves) == 1 else "", (transform, vertical), lines, cells)
    return replace(chart, window=(span, (0.0, 1.0)))


def refinement_pictures(run: Refinement, step: int, pixels: int) -> list[Picture]:
    """The approximant after `step` splits: a curve under its cells, or else the partition and then the surface."""
    approximant = run.at(step)
    if approximant.degrees.shape[1] == 1:
        trace = traced(approximant, UNIT[0])
        transforms = UNIT[0], _vertical_axis("Value", trace[:, 1], 0)
        return [_chart("Approximant", transforms, [Line(trace, colours.BLUE)], approximant)]
    values = approximant.grid(centres(pixels), centres(pixels))
    low = float(values.min())
    high = float(values.max())
    is_constant = high - low <= ROUNDING * abs(high)
    surface = Surface("Approximant", "plain", values, low, low + 1 if is_constant else high)
    return [Picture("Partition", UNIT, (refinement_boxes(run, step),)), surface_picture(surface)]


def _chart(title: str, transforms: Transforms, lines: list[Line], cells: PiecewisePolynomial | None) -> Picture:
    """The `lines` come as places and heights. The cells form a strip along the top."""
    marks: list[Mark] = [replace(line, points=_placed(line.points, transforms[1])) for line in lines]
    if cells is not None:
        lower = np.insert(cells.lower, 1, 1 - STRIP, axis=1)
        upper = np.insert(cells.upper, 1, 1, axis=1)
        marks.append(DegreeBoxes(lower, upper, cells.degrees, highest_degrees(cells)))
    return Picture(title, transforms, tuple(marks), "column")


def _vertical_axis(name: str, heights: Floats, faintest: float) -> AxisTransform:
    """It leaves room above the `heights` for the strip, and is logarithmic from `faintest` unless that is zero."""
    low = float(np.nanmin(heights, initial=0))
    high = float(np.nanmax(heights, initial=0))
    room = 1 + 1.6 * STRIP
    if faintest:
        return AxisTransform(name, Axis("log", faintest, faintest * (high / faintest) ** room))
    return AxisTransform(name, Axis("linear", 1.05 * low, low + room * ((high - low) or 1)))


def _placed(trace: Floats, vertical: AxisTransform) -> Floats:
    return np.column_stack([trace[:, 0], vertical.place(trace[:, 1]).clip(-0.02, 1.02)])


def traced(function: Estimate, transform: AxisTransform, span: tuple[float, float] = (0, 1)) -> Floats:
    """Places and heights. A piecewise polynomial breaks at its cuts, and shows even its narrowest cell."""
    start, stop = span
    places = start + (stop - start) * centres(CURVE_PLACES)
    if not isinstance(function, PiecewisePolynomial):
        return np.column_stack([places, in_data_units(function.grid, (transform,), places)])
    just_inside = function.lower + (function.upper - function.lower) * np.linspace(1e-6, 1, 9)
    places = np.union1d(places, just_inside[(start <= just_inside) & (just_inside <= stop)])
    trace = np.column_stack([places, in_data_units(function.grid, (transform,), places)])
    cells = function.partition.locate(places[:, None])
    return np.insert(trace, np.flatnonzero(np.diff(cells)) + 1, np.nan, axis=0)


def _histogram(places: Floats, transform: AxisTransform) -> Floats:
    """The outline of bars that look equally wide."""
    counts, edges = np.histogram(places, int(np.clip(2 * np.sqrt(len(places)), 16, 160)), (0, 1))
    heights = counts / len(places) / np.diff(transform.value(edges))
    return np.column_stack([edges.repeat(2)[1:-1], heights.repeat(2)])
