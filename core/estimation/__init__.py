"""The paper's density estimator (Section 3), and the means to judge it.

Read `selection` first, and then its steps: `rectangles` numbers the candidates, `moments` tabulates the sample on them
(by a `plan`, in the steps `strips`, `summing`, `merging` and `recording`), `penalty` and `costs` price each one, and
`search` finds the best partition.
The rest asks questions of a selection: `explanation` and `replay` (why this one), `penalty_scale` (how much),
`oracle` (its true error) and two yardsticks, `kernel_estimate` and `squares`.
"""

from core.estimation.explanation import Explanation, Tally
from core.estimation.kernel_estimate import best_kernel_estimate, cross_validated_kernel_estimate
from core.estimation.moments import Moments, memory_needed, tabulate
from core.estimation.oracle import Truth
from core.estimation.penalty import Penalty, default_penalty
from core.estimation.penalty_scale import (
    PENALTY_SCALES,
    PenaltyPath,
    Validation,
    cross_validate,
    dimension_jump,
    penalty_path,
)
from core.estimation.rectangles import equal_cells, theorem_depth
from core.estimation.replay import Replay
from core.estimation.selection import MIN_POINTS, Selection, checked_settings, project, select, select_from
from core.estimation.squares import select_squares

__all__ = [
    "MIN_POINTS",
    "PENALTY_SCALES",
    "Explanation",
    "Moments",
    "Penalty",
    "PenaltyPath",
    "Replay",
    "Selection",
    "Tally",
    "Truth",
    "Validation",
    "best_kernel_estimate",
    "checked_settings",
    "cross_validate",
    "cross_validated_kernel_estimate",
    "default_penalty",
    "dimension_jump",
    "equal_cells",
    "memory_needed",
    "penalty_path",
    "project",
    "select",
    "select_from",
    "select_squares",
    "tabulate",
    "theorem_depth",
]
