"""Moving the dyadic grid against the data.

A round bell that is centred on a dyadic line of one axis, and off those of the other, gets oblong cells from every
sample. Only a grid that moves can tell this from a direction of the density. A shift would cut the square open or leave
part of it out, so each axis is bent instead, keeping its ends: u = x / (x + c (1 - x)) divides the odds of x by c.
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from core.arrays import Floats

# With log c up to this size, the middle cut moves by up to 0.15, and the end cells nearly double or halve in size.
MAX_LOG_C = 0.6


@dataclass(frozen=True, eq=False)
class Warp:
    """A map of the cube onto itself, with one `c` an axis."""

    c: Floats

    def __call__(self, x: Floats) -> Floats:
        return x / (x + self.c * (1 - x))

    def inverse(self, u: Floats) -> Floats:
        return Warp(1 / self.c)(u)

    def jacobian(self, x: Floats) -> Floats:
        """The map's Jacobian at each point. With these as weights for the moved points, a flat density stays flat."""
        return (self.c / (x + self.c * (1 - x)) ** 2).prod(axis=1)


def random_warp(d: int, rng: Generator) -> Warp:
    return Warp(np.exp(rng.uniform(-MAX_LOG_C, MAX_LOG_C, d)))
