"""Random halves of a sample. A bootstrap would not do: its repeated points look like detail, and fool the penalty."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from core.arrays import Floats

# With this many halves, a share among them moves in steps of 2.5%, and a standard error rests on 20 pairs.
HALVES = 40


def random_halves(points: Floats, rng: Generator) -> Iterator[tuple[Floats, slice]]:
    """HALVES halves of the points, in pairs that share no point.

    Every other pair has its axes reversed, because a tie in the search goes to the first axis. So each half comes with
    the slice that was applied to its axes. Applying that slice again restores their order.
    """
    for pair in range(HALVES // 2):
        axes = slice(None, None, -1 if pair % 2 else 1)
        in_first = rng.permutation(len(points)) < len(points) // 2
        for members in in_first, ~in_first:
            yield np.ascontiguousarray(points.compress(members, axis=0)[:, axes]), axes
