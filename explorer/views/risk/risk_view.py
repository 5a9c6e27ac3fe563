"""A Monte Carlo of the error against the sample size, which fills in as it runs."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource

from core.approximation import fitted_slope, minimax_rate, usable_smoothness
from core.densities import TEST_DENSITIES
from explorer.layers import Changes, Layer
from explorer.pacing import give_way
from explorer.plots import colours
from explorer.plots.chart import Chart, Curve
from explorer.plots.legend import key, line_sample, spell_slope
from explorer.settings import SETTING
from explorer.stages.fitting import Fit
from explorer.stages.origins import Simulated
from explorer.views.risk.experiment import REPETITIONS, RIVALS, SIZES, Experiment
from explorer.views.view import SampleView
from explorer.widgets.board import Board, PlotTile, Tile, across, down
from explorer.widgets.boxes import row
from explorer.widgets.controls import Controls, button
from explorer.widgets.html import Html, note, table

# The least time between two redraws of the chart, in seconds.
PAUSE = 0.7
LOOKS = {
    "paper": ("The paper's estimator", colours.BLUE),
    "histogram": ("Dyadic histogram", colours.ORANGE),
    "oracle": ("The oracle's model", colours.GREY),
    "kernel": ("Kernel, best bandwidths", colours.PINK),
    "averaged": ("Ensemble", colours.GREEN),
}


class Risk(SampleView):
    def __init__(self, controls: Controls) -> None:
        super().__init__(controls)
        self._chart = Chart("risks", "True error against the sample size", "Sample size, n", log="xy")
        self._bands = ColumnDataSource({"xs": [], "ys": [], "ink": []})
        self._chart.figure.patches(source=self._bands, fill_color="ink", fill_alpha=0.16, line_color=None)
        self._key, self._progress, self._summary = Html(), Html(), Html()
        self._stop = button(
            "Stop", lambda: controls.choose(SETTING.paused, not controls.settings.paused), sizing_mode=None
        )
        progress = Tile("progress", row(self._progress, self._stop, styles={"gap": "8px"}))
        chart = down(PlotTile("risks", self._chart.figure, notes=[self._key]), progress, grow=2)
        self.board = Board(across(chart, Tile("slopes", self._summary)))
        self.layers.append(Layer(lambda s: (Fit.of(s), s.rival, s.paused), self._draw))

    def sidebar(self) -> list[Any]:
        return [self.controls.widget(SETTING.rival)]

    def _draw(self, fit: Fit, rival: str, paused: bool) -> Iterator[Changes]:
        if not isinstance(fit.origin, Simulated):
            off = note("The risk is off: it needs fresh samples from a known density. Choose a test density.")
            yield {
                self._progress: {"html": off},
                self._stop: {"visible": False},
                self.board: {"off": ("risks", "slopes")},
            }
            return
        experiment = Experiment(fit, fit.origin, [name for name in RIVALS if name == "paper" or rival in (name, "all")])
        smoothness = TEST_DENSITIES[fit.origin.density].smoothness
        sigma = usable_smoothness(smoothness, fit.family.degree) if smoothness and rival in ("minimax", "all") else None
        yield self._show(experiment, sigma) | self._count(experiment, paused) | {self.board: {"off": ()}}
        shown = time.monotonic()
        for trial in [] if paused else experiment.missing():
            start = time.monotonic()
            experiment.run(*trial)
            give_way(time.monotonic() - start)
            changes = self._count(experiment, paused)
            if time.monotonic() - shown > PAUSE or not experiment.missing():
                changes, shown = changes | self._show(experiment, sigma), time.monotonic()
            yield changes

    def _count(self, experiment: Experiment, paused: bool) -> Changes:
        total = REPETITIONS * SIZES
        done = total - len(experiment.missing())
        bar = f'<progress aria-label="Samples" value="{done}" max="{total}"></progress>'
        return {
            self._progress: {"html": f'<p class="key indented">{done} of {total} samples {bar}</p>'},
            self._stop: {"label": "Continue" if paused else "Stop", "visible": done < total},
        }

    def _show(self, experiment: Experiment, sigma: tuple[float, ...] | None) -> Changes:
        sizes, spans = np.array(experiment.sizes), experiment.spans()
        rows, curves = [["", f"Error at {sizes[-1]:,}", "Slope"]], []
        bands: dict[str, list[Any]] = {"xs": [], "ys": [], "ink": []}
        for name, (least, mean, most) in spans.items():
            (label, ink), known = LOOKS[name], np.isfinite(least)
            curves.append(Curve(label, sizes, mean, ink))
            last = "" if np.isnan(mean[-1]) else f"{mean[-1]:.2g}"
            rows.append([label, last, spell_slope(fitted_slope(sizes, mean))])
            bands["xs"].append(np.r_[sizes[known], sizes[known][::-1]].astype(float))
            bands["ys"].append(np.r_[least[known], most[known][::-1]])
            bands["ink"].append(ink)
        words = "Slopes are fitted to the larger sizes."
        if sigma:
            rate = minimax_rate(sigma)
            guide = spans["paper"][1][-1] * (sizes / sizes[-1]) ** -rate
            curves.append(Curve("Minimax slope", sizes, guide, colours.MARK, "dashed"))
            rows.append(["Minimax", "", spell_slope(-rate)])
            smoothness = ", ".join(f"{s:g}" for s in sigma)
            words += f" The minimax slope is for smoothness {smoothness}, all that these degrees can use."
        lines = [line_sample(curve.label, curve.colour, curve.dash) for curve in curves]
        return self._chart.show(curves, also=list(spans.values())) | {
            self._bands: {"data": bands},
            self._key: {"html": key(*lines, hint=f"Lines are means of {REPETITIONS} samples, and bands their range.")},
            self._summary: {"html": table(rows) + note(words)},
        }
