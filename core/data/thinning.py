"""An equally weighted sample from weighted rows, for the paper's estimator, which knows no weights.

Whole weights are counts, and each row is repeated that often. Other weights are importance weights, and a row is kept
with probability w / max w. That is rejection sampling: from independent rows it gives independent draws of the weighted
law. Resampling would give more points, but their copies would look like fine detail.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats, Ints
from core.data.axes import UnitCube, to_unit_cube
from core.data.checks import as_rows, as_weights, check_weighted_rows
from core.data.draws import are_counts

# Counts that add up to more are thinned at random to about this many points.
MOST_POINTS = 2_000_000


def equally_weighted(weights: Floats) -> Ints:
    """The row of each point of an equally weighted sample, in order. The same weights always give the same rows.

    >>> equally_weighted(np.array([2.0, 0.0, 1.0])).tolist()
    [0, 0, 2]
    """
    if not are_counts(weights):
        return _kept(weights / weights.max())
    counts = weights.astype(np.int64)
    if weights.sum() > MOST_POINTS:
        counts = np.random.default_rng(0).binomial(counts, MOST_POINTS / weights.sum())
    return np.arange(len(weights)).repeat(counts)


def thinned_to_unit_cube(
    data: ArrayLike, weights: ArrayLike, *, bounds: Any = None, scale: Any = None, names: Sequence[str] = ()
) -> UnitCube:
    """As `to_unit_cube`, for weighted rows. The points are those of the rows that `equally_weighted` names."""
    rows = as_rows(data)
    checked = as_weights(weights, len(rows))
    check_weighted_rows(checked)
    sample = equally_weighted(checked)
    if are_counts(checked):
        return to_unit_cube(rows[sample], bounds=bounds, scale=scale, names=names)
    # One heavy row can leave few points, whose frame would cut off much of the mass. So a milder thinning, by the
    # weight of a typical draw, chooses the axes. It keeps every row that the strict one keeps.
    relative = checked / checked.max()
    mildly_thinned = _kept(relative / np.average(relative, weights=relative))
    axes, points = to_unit_cube(rows[mildly_thinned], bounds=bounds, scale=scale, names=names)
    return UnitCube(axes, points[mildly_thinned.searchsorted(sample)])


def _kept(chances: Floats) -> Ints:
    """The rows that are kept, each with its chance. A row kept at some chance is also kept at any higher one."""
    # A user's simulation may well have drawn its rows with a small seed, and must not meet the same numbers here.
    uniforms = np.random.default_rng(list(b"thinning")).random(len(chances))
    return np.flatnonzero(uniforms < chances)
