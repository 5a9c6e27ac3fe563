"""A composite Gauss rule on [0, 1], and exact integrals of the polynomials that interpolate at its nodes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import legvander

from core.arrays import Floats, Ints
from core.indices import ranges
from core.legendre import gauss

# A panel has this many Gauss nodes, so a function is interpolated by a cubic on it.
NODES = 4
# By dimension, the equal panels along each axis of the mesh on which a known density is integrated. In two and three
# dimensions that makes one or two million nodes, which bounds the time and the memory.
PANELS = {1: 2**14, 2: 2**8, 3: 2**5}

# Column i holds the Legendre coefficients of the Lagrange polynomial that is 1 at a panel's node i and 0 at its others.
_LAGRANGE = np.linalg.inv(legvander(2 * gauss(NODES)[0] - 1, NODES - 1))


class Bands(NamedTuple):
    """Quadrature weights for several intervals, each of which needs only a run of consecutive nodes.

    Interval i has the weights[:, start[i]:start[i + 1]], with a row for each k, on the nodes from first_node[i] on.
    """

    weights: Floats
    start: Ints
    first_node: Ints


class CompositeGauss:
    """NODES Gauss nodes on each of some equal panels, which are cut again at the knots."""

    def __init__(self, panels: int, knots: Sequence[float]) -> None:
        self.edges = np.union1d(np.linspace(0, 1, panels + 1), knots)
        nodes, weights = gauss(NODES)
        widths = np.diff(self.edges)[:, None]
        self.nodes = (self.edges[:-1, None] + widths * nodes).ravel()
        self.weights = (widths * weights).ravel()

    def weights_for(self, lower: Floats, upper: Floats, degree: int, power: int) -> Bands:
        """Weights that integrate a function's interpolant times phi_k^power over each interval, for every k <= degree.

        phi_k is the interval's orthonormal Legendre polynomial. The weights are exact however narrow the interval is,
        since each overlap of an interval with a panel gets a Gauss rule of its own.
        """
        first_panel = self.edges.searchsorted(lower, "right") - 1
        panel_counts = self.edges.searchsorted(upper) - first_panel
        start = np.concatenate([[0], panel_counts.cumsum()])

        # From here on, each row is one overlap of an interval (low, high) with a panel (left, right).
        interval, panel = ranges(first_panel, panel_counts)
        low = lower[interval, None]
        high = upper[interval, None]
        left = self.edges[panel, None]
        right = self.edges[panel + 1, None]
        length = np.minimum(high, right) - np.maximum(low, left)
        nodes, weights = gauss((power * degree + NODES + 1) // 2)  # This many are exact for the product's degree.
        x = np.maximum(low, left) + length * nodes

        lagrange = legvander(2 * (x - left) / (right - left) - 1, NODES - 1) @ _LAGRANGE
        phi = legvander(2 * (x - low) / (high - low) - 1, degree) * np.sqrt(2 * np.arange(degree + 1) + 1)
        weighted_phi = phi**power * (length * weights / (high - low) ** (power / 2))[..., None]
        integrals = weighted_phi.transpose(0, 2, 1) @ lagrange  # (overlaps, k, the panel's nodes)
        bands = integrals.transpose(1, 0, 2).reshape(degree + 1, -1)
        return Bands(np.ascontiguousarray(bands), NODES * start, NODES * first_panel)
