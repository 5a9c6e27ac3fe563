"""A known density: a mixture of shapes, with a name and what it is good for."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats, as_points, grid_axes, without_nan
from core.densities.shapes import Shape


@dataclass(frozen=True)
class Density:
    """A density on the unit cube, which is zero outside it.

    Attributes
    ----------
    name, title : str
        What a link calls it, and what the page calls it.
    shows : str
        One sentence on what it shows about the method.
    smooth : bool
        Whether it has no jump, kink or cusp at all.
    smoothness : tuple of float, or None if it is unknown
        The σ of Section 2.3 for p = 2. With 2^j equal intervals along axis l, polynomials of high enough degree leave
        an L2 error of order 2^(-j σ_l). So a jump has 1/2, unless it lies on a dyadic line, and an analytic function
        has infinity.
    parts : tuple of (weight, shape)
        The components of the mixture. Only the ratios of the weights count.

    Examples
    --------
    >>> from core.densities import GALLERY
    >>> GALLERY["uniform"].pdf([[0.5, 0.5], [0.5, 2.0]]).tolist()
    [1.0, 0.0]
    >>> GALLERY["bell"].sample(100, seed=0).shape
    (100, 2)
    """

    name: str
    title: str
    shows: str
    smooth: bool
    smoothness: tuple[float, ...] | None
    parts: tuple[tuple[float, Shape], ...] = field(repr=False)

    @property
    def d(self) -> int:
        """The number of axes."""
        _, shape = self.parts[0]
        return shape.d

    @property
    def nbytes(self) -> int:
        """About how much memory this holds. Only a shape that was made from a user's function has arrays."""
        return sum(getattr(shape, "nbytes", 0) for _, shape in self.parts)

    def pdf(self, points: ArrayLike) -> Floats:
        """The values at (n, d) points, with shape (n,)."""
        return self._values(list(without_nan(as_points(points, self.d)).T))

    def grid(self, *axes: ArrayLike) -> Floats:
        """The values on a product grid: `grid(x, y)[i, j]` is the value at (x[i], y[j])."""
        return self._values(np.ix_(*grid_axes(axes, self.d)))

    def sample(self, n: int, seed: int) -> Floats:
        """n independent points, with shape (n, d). The same seed gives the same points."""
        if not all(isinstance(value, Integral) and value >= 0 for value in (n, seed)):
            raise ValueError(f"n and seed must be whole numbers, 0 or more; got {n!r} and {seed!r}.")
        rng = np.random.default_rng(seed)
        counts = rng.multinomial(n, self._weights)
        points = np.concatenate([shape.sample(k, rng) for k, (_, shape) in zip(counts, self.parts, strict=True)])
        # The parts are shuffled together, and a point that rounding has put just outside the cube is brought back.
        return points.take(rng.permutation(n), axis=0).clip(0, 1)

    def knots(self, axis: int) -> list[float]:
        """Where a quadrature rule along `axis` must be cut."""
        return [knot for _, shape in self.parts for knot in shape.knots(axis)]

    @property
    def _weights(self) -> Floats:
        weights = np.array([weight for weight, _ in self.parts])
        return weights / weights.sum()

    def _values(self, coordinates: Sequence[Floats]) -> Floats:
        """The density at coordinates that are broadcast together. The shapes are asked only within the cube."""
        inside = [x.clip(0, 1) for x in coordinates]
        values = np.zeros(np.broadcast_shapes(*(x.shape for x in inside)))
        for weight, (_, shape) in zip(self._weights, self.parts, strict=True):
            values += weight * shape.pdf(inside)
        for x, clipped in zip(coordinates, inside, strict=True):
            values *= x == clipped
        return values
