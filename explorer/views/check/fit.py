"""Which cuts come back, where does the estimate miss the data, and does it predict better than its rivals?"""

from collections.abc import Iterator

import numpy as np

from core import PiecewisePolynomial, select
from core.arrays import Floats
from core.checking import CLEAR_SHARE, HALVES, THRESHOLD, Cuts, Misfit, Scores, check_cuts, check_misfit, check_scores
from core.estimation import select_from
from explorer.caching import Stage
from explorer.description import colours, text
from explorer.description.colours import ColourScale
from explorer.description.marks import Boxes, Field, Mark, Markers, Picture, Segments
from explorer.description.panels import Content, Numbers
from explorer.pictures.cells import sample_dots
from explorer.pictures.charts import at_heights, bounded_axis
from explorer.stages.checks import Job, sample_of
from explorer.stages.datasets import Dataset, dataset_of
from explorer.stages.fitting import Fit, depth_of, moments_of, penalty_of
from explorer.stages.surfaces import Image, centres
from explorer.stages.ticks import spell_roughly
from explorer.stages.transforms import AxisTransform
from explorer.stages.window import WHOLE_SQUARE, Window

PALETTE = ("#2166ac", "#5fa3cf", "#d1e5f0", *["#f3f3f3"] * 4, "#fddbc7", "#e5785f", "#b2182b")
RESIDUALS = ColourScale(PALETTE, -5, 5, -5, labels=((-3, "−3: too few"), (0, "0"), (3, "+3: too many")))
BELOW_ZERO = "#9467bd"
RIVALS = {"squares": "Squares only", "averaged": "Ensemble", "kernel": "Kernel"}


def cuts_content(fit: Fit, window: Window) -> Iterator[Content]:
    dataset = dataset_of(fit.origin)
    job = _cuts_of(fit)
    for done in job.progress():
        nowhere = np.empty((0, fit.origin.d))
        yield Content(
            _cuts_picture(dataset, nowhere, nowhere, np.empty(0), window), text.progress_bar(done), progress=done
        )
    cuts = job.result()
    picture = _cuts_picture(dataset, cuts.start, cuts.stop, cuts.share, window)
    numbers = _in_data_units(dataset, "from", cuts.start) | _in_data_units(dataset, "to", cuts.stop)
    yield Content(picture, text.note(_on_cuts(cuts)), numbers=lambda: numbers | {"share of half-samples": cuts.share})


def _cuts_picture(dataset: Dataset, start: Floats, stop: Floats, share: Floats, window: Window) -> Picture:
    title = "Which cuts can I believe?"
    if len(dataset.transforms) == 1:
        vertical = bounded_axis("Share of half-samples", 0, 1.05)
        return _stems(title, dataset, start[:, 0], share, vertical, (0, 0.5), window)
    cuts = Segments(start, stop, colours.MARK, weight=0.4 + 1.35 * share**2, opacity=0.15 + 0.85 * share**2)
    dots = sample_dots(dataset.points, window, colours.BLUE)
    return Picture(title, dataset.transforms, (dots, cuts), window=window, zoom="xy")


def _on_cuts(cuts: Cuts) -> str:
    if not len(cuts.share):
        return "The paper's estimator makes no cut here."
    words = (
        f"Each edge between cells is as strong as the share of {HALVES} half-samples that make it too. "
        f"Made by {CLEAR_SHARE:.0%} or more: {(cuts.share >= CLEAR_SHARE).sum():,} of {len(cuts.share):,}."
    )
    weak = int((cuts.share < 0.5).sum())
    return f"{words} Read nothing into the {text.counted(weak, 'faint one')}, made by under half." if weak else words


def residuals_content(fit: Fit, window: Window) -> Content:
    dataset = dataset_of(fit.origin)
    misfit = _misfit_of(fit)
    words = (
        "The points in each bin against the paper's estimate, in standard deviations; noise stays pale. "
        f"Beyond ±{THRESHOLD:g}: {misfit.beyond:,} of {misfit.residuals.size:,} bins, "
        f"where chance would give about {spell_roughly(misfit.by_chance)}."
    )
    if _has_lost_copies(fit):
        words += " Copied rows count once, in the bins and in the estimate."
    # An empty bin has not "too many" points: there, the estimate is wrong by being negative.
    is_hollow = (misfit.expected < 0) & (misfit.counts == 0)
    is_marked = is_hollow & (misfit.residuals > 2)
    if is_marked.any():
        words += " Purple bins are empty, and the estimate is well below zero there."
    residuals = np.where(is_hollow, 0, misfit.residuals)
    side = 1 / len(residuals)
    corners = np.argwhere(is_marked) * side

    title = "Where does it miss the data?"
    if fit.origin.d == 1:
        reach = 1.1 * float(np.abs(residuals).max(initial=4))
        vertical = bounded_axis("Residual", -reach, reach)
        lower = np.insert(corners, 1, 0, axis=1)
        hollows = Boxes(lower, lower + np.array([side, 1]), [BELOW_ZERO + "66"] * len(lower))
        picture = _stems(title, dataset, centres(len(residuals)), residuals, vertical, (-2, 2), window, hollows)
    else:
        field = Field([Image(residuals, WHOLE_SQUARE)], RESIDUALS, "Residual")
        marks = field, Boxes(corners, corners + side, [BELOW_ZERO] * len(corners)), sample_dots(dataset.points, window)
        picture = Picture(title, dataset.transforms, marks, window=window, zoom="xy")
    return Content(picture, text.note(words), numbers=lambda: _residual_numbers(dataset, misfit))


