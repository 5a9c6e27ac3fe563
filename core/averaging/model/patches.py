"""A density that is a sum of patches, each multilinear between the nodes of a grid of its own.

So it is a mixture of products of hat functions, which makes its probabilities, marginals, conditionals and samples
exact.
"""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from core.arrays import Floats, Ints, grid_axes
from core.averaging.model.hats import Hats
from core.tensors import along_axes


@dataclass(frozen=True, eq=False, repr=False)
class Patch:
    """`factor` times the interpolant of `heights`, which has one non-negative entry a node, in single precision."""

    hats: tuple[Hats, ...]
    heights: Floats
    factor: float

    @classmethod
    def through(cls, hats: Iterable[Hats], values: Floats) -> "Patch":
        """The patch that has these values at its nodes."""
        # The factor keeps the heights within the range of single precision. As a power of two, it rounds nothing.
        _, exponent = math.frexp(values.max())
        factor = 2.0**exponent
        return cls(tuple(hats), (values / factor).astype(np.float32), factor)

    def __call__(self, points: Floats) -> Floats:
        """The values at (n, d) points. Each is a sum over the 2^d nodes around its point."""
        firsts, values = zip(*map(Hats.at, self.hats, points.T), strict=True)
        total = np.zeros(len(points))
        for corner in itertools.product((0, 1), repeat=len(self.hats)):
            term = self.heights[tuple(first + side for first, side in zip(firsts, corner, strict=True))]
            for pair, side in zip(values, corner, strict=True):
                term = term * pair[side]
            total += term
        return total * self.factor

    def grid(self, axes: Iterable[Floats]) -> Floats:
        return along_axes(map(Hats.matrix, self.hats, axes), self._values)

    def integral(self, lower: Iterable[float], upper: Iterable[float]) -> float:
        """The integral over the box with these corners."""
        hat_integrals = map(Hats.integrals, self.hats, lower, upper)
        return along_axes([row[None] for row in hat_integrals], self._values).item()

    def marginal(self, axes: Sequence[int]) -> "Patch":
        """The function of the given axes that is left when the others are integrated out."""
        others = [a for a in range(len(self.hats)) if a not in axes]
        values = along_axes([self.hats[a].masses[None] for a in others], self._values.transpose(*others, *axes))
        return Patch.through((self.hats[a] for a in axes), values.reshape(values.shape[: len(axes)]))

    def section(self, given: Mapping[int, float]) -> "Patch":
        """The function of the other axes that is left when each given axis is held at its value."""
        values = self.heights
        for a in sorted(given, reverse=True):  # from the last, so that the earlier axes keep their numbers
            first, pair = self.hats[a].at(np.array([given[a]]))
            values = np.moveaxis(values, a, -1)[..., first[0] : first[0] + 2] @ pair[:, 0]
        return Patch.through((hats for a, hats in enumerate(self.hats) if a not in given), values * self.factor)

    def node_masses(self) -> Floats:
        """For each node, its height times the integral of its product of hats."""
        masses = self._values
        for along_one_axis in np.ix_(*(hats.masses for hats in self.hats)):
            masses *= along_one_axis
        return masses

    def sample(self, nodes: Ints, rng: Generator) -> Floats:
        """One point from the hat of each node, given by its flat index."""
        indices = np.unravel_index(nodes, self.heights.shape)
        return np.column_stack([hats.sample(chosen, rng) for hats, chosen in zip(self.hats, indices, strict=True)])

    @property
    def _values(self) -> Floats:
        """The values at the nodes. They are always in C order, so that sums round alike after saving and loading."""
        return np.array(self.heights, float, order="C") * self.factor


@dataclass(frozen=True, eq=False, repr=False)
class Patchwork:
    """The sum of the patches, divided by its integral. `limits` say why a fresh fit lacks detail, if it does."""

    patches: tuple[Patch, ...]
    limits: tuple[str, ...] = ()

    @property
    def d(self) -> int:
        return len(self.patches[0].hats)

    @property
    def nbytes(self) -> int:
        return sum(patch.heights.nbytes + sum(hats.knots.nbytes for hats in patch.hats) for patch in self.patches)

    @cached_property
    def mass(self) -> float:
        """The integral of the sum."""
        return sum(float(patch.node_masses().sum()) for patch in self.patches)

    def __call__(self, points: Floats) -> Floats:
        """The values at (n, d) points, with shape (n,)."""
        total = np.zeros(len(points))
        columns = np.ascontiguousarray(points.T)
        for patch in self.patches:
            covered = np.flatnonzero(patch.hats[0].covers(columns[0]))
            for hats, column in zip(patch.hats[1:], columns[1:], strict=True):
                covered = covered[hats.covers(column[covered])]
            if len(covered):
                total[covered] += patch(points[covered])
        return total / self.mass

    def grid(self, *axes: ArrayLike) -> Floats:
        """The values on a product grid: `grid(x, y)[i, j]` is the value at (x[i], y[j])."""
        ticks = grid_axes(axes, self.d)
        total = np.zeros([len(u) for u in ticks])
        for patch in self.patches:
            covered = list(map(Hats.covers, patch.hats, ticks))
            if all(map(np.any, covered)):
                total[np.ix_(*covered)] += patch.grid(map(np.extract, covered, ticks))
        return total / self.mass

    def probability(self, lower: Sequence[float], upper: Sequence[float]) -> float:
        """The mass of the box with these corners."""
        return min(1.0, sum(patch.integral(lower, upper) for patch in self.patches) / self.mass)

    def marginal(self, axes: Sequence[int]) -> "Patchwork":
        """The density of the given axes, in that order."""
        return Patchwork(tuple(patch.marginal(axes) for patch in self.patches))

    def conditional(self, given: Mapping[int, float]) -> "Patchwork":
        """The density of the other axes, given the values of some. Its `mass` is zero if they are impossible."""
        cube, *boxes = self.patches
        for a, u in given.items():
            boxes = [box for box in boxes if box.hats[a].covers(u)]
        return Patchwork(tuple(patch.section(given) for patch in (cube, *boxes)))

    def sample(self, n: int, rng: Generator) -> Floats:
        """Choose a node for each point by its mass, and then a point from the node's hat."""
        masses = np.concatenate([patch.node_masses().ravel() for patch in self.patches])
        nodes = rng.choice(len(masses), n, p=masses / self.mass)
        points = np.empty((n, self.d))
        for patch in self.patches:
            here = (nodes >= 0) & (nodes < patch.heights.size)
            points[here] = patch.sample(nodes[here], rng)
            nodes -= patch.heights.size
        return points
