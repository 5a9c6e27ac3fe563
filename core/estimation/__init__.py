"""The paper's density estimator (Section 3), and the means to judge it. docs/method.md explains the idea.

Read `selection` first, and then the modules of its steps:

1. `rectangles` and `degrees` number the cells and the polynomials that may be chosen.
2. `moments` is the table of the sample's coefficients on all of them. The package `tabulation` computes it fast.
3. `penalty` and `costs` give each rectangle its best degrees and its cost.
4. `search` finds the partition whose cells cost least.

The other modules ask questions about a selection. `explanation` says why a cell was cut or left whole, and `replay`
goes through the search one rectangle at a time. `penalty_scale` chooses the size of the penalty from the data. `oracle`
measures errors against a known density. `kernel_estimate` and `squares` are two estimators to compare with.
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
