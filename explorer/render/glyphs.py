"""A picture as plain data for `browser/plots.js`: each mark becomes layers, named after Bokeh's glyphs.

A layer has the `glyph`'s name, the `style` that all its rows share, and the `data` whose columns are named after the
glyph's properties. It may have a colour `scale` for one of those, and a `hover` with what to show under the pointer.
"""

from base64 import b64encode
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any, assert_never

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats
from explorer.description import colours, marks
from explorer.description.colours import ColourScale
from explorer.stages.tiling import TiledAxis
from explorer.stages.transforms import AxisTransform, without_tex
from explorer.stages.window import Window

Layer = dict[str, Any]

LINE = 2  # the usual width of a line, in pixels
# The least shares of the window's sides in which a cell has room for its degrees.
LABEL_ROOM = (1 / 17, 1 / 22)
# A bent axis is sent as its values at this many equal steps, for the pointer and for a zoom with no server.
AXIS_STEPS = 1024
DASHES = {"solid": "solid", "dashed": "8 5", "dotted": "dotted"}
CENTRED = {"text_align": "center", "text_baseline": "middle"}


def packed(values: ArrayLike, kind: str = "f8") -> dict[str, Any]:
    """An array of "f8", "f4", "f2" or "i4" numbers, as text."""
    array = np.ascontiguousarray(values, "<" + kind)
    return {"kind": kind, "shape": array.shape, "bytes": b64encode(array.tobytes()).decode()}


def packed_image(pixels: Floats) -> dict[str, Any]:
    """Pixels are most of what is sent. Half precision keeps three digits, over nine decades below the largest."""
    unit = float(np.abs(pixels[np.isfinite(pixels)]).max(initial=0)) / 2**15 or 1.0
    return packed(pixels / unit, "f2") | {"unit": unit}


def axis_values(transform: AxisTransform) -> dict[str, Any]:
    """Values at equal steps along the side, between which the browser interpolates; geometrically, if `log`."""
    values = transform.value(np.linspace(0, 1, AXIS_STEPS + 1))
    is_log = not transform.is_linear and values[0] > 0 and np.allclose(np.diff(np.log(values), 2), 0, atol=1e-9)
    is_even = is_log or np.allclose(np.diff(values, 2) / np.ptp(values), 0, atol=1e-9)
    ends = values[[0, -1]] if is_even else values
    return {"name": transform.short_name, "date": transform.date, "log": bool(is_log), "values": packed(ends)}


def tile_headings(transform: AxisTransform) -> list[tuple[float, str, str]]:
    """For a side of a grid: the middle of each tile, the heading that fits there, and its column's whole name."""
    headings = transform.headings() if isinstance(transform, TiledAxis) else []
    return [(heading.place, without_tex(heading.text), heading.name) for heading in headings]


def layers_of(picture: marks.Picture) -> list[Layer]:
    """Lines that follow one another share a layer, so that one more of them does not make the browser start anew."""
    layers = []
    for is_line, group in groupby(picture.marks, lambda mark: isinstance(mark, marks.Line)):
        run: list[Any] = list(group)
        layers += [_lines(run)] if is_line else [layer for mark in run for layer in _layers(mark, picture.window)]
    return layers


def _layers(mark: marks.Mark, window: Window) -> list[Layer]:
    match mark:
        case marks.Field():
            return [_field(mark)]
        case marks.ShadedBoxes():
            details = {mark.quantity: mark.values, **mark.details}
            layer = _cells(mark, packed(mark.scale.stretched(mark.values)), details.items())
            return [layer | {"scale": _scale(mark.scale) | {"property": "fill_color"}}]
        case marks.DegreeBoxes():
            details = {f"Degree in {axis}": column for axis, column in zip(mark.letters, mark.degrees.T, strict=False)}
            return [_cells(mark, colours.degree_fills(mark.degrees), details.items())]
        case marks.DegreePieces():
            data = _paths(mark.outlines) | {"fill_color": colours.degree_fills(mark.degrees)}
            left, right = np.array([outline[[0, -1], 0] for outline in mark.outlines]).T
            hover = {"left": packed(left), "right": packed(right), "rows": [["Degree", packed(mark.degrees[:, 0])]]}
            style = {"line_color": "#555555", "line_width": 1.3}
            return [{"glyph": "Patches", "style": style, "data": data, "hover": hover}]
        case marks.Boxes():
            style = {"line_color": mark.outline, "line_width": LINE * mark.weight}
            return [{"glyph": "Quad", "style": style, "data": _edges(mark) | {"fill_color": list(mark.fills)}}]
        case marks.Areas():
            data = _paths(mark.outlines) | {"fill_color": list(mark.fills)}
            return [{"glyph": "Patches", "style": {"line_color": None}, "data": data}]
        case marks.Regions():
            # Bokeh's rows are lists of polygons. Single precision halves what a whole grid of contours sends.
            xs, ys = ([[[packed(ring[:, a], "f4") for ring in rings]] for rings in mark.polygons] for a in range(2))
            style = {"fill_color": mark.fill, "line_color": mark.colour, "line_width": LINE * mark.weight}
            return [{"glyph": "MultiPolygons", "style": style, "data": {"xs": xs, "ys": ys}}]
        case marks.Line():
            return [_lines([mark])]
        case marks.Segments():
            ends = np.hstack([mark.start, mark.stop]).T
            data = dict(zip(("x0", "y0", "x1", "y1"), map(packed, ends), strict=True))
            data["line_width"] = packed(np.broadcast_to(LINE * mark.weight, len(mark.start)))
            data["line_alpha"] = packed(np.broadcast_to(mark.opacity, len(mark.start)))
            return [{"glyph": "Segment", "style": {"line_color": mark.colour, "line_dash": mark.dash}, "data": data}]
        case marks.Dots():
            size = 3.5 if len(mark.points) <= 1000 else 2.2
            opacity = 0.4 if mark.colour == colours.BLACK else 0.75 if len(mark.points) <= 1000 else 0.5
            style = {"size": size, "line_color": None, "fill_color": mark.colour, "fill_alpha": opacity}
            return [{"glyph": "Scatter", "style": style, "data": _places(mark.points)}]
        case marks.Markers():
            style = {
                "size": mark.size,
                "marker": mark.shape,
                "line_color": mark.outline,
                "line_width": LINE * mark.weight,
            }
            return [
                {"glyph": "Scatter", "style": style, "data": _places(mark.points) | {"fill_color": list(mark.fills)}}
            ]
        case marks.Labels():
            style = CENTRED | {"text_color": mark.colour}
            return [{"glyph": "Text", "style": style, "data": _places(mark.points) | {"text": list(mark.texts)}}]
        case _:
            assert_never(mark)


