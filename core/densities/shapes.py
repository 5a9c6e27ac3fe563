"""Probability laws on the cube, in any dimension.

A pdf takes one array of coordinates for each axis. The arrays are broadcast, so they may be points or a product grid.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Protocol

import numpy as np
from numpy.random import Generator

from core.arrays import Floats
from core.densities.laws import Flat, Law, Normal


class Shape(Protocol):
    """What a part of a `Density` provides."""

    @property
    def d(self) -> int: ...

    def pdf(self, coordinates: Sequence[Floats]) -> Floats: ...

    def sample(self, n: int, rng: Generator) -> Floats: ...

    def knots(self, axis: int) -> list[float]:
        """Where a quadrature rule along `axis` must be cut."""


class Chain:
    """A joint law by the chain rule, with one law for each axis.

    In place of a law there may be a function, which takes the earlier coordinates and gives the conditional law.
    """

    def __init__(self, *laws: Law | Callable[..., Law]) -> None:
        self._laws = laws

    @property
    def d(self) -> int:
        return len(self._laws)

    def pdf(self, coordinates: Sequence[Floats]) -> Floats:
        factors = (self._law(coordinates[:axis]).pdf(x) for axis, x in enumerate(coordinates))
        return math.prod(factors, start=np.ones(1))

    def sample(self, n: int, rng: Generator) -> Floats:
        coordinates: list[Floats] = []
        for _ in self._laws:
            coordinates.append(self._law(coordinates).sample(n, rng))
        return np.column_stack(coordinates)

    def knots(self, axis: int) -> list[float]:
        """The knots that do not move with the earlier coordinates."""
        # Given empty arrays for those coordinates, a knot that depends on them is an array too.
        law = self._law([np.empty(0)] * axis)
        return [float(knot) for knot in law.knots if np.ndim(knot) == 0]

    def _law(self, earlier: Sequence[Floats]) -> Law:
        """The law of the next coordinate, given the earlier ones."""
        law = self._laws[len(earlier)]
        return law(*earlier) if callable(law) else law


@dataclass(frozen=True)
class Ellipsoid:
    """Proportional to (1 - r^2)^power on an ellipsoid within the cube: flat for power 0, and a dome above that."""

    centre: tuple[float, ...]
    radii: tuple[float, ...]
    power: float = 0.0

    @property
    def d(self) -> int:
        return len(self.centre)

    def pdf(self, coordinates: Sequence[Floats]) -> Floats:
        r_squared = sum(((x - c) / r) ** 2 for x, c, r in zip(coordinates, self.centre, self.radii, strict=True))
        height = np.where(r_squared < 1, np.abs(1 - r_squared) ** self.power, 0.0)
        mass_on_ball = math.pi ** (self.d / 2) * math.gamma(self.power + 1) / math.gamma(self.d / 2 + self.power + 1)
        return height / (mass_on_ball * math.prod(self.radii))

    def sample(self, n: int, rng: Generator) -> Floats:
        # The first d coordinates of a uniform point on a sphere in d + 2 power + 2 dimensions have this law.
        normal = rng.standard_normal((self.d, n))
        length = np.sqrt((normal**2).sum(axis=0) + rng.chisquare(2 * self.power + 2, n))
        return self.centre + (normal / length).T * self.radii

    def knots(self, axis: int) -> list[float]:
        return [self.centre[axis] - self.radii[axis], self.centre[axis] + self.radii[axis]]


def flat(d: int) -> Chain:
    """Uniform on the cube."""
    return Chain(*[Flat()] * d)


def box(*sides: tuple[float, float]) -> Chain:
    """Uniform on a box, given as one (low, high) for each axis."""
    return Chain(*(Flat(*side) for side in sides))


def gaussian(mean: Sequence[float], sd: float | Sequence[float], correlation: float = 0.0) -> Chain:
    """A normal law with one correlation between all axes. Each conditional law is cut off at 0 and 1."""
    d = len(mean)
    sds = np.broadcast_to(sd, d)
    if correlation == 0:
        return Chain(*map(Normal, mean, sds))

    def given(axis: int, *earlier: Floats) -> Normal:
        """The law of one coordinate given the earlier ones, by regression on the sum of their standard scores."""
        slope = correlation / (1 + (axis - 1) * correlation)
        scores = sum((x - mean[a]) / sds[a] for a, x in enumerate(earlier))
        unexplained_share = 1 - axis * correlation * slope
        return Normal(mean[axis] + sds[axis] * slope * scores, sds[axis] * math.sqrt(unexplained_share))

    return Chain(*(partial(given, axis) for axis in range(d)))
