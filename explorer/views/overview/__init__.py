"""The opening view: the selected cells, the estimate, and the refinement of the true density or else the data."""

from explorer.description import colours, text
from explorer.description.controls import controls_for
from explorer.description.marks import Picture
from explorer.description.panels import Content, Panel, View, across, down, recipe
from explorer.errors import UserError
from explorer.pictures.cells import sample_dots
from explorer.pictures.tree import tree_picture
from explorer.settings import SETTING, Settings
from explorer.stages.datasets import dataset_of
from explorer.stages.fitting import Family, Fit, depth_of
from explorer.stages.groups import overlaid
from explorer.stages.growth import Growth
from explorer.stages.origins import Origin, Sprayed
from explorer.stages.slices import Plane
from explorer.stages.window import Window
from explorer.views.cells import MAX_CELLS, Look, cells_content, cells_panel
from explorer.views.overview.captions import error_panel, verdict_panel
from explorer.views.overview.cube import boxes_panel, slice_panel
from explorer.views.overview.estimate import curve_panel, limits_fold, surface_panel
from explorer.views.overview.groups import groups_layout
from explorer.views.overview.refining import refinement_panel
from explorer.views.sample import sample_view

# More dots would merge into a blot, and slow the page.
MOST_DOTS = 5_000


def overview(s: Settings) -> View:
    fit = Fit.of(s)
    look = Look.of(s)
    origin = fit.origin
    about = Panel("about", recipe(_about, fit.family, s.title))
    limits = limits_fold(s)
    if grouped := overlaid(s):
        return sample_view(s, groups_layout(s, grouped), limits)
    error = error_panel(s) if origin.truth else None
    if plane := Plane.of(s):
        pictures = across(boxes_panel(s, plane), slice_panel(s, plane), surface_panel(s))
        return sample_view(s, down(about, pictures, error or Panel("data", recipe(_facts, origin))), limits)
    points = () if isinstance(origin, Sprayed) else controls_for(s, SETTING.points)
    cells = cells_panel("cells", recipe(_cells, fit, look), origin.d, controls=points, grow=2.6 if origin.d == 1 else 1)
    if origin.d == 1:
        tree = Panel("tree", recipe(_tree, fit, look.window), "chart")
        third = refinement_panel(s) if origin.truth else Panel("data", recipe(_facts, origin))
        return sample_view(
            s, down(about, across(down(tree, cells, grow=1.6), down(curve_panel(s), third)), error), limits
        )
    third = refinement_panel(s) if origin.truth else Panel("data", recipe(_data, origin, look.window), "square")
    return sample_view(s, down(about, across(cells, surface_panel(s), third), error, verdict_panel(origin)), limits)


def _about(family: Family, title: str) -> Content:
    return Content(text=text.lead(title or f"{dataset_of(family.origin).about} Finest depth: {depth_of(family)}."))


def _cells(fit: Fit, look: Look) -> Content:
    brush = {"name": "spray"} if isinstance(fit.origin, Sprayed) else None
    return cells_content("Selected cells and degrees", fit.estimate(), fit.origin, look, brush=brush)


def _tree(fit: Fit, window: Window) -> Content:
    estimate = fit.estimate()
    if len(estimate) > MAX_CELLS:
        raise UserError(f"A tree of {len(estimate):,} cells is too large to draw. Raise the penalty.")
    return Content(tree_picture(Growth(estimate.partition), estimate, [], window[0]))


def _facts(origin: Origin) -> Content:
    return Content(text=text.facts(dataset_of(origin).facts))


def _data(origin: Origin, window: Window) -> Content:
    dataset = dataset_of(origin)
    dots = sample_dots(dataset.points, window, colours.BLUE, MOST_DOTS)
    facts = list(dataset.facts)
    if len(dots.points) < len(dataset.points):
        facts.insert(0, f"At most {MOST_DOTS:,} of the {len(dataset.points):,} points are drawn.")
    return Content(Picture("The data", dataset.transforms, (dots,), window=window, zoom="xy"), text.facts(facts))
