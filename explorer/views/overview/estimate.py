"""The chosen estimator's estimate, the truth or their difference: a curve, a surface, or a slice of the cube.

The ensemble can also show its peaks, or y given x.
"""

from dataclasses import replace

import numpy as np

from explorer.description import colours, text
from explorer.description.controls import Control, Fold, TextBox, choices_for, control_for
from explorer.description.marks import Line, Picture
from explorer.description.panels import Content, Panel, recipe
from explorer.pictures.charts import at_heights, linear_axis, log_axis
from explorer.pictures.peaks import key_in_words, peak_marks, peak_numbers, places_of_peaks
from explorer.pictures.relief import relief_of
from explorer.pictures.surfaces import contours_in_words, interval_lines, surface_picture
from explorer.settings import AXES, SETTING, Settings
from explorer.stages.datasets import dataset_of
from explorer.stages.estimators import Estimator, Kernel, OnUnitCube, estimator_of
from explorer.stages.fitting import Fit
from explorer.stages.limits import LIMIT_BOXES, spelled_limits
from explorer.stages.origins import Origin, origin_of
from explorer.stages.peaks import peaks_in
from explorer.stages.profiles import PLACES, places_within
from explorer.stages.slices import Plane, on_plane, slice_of
from explorer.stages.surfaces import Display, colour_range, contour_levels, in_data_units, surface_of, zoomed
from explorer.stages.window import Window, window_of
from explorer.views.overview.conditional import conditional_content

# What Save calls the numbers of the surfaces that have any.
NUMBERS = {"peaks": "The peaks", "conditional": "The median and band of y given x"}


def surface_panel(s: Settings) -> Panel:
    estimator = estimator_of(s)
    show = shown_surface(s)
    # The peaks and the band are drawn on a flat picture.
    is_flat = show in ("peaks", "conditional")
    relief = control_for(SETTING.relief, s, value=s.relief and not is_flat, disabled=is_flat)
    is_relief = s.relief and not is_flat
    contours = control_for(SETTING.contours, s, disabled=is_relief or show in ("error", "conditional"))
    # In this order, they fill two lines.
    estimators, *surfaces = _choices(s)
    controls = (estimators, contours, *surfaces, relief, _log_switch(s))
    display = Display.of(s)
    window = window_of(s.zoom)
    if show == "conditional":
        drawing = recipe(conditional_content, estimator.origin, display.log, window)
    elif show == "peaks":
        drawing = recipe(_surface_with_peaks, estimator, display, window)
    else:
        drawing = recipe(_surface, estimator, show, display, window, is_relief, Plane.of(s))
    slow = not isinstance(estimator, Fit)
    return Panel("estimate", drawing, "square", controls, reserve=(4, 9), csv=NUMBERS.get(show, ""), slow=slow)


def curve_panel(s: Settings) -> Panel:
    estimator = estimator_of(s)
    show = shown_surface(s)
    if show == "peaks":
        drawing = recipe(_curve_with_peaks, estimator, Display.of(s), window_of(s.zoom))
    else:
        drawing = recipe(_curve, estimator, show, Display.of(s), window_of(s.zoom))
    controls = (*_choices(s), _log_switch(s))
    return Panel("estimate", drawing, "chart", controls, csv=NUMBERS.get(show, ""), slow=not isinstance(estimator, Fit))


def limits_fold(s: Settings) -> Fold:
    """The boxes of the limits show the zoom in the data's units, which the estimate's panel tells them."""
    words = "A number or a date. It changes what is in sight, as the mouse's wheel does, and not the estimate."
    letters = on_plane(AXES[: origin_of(s).d], Plane.of(s))
    labels = [f"Show {letter} {end}" for letter in letters for end in ("from", "to")]
    boxes = [TextBox(box, None, label, words) for box, label in zip(LIMIT_BOXES, labels, strict=False)]
    return Fold("Limits and contours", (*boxes, control_for(SETTING.levels, s)))


def shown_surface(s: Settings) -> str:
    """The one that was chosen if it applies, and else the estimate."""
    return s.show if s.show in _surfaces_that_apply(s) else "estimate"


def _surfaces_that_apply(s: Settings) -> list[str]:
    origin = origin_of(s)
    is_ensemble = s.estimator == "averaged"
    applies = {
        "estimate": True,
        "truth": origin.truth is not None,
        "error": origin.truth is not None,
        "peaks": is_ensemble and origin.d <= 2,
        "conditional": is_ensemble and origin.d == 2,
    }
    return [name for name in applies if applies[name]]


def _choices(s: Settings) -> list[Control]:
    estimators = choices_for(SETTING.estimator, s)
    surfaces = choices_for(SETTING.show, s)
    options = tuple(option for option in surfaces.options if option[0] in _surfaces_that_apply(s))
    if len(options) == 1:
        return [estimators]
    return [estimators, replace(surfaces, value=shown_surface(s), options=options)]


def _log_switch(s: Settings) -> Control:
    return control_for(SETTING.logarithmic, s, disabled=shown_surface(s) == "error")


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
        words += " " + contours_in_words(surface.shares, "the whole cube's mass" if plane else "the mass")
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


def _surface_with_peaks(estimator: Estimator, display: Display, window: Window) -> Content:
    return _with_peaks(_surface(estimator, "estimate", display, window, False, None), estimator.origin)


def _curve_with_peaks(estimator: Estimator, display: Display, window: Window) -> Content:
    return _with_peaks(_curve(estimator, "estimate", display, window), estimator.origin)


def _with_peaks(content: Content, origin: Origin) -> Content:
    picture = content.picture
    assert isinstance(picture, Picture)
    peaks = peaks_in(origin)
    transforms = dataset_of(origin).transforms
    places = places_of_peaks(peaks, transforms)
    if origin.d == 1:
        places = at_heights(places[:, 0], [peak.height for peak in peaks], picture.transforms[1])
    return replace(
        content,
        picture=replace(picture, marks=(*picture.marks, *peak_marks(peaks, places))),
        text=text.note(key_in_words(peaks)) + content.text,
        numbers=lambda: peak_numbers(peaks, transforms),
    )


def _remark(estimator: Estimator) -> str:
    estimate = estimator.estimate()
    if isinstance(estimate, OnUnitCube):
        return " ".join(estimate.model.limits_)
    if isinstance(estimator, Kernel):
        return "Best bandwidths, knowing the truth." if estimator.origin.truth else "Cross-validated bandwidths."
    return ""
