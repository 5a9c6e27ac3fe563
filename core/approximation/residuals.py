"""A function known at the nodes of some cells, and what is left of it after a polynomial on each."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.approximation.patches import Patches
from core.approximation.rule import Axis
from core.approximation.tensors import along_all
from core.arrays import Floats


class Samples(NamedTuple):
    rule: Sequence[Axis]
    patches: Patches
    values: Floats  # (nodes, patches)

    def of(self, kept: np.ndarray) -> "Samples":
        """Only the cells in the mask `kept`."""
        if kept.all():
            return self
        patches, chosen = self.patches.of(kept)
        return Samples(self.rule, patches, self.values.take(chosen, axis=1))

    def residual(self, polynomials: Floats) -> Floats:
        """The values less each cell's polynomial, given as one column a cell."""
        fitted = along_all([axis.basis for axis in self.rule], self.patches.restrict(polynomials))
        return np.subtract(self.values, fitted, out=fitted)

    def mean(self, values: Floats) -> Floats:
        """Each cell's mean of a quantity known at the nodes."""
        return self.patches.mean(along_all([axis.weights for axis in self.rule], values)[0])

    def largest(self, values: Floats) -> Floats:
        return self.patches.largest(values.max(axis=0))
