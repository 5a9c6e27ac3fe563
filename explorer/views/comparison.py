"""A pinned result beside the current one."""

from explorer.parts.controls import Controls, button, spell
from explorer.parts.html import Html, note, table
from explorer.plots.cells import DegreeCells
from explorer.plots.legend import degree_legend
from explorer.plots.square import Frame
from explorer.redraw import Changes, Layer
from explorer.state.link import from_query, to_query
from explorer.state.results import Results
from explorer.state.settings import SELECTION
from explorer.views.view import View, card, cards, error_text


class Comparison(View):
    def __init__(self, controls: Controls) -> None:
        self._settings, frame = controls.settings, Frame()
        self._plots = DegreeCells(frame, "Pinned", "pinned"), DegreeCells(frame, "Current", "current")
        self._legends, self._table = (Html(), Html()), Html()
        sides = [card(plot.figure, legend) for plot, legend in zip(self._plots, self._legends, strict=True)]
        pin = button("Pin the current result", self._pin, icon="push_pin", margin=(8, 0))
        self.main = [cards(*sides, card(self._table, pin))]
        self.layers = [Layer((*SELECTION, "pin"), self._draw)]
        if not self._settings.pin:
            self._pin()

    def _pin(self) -> None:
        self._settings.pin = to_query(self._settings.param.values(), SELECTION)

    def _draw(self, results: Results) -> Changes:
        values, _ = from_query(results.settings.pin)
        sides = results.changed(**values), results
        changes: Changes = {}
        for side, plot, legend in zip(sides, self._plots, self._legends, strict=True):
            changes |= plot.show(side.estimate, side.source.rulers) | {legend: {"html": degree_legend(side.estimate)}}
        pinned, current = map(_summary, sides)
        rows = [["", "Pinned", "Current"], *([name, pinned[name], current[name]] for name in pinned)]
        return changes | {self._table: {"html": table(rows) + note("Move any control: the pinned side stays.")}}


def _summary(results: Results) -> dict[str, str]:
    source = results.source
    return {
        "Data": source.density.title if source.density else ", ".join(ruler.name for ruler in source.rulers),
        "Points, n": f"{len(source.points):,}",
        "Highest degrees, r*": str(results.degree),
        "Finest depth, J*": str(results.depth),
        "Penalty scale": spell(results.settings.scale),
        "Cells": f"{len(results.estimate):,}",
        "Dimension": f"{results.estimate.dimension:,}",
        "True error": error_text(results),
    }
