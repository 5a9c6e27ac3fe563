"""The error of some estimators, over sample sizes and repetitions."""

from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar

import numpy as np

from core import PiecewisePolynomial
from core.arrays import Floats
from core.compiled import on_one_core
from core.estimation import project
from explorer.caching import Cache, cache_for
from explorer.stages.estimators import Averaged, Estimator, Kernel, error_of
from explorer.stages.fitting import Family, Fit, moments_of, oracle_of
from explorer.stages.origins import Origin, Simulated

# Ten samples at each of six sizes show a slope clearly, and are few enough to watch.
REPETITIONS = 10
SIZES = 6
RIVALS = ("paper", "histogram", "oracle", "kernel", "averaged")


@dataclass(frozen=True)
class OnOracle:
    """The projection of the sample on the oracle's model."""

    title: ClassVar[str] = "Oracle model"
    family: Family

    @property
    def origin(self) -> Origin:
        return self.family.origin

    def estimate(self) -> PiecewisePolynomial:
        oracle = oracle_of(self.family)
        return project(moments_of(self.family), oracle.partition, oracle.degrees)


class Experiment:
    """A Monte Carlo experiment, which starts with all the errors that the cache remembers.

    `errors[repetition, size, rival]` is NaN until it is measured. The paper's estimator is always the first rival.
    """

    def __init__(self, fit: Fit, origin: Simulated, rivals: list[str]) -> None:
        self._fit = fit
        self._origin = origin
        self._cache = cache_for(origin)
        self.names = list(dict.fromkeys(["paper", *rivals]))
        self.sizes = [int(float(f"{n:.2g}")) for n in np.geomspace(100, max(origin.n, 1000), SIZES)]
        self.errors = np.full((REPETITIONS, SIZES, len(self.names)), np.nan)
        for repetition, size in np.ndindex(REPETITIONS, SIZES):
            rivals_here = self._rivals(repetition, size)
            self.errors[repetition, size] = [self._cache.peek(rival, np.nan) for rival in rivals_here]

    def missing(self) -> list[list[int]]:
        return np.argwhere(np.isnan(self.errors).any(axis=2)).tolist()

    def spans(self) -> dict[str, Floats]:
        """For each rival, its least, mean and greatest error at each size so far; NaN where it has none."""
        errors = np.ma.masked_invalid(self.errors).T
        spans = np.ma.stack([errors.min(axis=2), errors.mean(axis=2), errors.max(axis=2)], axis=1).filled(np.nan)
        return dict(zip(self.names, spans, strict=True))

    @on_one_core()
    def run(self, repetition: int, size: int) -> None:
        """Measure each rival on one sample. The fits go to a scratch cache, so that only their errors are kept."""
        scratch = Cache()
        pairs = zip(self._rivals(repetition, size), self._rivals(repetition, size, scratch), strict=True)
        self.errors[repetition, size] = [self._cache.get(rival, partial(error_of, twin)) for rival, twin in pairs]
        scratch.clear()

    def _rivals(self, repetition: int, size: int, scratch: Cache | None = None) -> list[Estimator]:
        # No two values of the page's seed share a sample.
        seed = self._origin.seed * REPETITIONS + repetition
        origin = replace(self._origin, n=self.sizes[size], seed=seed, scratch=scratch)
        family = replace(self._fit.family, origin=origin)
        histograms = replace(family, degree=(0,) * len(family.degree))
        paper = self._fit.within(family)
        histogram = self._fit.within(histograms)
        everyone: list[Estimator] = [paper, histogram, OnOracle(family), Kernel(origin), Averaged(origin)]
        return [everyone[RIVALS.index(name)] for name in self.names]
