"""Where the mass of a weighted column lies, so that its frame follows the weights and not the rows."""

import numpy as np

from core.arrays import Floats

# The lightest rows are negligible if together they weigh less than this share of one effective draw.
NEGLIGIBLE = 0.01
# However uneven the weights are, this many rows count, so that there is something to frame.
FEWEST_ROWS = 10
# Weights within this ratio of each other give much the same frame as equal ones, which saves a sort.
ABOUT_EQUAL = 30.0


def are_uneven(weights: Floats) -> bool:
    """Whether the weights differ enough to change the frame."""
    return bool(weights.max() > ABOUT_EQUAL * weights.min())


def effective_size(weights: Floats) -> float:
    """Kish's effective sample size: the number of equally weighted rows that would estimate a mean as well."""
    relative = weights / weights.max()
    return float(relative.sum() ** 2 / (relative**2).sum())


def without_negligible(weights: Floats) -> Floats:
    """The weights, with zero for the negligible ones. Rows of equal weight are kept or left out together."""
    ordered = np.sort(weights)
    one_draw = ordered.sum() / effective_size(ordered)
    negligible = int(ordered.cumsum().searchsorted(NEGLIGIBLE * one_draw))
    lightest_kept = ordered[max(0, min(negligible, len(ordered) - FEWEST_ROWS))]
    return np.where(weights >= lightest_kept, weights, 0)


def resampled(values: Floats, weights: Floats) -> Floats:
    """A sorted, equally weighted sample of the effective size, by systematic resampling."""
    order = np.argsort(values)
    cumulative = weights[order].cumsum()
    size = max(round(effective_size(weights)), FEWEST_ROWS)
    targets = (np.arange(size) + 0.5) / size * cumulative[-1]
    return values[order[cumulative.searchsorted(targets)]]
