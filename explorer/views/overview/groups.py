"""The Overview of a table's groups: their densities on one frame, and a way into each."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from core import DyadicDensity
from core.arrays import Floats
from explorer.description import text
from explorer.description.controls import Button, controls_for, setting_to
from explorer.description.marks import Mark, Picture
from explorer.description.panels import Content, Group, Numbers, Panel, Recipe, across, recipe
from explorer.errors import UserError
from explorer.pictures import overlays
from explorer.pictures.cells import evenly_thinned
from explorer.pictures.charts import bounded_axis
from explorer.settings import SETTING, Settings
from explorer.stages.datasets import dataset_of, table_facts
from explorer.stages.framing import frame_of, mass_to_hold, shown_mass
from explorer.stages.groups import Layer, crowding_warnings, layers_of, points_by_layer
from explorer.stages.limits import spelled_limits
from explorer.stages.origins import Tabular
from explorer.stages.outlines import ensemble_of, regions_of
from explorer.stages.surfaces import Display, centres
from explorer.stages.transforms import Transforms, places_of, values_at
from explorer.stages.window import Window, window_of

# Up to this many points are drawn as large dots.
FEW_DOTS = 1_000
# More dots than this would hide the contours.
MOST_DOTS = 2_000
# The bars of more groups leave no room for a button each.
MOST_BUTTONS = 5
# A contour may pass the frame by this share of a side without a message.
UNSEEN = 0.02
CURVE_PLACES = centres(2048)


def groups_layout(s: Settings, origin: Tabular) -> Group:
    drawing = overlay_recipe(s, origin, window_of(s.zoom))
    if origin.d == 1:
        overlay = Panel("groups", drawing, "chart", grow=2.4, csv="The curves", slow=True)
    else:
        controls = controls_for(s, SETTING.points)
        overlay = Panel("groups", drawing, "square", controls, grow=2, reserve=(2, 4), csv="The contours", slow=True)
    return across(overlay, Panel("sizes", recipe(_sizes, origin, shown_mass(s))))


def overlay_recipe(s: Settings, origin: Tabular, window: Window) -> Recipe:
    """The groups' curves for one column, and their contours for two."""
    if origin.d == 1:
        return recipe(_overlay, origin, (), False, window)
    return recipe(_overlay, origin, Display.of(s).shares, s.points, window)


def _overlay(origin: Tabular, levels: tuple[float, ...], points: bool, window: Window) -> Iterator[Content | None]:
    dataset_of(origin)  # if there are no data, this fails as the other panel does
    warnings = crowding_warnings(origin)
    models = {}
    for layer in layers_of(origin):
        try:
            models[layer] = ensemble_of(layer.of(origin))
            warnings += [f"The group “{layer.label}”: {limit}" for limit in models[layer].limits_]
        except UserError as error:
            warnings.append(f"The group “{layer.label}” has no density in this picture. {error}")
        yield None
    if not models:
        raise UserError(f"No group of “{origin.group}” can be drawn. Choose other groups, or none. {warnings[-1]}")

    dots = _dots(origin) if points else {}
    transforms = frame_of(origin, mass_to_hold(levels))
    title = f"Ensemble estimates by {origin.group}"
    if origin.d == 1:
        picture = _curves(title, models, transforms, window)
        numbers = partial(_curve_numbers, models, transforms)
    else:
        picture = _contours(title, origin, list(models), levels, dots, transforms, window)
        warnings += _cut_off(origin, list(models), levels, transforms)
        numbers = partial(_contour_numbers, origin, list(models), levels, transforms)
    yield Content(picture, numbers=numbers, automatic=spelled_limits(window, transforms), warnings=tuple(warnings))


def _dots(origin: Tabular) -> dict[Layer, Floats]:
    """Some of each group's rows, in proportion to its size. A group that is too small for a density has its dots."""
    dataset = dataset_of(origin)
    assert dataset.values is not None
    share = MOST_DOTS / len(dataset.points)
    return {
        layer: dataset.values[dataset.rows[evenly_thinned(points, math.ceil(share * len(points)))]]
        for layer, points in points_by_layer(origin).items()
    }


def _contours(
    title: str,
    origin: Tabular,
    layers: Sequence[Layer],
    levels: tuple[float, ...],
    dots: Mapping[Layer, Floats],
    transforms: Transforms,
    window: Window,
) -> Picture:
    place = partial(places_of, transforms=transforms)
    regions = {
        layer: [[list(map(place, rings)) for rings in found] for found in regions_of(layer.of(origin), levels).by_level]
        for layer in layers
    }
    # A crowd of points must not hide the contours.
    size, opacity = (5, 0.75) if sum(map(len, dots.values())) <= FEW_DOTS else (3, 0.3)
    marks: tuple[Mark, ...] = (
        *overlays.dot_marks({layer: place(rows) for layer, rows in dots.items()}, size, opacity),
        *overlays.region_marks(regions, levels),
        *overlays.legend_marks(list(dots) or layers, levels),
    )
    return Picture(title, transforms, marks, window=window, zoom="xy")


