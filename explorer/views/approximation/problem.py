"""A run of the approximation algorithm. It goes on to a budget of cells, so that any tolerance is a seek."""

from dataclasses import dataclass

import numpy as np

from core import Refinement, approximate
from core.approximation import FUNCTIONS, KnownFunction, usable_smoothness
from core.arrays import Floats
from explorer.caching import Stage
from explorer.settings import Settings
from explorer.stages import formulas
from explorer.stages.stopping import ROUNDING
from explorer.stages.surfaces import CENTRES

# A run stops here, where the slope of its error is plain and the Player is still fluent.
MAX_CELLS = 2000
# A formula has no degrees of its own, so it starts with these.
FORMULA_DEGREE = (2, 2)


@dataclass(frozen=True)
class Target:
    """The recipe for the function to approximate: the name of one of the gallery, or else a formula."""

    name: str
    formula: str = ""

    @staticmethod
    def of(s: Settings) -> "Target":
        return Target(s.function, formulas.text_of(s.formula, "function") if s.function == "formula" else "")

    def known(self) -> KnownFunction:
        return formulas.function_of(self.formula) if self.formula else FUNCTIONS[self.name]


@dataclass(frozen=True)
class Problem:
    """The arguments of `approximate`."""

    target: Target
    degree: tuple[int, ...]
    smoothness: tuple[float, ...]
    q: float
    max_level: int

    @staticmethod
    def of(s: Settings) -> "Problem":
        # A formula takes a while to check, so it is not asked for its degrees and smoothness.
        known = FUNCTIONS.get(s.function)
        own_degree = known.degree if known else FORMULA_DEGREE
        degree = tuple(own if r is None else r for r, own in zip((s.r1, s.r2), own_degree, strict=True))
        sigma = usable_smoothness(known.smoothness if known else None, degree)
        return Problem(Target.of(s), degree, (s.s1 or sigma[0], s.s2 or sigma[1]), s.q, s.level)


@dataclass(frozen=True)
class Progress:
    """How far into its run the page is."""

    problem: Problem
    splits: int | None
    tolerance: float | None

    @staticmethod
    def of(s: Settings) -> "Progress":
        return Progress(Problem.of(s), s.splits, s.tol if s.splits is None else None)


@Stage
def refinement_of(problem: Problem) -> Refinement:
    return approximate(
        problem.target.known().function,
        degree=problem.degree,
        smoothness=problem.smoothness,
        q=problem.q,
        tolerance=0,
        max_level=problem.max_level,
        max_cells=MAX_CELLS,
    )


def step_of(progress: Progress) -> int:
    """The Player's step if it was moved last, else the tolerance's, else one with about a hundred cells."""
    run = refinement_of(progress.problem)
    if progress.splits is not None:
        return min(progress.splits, len(run.steps))
    if progress.tolerance is not None:
        return run.step_for(progress.tolerance)
    return min(int(run.cell_counts.searchsorted(100)), len(run.steps))


@Stage
def function_grid(target: Target, x: tuple[float, ...], y: tuple[float, ...]) -> Floats:
    """The function at all pairs of these places, which are tuples so that they can be a key of the cache."""
    points = np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1)
    return target.known().function(points.reshape(-1, 2)).reshape(points.shape[:2])


def function_range(target: Target) -> tuple[float, float]:
    """The ends of its colour scale, which must differ even for a constant."""
    values = function_grid(target, tuple(CENTRES), tuple(CENTRES))
    low = float(values.min())
    high = float(values.max())
    margin = (abs(high) or 1) if high - low <= ROUNDING * abs(high) else 0
    return low - margin, high + margin
