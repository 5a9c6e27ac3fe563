"""Try to beat it: cut and merge cells by hand, and watch the score. The optimum is shown only on request."""

from dataclasses import replace

from core.estimation import Tally, equal_cells
from explorer.description import colours, text
from explorer.description.controls import Button, control_for, setting_to
from explorer.description.panels import Content, Panel, View, across, down, recipe
from explorer.description.text import Bar, spell_cost
from explorer.settings import SETTING, Settings
from explorer.stages.fitting import Fit, depth_of, explain
from explorer.views.cells import Look, cells_content, cells_panel
from explorer.views.sample import sample_view
from explorer.views.selection import handmade
from explorer.views.selection.choosing import Point, cell_at, choosing_gestures, chosen_point, point_sliders

ABOVE = "You are {} above the best score."
TINY_GAP = "less than 0.1"
MATCHED = "You have matched the best score."
FULL = f"A link holds {handmade.MAX_CUTS} cuts. Merge some cells to cut others."


def contest(s: Settings) -> View:
    fit = Fit.of(s)
    look = Look.of(s)
    d = fit.origin.d
    mine = cells_panel("cells", recipe(_mine, fit, s.mine, chosen_point(s), look), d, offers=("mine",), grow=1.2)
    best = cells_panel("optimum", recipe(_best, fit, look), d, "The best cells", grow=1 if d == 1 else 1.2)
    pictures = (down if d == 1 else across)(mine, best if s.optimum else None, grow=3.2 if d == 2 and s.optimum else 2)
    score = Panel("score", recipe(_score, fit, s.mine))
    gap = Panel("gap", recipe(_gap, fit, s.mine), controls=(control_for(SETTING.optimum, s),))
    return sample_view(s, across(pictures, down(score, gap)), *point_sliders(s))


def _read(fit: Fit, spelling: str) -> handmade.Handmade:
    return handmade.read(spelling, (depth_of(fit.family),) * fit.origin.d)


def _mine(fit: Fit, spelling: str, point: Point, look: Look) -> Content:
    deepest = depth_of(fit.family)
    cells = _read(fit, spelling).partition
    cell = cell_at(cells, point)
    marked = cells[[cell] if len(cells) > 1 else []]
    gestures = choosing_gestures(cells, point)
    content = cells_content("Your cells", explain(fit).fit(cells), fit.origin, look, marked, **gestures)

    is_full = len(cells) > handmade.MAX_CUTS
    buttons = []
    for axis, depth in enumerate(cells.depth[cell].tolist()):
        label = "Cut" if len(point) == 1 else f"Cut in {'xy'[axis]}"
        cut = {"name": "cut", "axis": axis, "depth": deepest}
        buttons.append(Button(label, cut, "mine", primary=True, disabled=depth == deepest or is_full))
    buttons.append(Button("Merge", {"name": "cut", "axis": None, "depth": deepest}, "mine", disabled=len(cells) == 1))
    buttons.append(Button("Start over", setting_to(mine=""), "mine"))
    return replace(content, controls=tuple(buttons), warnings=(FULL,) if is_full else ())


def _best(fit: Fit, look: Look) -> Content:
    return cells_content("The best partition", fit.estimate(), fit.origin, look)


def _score(fit: Fit, spelling: str) -> Content:
    explanation = explain(fit)
    tallies = map(explanation.tally, (_read(fit, spelling).partition, equal_cells((0,) * fit.origin.d)))
    # Rounded first, so that the figures add up on screen.
    yours, uncut = (Tally(round(tally.misfit, 1), round(tally.penalty, 1)) for tally in tallies)
    misfit = yours.misfit, colours.BLUE
    penalty = yours.penalty, colours.ORANGE
    rows = [
        Bar("Misfit to the sample", [misfit], spell_cost(yours.misfit)),
        Bar("+ Penalty", [penalty], spell_cost(yours.penalty)),
        Bar("= Score", [misfit, penalty], spell_cost(yours.score), strong=True),
        Bar("Score with no cut", [(uncut.score, colours.GREY)], spell_cost(uncut.score)),
    ]
    bars = text.bars(rows, max(yours.score, 1.05 * uncut.score))
    return Content(text=text.heading("The lower the score, the better") + bars)


def _gap(fit: Fit, spelling: str) -> Content:
    explanation = explain(fit)
    gap = explanation.tally(_read(fit, spelling).partition).score - explanation.tally(fit.estimate().partition).score
    amount = spell_cost(gap) if gap >= 0.05 else TINY_GAP
    verdict = ABOVE.format(amount) if gap > 1e-6 else MATCHED
    return Content(text=text.heading(verdict) + text.note("The best score can be matched, but never beaten."))
