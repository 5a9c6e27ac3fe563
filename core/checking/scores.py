"""The paper's estimator against its rivals, by least-squares cross-validation.

The loss of an estimate f at a held-out point Y is ||f||^2 - 2 f(Y). Its mean is the integrated squared error of f, less
a constant that is the same for every f. A likelihood would not do, as the paper's estimate can be negative.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, PerAxis
from core.checking.pixels import Grid, at_points, on_pixels
from core.checking.sample import Sample
from core.checking.stepwise import Stepwise
from core.estimation import (
    Penalty,
    checked_settings,
    cross_validated_kernel_estimate,
    select_from,
    select_squares,
    tabulate,
)

# The usual number for cross-validation.
FOLDS = 5
# Once this many points have been held out, no further fold is begun. More would cost time and add little certainty.
ENOUGH_HELD_OUT = 100_000


@dataclass(frozen=True)
class Score:
    """One estimator's result. For the paper's estimator itself, the last two numbers are 0."""

    name: str
    loss: float  # the mean loss at the held-out points; lower is better, and only differences matter
    excess: float  # the loss less the paper's, which estimates how much more squared error this estimator has
    standard_error: float  # that of the excess

    @property
    def is_clear(self) -> bool:
        """Whether the excess is beyond two standard errors. If it is not, the two estimators are too close to call."""
        return abs(self.excess) > 2 * self.standard_error


@dataclass(frozen=True)
class Scores:
    """The scores judge each method at the size of sample that it was fitted to, and not one particular partition."""

    paper: Score
    rivals: tuple[Score, ...]  # "squares" (only with two axes), "averaged" and "kernel"
    held_out: int  # the number of points that were scored
    fitted: int  # the number of points that each estimate was fitted to


def check_scores(
    sample: Sample, *, max_degree: PerAxis = 3, max_depth: PerAxis | None = None, penalty: Penalty | None = None
) -> Stepwise[Scores]:
    """Cross-validate, with one estimator on one fold in each step. The settings are those of `select`."""
    n, d = sample.points.shape
    fitted = n - n // FOLDS
    estimators = _estimators(*checked_settings(fitted, d, max_degree, max_depth, penalty))
    folds = min(FOLDS, math.ceil(ENOUGH_HELD_OUT / (n / FOLDS)))

    def losses() -> Iterator[Floats]:
        fold_of = np.random.default_rng(0).permutation(n) % FOLDS
        for fold in range(folds):
            training = sample.points[fold_of != fold]
            held_out = sample.points[fold_of == fold]
            for fit in estimators.values():
                picture = on_pixels(fit(training), d)
                yield np.mean(picture**2) - 2 * at_points(picture, held_out)

    def scores(pieces: list[Floats]) -> Scores:
        by_name = {name: np.concatenate(pieces[i :: len(estimators)]) for i, name in enumerate(estimators)}
        paper, *rivals = (_score(name, by_name[name], by_name["paper"]) for name in estimators)
        return Scores(paper, tuple(rivals), len(by_name["paper"]), fitted)

    return Stepwise(folds * len(estimators), losses(), scores)


def _estimators(
    degree: tuple[int, ...], depth: tuple[int, ...], penalty: Penalty
) -> dict[str, Callable[[Floats], Grid]]:
    from core.averaging import average  # It imports scikit-learn, which `anisotropy` should not wait for.

    estimators: dict[str, Callable[[Floats], Grid]] = {
        "paper": lambda points: select_from(tabulate(points, degree, depth), penalty).estimate.grid,
        "squares": lambda points: select_squares(tabulate(points, degree, depth), penalty).estimate.grid,
        "averaged": lambda points: average(points).grid,
        "kernel": lambda points: cross_validated_kernel_estimate(points).grid,
    }
    if len(degree) == 1:
        del estimators["squares"]
    return estimators


def _score(name: str, losses: Floats, losses_of_paper: Floats) -> Score:
    """A paired comparison: the two losses rise and fall together, so their difference is far surer than either."""
    excess = losses - losses_of_paper
    standard_error = excess.std(ddof=1) / np.sqrt(len(excess))
    return Score(name, float(losses.mean()), float(excess.mean()), float(standard_error))