def _cut_off(origin: Tabular, layers: Sequence[Layer], levels: tuple[float, ...], transforms: Transforms) -> list[str]:
    """A warning for each group whose contours pass the frame, which was chosen before they were known."""
    warnings = []
    for layer in layers:
        borders = [rings[0] for polygons in regions_of(layer.of(origin), levels).by_level for rings in polygons]
        if any(np.abs(places_of(border, transforms) - 0.5).max() > 0.5 + UNSEEN for border in borders):
            warnings.append(f"A contour of the group “{layer.label}” passes the frame. Try a lower mass.")
    return warnings


def _curves(title: str, models: Mapping[Layer, DyadicDensity], transforms: Transforms, window: Window) -> Picture:
    start, stop = window[0]
    # The places beyond the window keep a drag from uncovering a blank.
    places = np.union1d(start + CURVE_PLACES * (stop - start), CURVE_PLACES[::8])
    heights = {layer: model.grid(transforms[0].value(places)) for layer, model in models.items()}
    in_sight = (start <= places) & (places <= stop)
    vertical = bounded_axis("Density", 0, 1.06 * max(float(curve[in_sight].max()) for curve in heights.values()) or 1)
    curves = {layer: [overlays.closed_curve(places, vertical.place(curve))] for layer, curve in heights.items()}
    marks = *overlays.curve_marks(curves), *overlays.legend_marks(list(models))
    return Picture(title, (transforms[0], vertical), marks, "column", (window[0], (0.0, 1.0)), "x")


def _curve_numbers(models: Mapping[Layer, DyadicDensity], transforms: Transforms) -> Numbers:
    (transform,) = transforms
    values = transform.value(CURVE_PLACES)
    # A spreadsheet may run a heading that starts with a user's "=", so our own word leads.
    densities = {f"density: {layer.label}": model.grid(values) for layer, model in models.items()}
    return {transform.heading("x"): transform.for_table(CURVE_PLACES), **densities}


def _contour_numbers(
    origin: Tabular, layers: Sequence[Layer], levels: tuple[float, ...], transforms: Transforms
) -> Numbers:
    """A row for each vertex. The rows of one closed line share its number."""
    lines = [
        (text.for_spreadsheet(layer.label), level, ring)
        for layer in layers
        for level, polygons in zip(levels, regions_of(layer.of(origin), levels).by_level, strict=True)
        for polygon in polygons
        for ring in polygon
    ]
    labels, masses, rings = zip(*lines, strict=True)
    lengths = list(map(len, rings))
    places = places_of(np.vstack(rings), transforms)
    return {
        f"group: {origin.group}": np.repeat(np.array(labels, object), lengths),
        "mass": np.repeat(masses, lengths),
        "line": np.repeat(np.arange(len(rings)) + 1, lengths),
        **{axis.heading("xy"[a]): axis.for_table(places[:, a]) for a, axis in enumerate(transforms)},
    }


def _sizes(origin: Tabular, mass: float) -> Content:
    dataset = dataset_of(origin)
    groups = dataset.groups
    assert groups
    rows = dict(zip(groups.labels, groups.sizes.tolist(), strict=True))
    totals = np.bincount(groups.codes, dataset.weights)
    shares = dict(zip(groups.labels, (totals / totals.sum()).tolist(), strict=True))
    layers = [layer for layer in layers_of(origin) if layer.label in rows]
    bars = [
        text.Bar(
            layer.label,
            [(shares[layer.label], overlays.colour_of(layer))],
            f"{text.counted(rows[layer.label], 'row')}, {_percentage(shares[layer.label])}",
        )
        for layer in layers
    ]
    notes = ["Each group is fitted by itself, and has a total mass of one whatever its size."]
    if origin.weights:
        notes.append("The percentages are shares of the weight.")
    if origin.d == 2 and origin.weights:
        notes.append("The contours use every row with its weight. The points are drawn from the rows by weight.")
    if origin.d == 2 and len(dataset.points) > MOST_DOTS:
        notes.append(f"About {MOST_DOTS:,} of the {len(dataset.points):,} points are drawn.")
    places = places_of(values_at(dataset.points, dataset.transforms), frame_of(origin, mass))
    if strays := int(((places < -1e-9) | (places > 1 + 1e-9)).any(axis=1).sum()):
        notes.append(f"The frame leaves out {text.counted(strays, 'far point')}. The estimates do not.")
    words = (
        text.lead(dataset.about) + text.bars(bars, max(shares.values())) + text.facts([*notes, *table_facts(origin)])
    )
    if len(layers) > MOST_BUTTONS:
        return Content(text=words + text.note("For one group's cells and checks, choose it under Group shown."))
    buttons = tuple(Button(layer.label, setting_to(only=layer.label), "only") for layer in layers)
    return Content(text=words + text.heading("Open one group, with its cells and checks"), controls=buttons)


def _percentage(share: float) -> str:
    return "under 1%" if 0 < share < 0.01 else f"{share:.0%}"
