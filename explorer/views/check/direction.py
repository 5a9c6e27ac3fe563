"""Is the direction real, and where is it?"""

import math
from collections.abc import Iterator

import numpy as np
from scipy.ndimage import distance_transform_edt

from core.arrays import Floats
from core.binning import count_in_bins
from core.checking import CLEAR_SHARE
from explorer.description import text
from explorer.description.colours import ColourScale
from explorer.description.marks import Field, Picture
from explorer.description.panels import Content
from explorer.pictures.cells import sample_dots
from explorer.stages.checks import direction_of, in_words, sample_of
from explorer.stages.datasets import dataset_of
from explorer.stages.origins import Origin
from explorer.stages.surfaces import Image
from explorer.stages.ticks import spell_roughly
from explorer.stages.window import WHOLE_SQUARE, Window

# In steps of a tenth: a place is tinted from 6 wins in 10, and decided from 8.
PALETTE = ("#2a7ab9", "#6ba7d6", *["#d5e5f2"] * 2, *["#f3f3f3"] * 12, *["#f9e6c4"] * 2, "#f0b94f", "#e08a00")
TINTED_SHARE = 0.6


def direction_content(origin: Origin) -> Iterator[Content]:
    heading = text.heading("Is the direction real?")
    job = direction_of(origin)
    for done in job.progress():
        yield Content(text=heading + text.progress_bar(done), progress=done)
    verdict = job.result().verdict
    low, high = verdict.interval
    figures = f"{spell_roughly(verdict.ratio)} ({spell_roughly(low)} to {spell_roughly(high)})"
    interval = text.Interval("Ratio", math.log(low), math.log(verdict.ratio), math.log(high), figures)
    x, y = (transform.short_name for transform in dataset_of(origin).transforms)
    chart = text.intervals([interval], f"{y} finer", "equal", f"{x} finer")
    caveat = "This is relative to the frame and the scales of the two axes: change those, and it may change."
    notes = text.note(" ".join([caveat, *sample_of(origin).notes]))
    yield Content(text=heading + text.paragraph(in_words(verdict, origin)) + chart + notes)


def where_content(origin: Origin, window: Window) -> Iterator[Content]:
    dataset = dataset_of(origin)
    dots = sample_dots(dataset.points, window)

    x, y = (transform.short_name for transform in dataset.transforms)
    labels = (-0.65, f"{_clipped(y)} finer"), (0, "undecided"), (0.65, f"{_clipped(x)} finer")
    scale = ColourScale(PALETTE, -1, 1, -1, labels=labels)

    def picture(pixels: Floats) -> Picture:
        field = Field([Image(pixels, WHOLE_SQUARE)], scale, "Share of half-samples")
        return Picture("Where?", dataset.transforms, (field, dots), window=window, zoom="xy")

    job = direction_of(origin)
    for done in job.progress():
        yield Content(picture(np.full((1, 1), np.nan)), text.progress_bar(done), progress=done)
    wins = job.result().wins
    counts = count_in_bins(dataset.points, wins.shape[1:])
    # A share on the edge of two colours belongs to the stronger.
    leading = (1.001 * np.where(wins[0] >= wins[1], wins[0], -wins[1])).clip(-1, 1)

    def share_of_points(axis: int, least: float) -> str:
        return f"{counts[wins[axis] >= least].sum() / counts.sum():.0%}"

    words = (
        f"{x} needs the finer resolution at {share_of_points(0, CLEAR_SHARE)} of the points (orange), "
        f"and {y} at {share_of_points(1, CLEAR_SHARE)} (blue), in {CLEAR_SHARE:.0%} of half-samples or more. "
        f"Pale tints, from {TINTED_SHARE:.0%}, are only a hint. Places with no data are blank."
    )
    yield Content(picture(np.where(_is_near_data(counts), leading, np.nan)), text.note(words))


def _clipped(name: str) -> str:
    """Short enough for one end of the colour bar."""
    return name if len(name) <= 10 else name[:9].rstrip() + "…"


def _is_near_data(counts: Floats) -> np.ndarray:
    """A cell reaches far beyond its points, but says nothing there. Near is within the spacing of an even sample."""
    spacing = len(counts) / np.sqrt(counts.sum())
    return distance_transform_edt(counts == 0) <= max(1.5, 1.2 * spacing)
