"""What the penalty's scale does, how the data can choose it, and how close the result comes to the oracle."""

from collections.abc import Iterator
from dataclasses import astuple, replace

import numpy as np

from core.arrays import Floats
from core.estimation import PENALTY_SCALES, PenaltyPath, Validation, cross_validate, dimension_jump, penalty_path
from explorer.caching import Stage
from explorer.description import colours, text
from explorer.description.controls import Button, setting_to
from explorer.description.marks import Line, Picture, Targets
from explorer.description.panels import Content, Numbers, Panel, View, across, down, recipe
from explorer.pictures.charts import log_axis, placed, positive, rule
from explorer.settings import Settings
from explorer.stages.datasets import dataset_of, truth_of
from explorer.stages.fitting import Family, Fit, Pricing, constants_of, explain, moments_of, oracle_of, penalty_of
from explorer.stages.ticks import spell_number
from explorer.views.cells import Look, cells_content, cells_panel
from explorer.views.sample import sample_view

TITLES = {"coefficients": "Coefficients kept", "held-out": "Held-out loss, above its least", "error": "True error"}
JUMP = "Dimension jump"
FROM_JUMP = "Chosen from the jump"
LEAST_ERROR = "Least true error"
VALIDATED = "Cross-validated"
STYLES = {
    JUMP: (colours.GREY, "dotted"),
    FROM_JUMP: (colours.ORANGE, "dashed"),
    LEAST_ERROR: (colours.SKY, "solid"),
    VALIDATED: (colours.GREEN, "dashed"),
}
# What each of the five terms of the penalty is paid for.
TERMS = (
    "Coefficients: their noise, κ₁",
    "Coefficients: their degree, κ₂",
    "Cells: the worst noise, κ₃",
    "Cells: the degrees allowed, κ₄",
    "Cells: the highest density, κ₅",
)
SCALE_AXIS = log_axis("Penalty scale", PENALTY_SCALES, padding=0.02)
# A click on a chart takes the nearest of these scales.
_ROUND_SCALES = sorted({float(f"{scale:.2g}") for scale in np.geomspace(PENALTY_SCALES[0], PENALTY_SCALES[-1], 200)})
_CLICKS = Targets(
    np.column_stack([SCALE_AXIS.place(_ROUND_SCALES), np.full(len(_ROUND_SCALES), 0.5)]),
    [setting_to(scale=scale) for scale in _ROUND_SCALES],
)


def penalty_view(s: Settings) -> View:
    fit = Fit.of(s)
    look = Look.of(s)
    origin = fit.origin
    slow = not _path.ready(fit.pricing)
    names = list(TITLES)[: 3 if origin.truth else 2]
    charts = [Panel(name, recipe(_chart, fit, name), "chart", slow=slow) for name in names]
    charts[0] = replace(charts[0], csv="The curves")
    key = Panel("key", recipe(_key, fit.pricing), reserve=(2.2, 2.2), slow=slow)
    selected = cells_panel("cells", recipe(_selected, fit, look), origin.d)
    oracle = cells_panel("oracle", recipe(_oracle, fit.family, look), origin.d, "The oracle's cells")
    below = across(selected, oracle if origin.truth else None, Panel("terms", recipe(_terms, fit)), grow=2.1)
    return sample_view(s, down(across(*charts), key, below))


def _selected(fit: Fit, look: Look) -> Content:
    return cells_content("Selected from the data", fit.estimate(), fit.origin, look)


def _oracle(family: Family, look: Look) -> Content:
    return cells_content("The oracle's, knowing the truth", oracle_of(family), family.origin, look)


def _terms(fit: Fit) -> Content:
    estimate = fit.estimate()
    n = len(dataset_of(fit.origin).points)
    paid = np.round(n * explain(fit).bill(estimate.partition).terms, 1)
    rows = [["Paid for", "Constant", "Penalty"]]
    for name, kappa, amount in zip(TERMS, astuple(penalty_of(fit)), paid, strict=True):
        rows.append([name, spell_number(kappa), text.spell_cost(amount)])
    rows.append(["In all", "", text.spell_cost(float(paid.sum()))])
    words = text.heading("The penalty of the selected cells") + text.table(rows, marked=len(rows) - 1)

    truth = truth_of(fit.origin)
    if truth is None:
        return Content(text=words + text.note("The true error and the oracle are off: they need a known density."))
    rows = [["", "Cells", "Bias²", "Variance", "Risk"]]
    for name, model in {"Selected": estimate, "Oracle": oracle_of(fit.family)}.items():
        bias, variance = truth.risk(model, n)
        decimals = max(0, 2 - int(np.floor(np.log10(max(bias + variance, 1e-9)))))
        parts = round(bias, decimals), round(variance, decimals)
        rows.append([name, f"{len(model):,}", *(f"{value:z.{decimals}f}" for value in (*parts, sum(parts)))])
    meaning = text.note("The risk is the mean true error of these cells and degrees over new samples.")
    return Content(text=words + text.heading("Bias and variance of each model") + text.table(rows) + meaning)


