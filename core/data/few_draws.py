"""Warnings that the rows were read as far fewer independent draws than the user is likely to think."""

import math
from collections.abc import Callable

import numpy as np

from core.arrays import Floats
from core.data.distinct import tally
from core.data.draws import MOST_DRAWS, Draws, are_counts
from core.data.lattices import evenly_spaced
from core.data.mass import effective_size

# An effective sample size is tiny if it is under this and under the root of the number of rows. The second condition
# spares small samples, whose ordinary weights leave a third of the rows or more.
TINY = 30
FULL_TABLE = 0.5  # independent draws that filled this share of a lattice would have hit some site twice
VISIBLE_CHANGE = 0.04  # the share of the mass that smoothing must move for a warning to be worth its while
# A well-tuned chain has a smaller design effect than this. A larger one may as well come from true jumps in the counts.
LARGE_DESIGN_EFFECT = 8


def few_draws_warnings(
    rows: Floats, weights: Floats | None, draws: Draws, pdf: Callable[[Floats], Floats]
) -> tuple[str, ...]:
    """What to tell the user whose rows and positive weights became `draws`, and gave the fitted density `pdf`."""
    about_weights = () if weights is None else _about_weights(rows, weights, draws, pdf)
    return about_weights or _about_overdispersion(rows, weights, draws)


def _about_overdispersion(rows: Floats, weights: Floats | None, draws: Draws) -> tuple[str, ...]:
    observations = weights.sum() if weights is not None and are_counts(weights) else len(rows)
    size = len(draws.rows)
    if not draws.thinned or size >= min(observations / LARGE_DESIGN_EFFECT, MOST_DRAWS):
        return ()
    return (
        "The counts of neighbouring rounded values are too uneven for independent draws, as in a chain that repeats "
        f"its states. So the {observations:,.0f} observations were read as only {size:,} independent draws, and the "
        "density is smoother than their counts. If they are independent and the unevenness is real, add uniform noise "
        "as wide as the rounding step to each observation before fitting.",
    )


def _about_weights(rows: Floats, weights: Floats, draws: Draws, pdf: Callable[[Floats], Floats]) -> tuple[str, ...]:
    size = len(draws.rows) if draws.weights is None else effective_size(draws.weights)
    are_percentages = are_counts(weights) and abs(weights.sum() - 100) <= 2  # each may have been rounded
    if (are_percentages or not are_counts(weights)) and _mass_moved(rows, weights, pdf) > VISIBLE_CHANGE:
        kind = "add up to about 100, like percentages" if are_percentages else "look like shares of a table"
        return (
            f"The weights {kind}, and were read as only {size:.0f} independent draws, so the density is smoother "
            "than the table. If they stand for n observations, pass the counts np.round(n * w / w.sum()) as "
            "sample_weight. If they are exact, take n = 1_000_000.",
        )
    if size < min(TINY, math.sqrt(len(rows))):
        return (
            f"The weights rest on so few of the {len(rows):,} rows that the effective sample size is {size:.1f}, so "
            "the density is little more than a guess. Pass more rows from where the weights are large. If the weights "
            "are counts of observations, pass them as whole numbers.",
        )
    return ()


def _mass_moved(rows: Floats, weights: Floats, pdf: Callable[[Floats], Floats]) -> float:
    """The total variation between a table's shares and the density's, or 0 if the rows are not the cells of a table."""
    volumes = np.ones(len(rows))
    cells = 1
    for column in rows.T:
        levels = np.unique(column)
        cells *= len(levels)
        if len(rows) < FULL_TABLE * cells or not evenly_spaced(levels):
            return 0.0
        volumes *= (np.gradient(levels) / np.ptp(levels))[levels.searchsorted(column)]
    if cells < len(rows) or len(tally(rows).rows) < len(rows):
        return 0.0
    given = weights / weights.max()
    fitted = pdf(rows) * volumes
    return float(np.abs(given / given.sum() - fitted / fitted.sum()).sum() / 2)
