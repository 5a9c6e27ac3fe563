"""The quantile function of a patchwork with one axis.

Between the knots of all its patches the density is linear, so the distribution function is quadratic and has an exact
inverse. So has each tail.
"""

import numpy as np

from core.arrays import Floats
from core.averaging.model.patches import Patchwork


def quantiles(density: Patchwork, q: Floats) -> Floats:
    """For each q strictly between 0 and 1, the least u at which the distribution function reaches q."""
    knots, left, right = _linear_pieces(density)
    widths = np.diff(knots)
    lower_mass = density.probability([-np.inf], [0.0])
    upper_mass = density.probability([1.0], [np.inf])
    cumulative = np.cumsum(np.append(lower_mass, widths * (left + right) / 2))

    # Within a piece, the mass up to the share t of its width is width * (a t + (b - a) t^2 / 2), for end heights a, b.
    piece = (cumulative.searchsorted(q) - 1).clip(0, len(widths) - 1)
    a = left[piece]
    b = right[piece]
    target = (q - cumulative[piece]) / widths[piece]
    # This form of the root loses no digits where the piece is nearly flat.
    denominator = a + np.sqrt(np.maximum(a**2 + 2 * (b - a) * target, 0))
    t = np.divide(2 * target, denominator, out=np.zeros_like(q), where=denominator > 0)
    u = knots[piece] + widths[piece] * t.clip(0, 1)

    hats = density.patches[0].hats[0]  # any other patch with a tail has the same one
    below = q < lower_mass
    above = 1 - q < upper_mass
    u[below] = -hats.below.distance_leaving(q[below] / lower_mass)
    u[above] = 1 + hats.above.distance_leaving((1 - q[above]) / upper_mass)
    return u


def _linear_pieces(density: Patchwork) -> tuple[Floats, Floats, Floats]:
    """All the knots, and the density at the left and right end of each gap. It may jump where a patch ends."""
    knots = np.unique(np.concatenate([patch.hats[0].knots for patch in density.patches]))
    left = np.zeros(len(knots) - 1)
    right = np.zeros(len(knots) - 1)
    for patch in density.patches:
        own = patch.hats[0].knots
        first, last = knots.searchsorted(own[[0, -1]])
        heights = np.interp(knots[first : last + 1], own, patch.heights) * (patch.factor / density.mass)
        left[first:last] += heights[:-1]
        right[first:last] += heights[1:]
    return knots, left, right
