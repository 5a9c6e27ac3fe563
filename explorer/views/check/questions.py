"""A tile for each question: a picture, and its answer in plain sentences."""

import math
from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np

from core.arrays import Floats
from core.checking import (
    CLEAR_SHARE,
    HALVES,
    THRESHOLD,
    Cuts,
    Direction,
    Scores,
    check_cuts,
    check_misfit,
    check_scores,
)
from core.estimation import select_from
from explorer.caching import Stage
from explorer.layers import Changes, Layer
from explorer.plots.axes import Frame
from explorer.stages.checks import Job, direction_of, in_words, sample_of
from explorer.stages.datasets import Dataset, dataset_of
from explorer.stages.fitting import Fit, depth_of, moments_of, penalty_of
from explorer.stages.origins import Origin, origin_of
from explorer.stages.surfaces import centres
from explorer.views.check.plots import BinMap, CutMap, Key, Span, Stems, spans
from explorer.widgets.board import PlotTile, Tile
from explorer.widgets.html import Html, note, paragraph

Result = TypeVar("Result")

# The height kept for an answer under a square.
UNDER = (76, 76)
PALE = "#f3f3f3"
# In steps of a tenth: a place is tinted from 6 wins in 10, and decided from 8.
DIRECTIONS = Key(
    ["#2a7ab9", "#6ba7d6", *["#d5e5f2"] * 2, *[PALE] * 12, *["#f9e6c4"] * 2, "#f0b94f", "#e08a00"],
    1,
    {-0.8: "y wins", 0: "undecided", 0.8: "x wins"},
)
RESIDUALS = Key(
    ["#2166ac", "#5fa3cf", "#d1e5f0", *[PALE] * 4, "#fddbc7", "#e5785f", "#b2182b"],
    5,
    {-3: "−3: too few", 0: "0", 3: "+3: too many"},
)
RIVALS = {"squares": "Squares only", "averaged": "Ensemble", "kernel": "Kernel"}


def _in_steps(
    start: Callable[[], Job[Result]], show: Callable[[Result | None], Changes], words: Html, heading: str = ""
) -> Iterator[Changes]:
    """The last answer goes first, so that it cannot pass for this one while the work goes on, or if it fails."""
    yield show(None)
    job = start()
    for done in job.progress():
        yield {words: {"html": f'{heading}<progress aria-label="Checking" value="{done}"></progress>'}}
    yield show(job.result())


class DirectionTile(Tile):
    HEADING = "<h2>Is the direction real?</h2>"

    def __init__(self) -> None:
        self._words = Html(styles={"min-height": "10.6em"})
        super().__init__("direction", self._words)
        self.layer = Layer(lambda s: (origin_of(s),), self._draw)

    def _draw(self, origin: Origin) -> Iterator[Changes]:
        def show(direction: Direction | None) -> Changes:
            return {self._words: {"html": self.HEADING + (_verdict(direction, origin) if direction else "")}}

        return _in_steps(lambda: direction_of(origin), show, self._words, self.HEADING)


def _verdict(direction: Direction, origin: Origin) -> str:
    verdict, notes = direction.verdict, sample_of(origin).notes
    low, high = verdict.interval
    span = Span(
        "x over y",
        math.log(low),
        math.log(verdict.ratio),
        math.log(high),
        f"{verdict.ratio:.2g} ({low:.2g} to {high:.2g})",
    )
    caveat = "This is relative to the frame and the scales of the two axes: change those, and it may change."
    return (
        paragraph(in_words(verdict, origin))
        + spans([span], "y finer", "equal", "x finer")
        + note(" ".join([caveat, *notes]))
    )


class WhereTile(PlotTile):
    def __init__(self, frame: Frame) -> None:
        self._map, self._words = BinMap(frame, "Where?", "where", DIRECTIONS), Html()
        super().__init__("where", self._map.figure, notes=[self._words], under=UNDER)
        self.layer = Layer(lambda s: (origin_of(s),), self._draw)

    def _draw(self, origin: Origin) -> Iterator[Changes]:
        dataset = dataset_of(origin)

        def show(direction: Direction | None) -> Changes:
            if direction is None:
                return self._map.show(None, dataset.rulers) | {self._words: {"html": ""}}
            x, y = direction.wins
            words = (
                f"In at least {CLEAR_SHARE:.0%} of half-samples, x needs the finer resolution on "
                f"{(direction.winner == 0).mean():.0%} of the square (orange), "
                f"and y on {(direction.winner == 1).mean():.0%} (blue). "
                "A wall that runs upwards is won by x."
            )
            # A share on the edge of two colours belongs to the stronger.
            leading = 1.001 * np.where(x >= y, x, -y)
            return (
                self._map.show(leading, dataset.rulers)
                | self._map.dots.show(dataset.points)
                | {self._words: {"html": note(words)}}
            )

        return _in_steps(lambda: direction_of(origin), show, self._words)


