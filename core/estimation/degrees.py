"""The degrees that a cell may have: every r with 0 <= r_l <= r*_l along each axis l. The paper calls them Lambda(r*).

They are numbered in C order, as the rows of the table are. So for r* = (1, 2), the degrees (1, 0) have the number 3.
"""

from functools import cache

import numpy as np

from core.arrays import Ints, Mask
from core.indices import all_indices


@cache
def degrees_up_to(max_degree: tuple[int, ...]) -> Ints:
    """Every r <= r*, one a row, in the order of their numbers."""
    return all_indices([r + 1 for r in max_degree])


@cache
def dimensions(max_degree: tuple[int, ...]) -> Ints:
    """For each r <= r*, the number of coefficients of a polynomial with those degrees."""
    return (degrees_up_to(max_degree) + 1).prod(axis=1, dtype=np.int32)


def kept_terms(max_degree: tuple[int, ...]) -> Mask:
    """Entry [k, r] says whether a polynomial with the degrees numbered r has the term numbered k."""
    degrees = degrees_up_to(max_degree)
    return (degrees[:, None] <= degrees).all(axis=2)


@cache
def cumulative_sum_steps(max_degree: tuple[int, ...]) -> Ints:
    """Pairs of numbers (r, s). Doing x[r] += x[s] for each in turn leaves in x[r] the sum of all x[k] with k <= r.

    This is a cumulative sum along each axis in turn, so s is r with one degree less along that axis.
    """
    numbers = np.arange(len(degrees_up_to(max_degree))).reshape([r + 1 for r in max_degree])
    steps = []
    for axis in range(len(max_degree)):
        all_but_first = np.delete(numbers, 0, axis).ravel()
        all_but_last = np.delete(numbers, -1, axis).ravel()
        steps.append(np.column_stack([all_but_first, all_but_last]))
    return np.concatenate(steps)
