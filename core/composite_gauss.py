"""A composite Gauss rule on [0, 1], and exact integrals of the polynomials that interpolate at its nodes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import legvander

from core.arrays import Floats, Ints
from core.indices import ranges
from core.legendre import gauss

NODES = 4
# By dimension, the equal panels along each axis of the mesh on which a known density is integrated.
PANELS = {1: 2**14, 2: 2**8, 3: 2**5}

# Column i: the Legendre coefficients of the cubic that is 1 at a panel's node i and 0 at its others.
_CARDINAL = np.linalg.inv(legvander(2 * gauss(NODES)[0] - 1, NODES - 1))


class Bands(NamedTuple):
    """Interval i has the weights[:, start[i]:start[i + 1]], for the nodes from first[i] on."""

    weights: Floats
    start: Ints
    first: Ints


class CompositeGauss:
    """NODES Gauss nodes on each of some equal panels, which are cut again at the knots."""

    def __init__(self, panels: int, knots: Sequence[float]) -> None:
        self.edges = np.union1d(np.linspace(0, 1, panels + 1), knots)
        nodes, weights = gauss(NODES)
        widths = np.diff(self.edges)[:, None]
        self.nodes, self.weights = (self.edges[:-1, None] + widths * nodes).ravel(), (widths * weights).ravel()

    def against(self, lower: Floats, upper: Floats, degree: int, power: int) -> Bands:
        """Weights that integrate the interpolant times phi_k^power, for the orthonormal phi_k of each interval.

        They are exact however narrow the interval, since each overlap with a panel gets its own Gauss rule.
        """
        first = self.edges.searchsorted(lower, "right") - 1
        counts = self.edges.searchsorted(upper) - first
        start = np.concatenate([[0], counts.cumsum()])
        interval, panel = ranges(first, counts)
        low, high = lower[interval, None], upper[interval, None]
        left, right = self.edges[panel, None], self.edges[panel + 1, None]

        nodes, weights = gauss((power * degree + NODES + 1) // 2)
        overlap = np.minimum(high, right) - np.maximum(low, left)
        x = np.maximum(low, left) + overlap * nodes
        cardinal = legvander(2 * (x - left) / (right - left) - 1, NODES - 1) @ _CARDINAL
        phi = legvander(2 * (x - low) / (high - low) - 1, degree) * np.sqrt(2 * np.arange(degree + 1) + 1)
        weighted = phi**power * (overlap * weights / (high - low) ** (power / 2))[..., None]
        bands = (weighted.transpose(0, 2, 1) @ cardinal).transpose(1, 0, 2).reshape(degree + 1, -1)
        return Bands(np.ascontiguousarray(bands), NODES * start, NODES * first)
