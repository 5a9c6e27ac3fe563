"""The refinement of a known function, step by step, and the rate at which its error falls.

`problem` is the run that the settings pose, and `rates` sets it beside the theory.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from core import Refinement
from core.arrays import Floats
from explorer.description import text
from explorer.description.controls import Button, Control, Fold, control_for, controls_for, player_for, setting_to
from explorer.description.formulas import formula_controls
from explorer.description.marks import Picture
from explorer.description.panels import Content, Panel, View, across, down, recipe
from explorer.pictures.cells import cell_numbers, next_to_split, outlined, refinement_boxes
from explorer.pictures.surfaces import surface_picture
from explorer.settings import SETTING, Settings
from explorer.stages.stopping import limit_reached
from explorer.stages.surfaces import CENTRES, Surface, signed_limit, zoomed
from explorer.stages.ticks import spell_roughly
from explorer.stages.transforms import UNIT
from explorer.stages.window import Window, window_of
from explorer.views.approximation.problem import Progress, Target, function_grid, function_range, refinement_of, step_of
from explorer.views.approximation.rates import rates_panel, theory_panel

# Its multiples, modulo 1, are spread as evenly as any can be.
GOLDEN_RATIO = (1 + 5**0.5) / 2


def approximation_view(s: Settings) -> View:
    progress = Progress.of(s)
    window = window_of(s.zoom)
    square = partial(Panel, shape="square", reserve=(2.2, 2.2))
    squares = across(
        square("cells", recipe(_cells, progress, s.colour, window), csv="Cells"),
        square("approximant", recipe(_approximant, progress, window)),
        square("residual", recipe(_residual, progress, window)),
        grow=1.6,
    )
    narration = Panel("narration", recipe(_narration, progress), controls=(player_for(SETTING.splits, s, 100),))
    words = down(narration, theory_panel(progress.problem, s.p or s.q))
    rows = down(squares, across(words, rates_panel(progress)), row_if_two=True)
    layout = down(Panel("about", recipe(_about, progress.problem.target)), rows)
    return View(layout, _sidebar(s), recipe(_remarks, progress))


def _sidebar(s: Settings) -> tuple[Control, ...]:
    # The degrees are the other views' r* as well, so another function does not undo them.
    own_degrees = Button("The function's own degrees", setting_to(r1=None, r2=None), disabled=s.r1 is s.r2 is None)
    return (
        control_for(SETTING.function, s),
        *formula_controls(s, "function"),
        control_for(SETTING.r1, s, label="Degree in x, r(1)", help="Of every cell. It is the other views' r* too."),
        control_for(SETTING.r2, s, label="Degree in y, r(2)", help="Of every cell. It is the other views' r* too."),
        own_degrees,
        *controls_for(s, SETTING.s1, SETTING.s2, SETTING.q, SETTING.tol, SETTING.level, SETTING.colour),
        Fold("Semi-norm", controls_for(s, SETTING.p)),
    )


def _remarks(progress: Progress) -> Content:
    problem = progress.problem
    run = refinement_of(problem)
    step = step_of(progress)
    # Any tolerance above the worst error stops here or sooner.
    automatic = {"p": problem.q, "splits": step, "tol": float(f"{1.01 * run.local_errors(step).max():.3g}")}
    automatic |= zip(("r1", "r2", "s1", "s2"), (*problem.degree, *problem.smoothness), strict=True)
    return Content(automatic=automatic, limits={"splits": len(run.steps)})


def _about(target: Target) -> Content:
    known = target.known()
    return Content(text=text.lead(f"{known.title}. {known.shows}" if target.formula else known.shows))


def _cells(progress: Progress, colour: str, window: Window) -> Content:
    run = refinement_of(progress.problem)
    step = step_of(progress)
    marks = refinement_boxes(run, step, colour), outlined(next_to_split(run, step))
    picture = Picture(f"Cells, coloured by their {colour}", UNIT, marks, window=window, zoom="xy")
    return Content(picture, numbers=lambda: cell_numbers(run.at(step), UNIT))


def _approximant(progress: Progress, window: Window) -> Content:
    grid = refinement_of(progress.problem).at(step_of(progress)).grid
    low, high = function_range(progress.problem.target)
    surface = Surface("Approximant", "plain", grid(CENTRES, CENTRES), low, high, grid=grid)
    return Content(surface_picture(zoomed(surface, window)))


def _residual(progress: Progress, window: Window) -> Content:
    approximant = refinement_of(progress.problem).at(step_of(progress))

    def grid(x: Floats, y: Floats) -> Floats:
        places = _staggered(x), _staggered(y)
        return function_grid(progress.problem.target, *map(tuple, places)) - approximant.grid(*places)

    surface = zoomed(
        Surface("Residual: function − approximant", "signed", grid(CENTRES, CENTRES), 0, 1, grid=grid), window
    )
    limit = signed_limit(surface.images[-1].pixels)
    return Content(surface_picture(replace(surface, low=-limit, high=limit)))


def _staggered(centres: Floats) -> Floats:
    """Another place in each pixel. Pixels and cells are both dyadic, so centres would meet all thin cells alike."""
    offsets = (np.arange(len(centres)) * GOLDEN_RATIO + 0.5) % 1 - 0.5
    return centres + offsets * (centres[1] - centres[0])


def _narration(progress: Progress) -> Content:
    run = refinement_of(progress.problem)
    step = step_of(progress)
    words = _last_split(run, step) if step else "The whole square is one cell."
    words += f" Now {text.counted(run.cell_counts[step], 'cell')}, total error {spell_roughly(run.errors[step])}."
    if step == len(run.steps):
        limit = limit_reached(run, progress.problem.max_level, progress.tolerance or 0)
        if progress.tolerance is not None:
            words += f" Not converged: {limit} stopped it." if limit else " Every cell is within the tolerance."
        else:
            words += f" It stops here, at {limit}." if limit else " Nothing is left to gain."
    return Content(text=text.paragraph(words, "step"))


def _last_split(run: Refinement, step: int) -> str:
    split = run.steps[step - 1]
    among = " of those that may still split" if run.local_errors(step - 1).max() > split.error else ""
    return (
        f"Step {step} split a level-{split.level} cell in {split.children}: "
        f"its error, {spell_roughly(split.error)}, was the largest{among}."
    )
