"""From rows, which may repeat or carry weights, to independent draws with weights.

Whole weights are counts (frequency weights): a row of weight k is the row k times. Other weights are importance
weights. Either way, a row that occurs k times becomes between 1 and k draws, which share its weight. It is k for rows
that were rounded alike, 1 for plain copies (`repeats`), and k over the design effect in between (`dispersion`).
"""

from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.data.dispersion import cautious_design_effect, design_effect
from core.data.distinct import row_keys, tally
from core.data.mass import effective_size
from core.data.repeats import are_copies, common_factor, draws_behind_copies, large_point_masses, may_repeat

# Past this many, like rows are merged into heavier ones. By then their rounding limits the density, not their number.
MOST_DRAWS = 10**6


class Draws(NamedTuple):
    rows: Floats
    weights: Floats | None  # None where all are equal
    thinned: bool = False  # whether rounded rows were overdispersed, and so gave fewer draws


def as_draws(rows: Floats, weights: Floats | None) -> Draws:
    """`weights` are positive. The result does not depend on the order of the rows, except in its own order."""
    if weights is None or are_counts(weights):
        return _from_counts(rows, weights)
    return _from_importance(rows, weights)


def independent_size(rows: Floats, weights: Floats | None) -> float:
    """How many independent, equally weighted draws the rows are worth. `weights` may hold zeros."""
    draws = as_draws(rows, None) if weights is None else as_draws(rows[weights > 0], weights[weights > 0])
    return len(draws.rows) if draws.weights is None else effective_size(draws.weights)


def cautious_size(rows: Floats, weights: Floats | None) -> float:
    """How many independent draws a test may take the rows for, if their rounding could be hiding copies."""
    if weights is None or are_counts(weights):
        distinct, _, counts = tally(rows, weights)
        size = float(counts.sum())
    else:
        distinct, counts, _ = tally(rows)
        size = effective_size(weights)
    return size / cautious_design_effect(distinct, counts)


def are_counts(weights: Floats) -> bool:
    """Whether the weights are whole numbers. From 2^53 up every float is whole, so that says nothing."""
    return bool(weights.max() < 2**53 and (weights % 1 == 0).all())


def _from_counts(rows: Floats, weights: Floats | None) -> Draws:
    if weights is None and not may_repeat(rows):
        return Draws(rows, None)
    distinct, _, counts = tally(rows, weights)
    # In a frequency table, a factor common to all counts only shows that they are round numbers.
    factor = 1 if len(distinct) == len(rows) else common_factor(counts)
    return _split(distinct, counts, *_independent_draws(distinct, counts, factor))


def _from_importance(rows: Floats, weights: Floats) -> Draws:
    weights = weights / weights.max()
    if not may_repeat(rows):
        return Draws(rows, weights)
    distinct, counts, sums = tally(rows, weights)
    draws, thinned = _independent_draws(distinct, counts, common_factor(counts))
    if (draws < counts).any():
        return _split(distinct, sums, draws, thinned)
    order = np.lexsort([weights, row_keys(rows)])  # which of the like rows is spread where must not hang on their order
    return Draws(rows[order], weights[order])


def _independent_draws(rows: Floats, counts: Floats, factor: int) -> tuple[Floats, bool]:
    """How many draws each of the distinct, sorted rows stands for, in a table that was repeated `factor` times.

    Also says whether a design effect thinned them.
    """
    if are_copies(rows, counts):
        return draws_behind_copies(counts), False
    counts = counts / factor
    ordinary = counts[~large_point_masses(counts)]
    effect = design_effect(rows, np.minimum(counts, ordinary.max()))  # a point mass is no sign of copies
    # Rounding down makes up for the rare rows, which count as a whole draw however large the design effect is.
    return np.maximum(np.floor(counts / effect), 1), effect > 1


def _split(rows: Floats, weights: Floats, draws: Floats, thinned: bool) -> Draws:
    """Share each row's weight equally among its draws."""
    kept_share = min(1, MOST_DRAWS / float(draws.sum()))
    parts = np.ceil(draws * kept_share).astype(np.int64)
    return Draws(rows.repeat(parts, axis=0), (weights / parts).repeat(parts), thinned)
