"""Probability laws on [0, 1]. The parameters of Flat, Beta, Normal and Laplace may be arrays, one value a point."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
import scipy
from numpy.random import Generator

from core.arrays import Floats

Parameter = float | Floats

# Rejection sampling proposes this many points at a time, which stay in the processor's cache.
BATCH = 8192


class Law(Protocol):
    """What every law below provides."""

    def pdf(self, x: Floats) -> Floats: ...

    def sample(self, n: int, rng: Generator) -> Floats: ...

    @property
    def knots(self) -> list[Parameter]:
        """Where a quadrature rule must be cut, because the pdf is not smooth there."""


@dataclass(frozen=True)
class Flat:
    """Uniform on (low, high], and at 0 if low = 0, like a dyadic interval."""

    low: Parameter = 0.0
    high: Parameter = 1.0

    def pdf(self, x: Floats) -> Floats:
        is_past_low = (x > self.low) | (self.low == 0)
        return (is_past_low & (x <= self.high)) / (self.high - self.low)

    def sample(self, n: int, rng: Generator) -> Floats:
        return self.high - (self.high - self.low) * rng.random(n)

    @property
    def knots(self) -> list[Parameter]:
        return [self.low, self.high]


@dataclass(frozen=True)
class Beta:
    """Beta(a, b) moved to (low, high], with a, b >= 1. Whole a and b give a polynomial of degree a + b - 2."""

    a: float
    b: float
    low: Parameter = 0.0
    high: Parameter = 1.0

    def pdf(self, x: Floats) -> Floats:
        t = np.clip((x - self.low) / (self.high - self.low), 0, 1)
        shape = t ** (self.a - 1) * (1 - t) ** (self.b - 1) / scipy.special.beta(self.a, self.b)
        return shape * Flat(self.low, self.high).pdf(x)

    def sample(self, n: int, rng: Generator) -> Floats:
        return self.low + (self.high - self.low) * rng.beta(self.a, self.b, n)

    @property
    def knots(self) -> list[Parameter]:
        # A fractional power has unbounded derivatives at its end, so the knots crowd towards it.
        steps = [(self.high - self.low) * 0.25**k for k in range(3, 8)]
        near_low = [self.low + step for step in steps if self.a % 1]
        near_high = [self.high - step for step in steps if self.b % 1]
        return [self.low, *near_low, *near_high, self.high]


@dataclass(frozen=True)
class Normal:
    """A normal law, cut off at 0 and 1."""

    mean: Parameter
    sd: Parameter

    def pdf(self, x: Floats) -> Floats:
        at_0, at_1 = self._cdf_at_ends()
        z = (x - self.mean) / self.sd
        return np.exp(-0.5 * z**2) / (np.sqrt(2 * np.pi) * self.sd * (at_1 - at_0))

    def sample(self, n: int, rng: Generator) -> Floats:
        at_0, at_1 = self._cdf_at_ends()
        probabilities = at_0 + (at_1 - at_0) * rng.random(n)
        return self.mean + self.sd * scipy.special.ndtri(probabilities)

    @property
    def knots(self) -> list[Parameter]:
        return []

    def _cdf_at_ends(self) -> tuple[Floats, Floats]:
        """The distribution function at 0 and at 1, before the law is cut off."""
        return scipy.special.ndtr(-self.mean / self.sd), scipy.special.ndtr((1 - self.mean) / self.sd)


@dataclass(frozen=True)
class Laplace:
    """Proportional to exp(-|x - peak| / scale) on [0, 1]. A peak at 0 or 1 gives an exponential law."""

    peak: Parameter
    scale: Parameter

    def pdf(self, x: Floats) -> Floats:
        left, right = self._side_masses()
        return np.exp(-np.abs(x - self.peak) / self.scale) / (self.scale * (left + right))

    def sample(self, n: int, rng: Generator) -> Floats:
        left, right = self._side_masses()
        # This inverts the distribution function, with the mass counted from the peak and negative to its left.
        mass = (left + right) * rng.random(n) - left
        return self.peak - self.scale * np.sign(mass) * np.log1p(-np.abs(mass))

    @property
    def knots(self) -> list[Parameter]:
        return [self.peak]

    def _side_masses(self) -> tuple[Floats, Floats]:
        """The integrals of the exponential to the left and to the right of the peak, in units of the scale."""
        return -np.expm1(-self.peak / self.scale), -np.expm1((self.peak - 1) / self.scale)


@dataclass(frozen=True)
class Wave:
    """Proportional to 1 + amplitude sin(2 pi cycles x^power). A power of 2 or 3 gives a chirp."""

    cycles: float
    amplitude: float
    power: int = 1

    def pdf(self, x: Floats) -> Floats:
        return self._height(x) / self._mass

    def sample(self, n: int, rng: Generator) -> Floats:
        return _by_rejection(self._height, 1 + abs(self.amplitude), n, rng)

    @property
    def knots(self) -> list[Parameter]:
        return []

    def _height(self, x: Floats) -> Floats:
        return 1 + self.amplitude * np.sin(2 * np.pi * self.cycles * x**self.power)

    @cached_property
    def _mass(self) -> float:
        # With this many nodes a period, Gauss's rule is exact to rounding.
        return scipy.integrate.fixed_quad(self._height, 0, 1, n=32 + int(4 * self.cycles * self.power))[0]


@dataclass(frozen=True)
class Weierstrass:
    """Proportional to 1 + c sum_j 2^(-j sigma) cos(2^j OMEGA (x - peak)), which has smoothness sigma everywhere.

    The sum stops after OCTAVES terms, at a wavelength of 1e-4, and c makes their amplitudes add up to one.
    """

    OCTAVES = 14
    OMEGA = 7.0  # With a multiple of pi, the octaves would fall in step with dyadic grids.

    sigma: float
    peak: float

    def pdf(self, x: Floats) -> Floats:
        omegas = self.OMEGA * 2.0 ** np.arange(self.OCTAVES)
        integrals = (np.sin(omegas * (1 - self.peak)) + np.sin(omegas * self.peak)) / omegas
        return self._height(x) / (1 + self._amplitudes @ integrals)

    def sample(self, n: int, rng: Generator) -> Floats:
        return _by_rejection(self._height, ceiling=2.0, n=n, rng=rng)

    @property
    def knots(self) -> list[Parameter]:
        return []

    def _height(self, x: Floats) -> Floats:
        wave = np.cos(self.OMEGA * (x - self.peak))
        total = np.ones(x.shape)
        for amplitude in self._amplitudes:
            total += amplitude * wave
            wave = 2 * wave * wave - 1  # This is the cosine of twice the angle.
        return total

    @cached_property
    def _amplitudes(self) -> Floats:
        amplitudes = 0.5 ** (self.sigma * np.arange(self.OCTAVES))
        return amplitudes / amplitudes.sum()


def _by_rejection(height: Callable[[Floats], Floats], ceiling: float, n: int, rng: Generator) -> Floats:
    """Draw from the law proportional to `height`, which is nowhere above `ceiling`, by rejection sampling."""
    batches = [np.empty(0)]
    found = 0
    while found < n:
        x, level = rng.random((2, BATCH))
        batches.append(x[ceiling * level < height(x)])
        found += len(batches[-1])
    return np.concatenate(batches)[:n]
