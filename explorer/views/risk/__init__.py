"""A Monte Carlo `experiment` on the error against the sample size, which fills in as it runs."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from core.approximation import fitted_slope, minimax_rate, usable_smoothness
from explorer.description import colours, text
from explorer.description.controls import Button, control_for, setting_to
from explorer.description.marks import Areas, Line, Picture
from explorer.description.panels import Content, Numbers, Panel, View, across, down, recipe
from explorer.pictures.charts import log_axis, placed, positive
from explorer.settings import SETTING, Settings
from explorer.stages.fitting import Fit
from explorer.stages.origins import Simulated
from explorer.stages.ticks import spell_roughly
from explorer.views.risk.experiment import REPETITIONS, RIVALS, SIZES, Experiment
from explorer.views.sample import sample_view

# The least time between two redraws of a panel, in seconds.
PAUSE = 0.5
# A smaller error is rounding: the fit is exact.
EXACT = 1e-12
LOOKS = {
    "paper": ("The paper's estimator", colours.BLUE),
    "histogram": ("Dyadic histogram", colours.ORANGE),
    "oracle": ("The oracle's model", colours.GREY),
    "kernel": ("Kernel, best bandwidths", colours.PINK),
    "averaged": ("Ensemble", colours.GREEN),
}


@dataclass(frozen=True)
class Study:
    """What is compared, and whether the Monte Carlo is stopped."""

    fit: Fit
    origin: Simulated
    rival: str
    paused: bool

    @property
    def smoothness(self) -> tuple[float, ...] | None:
        """That of the minimax slope, if one is shown."""
        known = self.origin.source.density().smoothness
        return usable_smoothness(known, self.fit.family.degree) if known and self.rival in ("minimax", "all") else None


def risk_view(s: Settings) -> View:
    fit = Fit.of(s)
    if not (isinstance(fit.origin, Simulated) and fit.origin.truth):
        return sample_view(s, down(Panel("progress", recipe(_switched_off))))
    study = Study(fit, fit.origin, s.rival, s.paused)
    risks = Panel("risks", recipe(_running, _chart, study), "chart", csv="The errors")
    progress = Panel("progress", recipe(_running, _progress, study), offers=("paused",), reserve=(2.3, 2.3))
    slopes = Panel("slopes", recipe(_running, _slopes, study))
    return sample_view(s, across(down(risks, progress, grow=2), slopes), control_for(SETTING.rival, s))


def _switched_off() -> Content:
    return Content(
        text=text.lead("The risk is off: it needs fresh samples from a known density. Choose a test density.")
    )


def _running(show: Callable[[Study, Experiment], Content], study: Study) -> Iterator[Content | None]:
    """Each panel goes through all the trials. The first to reach one runs it, and the others find it in the cache."""
    experiment = Experiment(study.fit, study.origin, [name for name in RIVALS if study.rival in (name, "all")])
    shown = -np.inf
    for trial in [] if study.paused else experiment.missing():
        if time.monotonic() - shown < PAUSE:
            yield None
        else:
            shown = time.monotonic()
            yield replace(show(study, experiment), progress=0)
        experiment.run(*trial)
    yield show(study, experiment)


def _progress(study: Study, experiment: Experiment) -> Content:
    total = REPETITIONS * SIZES
    done = total - len(experiment.missing())
    bar = f'<progress aria-label="Samples" value="{done}" max="{total}"></progress>'
    button = Button("Continue" if study.paused else "Stop", setting_to(paused=not study.paused))
    return Content(text=f'<p class="legend">{done} of {total} samples {bar}</p>', controls=(button,) * (done < total))


def _chart(study: Study, experiment: Experiment) -> Content:
    sizes = np.array(experiment.sizes)
    spans = {name: positive(span, EXACT) for name, span in experiment.spans().items()}
    axes = log_axis("Sample size, n", sizes, padding=0.02), log_axis("", list(spans.values()))
    bands = []
    lines = []
    for name, (least, mean, most) in spans.items():
        label, colour = LOOKS[name]
        known = np.isfinite(least)
        bands.append(np.vstack([placed(axes, sizes, least)[known], placed(axes, sizes, most)[known][::-1]]))
        lines.append(Line(placed(axes, sizes, mean), colour, label, weight=1.25, reading=label))
    if study.smoothness:
        guide = spans["paper"][1][-1] * (sizes / sizes[-1]) ** -minimax_rate(study.smoothness)
        lines.append(Line(placed(axes, sizes, guide), colours.MARK, "Minimax slope", "dashed", 1.25))
    areas = Areas(bands, [LOOKS[name][1] + "29" for name in spans])
    picture = Picture("True error against the sample size", axes, (areas, *lines), "chart")
    note = text.note(f"Lines are means of {REPETITIONS} samples, and bands their range.")
    return Content(picture, note, numbers=lambda: _numbers(experiment))


def _slopes(study: Study, experiment: Experiment) -> Content:
    sizes = np.array(experiment.sizes)
    rows = [["", f"Error at {sizes[-1]:,}", "Slope"]]
    for name, (_, mean, _) in experiment.spans().items():
        if mean[-1] <= EXACT:
            rows.append([LOOKS[name][0], "0", "exact"])
        else:
            error = "" if np.isnan(mean[-1]) else spell_roughly(mean[-1])
            rows.append([LOOKS[name][0], error, text.spell_slope(fitted_slope(sizes, positive(mean, EXACT)))])
    words = "Slopes are fitted to the larger sizes."
    if study.smoothness:
        rows.append(["Minimax", "", text.spell_slope(-minimax_rate(study.smoothness))])
        smoothness = ", ".join(f"{sigma:g}" for sigma in study.smoothness)
        words += f" The minimax slope is for smoothness {smoothness}, all that these degrees can use."
    return Content(text=text.table(rows) + text.note(words))


def _numbers(experiment: Experiment) -> Numbers:
    """A row a sample, with each estimator's true error."""
    repetitions, sizes = np.indices((REPETITIONS, SIZES)).reshape(2, -1)
    errors = {LOOKS[name][0]: experiment.errors[:, :, rival].ravel() for rival, name in enumerate(experiment.names)}
    return {"n": np.array(experiment.sizes)[sizes], "repetition": repetitions + 1} | errors
