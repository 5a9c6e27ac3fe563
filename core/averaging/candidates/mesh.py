"""The bins of the unit cube in the coordinates in which a parametric law is fitted: the cube's own, or the data's."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from core.arrays import Floats
from core.averaging.candidates.em import Groups
from core.data import Axis

# This share of a bin's squared width is added to the variance within it, which keeps every covariance invertible.
JITTER = 0.004
# Past this ratio of the widest bin to the narrowest, the moments of a law would be lost to rounding.
MOST_UNEVEN = 1e10
# A law's log-density is kept within this of its highest value, so that it is still positive in single precision.
LOG_RANGE = 50


class Mesh:
    """The product of one partition of each axis, given by its edges. A point x is written z = (1, x)."""

    def __init__(self, edges: Sequence[Floats]) -> None:
        self.middles = [(x[1:] + x[:-1]) / 2 for x in edges]
        self.widths = [np.diff(x) for x in edges]
        self.narrowest = np.array([widths.min() for widths in self.widths])
        self.volumes = reduce(np.multiply.outer, self.widths)

    @classmethod
    def even(cls, bins: int, d: int) -> "Mesh":
        """Equal bins in the cube's own coordinates, measured from its centre."""
        return cls([np.linspace(-0.5, 0.5, bins + 1)] * d)

    @classmethod
    def in_data_units(cls, bins: int, axes: Sequence[Axis]) -> "Mesh | None":
        """The same bins in the data's units. It is None if no axis is transformed, or if the bins are too uneven."""
        if all(axis.is_linear for axis in axes):
            return None
        edges = np.array([axis.from_unit(np.linspace(0, 1, bins + 1)) for axis in axes])
        widths = np.diff(edges)
        if (widths.max(axis=1) >= MOST_UNEVEN * widths.min(axis=1)).any():
            return None
        # Each axis takes its narrowest bin for its origin and its unit, so that the data's own units change nothing.
        return cls([(x - x[w.argmin()]) / w.min() for x, w in zip(edges, widths, strict=True)])

    def grouped(self, sums: Floats, blocks: int) -> Groups:
        """The occupied bins of a histogram, gathered into at most this many blocks along each axis."""
        bins = len(sums)
        d = sums.ndim
        occupied = np.array(np.nonzero(sums))
        block = np.ravel_multi_index(occupied * min(blocks, bins) // bins, sums.shape)
        _, group = np.unique(block, return_inverse=True)

        # totals[i, j] is each group's weighted sum of z_i z_j, so totals[0, 0] is its weight.
        weights = sums[*occupied]
        z = [np.ones(len(weights)), *map(np.take, self.middles, occupied)]
        totals = np.array([[np.bincount(group, weights * a * b) for a in z] for b in z])
        for a, widths in enumerate(self.widths):
            totals[a + 1, a + 1] += np.bincount(group, weights * JITTER * widths[occupied[a]] ** 2)
        products = (totals / totals[0, 0]).reshape((d + 1) ** 2, -1)
        return Groups(totals[0, 0].copy(), np.ascontiguousarray(products.T))

    def quadratic(self, form: Floats) -> Floats:
        """The value of z^T form z in the middle of each bin, for a symmetric form."""
        z = [np.ones(()), *np.ix_(*self.middles)]
        total = np.zeros(())
        for i in range(len(z)):
            total = total + z[i] * (form[i, i] * z[i] + sum(2 * form[i, j] * z[j] for j in range(i)))
        return total

    def density(self, log_density: Floats) -> Floats:
        """A law with this log-density in the bins, up to a constant, cut off at the faces and put on the unit cube."""
        exponents = (log_density - log_density.max()).clip(-LOG_RANGE).astype(np.float32)  # Single precision is faster.
        masses = np.exp(exponents) * self.volumes
        return masses / masses.mean()


def parameters_of_a_normal_law(d: int) -> int:
    """The number of parameters of a mixture's component, which has a weight, a mean and a covariance."""
    return (d + 1) * (d + 2) // 2