def _chart(fit: Fit, name: str) -> Iterator[Content]:
    pricing = fit.pricing
    hint = "click to set the scale" if name != "held-out" else ""
    for validation in _as_they_come(pricing):
        values = positive(_heights(pricing, name, validation), 1e-14)
        axes = SCALE_AXIS, log_axis("", values)
        marks = [
            rule(float(SCALE_AXIS.place(scale)), STYLES[label][0], label, STYLES[label][1])
            for label, scale in _notable_scales(pricing, validation).items()
        ]
        marks.append(rule(float(SCALE_AXIS.place(fit.scale)), colours.MARK, "Current", weight=1.25))
        marks.append(Line(placed(axes, PENALTY_SCALES, values), colours.BLUE, weight=1.25, reading=TITLES[name]))
        picture = Picture(TITLES[name], axes, tuple(marks), "chart", hint=hint, click=_CLICKS)
        yield Content(picture, numbers=lambda: _numbers(pricing), has_legend=False, progress=None if validation else 0)


def _key(pricing: Pricing) -> Iterator[Content]:
    for validation in _as_they_come(pricing):
        scales = _notable_scales(pricing, validation)
        entries = [text.line_sample(f"{label} {scale:.2g}", *STYLES[label]) for label, scale in scales.items()]
        legend = text.legend([text.line_sample("Current", colours.MARK), *entries])
        buttons = tuple(
            Button(label, setting_to(scale=float(f"{scales.get(name, 1):.2g}")), disabled=name not in scales)
            for name, label in {FROM_JUMP: "Use the jump's", VALIDATED: "Use the cross-validated"}.items()
        )
        yield Content(text=legend, controls=buttons, progress=None if validation else 0)


def _as_they_come(pricing: Pricing) -> Iterator[Validation | None]:
    """Cross-validation takes five times as long as the rest, which is therefore shown first without it."""
    if not _validation.ready(pricing):
        yield None
    yield _validation(pricing)


def _heights(pricing: Pricing, name: str, validation: Validation | None) -> Floats:
    if name != "held-out":
        return np.asarray(_path(pricing).error if name == "error" else _path(pricing).dimension, float)
    if validation is None:
        return np.full(len(PENALTY_SCALES), np.nan)
    # On a log axis the least score needs a floor; differences this small are noise.
    return validation.score - validation.score.min() + 10 / len(dataset_of(pricing.family.origin).points)


def _notable_scales(pricing: Pricing, validation: Validation | None) -> dict[str, float]:
    path = _path(pricing)
    jump = dimension_jump(path)
    scales = {JUMP: jump.at, FROM_JUMP: jump.scale}
    if pricing.family.origin.truth:
        best = np.flatnonzero(path.error == path.error.min())
        scales[LEAST_ERROR] = float(PENALTY_SCALES[best[len(best) // 2]])
    if validation:
        scales[VALIDATED] = validation.scale
    return scales


def _numbers(pricing: Pricing) -> Numbers:
    path = _path(pricing)
    numbers = {
        "penalty scale": PENALTY_SCALES,
        "cells": path.cells,
        "coefficients": path.dimension,
        "held-out loss": _validation(pricing).score,
    }
    return numbers | {"true error": path.error} if pricing.family.origin.truth else numbers


@Stage
def _path(pricing: Pricing) -> PenaltyPath:
    truth = truth_of(pricing.family.origin)
    return penalty_path(moments_of(pricing.family), constants_of(pricing), *([truth.error] if truth else []))


@Stage
def _validation(pricing: Pricing) -> Validation:
    family = pricing.family
    return cross_validate(dataset_of(family.origin).points, moments_of(family), constants_of(pricing))
