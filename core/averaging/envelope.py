"""A floor and a ceiling for the estimate, which matter where there are few points or none.

A least-squares fit hardly notices such places, but a log-likelihood does. Both bounds are sample-point kernel
estimates, in which each point has a kernel as wide as some multiple of the distance to its nearest neighbour. All
heights here are in weight per bin.
"""

from itertools import pairwise

import numpy as np

from core.arrays import Floats
from core.averaging.sample import Histogram
from core.averaging.smoothing import leverage, smooth_with_each, sum_of_smoothed

# The kernels are this many times as wide as that distance. The ceiling's are wider, or it would cut a notch into a gap
# that is there by chance.
FLOOR_WIDTH = 2
CEILING_WIDTH = 4
# The floor gives a lone point this share of its weight. More would let a contour close around that point.
FLOOR = 0.04
# This share of a floor's kernel is spread again at twice the width, so the floor falls like distance^-(d + 2).
TAIL_RATIO = 1 / 4
# The ceiling is this many times its kernel estimate. So it acts only in empty space, where a polynomial may ripple.
CEILING = 30.0
# Below this share of its highest value, a cosine transform gives only rounding noise.
ROUNDING = 1e-15


def floor_and_ceiling(histogram: Histogram) -> tuple[Floats, Floats]:
    """The least and the greatest height that the estimate may have in each bin."""
    bins = len(histogram.sums)
    distances = 2.0 ** np.arange(-1, bins.bit_length() - 1)  # from half a bin up to about half the frame
    shares = _shares_by_neighbour_distance(histogram, distances)

    # The floor takes one point from each bin. Otherwise the tails of a dense cluster would keep a fixed share of its
    # mass, however large the sample.
    layers = [FLOOR * share * histogram.typical_weights for share in shares]
    for narrower, wider in pairwise(layers):
        wider += TAIL_RATIO * narrower
    floor = sum_of_smoothed(layers, FLOOR_WIDTH * distances)

    ceiling = CEILING * sum_of_smoothed([share * histogram.sums for share in shares], CEILING_WIDTH * distances)
    return floor.clip(ROUNDING * floor.max()), ceiling


def fading_outwards(heights: Floats, histogram: Histogram) -> Floats:
    """The heights, kept from rising again beyond the outermost points, where a polynomial is apt to turn up."""
    heights = heights.copy()
    for axis, occupied in enumerate(np.nonzero(histogram.sums)):
        rows = np.moveaxis(heights, axis, 0)
        for margin in rows[occupied.max() :], rows[occupied.min() :: -1]:
            np.minimum.accumulate(margin, axis=0, out=margin)
    return heights


def _shares_by_neighbour_distance(histogram: Histogram, distances: Floats) -> list[Floats]:
    """For each distance, the share of each bin's points that first find a neighbour within about that distance."""
    bins = len(histogram.sums)
    d = histogram.sums.ndim
    point_weight = histogram.typical_weights.clip(1e-100)  # It is divided by, and is zero in an empty bin.
    still_alone = 1.0 * (histogram.sums > 0)
    shares = []
    for distance, smoothed in zip(distances, smooth_with_each(histogram.sums, distances), strict=True):
        # The kernel estimate at a point, over the point's own part in it, counts the point and its neighbours.
        neighbours = smoothed / (leverage(distance, bins, d) * point_weight) - 1
        # A neighbour at the edge of the kernel counts in part, so that the widths change smoothly with the data.
        shares.append(still_alone * neighbours.clip(0, 1) ** 2)
        still_alone = still_alone - shares[-1]
    shares[-1] += still_alone
    return shares
