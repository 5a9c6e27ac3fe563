"""Each kind of mark on Matplotlib's axes."""

from typing import Any, assert_never

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import ListedColormap, Normalize, to_rgba_array
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from core.arrays import Floats
from explorer.description import colours, marks
from explorer.description.colours import ColourScale
from explorer.stages.surfaces import PRINT_PIXELS
from explorer.stages.window import Window

LINE = 1.0  # the usual width of a line, in points
PIXEL = 0.5  # the length in points that stands for a pixel of a screen


def colouring(scale: ColourScale) -> ScalarMappable:
    return ScalarMappable(Normalize(scale.low, scale.high), ListedColormap(scale.palette))


def box_corners(lower: Floats, upper: Floats) -> list[Floats]:
    x0, y0 = lower.T
    x1, y1 = upper.T
    return list(np.array([[x0, y0], [x1, y0], [x1, y1], [x0, y1]]).transpose(2, 0, 1))


def add_mark(axes: Any, mark: marks.Mark, window: Window, layer: float) -> None:
    """A `layer` under 1 is behind the frame."""
    look: dict[str, Any]
    match mark:
        case marks.Field():
            image = mark.images[-1]
            pixels = mark.sharper(PRINT_PIXELS) if mark.sharper else image.pixels
            shades = colouring(mark.scale).to_rgba(np.ma.masked_invalid(mark.scale.stretched(pixels).T), bytes=True)
            look = {"origin": "lower", "aspect": "auto", "interpolation": "none", "zorder": layer}
            axes.imshow(shades, extent=np.ravel(image.window), **look)
        case marks.ShadedBoxes():
            _add_cells(axes, mark, colouring(mark.scale).to_rgba(mark.scale.stretched(mark.values)), window, layer)
        case marks.DegreeBoxes():
            _add_cells(axes, mark, colours.degree_fills(mark.degrees), window, layer)
            _add_degree_labels(axes, mark, window)
        case marks.DegreePieces():
            fills = colours.degree_fills(mark.degrees)
            axes.add_collection(PolyCollection(mark.outlines, fc=fills, ec=colours.OUTLINE, lw=0.5, zorder=layer))
        case marks.Boxes():
            look = {"ec": mark.outline or "none", "lw": LINE * mark.weight, "label": mark.label, "zorder": layer}
            if len(mark.lower):
                axes.add_collection(PolyCollection(box_corners(mark.lower, mark.upper), fc=mark.fills, **look))
        case marks.Areas():
            axes.add_collection(PolyCollection(mark.outlines, fc=mark.fills, ec="none", zorder=layer))
        case marks.Regions():
            rings = [Path(ring, closed=True) for polygon in mark.polygons for ring in polygon]
            look = {"fc": mark.fill, "ec": mark.colour, "lw": LINE * mark.weight, "joinstyle": "round", "zorder": layer}
            # Matplotlib's legend would pass over a label that starts with an underscore.
            label = " " * mark.label.startswith("_") + mark.label
            axes.add_artist(PathPatch(Path.make_compound_path(*rings), label=label, **look))
        case marks.Line():
            look = {"color": mark.colour, "ls": mark.dash, "lw": LINE * mark.weight, "label": mark.label}
            axes.plot(*mark.points.T, zorder=layer, **look)
        case marks.Segments():
            inks = to_rgba_array(mark.colour).repeat(len(mark.start), axis=0)
            inks[:, 3] = mark.opacity
            ends = list(np.stack([mark.start, mark.stop], axis=1))
            if ends:
                axes.add_collection(
                    LineCollection(ends, colors=inks, lw=LINE * mark.weight, ls=mark.dash, zorder=layer)
                )
        case marks.Dots():
            # A white rim shows a few dots on dark cells. Many such rims would hide the cells.
            few = len(mark.points) <= 1000
            look = {"ms": 2.3, "mew": 0.25, "mec": "w"} if few else {"ms": 1.3, "mew": 0, "alpha": 0.45}
            axes.plot(*mark.points.T, "o", color=mark.colour, label=mark.label, zorder=layer, **look)
        case marks.Markers():
            look = {"edgecolors": mark.outline or "none", "linewidths": LINE * mark.weight, "zorder": layer}
            shape = "s" if mark.shape == "square" else "o"
            area = (PIXEL * mark.size) ** 2
            axes.scatter(*mark.points.T, area, facecolors=mark.fills, marker=shape, label=mark.label, **look)
        case marks.Labels():
            for (x, y), text in zip(mark.points, mark.texts, strict=True):
                axes.text(x, y, text, color=mark.colour, size=6, ha="center", va="center_baseline", clip_on=True)
        case _:
            assert_never(mark)


def _add_cells(
    axes: Any, cells: marks.ShadedBoxes | marks.DegreeBoxes, fills: Any, window: Window, layer: float
) -> None:
    # Thin cells would drown in their outlines.
    widths = np.clip(20 * ((cells.upper - cells.lower) / np.ptp(window, axis=1)).min(axis=1), 0.1, 0.4)
    corners = box_corners(cells.lower, cells.upper)
    axes.add_collection(PolyCollection(corners, fc=fills, ec=colours.OUTLINE, lw=widths, zorder=layer))


def _add_degree_labels(axes: Any, cells: marks.DegreeBoxes, window: Window) -> None:
    width, height = axes.get_position().size
    boxes, centres = cells.labelled(window, (0.08 * cells.degrees.shape[1] / width, 0.12 / height))
    codes = colours.degree_codes(cells.degrees)
    texts = cells.texts
    for box, (x, y) in zip(boxes, centres, strict=True):
        # Its own ground keeps it clear of the points.
        ground = {"facecolor": colours.DEGREES[codes[box]], "linewidth": 0, "boxstyle": "round,pad=0.12"}
        look = {"size": 6, "weight": "bold", "ha": "center", "va": "center_baseline"}
        axes.text(x, y, texts[box], color=colours.INKS[codes[box]], bbox=ground, **look)
