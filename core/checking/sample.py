"""The points as the checks need them: independent, and in an order that does not depend on the caller's.

Every check compares parts of the sample. A row that was copied (by a bootstrap, a join, a chain that stood still) would
vouch for itself, and a rounded column would pass for fine stripes.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats, as_points, check_in_cube
from core.data import reflected, rounding_step, without_copies

# With fewer rows, a half or a fold would hold too few points to select on or to score.
FEWEST_ROWS = 20


@dataclass(frozen=True, eq=False)
class Sample:
    """(n, d) points in the unit cube. `notes` are sentences for the user, on how they differ from the rows given."""

    points: Floats
    notes: tuple[str, ...]

    @property
    def nbytes(self) -> int:
        return self.points.nbytes


def independent_sample(points: ArrayLike) -> Sample:
    """Count copies of a row once, and spread a rounded column over its step. For one or two axes."""
    rows = as_points(points)
    n, d = rows.shape
    if d > 2:
        raise ValueError(f"The checks take points with one or two axes, one row a point; got shape {rows.shape}.")
    check_in_cube(rows)
    draws = without_copies(rows) if n else rows
    # The draws come sorted, so equal rows are neighbours.
    differs_from_previous = (draws[1:] != draws[:-1]).any(axis=1)
    distinct = np.concatenate([draws[:1], draws[1:][differs_from_previous]])
    if len(distinct) < FEWEST_ROWS:
        raise ValueError(f"A check needs at least {FEWEST_ROWS} different points; got {len(distinct)}.")

    # With two axes, rounding shows even among the distinct rows. It is sought there, so that copies cannot pass for it.
    steps = [rounding_step(column) for column in (distinct if d > 1 else draws).T]
    # Independent rows can agree in every column only if every column is rounded.
    rows = draws if all(steps) else distinct
    notes = [f"Rows that repeat were counted once, which leaves {len(rows):,} of {n:,}."] if len(rows) < n else []
    rng = np.random.default_rng(0)
    for axis in np.flatnonzero(steps):
        jitter = steps[axis] * (rng.random(len(rows)) - 0.5)
        rows[:, axis] = reflected(rows[:, axis] + jitter, 0, 1)
        notes.append(f"Axis {axis} is rounded to {steps[axis]:.3g}, so its values were spread over that step.")
    return Sample(rows, tuple(notes))
