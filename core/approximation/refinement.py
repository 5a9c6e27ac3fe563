"""The approximation algorithm of Section 2.2: split the worst cell until every cell's error is below the tolerance.

The paper may split any cell whose error is too large. Taking the worst one first ends in the same partition, and makes
a run with a larger tolerance, or with fewer cells, the beginning of this one.
"""

from collections.abc import Sequence
from heapq import heapify, heappop, heappush
from numbers import Integral, Real

import numpy as np

from core.approximation.cell_fit.best_polynomials import Fitter
from core.approximation.evaluation import Function
from core.approximation.fitted_cells import MAX_BYTES, NONE, FittedCells
from core.approximation.history import Refinement
from core.approximation.levels import FINEST_LEVEL, level_depths
from core.arrays import Floats, Ints, PerAxis
from core.compiled import kernel


def approximate(
    function: Function,
    *,
    degree: PerAxis,
    smoothness: Sequence[float],
    tolerance: float,
    q: float = 2,
    max_level: int | None = None,
    max_cells: int = 10_000,
) -> Refinement:
    """Approximate a function on the unit cube by a polynomial on each cell of a dyadic partition.

    This is the algorithm of Section 2.2 of the paper. It splits the cell that fits worst, until the error on every cell
    is below the tolerance or a limit is reached.

    Parameters
    ----------
    function : callable
        It takes an array of (n, d) points and returns their (n,) values, which must be finite on the whole cube.
    degree : int, or one for each axis
        The degree r of the polynomials, from 0 to 10.
    smoothness : sequence of float
        The smoothness σ along each axis, whose length sets d. Only its ratios matter: an axis that is twice as smooth
        is halved half as often.
    tolerance : float
        The error ε that each cell must get below. A tolerance of 0 refines until a limit is reached.
    q : float
        The errors are measured in the norm of exponent q, from 1 to `math.inf`.
    max_level : int, optional
        Cells of this level are not split. It is the J of Theorem 2, and is 40 by default and at most.
    max_cells : int
        The run stops before a split that would make more cells than this.

    Returns
    -------
    Refinement
        The whole run. Its `result` is the approximant, and `converged` says whether the tolerance was met.

    Examples
    --------
    >>> step = lambda points: points[:, 0] > 0.25
    >>> run = approximate(step, degree=0, smoothness=(1, 3), tolerance=1e-6)
    >>> run.converged, run.result.upper.tolist()
    (True, [[1.0, 1.0], [0.25, 1.0], [0.5, 1.0]])
    """
    depths = level_depths(smoothness)
    fitter = Fitter.checked(function, depths.shape[1], degree, q)
    _check_limits(tolerance, max_level, max_cells)
    finest_level = FINEST_LEVEL if max_level is None else min(max_level, FINEST_LEVEL)
    threshold = max(float(tolerance), np.finfo(float).tiny)  # A cell with no error is never split.

    cells = FittedCells(fitter, depths[: finest_level + 1], threshold)
    step = 0
    room = int(min(max_cells, MAX_BYTES)) - 1  # Memory runs out before that many cells, and the kernel needs an int64.
    while True:
        step, room, waiting = _split_worst_cells(
            cells.priority, cells.child_count, cells.first_child, cells.born_at, cells.split_at, step, room
        )
        if waiting == NONE:
            break
        cells.fit_children(waiting, room)

    history = cells.history(step)
    final_errors = history.error[history.split_at > step]
    return Refinement(bool((final_errors < threshold).all()), history, fitter.q)


def _check_limits(tolerance: float, max_level: int | None, max_cells: int) -> None:
    if not (isinstance(tolerance, Real) and float(tolerance) >= 0):
        raise ValueError(f"tolerance must be a number, zero or more; got {tolerance!r}.")
    if not (max_level is None or (isinstance(max_level, Integral) and max_level >= 0)):
        raise ValueError(f"max_level must be None or an integer, zero or more; got {max_level!r}.")
    if not (isinstance(max_cells, Integral) and max_cells >= 1):
        raise ValueError(f"max_cells must be an integer, one or more; got {max_cells!r}.")


@kernel
def _split_worst_cells(
    priority: Floats, child_count: Ints, first_child: Ints, born_at: Ints, split_at: Ints, step: int, room: int
) -> tuple[int, int, int]:
    """Split the worst cell again and again, for as long as its children have been fitted. The oldest cell wins a tie.

    The arrays are those of `FittedCells`, and `born_at` and `split_at` are updated in place. `step` counts the splits
    so far, and `room` the cells that may still be added. The result is the new values of these two, and the row of the
    cell whose children must be fitted before going on. That row is NONE when the run is over.
    """
    queue = [
        (-priority[row], born_at[row], row)
        for row in range(len(priority))
        if priority[row] > 0 and born_at[row] != NONE and split_at[row] == NONE
    ]
    heapify(queue)
    while queue:
        _, _, worst = heappop(queue)
        added = child_count[worst] - 1
        if added > room:
            break
        if first_child[worst] == NONE:
            return step, room, worst
        step += 1
        room -= added
        split_at[worst] = step
        for child in range(first_child[worst], first_child[worst] + child_count[worst]):
            born_at[child] = step
            if priority[child] > 0:
                heappush(queue, (-priority[child], born_at[child], child))
    return step, room, NONE
