"""The boxes that are fitted each on a histogram of its own: the cube, and within it whatever needs a closer look.

A region hands each place that its bins do not resolve to a child, which may do the same. All of this is decided from
histograms, before anything is fitted.
"""

import heapq
import itertools
from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np
from scipy import ndimage

from core.arrays import Floats
from core.averaging.interpolation import nodes
from core.averaging.model.hats import Hats
from core.averaging.model.patches import Patch
from core.averaging.regions.boxes import Box, cover
from core.averaging.regions.curvature import sharply_curved
from core.averaging.regions.windows import WHOLE, Window, ramp
from core.averaging.sample import Histogram, WeightedSample
from core.tensors import along_axes

# Half the width over which a patch fades, as a share of its bins. It hides the seam, and leaves room to magnify.
OVERLAP = 1 / 40
# The level around a spike is the mean over this many bins along each axis, which steadies it and keeps it local.
AROUND = 5
# A spike is thinned to this many standard deviations above that level, which chance alone seldom reaches.
PLAUSIBLE_DEVIATIONS = 3
# A region whose bins are a smaller share of the frame than this gets no children. Double precision ends not far below.
NARROWEST_BIN = 1e-12
# That limit gets no warning if it hides a smaller share of the points than this. Any pole has a few points that close.
NEGLIGIBLE_SHARE = 1e-3

# The grain of an axis gives, for each place on it, the narrowest bin that is worth having. Rounding sets it.
Grain = Callable[[Floats], Floats]


class Region:
    """A box with a histogram of its own. It lies under `windows`, one for each axis.

    `sample` holds its points, rescaled to fill the unit cube. All other coordinates are those of the whole cube. Along
    each axis, the fit has its heights at the `nodes`, and the finished patch at the `knots`, which include the corners
    of the window. `unresolved[a]` marks the bins that are too coarse along axis a.
    """

    def __init__(self, sample: WeightedSample, windows: Sequence[Window], bins: int, grains: Sequence[Grain]) -> None:
        self.sample = sample
        self.windows = windows
        self.bins = bins
        self.grains = grains
        self.low, self.high = _corners(windows)
        self.nodes = [low + (high - low) * nodes(bins) for low, high in zip(self.low, self.high, strict=True)]
        self.knots = [np.union1d(u[1:-1], window.knots) for u, window in zip(self.nodes, windows, strict=True)]
        self.bin_widths = (self.high - self.low) / bins
        self.histogram = sample.histogram(bins)
        self.unresolved = sharply_curved(self.histogram)
        for a, grain in enumerate(grains):
            fine_enough = self.bin_widths[a] <= grain(self.nodes[a][1:-1])
            np.moveaxis(self.unresolved[a], a, 0)[fine_enough] = False
        self._handed_over: list[list[Window]] = []

    @property
    def is_cube(self) -> bool:
        return all(window is WHOLE for window in self.windows)

    def child(self, box: Box, bins: int, overlap: int) -> "Region":
        """Hand a box of bins over to a new region."""
        ramps = [ramp(side, u[1:-1], overlap) for side, u in zip(box, self.nodes, strict=True)]
        self._handed_over.append(ramps)
        windows = [
            Window(u, fade(u) * window(u)).simplified()
            for u, fade, window in zip(self.knots, ramps, self.windows, strict=True)
        ]
        low, high = (_corners(windows) - self.low) / (self.high - self.low)
        return Region(self.sample.within(low, high), windows, bins, self.grains)

    def share_kept(self, axes: Sequence[Floats]) -> Floats:
        """On a product grid, the share of the density that is not left to the children."""
        share = np.ones([len(u) for u in axes])
        for ramps in self._handed_over:
            share -= reduce(np.multiply.outer, [fade(u) for fade, u in zip(ramps, axes, strict=True)])
        return np.where(share > 1e-9, share, 0)  # Less than that is a rounding error.

    def with_spikes_thinned(self) -> tuple[WeightedSample, Histogram]:
        """The sample and its histogram, with the spikes that the children resolve thinned to the level around them.

        Otherwise this region's fit would ring around each spike.
        """
        # A bin is hidden if it is unresolved and wholly left to the children. Any other bin is shown.
        hidden = self.unresolved.any(axis=0) & (self.share_kept([u[1:-1] for u in self.nodes]) == 0)
        if not hidden.any():
            return self.sample, self.histogram
        nearest_shown = tuple(ndimage.distance_transform_edt(hidden, return_distances=False, return_indices=True))
        share_shown = ndimage.uniform_filter(1.0 * ~hidden, AROUND)[nearest_shown].clip(1e-9)

        def mean_around(values: Floats) -> Floats:
            """For each bin, the mean over the shown bins around the shown one that is nearest to it."""
            return ndimage.uniform_filter(values * ~hidden, AROUND)[nearest_shown].clip(0) / share_shown

        sums, variances = self.histogram
        plausible = mean_around(sums) + PLAUSIBLE_DEVIATIONS * np.sqrt(mean_around(variances))
        kept = np.divide(plausible, sums, out=np.ones_like(sums), where=hidden & (sums > plausible))
        return self.sample.thinned(kept), Histogram(kept * sums, kept * variances)

    def patch(self, heights: Floats, floor: Floats) -> Patch:
        """The patch through these heights at the nodes, faded out towards the parent and the children.

        Heights are in weight per bin. The floor stays under the children, to carry on where their own floors fade out.
        """
        to_knots = [Hats(u).matrix(knots.clip(u[0], u[-1])) for u, knots in zip(self.nodes, self.knots, strict=True)]
        above_floor = along_axes(to_knots, heights - floor) * self.share_kept(self.knots)
        values = above_floor + along_axes(to_knots, floor)
        for fade in np.ix_(*(window(knots) for window, knots in zip(self.windows, self.knots, strict=True))):
            values *= fade
        return Patch.through(map(Hats, self.knots), values / self.bin_widths.prod())