def degree_labels(picture: marks.Picture) -> list[Layer]:
    """They lie over all the marks, each on the colour of its cell, which keeps it clear of the points."""
    layers = []
    for mark in picture.marks:
        if isinstance(mark, marks.DegreeBoxes):
            boxes, centres = mark.labelled(picture.window, LABEL_ROOM)
            degrees = mark.degrees[boxes]
            data = _places(centres) | {
                "text": [",".join(map(str, row)) for row in degrees.tolist()],
                "text_color": colours.INKS[colours.degree_codes(degrees)].tolist(),
                "background_fill_color": colours.degree_fills(degrees),
            }
            style = CENTRED | {"text_font_style": "bold", "background_fill_alpha": 0.85, "padding": 1}
            layers.append({"glyph": "Text", "style": style, "data": data})
    return layers


def _field(field: marks.Field) -> Layer:
    values = [image.pixels.T for image in field.images]
    (left, right), (bottom, top) = np.transpose([image.window for image in field.images], (1, 2, 0))
    data = {"x": packed(left), "y": packed(bottom), "dw": packed(right - left), "dh": packed(top - bottom)}
    shades = [packed_image(field.scale.stretched(pixels)) for pixels in values]
    # On a linear scale, the shades are the values.
    hover = {"quantity": field.quantity, "values": field.scale.faintest and list(map(packed_image, values))}
    scale = _scale(field.scale) | {"property": "color_mapper"}
    return {"glyph": "Image", "style": {}, "data": data | {"image": shades}, "scale": scale, "hover": hover}


def _cells(cells: marks.ShadedBoxes | marks.DegreeBoxes, fills: Any, details: Iterable[tuple[str, ArrayLike]]) -> Layer:
    style = {"line_color": colours.OUTLINE, "line_width": 1.3 if len(cells.lower) <= 64 else 0.6}
    hover = {"rows": [[name, packed(values)] for name, values in details]}
    return {"glyph": "Quad", "style": style, "data": _edges(cells) | {"fill_color": fills}, "hover": hover}


def _lines(lines: Sequence[marks.Line]) -> Layer:
    data = _paths([line.points for line in lines]) | {
        "line_color": [line.colour for line in lines],
        "line_dash": [DASHES[line.dash] for line in lines],
        "line_width": [LINE * line.weight for line in lines],
    }
    return {"glyph": "MultiLine", "style": {}, "data": data, "hover": {"readings": [line.reading for line in lines]}}


def _scale(scale: ColourScale) -> dict[str, Any]:
    return {"palette": scale.palette, "low": scale.low, "high": scale.high}


def _edges(boxes: marks.Boxes | marks.ShadedBoxes | marks.DegreeBoxes) -> dict[str, Any]:
    sides = np.hstack([boxes.lower, boxes.upper]).T
    return dict(zip(("left", "bottom", "right", "top"), map(packed, sides), strict=True))


def _places(points: Floats) -> dict[str, Any]:
    return {"x": packed(points[:, 0]), "y": packed(points[:, 1])}


def _paths(paths: Sequence[Floats]) -> dict[str, Any]:
    return {"xs": [packed(path[:, 0]) for path in paths], "ys": [packed(path[:, 1]) for path in paths]}