class CutsTile(PlotTile):
    def __init__(self, d: int, frame: Frame) -> None:
        title, self._words = "Which cuts can I believe?", Html(margin=(0, 0, 0, 44 * (d == 1)))
        self._plot = Stems(frame, title, "cuts", "Share of half-samples", (0, 0.5)) if d == 1 else CutMap(frame, title)
        super().__init__("cuts", self._plot.figure, notes=[self._words], under=UNDER if d == 2 else (40, 40))
        self.layer = Layer(lambda s: (Fit.of(s),), self._draw)

    def _draw(self, fit: Fit) -> Iterator[Changes]:
        dataset = dataset_of(fit.origin)

        def show(cuts: Cuts | None) -> Changes:
            if isinstance(self._plot, CutMap):
                picture = self._plot.show(cuts, dataset.rulers) | self._plot.dots.show(dataset.points)
            else:
                places, shares = (cuts.start[:, 0], cuts.share) if cuts else np.empty((2, 0))
                picture = self._plot.show(places, shares, (0, 1.05), dataset.rulers)
            return picture | {self._words: {"html": note(_on_cuts(cuts)) if cuts else ""}}

        return _in_steps(lambda: _cuts_of(fit), show, self._words)


def _on_cuts(cuts: Cuts) -> str:
    if not len(cuts.share):
        return "The paper's estimator makes no cut here."
    weak = (cuts.share < 0.5).sum()
    return (
        f"Each edge between cells is as strong as the share of {HALVES} half-samples that make it too. "
        f"Made by {CLEAR_SHARE:.0%} or more: {(cuts.share >= CLEAR_SHARE).sum():,} of {len(cuts.share):,}. "
    ) + (f"Read nothing into the {weak:,} faint one{'s' * int(weak > 1)}, made by under half." if weak else "")


class MisfitTile(PlotTile):
    def __init__(self, d: int, frame: Frame) -> None:
        title, self._words = "Where does it miss the data?", Html(margin=(0, 0, 0, 44 * (d == 1)))
        self._plot = (
            Stems(frame, title, "residuals", "Residual", (-2, 2))
            if d == 1
            else BinMap(frame, title, "residuals", RESIDUALS)
        )
        super().__init__("residuals", self._plot.figure, notes=[self._words], under=UNDER if d == 2 else (40, 40))
        self.layer = Layer(lambda s: (Fit.of(s),), self._draw)

    def _draw(self, fit: Fit) -> Iterator[Changes]:
        dataset = dataset_of(fit.origin)
        yield self._show(None, dataset, "")
        misfit = check_misfit(sample_of(fit.origin), fit.estimate().grid)
        words = (
            "The points in each bin against the paper's estimate, in standard deviations; noise stays pale. "
            f"Beyond ±{THRESHOLD:g}: {misfit.beyond:,} of {misfit.residuals.size:,} bins, "
            f"where chance would give about {misfit.by_chance:.2g}."
        )
        yield self._show(misfit.residuals, dataset, words)

    def _show(self, residuals: Floats | None, dataset: Dataset, words: str) -> Changes:
        rulers = dataset.rulers
        if isinstance(self._plot, BinMap):
            return (
                self._plot.show(residuals, rulers)
                | self._plot.dots.show(dataset.points)
                | {self._words: {"html": note(words)}}
            )
        heights = np.empty(0) if residuals is None else residuals
        reach, places = 1.1 * np.abs(heights).max(initial=4), centres(len(heights))
        return self._plot.show(places, heights, (-reach, reach), rulers) | {self._words: {"html": note(words)}}


class RivalsTile(Tile):
    HEADING = "<h2>Do rectangles earn their keep?</h2>"

    def __init__(self) -> None:
        self._words = Html(styles={"min-height": "10.6em"})
        super().__init__("rivals", self._words, grow=1.15)
        self.layer = Layer(lambda s: (Fit.of(s),), self._draw)

    def _draw(self, fit: Fit) -> Iterator[Changes]:
        def show(scores: Scores | None) -> Changes:
            return {self._words: {"html": self.HEADING + (_on_rivals(scores) if scores else "")}}

        return _in_steps(lambda: _scores_of(fit), show, self._words, self.HEADING)


def _on_rivals(scores: Scores) -> str:
    rows, groups = [], dict[str, list[str]]()
    for rival in scores.rivals:
        margin, words = 2 * rival.standard_error, f"{rival.excess:+.2g} ± {rival.standard_error:.2g}".replace("-", "−")
        rows.append(Span(RIVALS[rival.name], rival.excess - margin, rival.excess, rival.excess + margin, words))
        outcome = "is too close to call against" if not rival.is_clear else "beats" if rival.excess > 0 else "loses to"
        groups.setdefault(outcome, []).append(RIVALS[rival.name])
    answer = "; it ".join(f"{outcome} {' and '.join(names)}" for outcome, names in sorted(groups.items()))
    method = (
        f"Squared error above the paper's on {scores.held_out:,} held-out points, ± one standard error. Bars span two."
    )
    return paragraph(f"The paper's estimator {answer}.") + spans(rows, "better", "0", "worse") + note(method)


@Stage
def _cuts_of(fit: Fit) -> Job[Cuts]:
    sample = sample_of(fit.origin)
    return Job(check_cuts(sample, select_from(moments_of(fit.family), penalty_of(fit))), sample)


@Stage
def _scores_of(fit: Fit) -> Job[Scores]:
    sample, family = sample_of(fit.origin), fit.family
    return Job(
        check_scores(sample, max_degree=family.degree, max_depth=depth_of(family), penalty=penalty_of(fit)), sample
    )
