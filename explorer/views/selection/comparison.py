"""A pinned result beside the current one."""

from dataclasses import astuple

from explorer.description import text
from explorer.description.controls import Button
from explorer.description.panels import Content, Panel, View, across, recipe
from explorer.settings import AXES, KAPPAS, Settings, from_query
from explorer.stages.datasets import dataset_of
from explorer.stages.estimators import error_of
from explorer.stages.fitting import Fit, constants_of, depth_of
from explorer.stages.origins import Simulated
from explorer.stages.ticks import spell_number
from explorer.views.cells import Look, cells_content, cells_panel
from explorer.views.sample import sample_view


def comparison(s: Settings) -> View:
    current = Fit.of(s)
    pinned = Fit.of(Settings(**s.unlinked(), **from_query(s.pin)[0])) if s.pin else current
    look = Look.of(s)
    # The pinned result may have another number of columns than the current one.
    name = "pinned-line" if pinned.origin.d == 1 else "pinned"
    left = cells_panel(name, recipe(_cells, "Pinned", pinned, look), pinned.origin.d, "The pinned cells")
    right = cells_panel("cells", recipe(_cells, "Current", current, look), current.origin.d)
    pin = Button("Pin the current result", {"name": "pin"}, "pin", icon="pin")
    summary = Panel("summary", recipe(_summary, pinned, current), controls=(pin,), grow=0.85)
    return sample_view(s, across(left, right, summary))


def _cells(title: str, fit: Fit, look: Look) -> Content:
    return cells_content(title, fit.estimate(), fit.origin, look)


def _summary(pinned: Fit, current: Fit) -> Content:
    usual = _side_by_side(_usual_rows(pinned), _usual_rows(current))
    rare = _side_by_side(_rare_rows(pinned), _rare_rows(current))
    differing = [[name, left, right] for name, left, right in rare if left != right]
    results = _side_by_side(_result_rows(pinned), _result_rows(current))
    rows = [["", "Pinned", "Current"], *usual, *differing, *results]
    return Content(text=text.table(rows) + text.note("Move any control: the pinned side stays."))


def _side_by_side(left: dict[str, str], right: dict[str, str]) -> list[list[str]]:
    return [[name, left.get(name, ""), right.get(name, "")] for name in left | right]


def _usual_rows(fit: Fit) -> dict[str, str]:
    dataset = dataset_of(fit.origin)
    columns = ", ".join(transform.short_name for transform in dataset.transforms)
    return {
        "Data": dataset.density.title if dataset.density else columns,
        "Points, n": f"{len(dataset.points):,}",
        "Highest degrees, r*": ", ".join(map(str, fit.family.degree)),
        "Finest depth, J*": str(depth_of(fit.family)),
        "Penalty scale": spell_number(fit.scale),
    }


def _rare_rows(fit: Fit) -> dict[str, str]:
    """The other settings that can change the cells. They are listed only where the two sides differ."""
    rows = {}
    if isinstance(fit.origin, Simulated):
        rows["Sample number"] = str(fit.origin.seed)
    for name, transform in zip(AXES, dataset_of(fit.origin).transforms, strict=False):
        if transform.axis:
            low, high = map(transform.spell, (transform.axis.low, transform.axis.high))
            rows[f"Axis {name}"] = f"{transform.axis.scale}, {low} to {high}"
    for kappa, chosen, value in zip(KAPPAS, fit.pricing.kappas, astuple(constants_of(fit.pricing)), strict=True):
        rows[kappa.label] = "calibrated" if chosen is None else spell_number(value)
    return rows


def _result_rows(fit: Fit) -> dict[str, str]:
    rows = {"Cells": f"{len(fit.estimate()):,}", "Coefficients": f"{fit.estimate().dimension:,}"}
    if fit.origin.truth:
        rows["True error"] = f"{error_of(fit):.3g}"
    return rows