def find_regions(
    sample: WeightedSample, cube_bins: int, bins: int, budget: int, grains: Sequence[Grain]
) -> tuple[list[Region], tuple[str, ...]]:
    """The regions, and a message for each limit that stopped the search short.

    The cube comes first, with `cube_bins` along each axis. Up to `budget` boxes follow, with `bins`. Those that hold
    the most unresolved points are taken first.
    """
    regions = [Region(sample, [WHOLE] * sample.points.shape[1], cube_bins, grains)]
    overlap = int(OVERLAP * bins)
    tie_breaker = itertools.count()
    waiting: list[tuple[float, int, Region, Box]] = []  # a heap, with the most unresolved weight first
    too_narrow = 0.0  # the weight that NARROWEST_BIN leaves unresolved
    while True:
        newest = regions[-1]
        unresolved_weight = newest.histogram.sums * newest.unresolved.any(axis=0)
        if newest.bin_widths.min() < NARROWEST_BIN:
            too_narrow += float(unresolved_weight.sum())
        else:
            for box in cover(newest.unresolved, bins, overlap):
                heapq.heappush(waiting, (-float(unresolved_weight[box].sum()), next(tie_breaker), newest, box))
        if not waiting or len(regions) > budget:
            break
        *_, parent, box = heapq.heappop(waiting)
        regions.append(parent.child(box, bins, overlap))

    causes = []
    if waiting:
        causes.append(f"its {budget:,} patches are used up. Fit fewer columns, or one part of the data at a time.")
    if too_narrow > NEGLIGIBLE_SHARE * sample.weights.sum():
        causes.append(f"some are within {NARROWEST_BIN:g} of the frame's width of each other. Try a log scale.")
    return regions, tuple(f"The points have finer detail than the density shows: {cause}" for cause in causes)


def _corners(windows: Sequence[Window]) -> Floats:
    """The lower and the upper corner of the box under the windows."""
    return np.array([window.knots[[0, -1]] for window in windows]).T
