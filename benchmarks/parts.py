"""What each part of the ensemble buys: `python -m benchmarks.parts`.

Each part is left out in turn, on the held-out densities and tables. Squared errors are geometric means of ratios to the
whole ensemble's, over one sample of each density in two columns. Likelihoods are means over one fold of each table.
"""

import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from unittest.mock import patch

import numpy as np
from scipy.stats import gmean

from benchmarks import densities, real_data
from benchmarks.report import header, row
from core import DyadicDensity
from core.arrays import Floats
from core.averaging import estimate
from core.averaging.aggregation import aggregate
from core.averaging.candidates import parametric
from core.averaging.candidates.candidate import Candidate
from core.averaging.sample import Histogram
from core.estimation.oracle import Truth

SIZES = 1000, 20_000
KINDS = {
    "Normal mixtures": [d for d in densities.HELD_OUT[2] if d.name in densities.NORMAL_MIXTURES],
    "Others": [d for d in densities.HELD_OUT[2] if d.name not in densities.NORMAL_MIXTURES],
    "Shapes": [d for d in densities.HELD_OUT_SHAPES if d.d == 2],
}


@contextmanager
def without(*members: str, boxes: bool = True) -> Iterator[None]:
    """Leave out the members that these functions of `estimate` make, and perhaps the nested boxes."""

    def others(candidates: list[Candidate | None], histogram: Histogram) -> Floats:
        return aggregate([candidate for candidate in candidates if candidate], histogram)

    with ExitStack() as stack:
        stack.enter_context(patch.object(estimate, "aggregate", others))
        for name in members:
            stack.enter_context(patch.object(estimate, name, lambda *_: None))
        if not boxes:
            stack.enter_context(patch.dict(estimate.MOST_BOXES, dict.fromkeys(estimate.MOST_BOXES, 0)))
        yield


VARIANTS = {
    "The normal mixture and the Student law": without("parametric_fit"),
    "The Student law alone": patch.object(parametric, "student_law", lambda *_: None),
    "The kernel estimate": without("kernel_estimate"),
    "The rotated grids": without("rotated_fit"),
    "The nested boxes": without(boxes=False),
    "All dyadic grids and the boxes": without("average_over_shifts", "rotated_fit", boxes=False),
    "All but the upright grid and the boxes": without("parametric_fit", "kernel_estimate", "rotated_fit"),
}


class Trials:
    def __init__(self) -> None:
        truths = {density.name: Truth(density) for kind in KINDS.values() for density in kind}
        self.known = [
            [(truths[density.name], densities.sample_of(density, n, 0)) for density in kind]
            for kind in KINDS.values()
            for n in SIZES
        ]
        self.real = [next(real_data.folds(data)) for data in real_data.REPORTED if len(data.load()) < 10_000]

    def run(self, variant: AbstractContextManager) -> tuple[Floats, float]:
        """The mean squared error for each kind and sample size, and the mean log-likelihood."""
        on_the_square = DyadicDensity(bounds=[(0, 1)] * 2)
        with variant, warnings.catch_warnings(action="ignore"):
            errors = [gmean([truth.error_of(on_the_square.fit(x).grid) for truth, x in kind]) for kind in self.known]
            scores = [real_data.dyadic_scores(train)(test).mean() for train, test in self.real]
        return np.array(errors), float(np.mean(scores))


def main() -> None:
    trials = Trials()
    whole_errors, whole_score = trials.run(without())
    header("Left out", *(f"{kind}, n = {n:,}" for kind in KINDS for n in SIZES), "Real data, change in nats")
    for name, variant in VARIANTS.items():
        errors, score = trials.run(variant)
        row(name, *(f"{ratio:.2f}" for ratio in errors / whole_errors), f"{score - whole_score:+.3f}")


if __name__ == "__main__":
    main()
