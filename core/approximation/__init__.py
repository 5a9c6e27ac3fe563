"""Adaptive approximation of a known function (Section 2 of the paper). docs/approximation.md describes the method.

Read `refinement` first, which is the algorithm: it splits the worst cell again and again. `levels` says into which
shapes a cell is split, `fitted_cells` is the table that the algorithm works on, and `history` is what it returns.
The package `cell_fit` finds the best polynomial on a cell and its error. It calls the function through `evaluation`.

The rest serves to compare a run with the theory. `rates` has the rates of the theorems, `smoothness` measures how
smooth a function is, and `functions` has examples whose smoothness is known.
"""

from core.approximation.functions import FUNCTIONS, KnownFunction
from core.approximation.history import Refinement
from core.approximation.rates import (
    degree_suffices,
    fitted_slope,
    harmonic_mean,
    minimax_rate,
    rate,
    rate_holds,
    usable_smoothness,
)
from core.approximation.refinement import approximate
from core.approximation.smoothness import estimate_smoothness, linear_errors, seminorm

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
