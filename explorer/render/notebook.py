"""Pictures as HoloViews objects for Bokeh. Their coordinates are the data's own, so that a user's plots fit on them."""

from collections.abc import Sequence
from typing import Any

import holoviews as hv
import numpy as np
from bokeh.models import FixedTicker

from core.arrays import Floats
from explorer.description import colours
from explorer.description.colours import ColourScale
from explorer.description.marks import DegreeBoxes, Dots, Field, Line, Mark, Picture, ShadedBoxes
from explorer.stages.surfaces import FAINT, centres
from explorer.stages.transforms import AxisTransform, Transforms

# Widths and heights in pixels. Two square pictures, or one of another shape, fill a notebook's cell.
SQUARE = (330, 330)
WIDE = (700, 294)
LABELLED = 1 / 16  # a narrower box has no room for text
_LEGEND = {"legend_position": "right", "tools": ["hover"]}


def plotted(pictures: Sequence[Picture]) -> Any:
    """An Overlay for one picture, and a Layout of them for more."""
    if "bokeh" not in hv.Store.loaded_backends():
        # Inline, so that it works offline.
        hv.extension("bokeh", logo=False, inline=True)
    overlays = [_overlay(picture, alone=len(pictures) == 1) for picture in pictures]
    return overlays[0] if len(overlays) == 1 else hv.Layout(overlays)


def _overlay(picture: Picture, alone: bool) -> Any:
    """One that is `alone` keeps its axes to itself: beside a plot of other columns, they are still "x" and "y"."""
    width, height = SQUARE if picture.shape == "square" else WIDE
    look: dict[str, Any] = {"title": picture.title, "frame_width": width, "frame_height": height}
    for a, (name, transform) in enumerate(zip("xy", picture.transforms, strict=True)):
        log, limits = _framing(transform, _occupied(picture, a))
        look |= {f"{name}label": transform.label, f"log{name}": log, f"{name}lim": limits}
    elements = [element for mark in picture.marks for element in _elements(mark, picture.transforms)]
    # On the elements, these outlast the overlay, which a product with the user's own plot replaces.
    elements = [element.opts(backend="bokeh", axiswise=alone, **look) for element in elements]
    return hv.Overlay(elements).opts(backend="bokeh", axiswise=alone)


def _occupied(picture: Picture, a: int) -> Floats:
    """The places along axis `a` between which there is something to see."""
    mark = picture.marks[0]
    if isinstance(mark, Field):
        highest = mark.scale.stretched(mark.images[0].pixels).max(axis=1 - a)
        return centres(len(highest))[highest >= FAINT * min(float(highest.max()), mark.scale.high)][[0, -1]]
    return np.array([0.0, 1.0])


def _framing(transform: AxisTransform, occupied: Floats) -> tuple[bool, tuple[float, ...]]:
    """Whether the axis is logarithmic, and its ends. Bokeh has no other way to bend one."""
    if transform.is_linear:
        return False, tuple(transform.value([0, 1]).tolist())
    low, high = transform.value(occupied).tolist()
    return low > 0 and high > 100 * low, (low, high)


def _elements(mark: Mark, transforms: Transforms) -> list[Any]:
    def values(places: Floats) -> tuple[Floats, ...]:
        return tuple(map(AxisTransform.value, transforms, places.T))

    match mark:
        case Field():
            return [_field(mark, transforms)]
        case ShadedBoxes():
            columns = *values(mark.lower), *values(mark.upper), mark.scale.stretched(mark.values), mark.values
            boxes = hv.Rectangles(columns, vdims=["shade", mark.quantity])
            return [boxes.opts(backend="bokeh", color="shade", line_width=0.5, **_shading(mark.scale, mark.quantity))]
        case DegreeBoxes():
            codes = colours.degree_codes(mark.degrees)
            texts = np.array(mark.texts)
            order = np.argsort(codes)
            roomy = (mark.upper - mark.lower).min(axis=1) >= LABELLED
            boxes = hv.Rectangles(
                (*values(mark.lower[order]), *values(mark.upper[order]), texts[order]), vdims="Degrees"
            )
            fills = {text: colours.DEGREES[code] for text, code in zip(mark.texts, codes, strict=True)}
            middles = values((mark.lower + mark.upper)[roomy] / 2)
            labels = hv.Labels((*middles, texts[roomy], colours.INKS[codes[roomy]]), vdims=["text", "ink"])
            return [
                boxes.opts(backend="bokeh", color="Degrees", cmap=fills, line_width=0.5, **_LEGEND),
                labels.opts(backend="bokeh", text_color="ink", text_font_size="10px"),
            ]
        case Line():
            look = {"color": mark.colour, "line_dash": mark.dash, "line_width": 2 * mark.weight, "show_legend": False}
            return [hv.Curve(values(mark.points), label=mark.label).opts(backend="bokeh", **look)]
        case Dots():
            return [hv.Points(values(mark.points)).opts(backend="bokeh", color=mark.colour, size=2, alpha=0.5)]
    raise TypeError(f"No result of the library is drawn with {type(mark).__name__}.")


def _field(field: Field, transforms: Transforms) -> Any:
    pixels = field.images[0].pixels
    even = all(transform.is_linear for transform in transforms)
    places = centres(len(pixels)) if even else np.linspace(0, 1, len(pixels) + 1)
    data = *(transform.value(places) for transform in transforms), field.scale.stretched(pixels).T, pixels.T
    element = (hv.Image if even else hv.QuadMesh)(data, vdims=["shade", field.quantity])
    return element.opts(backend="bokeh", hooks=[] if even else [_close_seams], **_shading(field.scale, field.quantity))


def _close_seams(plot: Any, _: Any) -> None:
    """The background shows between quads, unless each has an outline of its own colour."""
    glyph = plot.handles["glyph"]
    glyph.update(line_color=glyph.fill_color, line_alpha=1, line_width=1)


def _shading(scale: ColourScale, quantity: str) -> dict[str, Any]:
    ticks = scale.ticks()
    bar = {"ticker": FixedTicker(ticks=list(ticks)), "major_label_overrides": ticks, "display_low": scale.start}
    return {
        "cmap": list(scale.palette),
        "clim": (scale.low, scale.high),
        "colorbar": True,
        "clabel": quantity,
        "colorbar_opts": bar | {"width": 10},
        "hover_tooltips": [quantity],
    }
