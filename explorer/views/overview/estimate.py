"""The chosen estimator's estimate, the truth or their difference: a curve, a surface, or a slice of the cube."""

from dataclasses import replace

import numpy as np

from explorer.description import colours, text
from explorer.description.controls import Control, Fold, TextBox, choices_for, control_for
from explorer.description.marks import Line, Picture
from explorer.description.panels import Content, Panel, recipe
from explorer.pictures.charts import at_heights, linear_axis, log_axis
from explorer.pictures.relief import relief_of
from explorer.pictures.surfaces import contours_in_words, interval_lines, surface_picture
from explorer.settings import AXES, SETTING, Settings
from explorer.stages.datasets import dataset_of
from explorer.stages.estimators import Estimator, Kernel, OnUnitCube, estimator_of
from explorer.stages.fitting import Fit
from explorer.stages.limits import LIMIT_BOXES, spelled_limits
from explorer.stages.origins import origin_of
from explorer.stages.profiles import PLACES, places_within
from explorer.stages.slices import Plane, on_plane, slice_of
from explorer.stages.surfaces import Display, colour_range, contour_levels, in_data_units, surface_of, zoomed
from explorer.stages.window import Window, window_of


def surface_panel(s: Settings) -> Panel:
    estimator = estimator_of(s)
    show = _shown(s)
    contours = control_for(SETTING.contours, s, disabled=s.relief or show == "error")
    # In this order, they fill two lines.
    estimators, *surfaces = _choices(s)
    controls = (estimators, contours, *surfaces, control_for(SETTING.relief, s), _log_switch(s))
    drawing = recipe(_surface, estimator, show, Display.of(s), window_of(s.zoom), s.relief, Plane.of(s))
    return Panel("estimate", drawing, "square", controls, reserve=(4, 9), slow=not isinstance(estimator, Fit))


def curve_panel(s: Settings) -> Panel:
    estimator = estimator_of(s)
    drawing = recipe(_curve, estimator, _shown(s), Display.of(s), window_of(s.zoom))
    return Panel("estimate", drawing, "chart", (*_choices(s), _log_switch(s)), slow=not isinstance(estimator, Fit))


def limits_fold(s: Settings) -> Fold:
    """The boxes of the limits show the zoom in the data's units, which the estimate's panel tells them."""
    words = "A number or a date. It changes what is in sight, as the mouse's wheel does, and not the estimate."
    letters = on_plane(AXES[: origin_of(s).d], Plane.of(s))
    labels = [f"Show {letter} {end}" for letter in letters for end in ("from", "to")]
    boxes = [TextBox(box, None, label, words) for box, label in zip(LIMIT_BOXES, labels, strict=False)]
    return Fold("Limits and contours", (*boxes, control_for(SETTING.levels, s)))


def _shown(s: Settings) -> str:
    """Without a true density, it is always the estimate."""
    return s.show if origin_of(s).truth else "estimate"


def _choices(s: Settings) -> list[Control]:
    settings = [SETTING.estimator, SETTING.show] if origin_of(s).truth else [SETTING.estimator]
    return [choices_for(setting, s) for setting in settings]


def _log_switch(s: Settings) -> Control:
    return control_for(SETTING.logarithmic, s, disabled=_shown(s) == "error")


def _surface(
    estimator: Estimator, show: str, display: Display, window: Window, relief: bool, plane: Plane | None
) -> Content:
    if plane:
        surface = zoomed(slice_of(estimator, show, display, plane), window)
    else:
        surface = zoomed(surface_of(estimator, show, display), window, estimator.origin)
    in_sight = surface.images[-1].pixels
    words = _remark(estimator)
    if surface.kind == "density" and in_sight.min() < 0:
        words += " Pink is below zero."
    # Without a truth to set it, the scale ends below the highest few pixels, which may hold much of the mass.
    excess = in_sight.max() / surface.high
    if excess > 3 and not estimator.origin.truth:
        words += f" The highest pixel is {excess:,.0f} times the scale's top."
    if surface.levels and not relief:
        words += " " + contours_in_words(surface.shares)
    picture = relief_of(surface) if relief else surface_picture(surface)
    automatic = {"logarithmic": surface.log, **spelled_limits(window, surface.transforms)}
    return Content(picture, text.note(words), automatic=automatic, has_legend=False)


def _curve(estimator: Estimator, show: str, display: Display, window: Window) -> Content:
    span = window[0]
    dataset = dataset_of(estimator.origin)
    grid = estimator.estimate().grid
    # The places beyond the window keep a drag from uncovering a blank.
    places = np.union1d(places_within(estimator.origin, *span), PLACES[::8])
    estimate = in_data_units(grid, dataset.transforms, places)
    title = estimator.title
    curves = {"Estimate": (estimate, colours.ORANGE, "solid")}
    if dataset.density:
        truth = dataset.density.grid(places)
        curves["True density"] = truth, colours.BLUE, "dashed"
        if show == "truth":
            title = "The true density"
            del curves["Estimate"]
        elif show == "error":
            title += " − truth"
            curves = {"Error": (estimate - truth, colours.MARK, "solid")}

    in_sight = np.concatenate([curve[0][(span[0] <= places) & (places <= span[1])] for curve in curves.values()])
    faintest, _ = colour_range(in_data_units(grid, dataset.transforms, PLACES), dataset.transforms, display.log)
    is_log = bool(faintest) and show != "error"
    vertical = log_axis("Density", in_sight.clip(faintest)) if is_log else linear_axis("Density", in_sight)
    lines = []
    for label, (heights, colour, dash) in curves.items():
        points = at_heights(places, heights, vertical)
        lines.append(Line(points, colour, label, dash, 1.25, reading=label))
    if show == "estimate":
        levels = contour_levels(display.drawn_shares, estimator.estimate(), dataset.transforms)
        for line in interval_lines(np.column_stack([places, estimate]), levels, display.drawn_shares):
            lines.append(replace(line, points=at_heights(line.points[:, 0], line.points[:, 1], vertical)))
    picture = Picture(title, (dataset.transforms[0], vertical), tuple(lines), "column", (span, (0.0, 1.0)), "x")
    automatic = {"logarithmic": is_log, **spelled_limits(window, dataset.transforms)}
    return Content(picture, text.note(_remark(estimator)), automatic=automatic)


def _remark(estimator: Estimator) -> str:
    estimate = estimator.estimate()
    if isinstance(estimate, OnUnitCube):
        return " ".join(estimate.model.limits_)
    if isinstance(estimator, Kernel):
        return "Best bandwidths, knowing the truth." if estimator.origin.truth else "Cross-validated bandwidths."
    return ""
