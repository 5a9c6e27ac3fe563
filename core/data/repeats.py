"""Rows that occur more than once: are they independent draws that were rounded alike, or plainly copies of one draw?

Rounded columns and counts lie on a lattice, and where chance puts two rows on one site, it puts as many on the sites
next to it. Copies, as in a Metropolis chain, a bootstrap or a join, repeat without such neighbours. Copies that do have
neighbours, because they were rounded as well, cannot be told one by one, and `dispersion` estimates their effect.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from core.arrays import Floats, Mask
from core.data.checks import as_rows
from core.data.distinct import middle_rows, tally
from core.data.lattices import site_numbers

HARMLESS_SHARE = 0.02  # if fewer of the rows repeat, they cannot be seen in a density
BY_CHANCE = 10  # so few repeated rows say nothing of the rest
# Among copies, a row ten times as common as the eighth commonest is a point mass. Even a chain that sticks has a
# longest stay of only a few times the eighth longest.
POINT_MASS_RANK = 8
POINT_MASS_HEIGHT = 10
# In a small sample, so is a row that holds this share of all, and is this many times as common as the fourth commonest.
LARGE_SHARE = 0.05
LARGE_HEIGHT = 2.5
FALSE_POINT_MASS = 0.002  # the chance that copies alone make such a row
FEWEST_COPIES = 1.25  # the least mean count that is assumed, since a small sample may show no other copies by chance


def repeated_share(values: ArrayLike) -> float:
    """The share of the rows that are plainly copies of another, and not independent draws.

    >>> rng = np.random.default_rng(0)
    >>> repeated_share(rng.normal(size=(500, 2)).repeat(4, axis=0))
    0.75
    >>> repeated_share(rng.normal(size=(2000, 2)).round(1))
    0.0
    """
    rows = as_rows(values)
    return 1 - len(without_copies(rows)) / len(rows) if may_repeat(rows) else 0.0


def without_copies(rows: Floats) -> Floats:
    """The rows that are left when plain copies are counted once, sorted."""
    distinct, counts, _ = tally(rows)
    draws = draws_behind_copies(counts) if are_copies(distinct, counts) else counts / common_factor(counts)
    return distinct.repeat(draws.astype(np.int64), axis=0)


def may_repeat(rows: Floats) -> bool:
    """A quick look that spares continuous data the tally: rows can only repeat if every column has ties."""
    return all(np.count_nonzero(x[1:] == x[:-1]) > HARMLESS_SHARE * len(rows) for x in map(np.sort, rows.T))


def are_copies(rows: Floats, counts: Floats) -> bool:
    """Whether the distinct, sorted rows repeat far more often than they have neighbours."""
    if np.count_nonzero(counts > 1) <= max(BY_CHANCE, HARMLESS_SHARE * len(counts)):
        return False
    if not _lack_neighbours(rows, counts):
        return False
    # Where precisions are mixed, the common rows have their neighbours on a coarser lattice of their own.
    median_count = np.quantile(counts, 0.5, weights=counts, method="inverted_cdf")
    is_common = counts >= median_count / 3
    too_few_to_tell = int(is_common.sum()) <= 2 * BY_CHANCE
    return too_few_to_tell or _lack_neighbours(rows[is_common], counts[is_common])


def draws_behind_copies(counts: Floats) -> Floats:
    """One draw for each distinct row, except that a point mass holds as many as its count would take elsewhere."""
    is_point_mass = counts > POINT_MASS_HEIGHT * np.partition(counts, -POINT_MASS_RANK)[-POINT_MASS_RANK]
    is_point_mass |= large_point_masses(counts)
    copies_per_draw = counts[~is_point_mass].mean()
    return np.where(is_point_mass, np.ceil(counts / copies_per_draw), 1.0)


def large_point_masses(counts: Floats) -> Mask:
    """Mark up to three rows that are far too common to be copies, whose numbers have at most a geometric tail."""
    if len(counts) < POINT_MASS_RANK:
        return np.zeros(len(counts), bool)
    fourth = np.partition(counts, -4)[-4]
    stands_out = (counts > LARGE_HEIGHT * fourth) & (counts >= LARGE_SHARE * counts.sum())
    mean = max(counts[~stands_out].mean(), FEWEST_COPIES)
    # P(count >= k) = (1 - 1 / mean)^(k - 1) for each row.
    least = 1 + np.log(FALSE_POINT_MASS / len(counts)) / np.log1p(-1 / mean)
    return stands_out & (counts > least)


def common_factor(counts: Floats) -> int:
    """How many times a rounded table was repeated as a whole. Equal counts are a designed experiment, and give 1."""
    factor = int(np.gcd.reduce(counts.astype(np.int64)))
    return factor if len(counts) > BY_CHANCE and counts.max() > factor else 1


def _lack_neighbours(rows: Floats, counts: Floats) -> bool:
    """Independent draws give at most one repeated row for each pair of neighbours. Are there over twice as many?"""
    middle = middle_rows(len(rows))
    sites = KDTree(np.column_stack([site_numbers(column) for column in rows[middle].T]))
    neighbouring_pairs = (sites.count_neighbors(sites, 1, p=np.inf) - sites.n) / 2
    return bool(np.count_nonzero(counts[middle] > 1) > 2 * neighbouring_pairs + BY_CHANCE)