def _residual_numbers(dataset: Dataset, misfit: Misfit) -> Numbers:
    bins = np.argwhere(np.ones(misfit.counts.shape))
    side = 1 / len(misfit.counts)
    bounds = _in_data_units(dataset, "lower", bins * side) | _in_data_units(dataset, "upper", (bins + 1) * side)
    values = {"points": misfit.counts, "expected": misfit.expected, "residual": misfit.residuals}
    return bounds | {name: column.ravel() for name, column in values.items()}


def rivals_content(fit: Fit) -> Iterator[Content]:
    heading = text.heading("Do rectangles earn their keep?")
    job = _scores_of(fit)
    for done in job.progress():
        yield Content(text=heading + text.progress_bar(done), progress=done)
    scores = job.result()
    numbers = {
        "rival": [RIVALS[rival.name] for rival in scores.rivals],
        "squared error above the paper's": [rival.excess for rival in scores.rivals],
        "standard error": [rival.standard_error for rival in scores.rivals],
    }
    yield Content(text=heading + _on_rivals(scores), numbers=lambda: numbers)


def _on_rivals(scores: Scores) -> str:
    rows = []
    outcomes: dict[str, list[str]] = {}
    for rival in scores.rivals:
        margin = 2 * rival.standard_error
        words = f"{'+' * (rival.excess >= 0)}{spell_roughly(rival.excess)} ± {spell_roughly(rival.standard_error)}"
        rows.append(
            text.Interval(RIVALS[rival.name], rival.excess - margin, rival.excess, rival.excess + margin, words)
        )
        outcome = "is too close to call against" if not rival.is_clear else "beats" if rival.excess > 0 else "loses to"
        outcomes.setdefault(outcome, []).append(RIVALS[rival.name])
    answer = "; it ".join(f"{outcome} {' and '.join(names)}" for outcome, names in sorted(outcomes.items()))
    method = text.note(
        f"Squared error above the paper's on {scores.held_out:,} held-out points, ± one standard error. Bars span two."
    )
    return text.paragraph(f"The paper's estimator {answer}.") + text.intervals(rows, "better", "0", "worse") + method


def _stems(
    title: str,
    dataset: Dataset,
    places: Floats,
    heights: Floats,
    vertical: AxisTransform,
    band: tuple[float, float],
    window: Window,
    *behind: Boxes,
) -> Picture:
    """For one column: a stem at each place, and a pale `band` over the heights that mean little."""
    low, high = at_heights(np.array([0, 1]), band, vertical)
    tips = at_heights(places, heights, vertical)
    marks: tuple[Mark, ...] = (
        Boxes(low[None], high[None], [colours.GREY + "26"]),
        *behind,
        Segments(at_heights(places, np.zeros(len(places)), vertical), tips, colours.MARK, 1.25),
        Markers(tips, [colours.MARK] * len(tips), 5),
    )
    return Picture(title, (dataset.transforms[0], vertical), marks, "column", (window[0], (0.0, 1.0)), "x")


def _in_data_units(dataset: Dataset, prefix: str, places: Floats) -> dict[str, object]:
    """A column of numbers for each axis."""
    return {
        f"{prefix} {transform.heading('xy'[axis])}": transform.for_table(places[:, axis])
        for axis, transform in enumerate(dataset.transforms)
    }


def _has_lost_copies(fit: Fit) -> bool:
    return len(sample_of(fit.origin).points) < len(dataset_of(fit.origin).points)


@Stage
def _misfit_of(fit: Fit) -> Misfit:
    """The counts are of distinct rows, so the estimate must be too, or a chain's copies would pass for misses."""
    sample = sample_of(fit.origin)
    estimate: PiecewisePolynomial = fit.estimate()
    if _has_lost_copies(fit):
        estimate = select(
            sample.points, max_degree=fit.family.degree, max_depth=depth_of(fit.family), penalty=penalty_of(fit)
        ).estimate
    return check_misfit(sample, estimate.grid)


@Stage
def _cuts_of(fit: Fit) -> Job[Cuts]:
    sample = sample_of(fit.origin)
    return Job(check_cuts(sample, select_from(moments_of(fit.family), penalty_of(fit))), sample)


@Stage
def _scores_of(fit: Fit) -> Job[Scores]:
    sample = sample_of(fit.origin)
    work = check_scores(sample, max_degree=fit.family.degree, max_depth=depth_of(fit.family), penalty=penalty_of(fit))
    return Job(work, sample)
