"""Cells of one width and one degree: the more of either, the closer the fit to the sample, but not to the truth."""

from dataclasses import dataclass, replace

import numpy as np

from core import PiecewisePolynomial
from core.arrays import Floats
from core.estimation import equal_cells, project
from explorer.caching import Stage
from explorer.description import colours
from explorer.description.controls import control_for
from explorer.description.marks import Line, Picture
from explorer.description.panels import Content, Panel, View, across, down, recipe
from explorer.pictures.charts import current_point, linear_axis, log_axis, placed, positive
from explorer.settings import SETTING, Settings
from explorer.stages.datasets import truth_of
from explorer.stages.fitting import Family, Fit, depth_of, explain, moments_of
from explorer.views.cells import Look, cells_content, cells_panel
from explorer.views.sample import sample_view

# The curves stop at 2^12 cells, since more would be slow to fit at every degree.
MOST_HALVINGS = 12
# A colour for each degree.
DEGREE_COLOURS = (colours.GREY, colours.ORANGE, colours.GREEN, colours.BLUE, colours.PINK, colours.SKY, colours.MARK)
MISFIT = "Misfit to the sample"
ERROR = "True error"


def equal_view(s: Settings) -> View:
    fit = Fit.of(s)
    cells = cells_panel("cells", recipe(_cells, fit.family, s.bins, Look.of(s)), fit.origin.d, grow=1.4)
    slow = not _curves_of.ready(fit)
    misfit = Panel("misfit", recipe(_chart, fit, s.bins, MISFIT), "chart", csv="Misfits", slow=slow)
    error = Panel("error", recipe(_chart, fit, s.bins, ERROR), "chart", csv="True errors", slow=slow)
    charts = down(misfit, error if fit.origin.truth else None)
    return sample_view(s, across(cells, charts), control_for(SETTING.bins, s))


def _cells(family: Family, bins: int, look: Look) -> Content:
    depth = _depth(family, bins)
    title = "Equal cells" if 2**depth == bins else f"Equal cells: {2**depth} a side, the nearest allowed here"
    content = cells_content(title, _on_equal_cells(family, depth, family.degree), family.origin, look)
    return replace(content, limits={"bins": 2 ** _deepest(family)})


def _chart(fit: Fit, bins: int, quantity: str) -> Content:
    curves = _curves_of(fit)
    values = curves.misfits if quantity == MISFIT else positive(curves.errors, 1e-14)
    cells = 2 ** (fit.origin.d * np.arange(values.shape[1]))
    vertical = linear_axis("", values) if quantity == MISFIT else log_axis("", values)
    axes = log_axis("Cells", cells, padding=0.03), vertical
    lines = [
        Line(placed(axes, cells, row), DEGREE_COLOURS[degree], f"Degree {degree}" * (len(values) > 1), weight=1.25)
        for degree, row in enumerate(values)
    ]
    now = current_point(lines[-1].points[[_depth(fit.family, bins)]])
    numbers = {"cells": cells} | {f"{quantity.lower()}, degree {degree}": row for degree, row in enumerate(values)}
    return Content(Picture(quantity, axes, (*lines, now), "chart"), numbers=lambda: numbers)


@dataclass(frozen=True, eq=False)
class Curves:
    """Both have a row for each degree and a column for each depth. The errors are NaN if the truth is not known."""

    misfits: Floats
    errors: Floats


@Stage
def _curves_of(fit: Fit) -> Curves:
    family = fit.family
    explanation = explain(fit)
    truth = truth_of(fit.origin)
    shape = max(family.degree) + 1, _deepest(family) + 1
    curves = Curves(np.empty(shape), np.full(shape, np.nan))
    for degree, depth in np.ndindex(shape):
        estimate = _on_equal_cells(family, depth, tuple(min(degree, highest) for highest in family.degree))
        curves.misfits[degree, depth] = explanation.misfit(estimate)
        if truth:
            curves.errors[degree, depth] = truth.error(estimate)
    return curves


def _deepest(family: Family) -> int:
    return min(depth_of(family), MOST_HALVINGS // family.origin.d)


def _depth(family: Family, bins: int) -> int:
    return min(bins.bit_length() - 1, _deepest(family))


def _on_equal_cells(family: Family, depth: int, degree: tuple[int, ...]) -> PiecewisePolynomial:
    cells = equal_cells((depth,) * len(degree))
    return project(moments_of(family), cells, np.tile(degree, (len(cells), 1)))
