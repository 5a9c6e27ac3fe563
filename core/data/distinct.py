"""The distinct rows of a table, their counts and their ranks, none of which depend on the order of the rows."""

from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints

MOST_COMPARED = 8000  # so many distinct rows are enough to judge how all of them repeat
CACHED_VALUES = 2**16  # a binary search is faster than a sort while the distinct values fit in the processor's cache


class Distinct(NamedTuple):
    rows: Floats  # sorted
    counts: Floats
    weights: Floats  # the sum over the row's occurrences


def tally(rows: Floats, weights: Floats | None = None) -> Distinct:
    """The distinct rows, as `np.unique(rows, axis=0)` would find them far more slowly, with counts and weights."""
    codes = _codes(rows[:, 0] if rows.shape[1] == 1 else row_keys(rows))
    counts = np.bincount(codes).astype(float)
    example = np.empty(len(counts), np.int64)
    example[codes] = np.arange(len(rows))
    sums = counts if weights is None else np.bincount(codes, weights).astype(float)
    return Distinct(rows[example], counts, sums)


def middle_rows(n: int) -> slice:
    """As many of n sorted rows as are worth comparing. They are successive, so that neighbours stay together."""
    first = max(0, (n - MOST_COMPARED) // 2)
    return slice(first, first + MOST_COMPARED)


def row_ranks(rows: Floats) -> Ints:
    """Each row's place when the rows are sorted. Equal rows take successive places."""
    ranks = np.empty(len(rows), np.int64)
    ranks[np.argsort(row_keys(rows))] = np.arange(len(rows))
    return ranks


def row_keys(rows: Floats | Ints) -> Ints:
    """Whole numbers that are equal for equal rows, and sort the rows in an order that their values alone decide."""
    keys: Ints = np.zeros(len(rows), np.int64)
    for column in rows.T:
        codes = _codes(column)
        distinct = int(codes.max()) + 1
        if distinct == len(rows):
            return codes
        if int(keys.max()) * distinct > 2**62:  # the next key would overflow
            keys = _codes(keys)
        keys = keys * distinct + codes
    return keys


def _codes(values: Floats | Ints) -> Ints:
    """Each value's place among the distinct values."""
    ordered = np.sort(values)
    distinct = ordered[np.append(True, ordered[1:] != ordered[:-1])]
    if len(distinct) < CACHED_VALUES:
        return distinct.searchsorted(values)
    return np.unique(values, return_inverse=True)[1]
