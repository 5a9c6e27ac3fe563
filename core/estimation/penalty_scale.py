"""How much penalty: the selections along a grid of scales, and two ways to choose a scale from the data alone.

A scale multiplies all five constants of a penalty.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.estimation.degrees import kept_terms
from core.estimation.moments import Moments, tabulate
from core.estimation.penalty import Penalty
from core.estimation.search import Search
from core.estimation.selection import select_from
from core.piecewise import PiecewisePolynomial

# The scales run from 1/32, at which the default penalty keeps nearly every coefficient, to 8, at which it keeps few.
STEPS_PER_OCTAVE = 5
PENALTY_SCALES = 2.0 ** (np.arange(-5 * STEPS_PER_OCTAVE, 3 * STEPS_PER_OCTAVE + 1) / STEPS_PER_OCTAVE)
# The usual number for cross-validation.
FOLDS = 5
# The dimension does not fall all at once, so its fall is measured from this many steps before a scale to as many after.
JUMP_HALF_WIDTH = 2
# The chosen scale lies this many steps past the jump, which is a factor of 2.6. The textbook's factor of 2 often
# overfits here, since so many models share each dimension.
STEPS_PAST_JUMP = 7


class PenaltyPath(NamedTuple):
    """The selected model at each of PENALTY_SCALES."""

    dimension: Ints
    cells: Ints
    error: Floats  # NaN without a way to measure it


class Jump(NamedTuple):
    at: float  # the scale at which the dimension collapses
    scale: float  # the scale to use


class Validation(NamedTuple):
    score: Floats  # at each of PENALTY_SCALES, an estimate of the squared error less the density's squared norm
    scale: float  # the scale of least score


def penalty_path(
    moments: Moments, penalty: Penalty, error: Callable[[PiecewisePolynomial], float] = lambda _: np.nan
) -> PenaltyPath:
    """Select with `penalty` times each of PENALTY_SCALES. The estimates can be huge, so only their `error` is kept."""
    dimensions, cells, errors = [], [], []
    for scale in PENALTY_SCALES:
        estimate = select_from(moments, penalty.scaled(scale)).estimate
        dimensions.append(estimate.dimension)
        cells.append(len(estimate))
        errors.append(error(estimate))
    return PenaltyPath(np.array(dimensions), np.array(cells), np.array(errors))


def dimension_jump(path: PenaltyPath) -> Jump:
    """Choose a scale by the slope heuristics of Birgé and Massart.

    Too small a penalty keeps nearly every coefficient. At some scale the dimension collapses, and a good penalty is a
    fixed multiple of that one. There is no clear jump if J* and r* are too low to overfit.
    """
    # The offset keeps a fall from 10 to 1, where the signal is lost, from passing for the jump.
    log_dimension = np.log(path.dimension + np.sqrt(path.dimension.max()))
    falls = log_dimension[: -2 * JUMP_HALF_WIDTH] - log_dimension[2 * JUMP_HALF_WIDTH :]
    jump = JUMP_HALF_WIDTH + int(np.argmax(falls))
    chosen = min(jump + STEPS_PAST_JUMP, len(PENALTY_SCALES) - 1)
    return Jump(float(PENALTY_SCALES[jump]), float(PENALTY_SCALES[chosen]))


def cross_validate(points: Floats, moments: Moments, penalty: Penalty) -> Validation:
    """Choose a scale by least-squares cross-validation. `moments` is the table of all the points.

    An estimate f is scored by the mean of ||f||^2 - 2 f(Y) over the points Y that it has not seen.
    """
    n = moments.n
    if np.shape(points) != (n, len(moments.degree)):
        raise ValueError(f"points must be the {n} that were tabulated, one a row; got shape {np.shape(points)}.")
    score = np.zeros(len(PENALTY_SCALES))
    for held_out in np.array_split(np.random.default_rng(0).permutation(n), min(FOLDS, n)):
        training = _table_without(moments, points.take(held_out, axis=0))
        for i, scale in enumerate(PENALTY_SCALES):
            squared_norm, mean_over_all = _norm_and_mean(training, moments, penalty.scaled(scale))
            # The mean of a projection estimate over its own points is its squared norm, so f is never evaluated.
            sum_over_held_out = n * mean_over_all - training.n * squared_norm
            score[i] += (len(held_out) * squared_norm - 2 * sum_over_held_out) / n
    # Neighbouring scales often select the same model, so the middle one of the best is taken.
    best = np.flatnonzero(score == score.min())
    return Validation(score, float(PENALTY_SCALES[best[len(best) // 2]]))


def _norm_and_mean(training: Moments, whole: Moments, penalty: Penalty) -> tuple[float, float]:
    """For the estimate f that is selected from the `training` table: ||f||^2, and its mean over the `whole` sample."""
    search = Search(training, penalty)
    cells = np.sort(search.cells())  # The tables are read faster in order.
    is_kept = kept_terms(training.degree).take(search.degree_number[cells], axis=1)
    coefficients = training.mean.take(cells, axis=1) * is_kept
    squared_norm = (coefficients**2).sum()
    mean_over_whole = (coefficients * whole.mean.take(cells, axis=1)).sum()
    return float(squared_norm), float(mean_over_whole)


def _table_without(moments: Moments, held_out: Floats) -> Moments:
    """The table of the other points. It keeps the whole sample's M1 and M2, so that a scale means the same in both."""
    table = tabulate(held_out, moments.degree, moments.depth)
    others = moments.n - len(held_out)
    # The others' mean is whole - (held out - whole) * len(held_out) / others. It is made in place, to save memory.
    for part, whole in (table.mean, moments.mean), (table.square, moments.square):
        part -= whole
        part *= -len(held_out) / others
        part += whole
    return replace(moments, n=others, mean=table.mean, square=table.square)
