"""How fast the error falls with the number of cells, and what the theorems say of that."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

import core.approximation as theory
from core.arrays import Floats, Ints
from explorer.caching import Stage
from explorer.description import colours, text
from explorer.description.controls import Button, setting_to
from explorer.description.marks import Line, Picture
from explorer.description.panels import Content, Numbers, Panel, recipe
from explorer.pictures.charts import current_point, log_axis, placed, positive
from explorer.stages.stopping import ROUNDING
from explorer.stages.ticks import spell_number
from explorer.views.approximation.problem import MAX_CELLS, Problem, Progress, refinement_of, step_of


class Curve(NamedTuple):
    name: str
    cells: Ints
    errors: Floats
    colour: str

    @property
    def label(self) -> str:
        if self.errors[-1] <= ROUNDING * self.errors[0]:
            return f"{self.name}: exact"
        return f"{self.name}: {text.spell_slope(theory.fitted_slope(self.cells, self.errors), 'too few cells')}"


def rates_panel(progress: Progress) -> Panel:
    slow = not _curves_of.ready(progress.problem)
    return Panel("rates", recipe(_rates, progress), "chart", grow=2, csv="The errors", slow=slow)


def theory_panel(problem: Problem, p: float) -> Panel:
    return Panel("theory", recipe(_theory, problem, p), slow=True)


def _rates(progress: Progress) -> Content:
    curves = _curves_of(progress.problem)
    adaptive = curves[0]
    all_cells = np.concatenate([curve.cells for curve in curves])
    all_errors = np.concatenate([curve.errors for curve in curves])
    rate = theory.rate(progress.problem.smoothness)
    ends = adaptive.cells[[0, -1]]
    last_error = adaptive.errors[adaptive.errors > 0][-1] if adaptive.errors[0] else np.nan
    guide = 0.6 * last_error * (ends / ends[1]) ** -rate
    axes = log_axis("Cells", all_cells, padding=0.02), log_axis("", np.append(all_errors, guide))

    lines = [
        Line(placed(axes, curve.cells, positive(curve.errors)), curve.colour, curve.label, weight=1.25)
        for curve in curves
    ]
    lines.append(Line(placed(axes, ends, guide), colours.GREY, f"Theory, −H/d: {text.spell_slope(-rate)}", "dashed"))
    now = current_point(lines[0].points[[step_of(progress)]])
    numbers: Numbers = {
        "method": [curve.name for curve in curves for _ in curve.cells],
        "cells": all_cells,
        "error": all_errors,
    }
    return Content(Picture("Error by cells, and its slope", axes, (*lines, now), "chart"), numbers=lambda: numbers)


def _theory(problem: Problem, p: float) -> Content:
    sigma = problem.smoothness
    seminorm = theory.seminorm(_on_uniform_grids(problem, p)[1], sigma)
    holds = "holds" if theory.rate_holds(sigma, p, problem.q) else "fails"
    words = (
        f"Harmonic mean H(σ) = {theory.harmonic_mean(sigma):.3g}. With p = {spell_number(p)}, "
        f"the semi-norm N is at least {seminorm:.3g}, and H/d > (1/p − 1/q)₊ {holds}."
    )
    axes = [axis for axis, fine in zip("xy", theory.degree_suffices(sigma, problem.degree), strict=True) if not fine]
    if axes:
        words += f" The theorems assume σ < r + 1, which fails in {' and '.join(axes)}."
    estimated = theory.estimate_smoothness(problem.target.known().function, degree=problem.degree, q=p)
    s1, s2 = (min(max(0.1, round(value, 1)), 8) for value in estimated)
    suggestion = Button(f"Use the estimated σ: {s1}, {s2}", setting_to(s1=s1, s2=s2))
    return Content(text=text.note(words), controls=(suggestion,))


@Stage
def _curves_of(problem: Problem) -> list[Curve]:
    run = refinement_of(problem)
    squares = refinement_of(replace(problem, smoothness=(1.0, 1.0)))
    return [
        Curve("Adaptive, this σ", run.cell_counts, run.errors, colours.BLUE),
        Curve("Adaptive, squares", squares.cell_counts, squares.errors, colours.ORANGE),
        Curve("Uniform grids", *_on_uniform_grids(problem, problem.q), colours.GREEN),
    ]


@Stage
def _on_uniform_grids(problem: Problem, norm: float) -> tuple[Ints, Floats]:
    """The numbers of cells, and the errors. The budget is raised a little, to let in the grid of 2,048 cells."""
    function = problem.target.known().function
    return theory.linear_errors(
        function, degree=problem.degree, smoothness=problem.smoothness, q=norm, max_cells=MAX_CELLS + 48
    )
