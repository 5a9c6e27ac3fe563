"""How dense points are in a window: an interval for one column, and an ellipse for two.

In the plane, the weight in a window over its area would say too little. A thin ridge that crosses the window, or an
edge of the support, leaves few points in it though the crest is as high as ever. So the weight is divided only by the
area that the points fill, which is that of the ellipse with their covariance S: 4 pi sqrt(det S). No density with that
covariance is lower than this quotient everywhere, and one that is even over an ellipse attains it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats
from core.modes.hills import Landscape

BALL_VOLUME = {1: 2.0, 2: math.pi}
NODES = 96  # at which a fit is evaluated in a window
# The share of a window that k points fill is shrunk towards the fit's, as if that came from so many points.
PRIOR_POINTS = 2.0


class Points(NamedTuple):
    """Independent weighted draws in the data's units, sorted by their last column."""

    places: Floats  # (n, d)
    weights: Floats

    def where(self, chosen: NDArray[np.bool_]) -> "Points":
        return Points(self.places.compress(chosen, axis=0), self.weights[chosen])

    @property
    def typical_weight(self) -> float:
        """sum(w^2) / sum(w). A sum of weights divided by this varies as a count does."""
        return float(self.weights @ self.weights / self.weights.sum()) if len(self.weights) else 0.0

    @property
    def effective_size(self) -> float:
        return float(self.weights.sum() / self.typical_weight) if len(self.weights) else 0.0


class Reading(NamedTuple):
    """The weight in a window, its volume, and the share of that which is filled. Each may be an array."""

    weight: Floats
    volume: Floats
    fill: Floats

    @property
    def density(self) -> Floats:
        return self.weight / (self.volume * self.fill)


class Window(NamedTuple):
    """The image of the unit ball under u -> centre + shape @ u. Leading axes make an array of windows."""

    centre: Floats  # (..., d)
    shape: Floats  # (..., d, d)

    @property
    def volume(self) -> Floats:
        return BALL_VOLUME[self.centre.shape[-1]] * np.abs(np.linalg.det(self.shape))

    def one(self, index: tuple[int, ...]) -> "Window":
        return Window(self.centre[index], self.shape[index])

    def radii(self, place: Floats) -> Floats:
        """How far a place is from the centre, where the window's edge is at 1."""
        return np.linalg.norm(np.linalg.solve(self.shape, (place - self.centre)[..., None])[..., 0], axis=-1)

    def contents(self, points: Points) -> Points:
        """The points in a single window, in the coordinates of the unit ball."""
        reach = np.linalg.norm(self.shape[-1]) * np.array([-1, 1])
        near = slice(*points.places[:, -1].searchsorted(self.centre[-1] + reach))
        places = (points.places[near] - self.centre) @ np.linalg.inv(self.shape).T
        return Points(places, points.weights[near]).where(np.einsum("ij,ij->i", places, places) <= 1)

    def heights(self, fit: Landscape) -> Floats:
        """A fit at evenly spread nodes of each window, with shape (..., NODES)."""
        nodes = _ball_nodes(self.centre.shape[-1])
        return fit.at(self.centre[..., None, :] + nodes @ self.shape.swapaxes(-1, -2))


def observed(window: Window, points: Points, whole: Points, fit: Landscape) -> Reading:
    """The reading of some `points` in a single window.

    The fill is judged from the `whole` sample, and from the `fit` as far as the points in the window are too few.
    """
    prior_fill = min(1.0, float(expected(window, window.heights(fit)).fill))
    inside = window.contents(whole)
    k = inside.effective_size
    fill = prior_fill
    if inside.places.shape[1] == 2 and k > 2:
        # The determinant of a sample's covariance has the expectation (k - 1)(k - 2) / k^2 times the true one.
        seen = float(_fill(inside.places, inside.weights)) * k / math.sqrt((k - 1) * (k - 2))
        trust = (k - 2) / (k - 2 + PRIOR_POINTS)
        fill = seen**trust * prior_fill ** (1 - trust)
    return Reading(np.asarray(window.contents(points).weights.sum()), window.volume, np.asarray(fill))


def expected(windows: Window, heights: Floats) -> Reading:
    """The readings that a fit foretells, from its `heights` at the windows' nodes."""
    d = windows.centre.shape[-1]
    fill = _fill(_ball_nodes(d), heights) if d == 2 else np.ones(heights.shape[:-1])
    return Reading(heights.mean(axis=-1) * windows.volume, windows.volume, fill)


def _fill(places: Floats, weights: Floats) -> Floats:
    """The share of the unit disc that weighted places fill. The weights may have leading axes."""
    weights = weights + np.finfo(float).tiny
    x, y = places.T
    means = weights @ np.column_stack([x, y, x * x, y * y, x * y]) / weights.sum(axis=-1, keepdims=True)
    mx, my, xx, yy, xy = np.moveaxis(means, -1, 0)
    determinant = (xx - mx * mx) * (yy - my * my) - (xy - mx * my) ** 2
    return 4 * np.sqrt(determinant.clip(1e-12))


def _ball_nodes(d: int) -> Floats:
    """Evenly spread over the unit interval, or over the unit disc as the seeds of a sunflower are."""
    shares = (np.arange(NODES) + 0.5) / NODES
    if d == 1:
        return 2 * shares[:, None] - 1
    angles = np.arange(NODES) * math.pi * (3 - math.sqrt(5))
    return np.sqrt(shares)[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
