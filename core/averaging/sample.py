"""A weighted sample in the unit cube, and its histogram."""

from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints

# Points are moved up by this share of a bin before they are counted. A tiny or symmetric sample has points exactly on
# the edges of bins, and otherwise rounding errors, which depend on the units, would decide their side.
NUDGE = 1e-6


class Histogram(NamedTuple):
    """The sum of the weights in each bin, and the variance of that sum. Without weights, both are the count."""

    sums: Floats
    variances: Floats

    @property
    def typical_weights(self) -> Floats:
        """What one point weighs in each bin, sum(w^2) / sum(w), or 0 in an empty bin."""
        return np.divide(self.variances, self.sums, out=np.zeros_like(self.sums), where=self.sums > 0)

    @property
    def density(self) -> Floats:
        """The histogram as a density on the unit cube."""
        return self.sums / self.sums.mean()

    @property
    def covariance(self) -> Floats:
        """The (d, d) covariance matrix of the points, with a bin for the unit of length."""
        occupied = np.nonzero(self.sums)
        return np.atleast_2d(np.cov(occupied, aweights=self.sums[occupied], ddof=0))


class WeightedSample(NamedTuple):
    """Points in the unit cube, with what each adds to the two arrays of a `Histogram`."""

    points: Floats  # (n, d)
    weights: Floats
    variances: Floats  # the squared weights, unless there is a design effect or the sample has been thinned

    @classmethod
    def of(cls, points: Floats, weights: Floats | None, design_effect: float = 1.0) -> "WeightedSample":
        """The weights are scaled so that they and their variances both add up to the effective sample size.

        That is Kish's, (sum w)^2 / sum w^2, divided by the design effect.
        """
        if weights is None:
            equal = np.full(len(points), 1 / design_effect)
            return cls(points, equal, equal)
        weights = weights / weights.max()
        weights *= weights.sum() / (weights**2).sum()
        return cls(points, weights / design_effect, weights**2 / design_effect)

    def histogram(self, bins: int) -> Histogram:
        """The histogram with this many equal bins along each axis."""
        indices = self.bin_indices(bins)
        shape = (bins,) * self.points.shape[1]

        def sum_in_bins(terms: Floats) -> Floats:
            return np.bincount(indices, terms, bins ** len(shape)).astype(float).reshape(shape)

        return Histogram(sum_in_bins(self.weights), sum_in_bins(self.variances))

    def bin_indices(self, bins: int) -> Ints:
        """The flat index of each point's bin."""
        indices = np.zeros(len(self.points), np.intp)
        for column in self.points.T:
            indices *= bins
            indices += np.minimum((column * bins + NUDGE).astype(np.int32), bins - 1)
        return indices

    def within(self, low: Floats, high: Floats) -> "WeightedSample":
        """The points in a box, rescaled so that the box becomes the unit cube."""
        # Most boxes are small, so a test of the first column alone spares most of the work.
        first = np.ascontiguousarray(self.points[:, 0])
        slab = np.flatnonzero((first >= low[0]) & (first <= high[0]))
        points = (self.points.take(slab, axis=0) - low) / (high - low)
        inside = ((points >= 0) & (points <= 1)).all(axis=1)
        rows = slab[inside]
        return WeightedSample(points[inside], self.weights[rows], self.variances[rows])

    def thinned(self, shares: Floats) -> "WeightedSample":
        """The sample as if only the given share of each bin's points had been drawn."""
        kept = shares.ravel()[self.bin_indices(len(shares))]
        return WeightedSample(self.points, self.weights * kept, self.variances * kept)
