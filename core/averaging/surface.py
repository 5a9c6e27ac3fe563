"""A density that is multilinear between the nodes of a grid: a mixture of products of hat functions.

That makes its probabilities, marginals and samples exact. It is what a fit leaves behind, whatever the method.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from core.arrays import Floats, grid_axes
from core.averaging.hats import Hats
from core.tensors import along_axes


@dataclass(frozen=True, eq=False, repr=False)
class Surface:
    """`heights` has one non-negative entry a node, proportional to the density there, in single precision."""

    hats: tuple[Hats, ...]
    heights: Floats

    @property
    def nbytes(self) -> int:
        return self.heights.nbytes + sum(hats.knots.nbytes for hats in self.hats)

    def __call__(self, points: Floats) -> Floats:
        """The values at (n, d) points, with shape (n,)."""
        firsts, values = zip(*map(Hats.at, self.hats, points.T), strict=True)
        total = np.zeros(len(points))
        for corner in itertools.product((0, 1), repeat=len(self.hats)):
            term = self.heights[tuple(first + side for first, side in zip(firsts, corner, strict=True))]
            for pair, side in zip(values, corner, strict=True):
                term = term * pair[side]
            total += term
        return total / self.mass

    def grid(self, *axes: ArrayLike) -> Floats:
        """The values on a product grid: `grid(x, y)[i, j]` is the value at (x[i], y[j])."""
        matrices = map(Hats.matrix, self.hats, grid_axes(axes, len(self.hats)))
        return along_axes(matrices, self._doubles / self.mass)

    def probability(self, lower: Sequence[float], upper: Sequence[float]) -> float:
        return min(1.0, self._integral(list(map(Hats.integrals, self.hats, lower, upper))) / self.mass)

    def marginal(self, axes: Sequence[int]) -> "Surface":
        """The density of the given axes, in that order."""
        others = [a for a in range(len(self.hats)) if a not in axes]
        masses = [self.hats[a].masses[None] for a in others]
        heights = along_axes(masses, self._doubles.transpose(*others, *axes))
        return Surface(
            tuple(self.hats[a] for a in axes), heights.reshape(heights.shape[: len(axes)]).astype(np.float32)
        )

    def sample(self, n: int, rng: Generator) -> Floats:
        weights = self._doubles / self.mass
        for masses in np.ix_(*(hats.masses for hats in self.hats)):
            weights *= masses
        nodes = np.unravel_index(rng.choice(weights.size, n, p=weights.ravel()), weights.shape)
        return np.column_stack([hats.sample(chosen, rng) for hats, chosen in zip(self.hats, nodes, strict=True)])

    @cached_property
    def mass(self) -> float:
        """The integral of the heights, by which they are divided."""
        return self._integral([hats.masses for hats in self.hats])

    @property
    def _doubles(self) -> Floats:
        """Always laid out the same way, so that sums round the same way after saving and loading."""
        return np.array(self.heights, float, order="C")

    def _integral(self, weights: list[Floats]) -> float:
        return along_axes([w[None] for w in weights], self._doubles).item()
