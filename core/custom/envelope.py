"""Exact sampling, by rejection under a step function."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from core.arrays import Floats
from core.custom.checked import CheckedFunction, FunctionError, place

# Points are proposed this many at a time, which hides Python's cost and stays in the cache.
BATCH = 2**14
# Each restart at least doubles a ceiling, so more than these mean peaks that are far too narrow.
MAX_RESTARTS = 20


@dataclass(frozen=True, eq=False)
class Envelope:
    """Boxes that tile the cube, with corners of shape (boxes, d), and a ceiling for the function on each."""

    lower: Floats
    upper: Floats
    ceilings: Floats

    @property
    def volumes(self) -> Floats:
        return (self.upper - self.lower).prod(axis=1)

    def sample(self, function: CheckedFunction, n: int, rng: Generator) -> Floats:
        """n points from the law proportional to the function.

        The ceilings of a formula are bounds. Those of another function are estimates, so where a value proves one
        wrong it is raised, and the sample starts again.
        """
        ceilings = self.ceilings.copy()
        volumes = self.volumes
        for _ in range(MAX_RESTARTS):
            cumulative = np.cumsum(ceilings * volumes)
            batches = [np.empty((0, function.d))]
            found = 0
            while found < n:
                # Sorted numbers are found faster, and the points are shuffled at the end.
                boxes = cumulative.searchsorted(cumulative[-1] * np.sort(rng.random(BATCH)), "right")
                lower = self.lower.take(boxes, axis=0)
                points = lower + (self.upper.take(boxes, axis=0) - lower) * rng.random(lower.shape)
                values = function(points)
                above = values > ceilings[boxes]
                if above.any():
                    ceilings[boxes[above]] = 2 * values[above]
                    break
                batches.append(points[ceilings[boxes] * rng.random(BATCH) < values])
                found += len(batches[-1])
            else:
                return np.concatenate(batches).take(rng.permutation(found)[:n], axis=0)
        raise FunctionError(f"The function has peaks too narrow to sample, as near {place(points[above][0])}.")
