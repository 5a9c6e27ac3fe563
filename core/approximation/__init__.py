"""Adaptive approximation of a known function (Section 2).

Read `refinement` first: it splits the worst cell into the shapes that `levels` allows, and leaves a `history`.
`best` finds a cell's best polynomial: by `quadrature` for q = 2, and else by `least_powers` or `minimax` with `peaks`.
Those see the function through `rule`, `sampling`, `patches` and `residuals`, and multiply by `stacks`.
`smoothness` has the theory's rates, and `functions` the examples.
"""

from core.approximation.functions import FUNCTIONS, KnownFunction
from core.approximation.history import Refinement
from core.approximation.refinement import approximate
from core.approximation.smoothness import (
    degree_suffices,
    estimate_smoothness,
    fitted_slope,
    harmonic_mean,
    linear_errors,
    minimax_rate,
    rate,
    rate_holds,
    seminorm,
    usable_smoothness,
)

__all__ = [
    "FUNCTIONS",
    "KnownFunction",
    "Refinement",
    "approximate",
    "degree_suffices",
    "estimate_smoothness",
    "fitted_slope",
    "harmonic_mean",
    "linear_errors",
    "minimax_rate",
    "rate",
    "rate_holds",
    "seminorm",
    "usable_smoothness",
]
