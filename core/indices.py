"""Lists of indices, which take the place of nested loops."""

from collections.abc import Sequence

import numpy as np

from core.arrays import Ints


def all_indices(shape: Sequence[int]) -> Ints:
    """Every index of an array of this shape, one a row, in C order."""
    return np.indices(shape).reshape(len(shape), -1).T.copy()


def ranges(start: Ints, count: Ints) -> tuple[Ints, Ints]:
    """Every pair (i, j) with start[i] <= j < start[i] + count[i], as the array of the i and the array of the j.

    >>> ranges(np.array([5, 0]), np.array([2, 3]))
    (array([0, 0, 1, 1, 1]), array([5, 6, 0, 1, 2]))
    """
    i = np.arange(len(count)).repeat(count)
    pairs_before = count.cumsum() - count
    return i, np.arange(len(i)) + (start - pairs_before)[i]
