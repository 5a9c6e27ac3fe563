"""Measures of what a picture shows that the truth lacks: false peaks, false islands and cliffs.

An average error hides these, since a needle holds little mass. This file needs no peer, so the tests use it too.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import ndimage

from core.arrays import Floats
from core.contours import heights_holding

Grid = Callable[..., Floats]

# A peak counts if it stands this share of the top above the pass that joins it to a higher one.
PROMINENCE = 0.05
# The masses within the contours that the figures draw.
CONTOURS = (0.5, 0.9)
# A cliff is a fall by this ratio from one node to the next, from at least this share of the top.
CLIFF_RATIO, CLIFF_HEIGHT = 3.0, 0.005
NODES = {1: 1500, 2: 200}


class Law(NamedTuple):
    """A law with one hump, or a flat one."""

    draw: Callable[[Generator, int], Floats]
    window: list[tuple[float, float]]  # what the picture shows of each column
    fades: bool  # whether it has no edge, so that any cliff is false
    step: float = 0.0  # what the draws are rounded to

    def sample(self, n: int, seed: int) -> Floats:
        rows = self.draw(np.random.default_rng([n, seed]), n).reshape(n, -1)
        return (rows / self.step).round() * self.step if self.step else rows

    @property
    def axes(self) -> list[Floats]:
        return [np.linspace(low, high, NODES[len(self.window)]) for low, high in self.window]


def _round_t(rng: Generator, n: int, freedom: float) -> Floats:
    return rng.normal(size=(n, 2)) / np.sqrt(rng.chisquare(freedom, (n, 1)) / freedom)


def _parabola(rng: Generator, n: int, curvature: float, spread: float) -> Floats:
    x, noise = rng.normal(size=(2, n))
    return np.column_stack([x, curvature * x**2 + spread * noise])


TUNING = {
    "normal": Law(lambda rng, n: rng.normal(size=n), [(-5, 5)], True),
    "gamma(2)": Law(lambda rng, n: rng.gamma(2, size=n), [(-1, 12)], False),
    "uniform": Law(lambda rng, n: rng.uniform(2, 3, n), [(1.5, 3.5)], False),
    "t(3)": Law(lambda rng, n: rng.standard_t(3, n), [(-10, 10)], True),
    "log of gamma": Law(lambda rng, n: np.log(rng.gamma(1.5, size=n)), [(-8, 4)], True),
    "normal, rounded": Law(lambda rng, n: rng.normal(size=n), [(-5, 5)], True, 0.25),
    "round normal": Law(lambda rng, n: rng.normal(size=(n, 2)), [(-5, 5)] * 2, True),
    "round t(3)": Law(lambda rng, n: _round_t(rng, n, 3), [(-8, 8)] * 2, True),
    "two gammas": Law(lambda rng, n: rng.gamma([2, 4], size=(n, 2)), [(-1, 11), (-1, 14)], False),
    "parabola": Law(lambda rng, n: _parabola(rng, n, 0.7, 1), [(-5, 5), (-5, 10)], True),
    "uniform square": Law(lambda rng, n: rng.uniform(2, 3, (n, 2)), [(1.5, 3.5)] * 2, False),
}
HELD_OUT = {
    "logistic": Law(lambda rng, n: rng.logistic(size=n), [(-10, 10)], True),
    "Gumbel": Law(lambda rng, n: rng.gumbel(5, size=n), [(1, 14)], True),
    "Laplace": Law(lambda rng, n: rng.laplace(size=n), [(-8, 8)], True),
    "lognormal": Law(lambda rng, n: rng.lognormal(0, 0.7, n), [(-1, 9)], False),
    "exponential": Law(lambda rng, n: rng.exponential(size=n), [(-1, 8)], False),
    "beta(2, 2)": Law(lambda rng, n: rng.beta(2, 2, n), [(-0.3, 1.3)], False),
    "heights, rounded": Law(lambda rng, n: rng.normal(170, 8, n), [(130, 210)], True, 1),
    "gamma(5), rounded": Law(lambda rng, n: rng.gamma(5, size=n), [(-1, 18)], False, 0.1),
    "tilted normal": Law(lambda rng, n: rng.normal(size=(n, 2)) @ [[1, 0.7], [0, 0.7]], [(-5, 5)] * 2, True),
    "round t(5)": Law(lambda rng, n: _round_t(rng, n, 5), [(-7, 7)] * 2, True),
    "banana": Law(lambda rng, n: _parabola(rng, n, 0.5, 0.7), [(-5, 5), (-4, 9)], True),
    "lognormal and normal": Law(
        lambda rng, n: np.column_stack([rng.lognormal(0, 0.5, n), rng.normal(size=n)]), [(-1, 6), (-5, 5)], False
    ),
    "round normal, rounded": Law(lambda rng, n: rng.normal(size=(n, 2)), [(-5, 5)] * 2, True, 0.2),
}


class Artefacts(NamedTuple):
    """What one picture shows. Of a law with one hump, each of these would be false."""

    many_peaks: bool  # more than two
    second_peak: bool
    many_islands: bool  # more than two within one contour
    lone_point: bool  # an island with just one point in it
    cliff: bool


def artefacts(law: Law, rows: Floats, grid: Grid) -> Artefacts:
    """Judge the picture of an estimate that was made from these rows of the law."""
    heights = grid(*law.axes)
    peaks = count_peaks(heights)
    islands = points_in_islands(heights, law.axes, rows)
    return Artefacts(
        many_peaks=peaks > 2,
        second_peak=peaks > 1,
        many_islands=any(len(counts) > 2 for counts in islands),
        lone_point=has_lone_point(islands),
        cliff=law.fades and has_cliff(heights),
    )


def count_peaks(heights: Floats) -> int:
    """The number of peaks that stand out by PROMINENCE of the top."""
    drop = PROMINENCE * heights.max()
    neighbours = np.ones([3] * heights.ndim)
    is_summit = (heights == ndimage.maximum_filter(heights, 3)) & (heights > drop)
    summits = ndimage.maximum_position(heights, *_labels_and_numbers(is_summit, neighbours))
    peaks = set()
    for summit in summits:
        # A summit is prominent if nothing higher can be reached without descending by more than `drop`.
        labels, _ = ndimage.label(heights >= heights[summit] - drop, neighbours)
        highest = np.where(labels == labels[summit], heights, 0).argmax()
        if heights.flat[highest] == heights[summit]:
            peaks.add(highest)
    return len(peaks)


def points_in_islands(heights: Floats, axes: list[Floats], rows: Floats) -> list[Floats]:
    """For each contour, the number of rows in each connected region within it. The axes are evenly spaced."""
    edges = [np.append(x - (x[1] - x[0]) / 2, x[-1] + (x[1] - x[0]) / 2) for x in axes]
    counts = np.histogramdd(rows, edges)[0]
    neighbours = np.ones([3] * heights.ndim)
    levels = heights_holding(CONTOURS, heights.ravel(), heights.ravel())
    return [ndimage.sum_labels(counts, *_labels_and_numbers(heights >= level, neighbours)) for level in levels]


def has_lone_point(islands: list[Floats]) -> bool:
    return any((counts == 1).any() for counts in islands)


def has_cliff(heights: Floats) -> bool:
    for axis in range(heights.ndim):
        row = np.moveaxis(heights, axis, 0)
        higher = np.maximum(row[1:], row[:-1])
        lower = np.minimum(row[1:], row[:-1])
        if ((higher > CLIFF_RATIO * lower) & (higher > CLIFF_HEIGHT * heights.max())).any():
            return True
    return False


def _labels_and_numbers(marks: Floats, neighbours: Floats) -> tuple[Floats, Floats]:
    labels, count = ndimage.label(marks, neighbours)
    return labels, np.arange(1, count + 1)
