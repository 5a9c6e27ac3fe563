"""Probability laws on the cube, in any dimension. Their pdfs take one array an axis, and broadcast."""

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
    @property
    def d(self) -> int: ...

    def pdf(self, coordinates: Sequence[Floats]) -> Floats: ...

    def sample(self, n: int, rng: Generator) -> Floats: ...

    def knots(self, axis: int) -> list[float]:
        """Where a quadrature rule along `axis` must be cut."""


class Chain:
    """One law an axis. A function in place of a law gives the law conditional on the earlier coordinates."""

    def __init__(self, *laws: Law | Callable[..., Law]) -> None:
        self._laws = laws

    @property
    def d(self) -> int:
        return len(self._laws)

    def pdf(self, coordinates: Sequence[Floats]) -> Floats:
        return math.prod((self._law(coordinates[:a]).pdf(x) for a, x in enumerate(coordinates)), start=np.ones(1))

    def sample(self, n: int, rng: Generator) -> Floats:
        coordinates: list[Floats] = []
        for _ in self._laws:
            coordinates.append(self._law(coordinates).sample(n, rng))
        return np.column_stack(coordinates)

    def knots(self, axis: int) -> list[float]:
        """The knots that do not move with the earlier coordinates."""
        return [float(knot) for knot in self._law([np.empty(0)] * axis).knots if np.ndim(knot) == 0]

    def _law(self, earlier: Sequence[Floats]) -> Law:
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
        room = 1 - sum(((x - c) / r) ** 2 for x, c, r in zip(coordinates, self.centre, self.radii, strict=True))
        mass = math.pi ** (self.d / 2) * math.gamma(self.power + 1) / math.gamma(self.d / 2 + self.power + 1)
        return np.where(room > 0, np.abs(room) ** self.power, 0.0) / (mass * math.prod(self.radii))

    def sample(self, n: int, rng: Generator) -> Floats:
        normal = rng.standard_normal((self.d, n))
        length = np.sqrt((normal**2).sum(axis=0) + rng.chisquare(2 * self.power + 2, n))
        return self.centre + (normal / length).T * self.radii

    def knots(self, axis: int) -> list[float]:
        return [self.centre[axis] - self.radii[axis], self.centre[axis] + self.radii[axis]]


def flat(d: int) -> Chain:
    """Uniform on the cube."""
    return Chain(*[Flat()] * d)


def box(*sides: tuple[float, float]) -> Chain:
    """Uniform on a box, given as one (low, high) an axis."""
    return Chain(*(Flat(*side) for side in sides))


def gaussian(mean: Sequence[float], sd: float | Sequence[float], correlation: float = 0.0) -> Chain:
    """A normal law with one correlation between all axes. Each conditional law is cut off at 0 and 1."""
    d = len(mean)
    sds = np.broadcast_to(sd, d)
    if correlation == 0:
        return Chain(*map(Normal, mean, sds))

    def given(axis: int, *earlier: Floats) -> Normal:
        slope = correlation / (1 + (axis - 1) * correlation)
        scores = sum((x - mean[a]) / sds[a] for a, x in enumerate(earlier))
        return Normal(mean[axis] + sds[axis] * slope * scores, sds[axis] * math.sqrt(1 - axis * correlation * slope))

    return Chain(*(partial(given, axis) for axis in range(d)))
