"""The rectangles D^sigma of Section 2.2, which are the cells that a refinement may use.

At level j, axis l has been halved floor(j min(sigma) / sigma_l) times. So the roughest axis is halved at every level,
and an axis that is twice as smooth at every second one.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from core.arrays import Floats, Ints, as_floats
from core.indices import ranges
from core.partition import Partition

# A cell of a finer level holds too few distinct floats for its error to be measured.
FINEST_LEVEL = 40


def as_smoothness(smoothness: Sequence[float]) -> Floats:
    """A caller's sigma as an array, or a ValueError."""
    sigma = as_floats(smoothness, "smoothness")
    if sigma.ndim != 1 or len(sigma) == 0 or not (np.isfinite(sigma) & (sigma > 0)).all():
        raise ValueError(f"smoothness must be one positive finite number an axis, such as (1, 2); got {smoothness!r}.")
    return sigma


def level_depths(smoothness: Sequence[float]) -> Ints:
    """Row j says how often each axis has been halved at level j, for every level up to FINEST_LEVEL.

    >>> level_depths((0.3, 0.9))[:4].tolist()
    [[0, 0], [1, 0], [2, 0], [3, 1]]
    """
    sigma = as_smoothness(smoothness)
    # The ratios are taken as exact fractions. In floating point, 3 * 0.3 / 0.9 falls just short of 1.
    ratios = [Fraction(ratio).limit_denominator(10**6) for ratio in sigma.min() / sigma]
    return np.array([[j * r.numerator // r.denominator for r in ratios] for j in range(FINEST_LEVEL + 1)])


def whole_cubes(d: int, copies: int) -> Partition:
    """So many copies of the unit cube, each as one box."""
    return Partition(np.zeros((copies, d), np.int64), np.zeros((copies, d), np.int64))


def subdivide(boxes: Partition, halvings: Ints) -> tuple[Partition, Ints]:
    """Halve box i along each axis l, halvings[i, l] times over.

    The result is the pieces, box by box, and the number of the box that each piece came from.

    >>> pieces, parent = subdivide(whole_cubes(2, 2), np.array([[1, 0], [0, 1]]))
    >>> pieces.lower.tolist(), parent.tolist()
    ([[0.0, 0.0], [0.5, 0.0], [0.0, 0.0], [0.0, 0.5]], [0, 0, 1, 1])
    """
    total_halvings = halvings.sum(axis=1)
    parent, rank = ranges(np.zeros_like(total_halvings), 1 << total_halvings)
    # A piece's rank among its siblings, written in binary, has one bit for each halving, with those of the first axis
    # first. The bits of an axis are the piece's position along that axis.
    bits = halvings.take(parent, axis=0)
    later_bits = (total_halvings[:, None] - halvings.cumsum(axis=1)).take(parent, axis=0)
    position = (rank[:, None] >> later_bits) & ((1 << bits) - 1)
    whole = boxes[parent]
    return Partition(whole.depth + bits, (whole.index << bits) + position), parent
