"""The hat functions of one axis: each is 1 at its own knot, 0 at the others, and straight in between.

The first and the last may go on outwards as a tail, (1 + distance / scale)^-3, up to a given reach.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import sparse

from core.arrays import Floats, Ints


class Tail(NamedTuple):
    """A function of the distance from the end knot, where it is 1. With the power 3, it has a finite mean."""

    scale: float = 1.0
    reach: float = 0.0  # 0 at a hard edge; may be infinite

    def height(self, distance: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return (distance <= self.reach) * (1 + distance / self.scale) ** -3

    def mass(self, distance: float = np.inf) -> float:
        """The integral from the end knot out to `distance`."""
        return self.scale / 2 * (1 - (1 + min(max(distance, 0.0), self.reach) / self.scale) ** -2)

    def distance_leaving(self, share: Floats) -> Floats:
        """The distance beyond which this share of the tail lies."""
        at_reach = (1 + self.reach / self.scale) ** -2
        return self.scale * ((at_reach + share * (1 - at_reach)) ** -0.5 - 1)


NO_TAIL = Tail()


@dataclass(frozen=True, eq=False)
class Hats:
    """One hat for each of the `knots`, which increase within [0, 1]."""

    knots: Floats
    below: Tail = NO_TAIL
    above: Tail = NO_TAIL

    @cached_property
    def masses(self) -> Floats:
        """The whole integral of each hat."""
        return self.integrals(-np.inf, np.inf)

    def covers(self, u: Floats | float) -> NDArray[np.bool_]:
        """Whether some hat may be above zero at each u."""
        return (self.knots[0] - self.below.reach <= u) & (u <= self.knots[-1] + self.above.reach)

    def at(self, u: Floats) -> tuple[Ints, Floats]:
        """For each u, the first of the two hats that may be above zero there, and the (2, n) values of both."""
        start, stop = self.knots[[0, -1]]
        inside = u.clip(start, stop)
        first = (self.knots.searchsorted(inside, "right") - 1).clip(0, len(self.knots) - 2)
        share = (inside - self.knots[first]) / np.diff(self.knots)[first]
        values = np.array([1 - share, share])
        values[0, u < start] = self.below.height(start - u[u < start])
        values[1, u > stop] = self.above.height(u[u > stop] - stop)
        return first, values

    def matrix(self, u: Floats) -> sparse.csr_array:
        """Entry (i, j) is hat j at u[i]."""
        first, values = self.at(u)
        columns = first[:, None] + [0, 1]
        row_starts = 2 * np.arange(len(u) + 1)
        return sparse.csr_array((values.T.ravel(), columns.ravel(), row_starts), shape=(len(u), len(self.knots)))

    def integrals(self, low: float, high: float) -> Floats:
        """The integral of each hat from low to high."""
        gaps = np.diff(self.knots)
        # Within each gap between knots, the integral runs from the share `start` of the gap to the share `stop`.
        start, stop = (((u - self.knots[:-1]) / gaps).clip(0, 1) for u in (low, high))
        rising = gaps * (stop**2 - start**2) / 2
        falling = gaps * ((1 - start) ** 2 - (1 - stop) ** 2) / 2
        below = self.below.mass(self.knots[0] - low) - self.below.mass(self.knots[0] - high)
        above = self.above.mass(high - self.knots[-1]) - self.above.mass(low - self.knots[-1])
        return np.append(below, rising) + np.append(falling, above)

    def sample(self, hats: Ints, rng: Generator) -> Floats:
        """One draw from each of the given hats, taken as a density."""
        gaps = np.diff(self.knots)
        # First choose the side of the knot. Either side is a triangle, or else a tail, and is drawn from by inversion.
        left_mass = np.append(self.below.mass(), gaps / 2)[hats]
        left = rng.random(len(hats)) * self.masses[hats] < left_mass
        share = rng.random(len(hats))
        reach = np.where(left, -np.append(0, gaps)[hats], np.append(gaps, 0)[hats])
        u = self.knots[hats] + reach * (1 - np.sqrt(share))
        below = left & (hats == 0)
        above = ~left & (hats == len(gaps))
        u[below] = self.knots[0] - self.below.distance_leaving(1 - share[below])
        u[above] = self.knots[-1] + self.above.distance_leaving(1 - share[above])
        return u
