"""Why a run of the approximation algorithm ends where it does."""

import numpy as np

from core import Refinement

# An error below this share of the first one is rounding.
ROUNDING = 1e-12
# The algorithm's own finest level, when it is given no other.
FINEST_LEVEL = 40


def limit_reached(run: Refinement, max_level: int = FINEST_LEVEL, tolerance: float = 0) -> str:
    """The limit that left an error above the tolerance at the last step, in words; empty if none is left."""
    last = len(run.steps)
    unmet = run.local_errors(last) > max(tolerance, ROUNDING * run.errors[0])
    if not unmet.any():
        return ""
    return "the finest level" if np.all(run.levels(last)[unmet] >= max_level) else "the budget of cells"
