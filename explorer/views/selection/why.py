"""Why this partition? Any rectangle explains itself: its place in the tree, its best cut, its degrees."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from core import PiecewisePolynomial
from core.estimation import Explanation, Tally
from core.partition import Partition
from explorer.description import text
from explorer.description.controls import control_for, player_for, setting_to
from explorer.description.marks import Targets
from explorer.description.panels import Content, Panel, View, across, down, recipe
from explorer.description.text import spell_cost
from explorer.errors import UserError
from explorer.pictures.tree import node_places, tree_picture
from explorer.settings import SETTING, Settings
from explorer.stages.datasets import dataset_of
from explorer.stages.fitting import Fit, explain
from explorer.stages.growth import Growth
from explorer.views.cells import Look, cells_content, cells_panel
from explorer.views.sample import sample_view
from explorer.views.selection.choosing import Point, choosing_gestures, chosen_point, point_sliders
from explorer.views.selection.closer import inside_cell, slice_through

# More leaves than this would be closer together than the pixels.
MAX_TREE_CELLS = 1000


class Answer(NamedTuple):
    """What the panels need to know about the chosen node of the tree."""

    explanation: Explanation
    growth: Growth
    estimate: PiecewisePolynomial  # on the cells grown so far
    node: int
    cell: Partition  # the node's rectangle


@dataclass(frozen=True)
class Inquiry:
    """The selected tree after some `cuts`, and the node that is `up` generations above the cell of a `point`."""

    fit: Fit
    cuts: int | None
    point: Point
    up: int
    # The panels of one screen share the answer. It holds the whole table, which is too large to cache for each click.
    _known: list[Answer] = field(default_factory=list, compare=False)

    @property
    def answer(self) -> Answer:
        if not self._known:
            explanation = explain(self.fit)
            growth = Growth(self.fit.estimate().partition, self.cuts)
            node = growth.node_at(self.point, self.up)
            self._known.append(Answer(explanation, growth, explanation.fit(growth.cells), node, growth.nodes[[node]]))
        return self._known[0]


def why_this_cell(s: Settings) -> View:
    inquiry = Inquiry(Fit.of(s), s.cuts, chosen_point(s), s.up)
    look = Look.of(s)
    d = inquiry.fit.origin.d
    player = player_for(SETTING.cuts, s, interval=500, none_is_end=True)
    cells = cells_panel("cells", recipe(_cells, inquiry, look), d, controls=(player,), grow=2.2 if d == 1 else 1)
    tree = Panel("tree", recipe(_tree, inquiry, look.window[0] if d == 1 else (0.0, 1.0)), "chart")
    choices = Panel("choices", recipe(_choices, inquiry))
    degrees = Panel("degrees", recipe(_degrees, inquiry))
    formula = Panel("formula", recipe(_formula, inquiry))
    if d == 1:
        layout = across(down(tree, cells, grow=1.8), down(choices, degrees, formula))
    else:
        inside = Panel("inside", recipe(_inside, inquiry), "square", reserve=(2.2, 2.2))
        slices = [Panel(f"slice-{name}", recipe(_slice, inquiry, axis), "chart") for axis, name in enumerate("xy")]
        beside = down(across(tree, down(choices, degrees), grow=1.4), across(inside, *slices), grow=1.8)
        layout = across(down(cells, formula, grow=1.2), beside)
    return sample_view(s, layout, *point_sliders(s), control_for(SETTING.up, s))


def _cells(inquiry: Inquiry, look: Look) -> Content:
    growth = inquiry.answer.growth
    made = len(growth.cells) - 1
    title = "Selected cells" if made == growth.all_cuts else f"After {made:,} of {text.counted(growth.all_cuts, 'cut')}"
    marked = inquiry.answer.cell[[0] if made else []]
    gestures = choosing_gestures(growth.cells, inquiry.point)
    content = cells_content(title, inquiry.answer.estimate, inquiry.fit.origin, look, marked, **gestures)
    return replace(content, automatic={"cuts": growth.all_cuts}, limits={"cuts": growth.all_cuts})


def _tree(inquiry: Inquiry, span: tuple[float, float]) -> Content:
    growth = inquiry.answer.growth
    if growth.all_cuts >= MAX_TREE_CELLS:
        raise UserError(f"A tree of {growth.all_cuts + 1:,} cells is too large to draw. Raise the penalty.")
    centres, ups = growth.addresses()
    gestures = [
        setting_to(**dict(zip(("cx", "cy"), centre, strict=False)), up=up)
        for centre, up in zip(centres.tolist(), ups.tolist(), strict=True)
    ]
    picture = tree_picture(growth, inquiry.answer.estimate, [inquiry.answer.node], span)
    return Content(replace(picture, click=Targets(node_places(growth), gestures)))


def _inside(inquiry: Inquiry) -> Content:
    explanation = inquiry.answer.explanation
    cell = inquiry.answer.cell
    return Content(inside_cell(inquiry.fit.origin, explanation.fit(cell), explanation.count(cell)))


def _slice(inquiry: Inquiry, axis: int) -> Content:
    return Content(slice_through(dataset_of(inquiry.fit.origin), inquiry.answer.estimate, inquiry.point, axis))


def _choices(inquiry: Inquiry) -> Content:
    explanation = inquiry.answer.explanation
    growth = inquiry.answer.growth
    names = ["Cut"] if len(inquiry.point) == 1 else ["Cut in x", "Cut in y"]
    cuts = {name: explanation.cutting(inquiry.answer.cell, axis) for axis, name in enumerate(names)}
    moves: dict[str, Tally | None] = {"Keep": Tally(0, 0), **cuts}
    if inquiry.answer.node:
        parent = growth.nodes[[growth.parents[inquiry.answer.node]]]
        moves["Merge with neighbour"] = explanation.merging(inquiry.answer.cell, parent)
    rows = [["Change in", "Misfit", "Penalty", "Score"]]
    for name, move in moves.items():
        if move is None:
            rows.append([name, "", "", "too fine"])
        else:
            shown = Tally(round(move.misfit, 1), round(move.penalty, 1))
            rows.append([name, *(spell_cost(value, "+") for value in (*shown, shown.score))])
    best = int(np.argmin([move.score if move else np.inf for move in moves.values()]))
    reason = text.paragraph(_reason([cut for cut in cuts.values() if cut]))
    return Content(text=text.heading("Keep the marked cell, or cut it?") + text.table(rows, 1 + best) + reason)


def _reason(cuts: list[Tally]) -> str:
    if not cuts:
        return "It is as fine as the finest depth allows."
    best = min(cuts, key=lambda cut: cut.score)
    misfit = f"{'lowers' if best.misfit <= 0 else 'raises'} the misfit by {spell_cost(abs(best.misfit))}"
    penalty = f"{'raises' if best.penalty >= 0 else 'lowers'} the penalty by {spell_cost(abs(best.penalty))}"
    outcome = "it is cut" if best.score < 0 else "it stays whole"
    return f"With the best further cuts, cutting {misfit} and {penalty}, so {outcome}."


def _degrees(inquiry: Inquiry) -> Content:
    explanation = inquiry.answer.explanation
    costs = explanation.moments.n * explanation.costs(inquiry.answer.cell)
    axes = " in x (across) and y (up)" * (len(inquiry.point) - 1)
    note = text.note(f"The marked cell's score at each degree{axes}, above the best.")
    table = text.cost_table(costs - costs.min(), tuple(explanation.fit(inquiry.answer.cell).degrees[0].tolist()))
    return Content(text=text.heading("Which degrees?") + note + table)


def _formula(inquiry: Inquiry) -> Content:
    explanation = inquiry.answer.explanation
    cell = inquiry.answer.cell
    sides = []
    for axis, transform in enumerate(dataset_of(inquiry.fit.origin).transforms):
        low, high = map(transform.spell, transform.value([cell.lower[0, axis], cell.upper[0, axis]]).tolist())
        sides.append(f"({low}, {high}]")
    degrees = ", ".join(map(str, explanation.fit(cell).degrees[0]))
    terms = explanation.moments.n * explanation.bill(cell).terms
    parts = [round(float(part), 1) for part in (explanation.tally(cell).misfit, terms[:2].sum(), terms[2:].sum())]
    words = (
        f"The score of {' × '.join(sides)} at degree {degrees} is its misfit, "
        "plus the penalty for its coefficients, plus that for a cell:"
    )
    total = f"{' + '.join(map(spell_cost, parts))} = {spell_cost(sum(parts))}"
    return Content(text=text.note(words) + text.paragraph(total, "formula"))
