"""With three columns: the selected boxes in space, and the cells that a slice through them meets."""

from dataclasses import replace
from functools import partial

from core.slices import sliced
from explorer.description.controls import choices_for, control_for, controls_for
from explorer.description.marks import Picture
from explorer.description.panels import Content, Panel, recipe
from explorer.pictures.cells import cell_numbers, degree_boxes, sample_dots
from explorer.settings import AXES, SETTING, Settings
from explorer.stages.datasets import dataset_of
from explorer.stages.fitting import Fit
from explorer.stages.slices import Plane, on_plane
from explorer.views.cells import Look, boxes_content, cells_panel, check_drawable, degree_key
from explorer.views.overview.refining import refinement_panel

# The boxes need more room than a flat picture, as the cube must fit whichever way it is turned.
BOXES_GROW = 1.3


def boxes_panel(s: Settings, plane: Plane) -> Panel:
    """Where the truth is known, its refinement can take the place of the selected boxes."""
    fit = Fit.of(s)
    switch = controls_for(s, SETTING.refining) if fit.origin.truth else ()
    if switch and s.refining:
        panel = refinement_panel(s)
    else:
        panel = cells_panel("boxes", recipe(_boxes, fit, plane), 3, csv="Boxes")
    return replace(panel, controls=(*switch, *panel.controls), grow=BOXES_GROW)


def slice_panel(s: Settings, plane: Plane) -> Panel:
    axes = choices_for(SETTING.slice, s)
    controls = (
        control_for(SETTING.at, s),
        replace(axes, options=tuple(sorted(axes.options))),
        control_for(SETTING.points, s),
    )
    drawing = recipe(_cells_met, Fit.of(s), plane, Look.of(s))
    return Panel("cells", drawing, "square", controls, reserve=(6.5, 12.5), csv="The slice's cells")


def _boxes(fit: Fit, plane: Plane) -> Content:
    return boxes_content("Selected boxes", fit.estimate(), fit.origin, plane.corners)


def _cells_met(fit: Fit, plane: Plane, look: Look) -> Content:
    dataset = dataset_of(fit.origin)
    cells = sliced(fit.estimate(), plane.axis, plane.place)
    check_drawable(cells)
    letters = "".join(on_plane(AXES, plane))
    transforms = on_plane(dataset.transforms, plane)
    points = plane.points_near(dataset.points[: None if look.points else 0])
    marks = replace(degree_boxes(cells), letters=letters), sample_dots(points, look.window)
    title = f"Slice at {plane.spelled(dataset.transforms)}"
    picture = Picture(title, transforms, marks, window=look.window, zoom="xy")
    words = degree_key(cells, " Dots are the points near the slice." * look.points, letters)
    return Content(picture, words, numbers=partial(cell_numbers, cells, transforms, letters))
