"""The marks of several groups on one frame, each in its own colour."""

from collections.abc import Mapping, Sequence

import numpy as np

from core.arrays import Floats
from explorer.description import colours
from explorer.description.marks import Areas, Line, Mark, Markers, Regions
from explorer.settings.masses import spell_mass
from explorer.stages.groups import Layer
from explorer.stages.outlines import Polygon

# The opacity of one region's fill, when it is alone. Groups share it, or their overlaps would turn to mud.
FILL = 0.3


def colour_of(layer: Layer) -> str:
    return colours.GROUPS[layer.number]


def region_marks(regions: Mapping[Layer, Sequence[Sequence[Polygon]]], levels: Sequence[float]) -> list[Regions]:
    """Each layer has its polygons for each level. The wider regions lie behind, with thinner outlines."""
    opacity = _opacity(len(regions))
    return [
        Regions(by_level[index], colour_of(layer), opacity, _weight(levels[index], levels))
        for index in np.argsort(levels)[::-1]
        for layer, by_level in regions.items()
    ]


def curve_marks(curves: Mapping[Layer, Sequence[Floats]]) -> list[Mark]:
    """Each layer has some curves, which start and end on their baseline. They are shaded below."""
    fills = {layer: colours.translucent(colour_of(layer), _opacity(len(curves))) for layer in curves}
    marks: list[Mark] = [Areas(found, [fills[layer]] * len(found)) for layer, found in curves.items()]
    for layer, found in curves.items():
        broken = [np.vstack([curve[1:-1], [np.nan, np.nan]]) for curve in found]
        points = np.vstack([np.empty((0, 2)), *broken])
        marks.append(Line(points, colour_of(layer), weight=0.9, reading=layer.label))
    return marks


def closed_curve(places: Floats, heights: Floats) -> Floats:
    """For `curve_marks`."""
    return np.column_stack([np.pad(places, 1, "edge"), np.pad(heights, 1)])


def dot_marks(points: Mapping[Layer, Floats], size: float, opacity: float = 0.75) -> list[Markers]:
    return [
        Markers(places, [colours.translucent(colour_of(layer), opacity)] * len(places), size)
        for layer, places in points.items()
    ]


def legend_marks(layers: Sequence[Layer], levels: Sequence[float] = ()) -> list[Regions]:
    """Empty marks, whose labels name the groups and the levels. A level is as dark as the fills that lie there."""
    groups = [Regions((), colour_of(layer), FILL, label=layer.label) for layer in layers if layer.label]
    ink = colour_of(layers[0]) if len(layers) == 1 else colours.GREY
    clear = 1 - _opacity(len(layers))
    return groups + [
        Regions((), ink, 1 - clear ** (len(levels) - inner), _weight(level, levels), f"{spell_mass(level)} of the mass")
        for inner, level in enumerate(sorted(levels))
    ]


def _opacity(layers: int) -> float:
    return FILL / max(layers, 1) ** (0.5 if layers <= 3 else 1)


def _weight(level: float, levels: Sequence[float]) -> float:
    return 1.0 if level == min(levels) else 0.5
