"""What a refinement leaves behind: every cell that it ever held, so that any step can be shown again."""

from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.partition import Partition
from core.piecewise import PiecewisePolynomial

# One Step and its numbers take about this much memory.
STEP_BYTES = 500


class Step(NamedTuple):
    """One split: the cell that was split, its error E_r(s, K)_q, and how many cells replaced it."""

    lower: tuple[float, ...]
    upper: tuple[float, ...]
    level: int
    error: float
    children: int


class History(NamedTuple):
    """One row a cell, oldest first. A cell is in the partition at the steps with born_at <= step < split_at."""

    boxes: Partition
    level: Ints
    error: Floats
    coefficients: Floats
    born_at: Ints
    split_at: Ints  # one past the last step for a cell that was never split


@dataclass(frozen=True, eq=False, repr=False)
class Refinement:
    """A run of `approximate`, from which the approximant at any step can be read without a new run.

    Step 0 is the whole cube as one cell, and `steps[k]` is the split that leads from step k to step k + 1.

    Attributes
    ----------
    converged : bool
        Whether every cell's error is below the tolerance. It is false if a limit stopped the run short of that.

    Examples
    --------
    >>> from core import approximate
    >>> run = approximate(lambda points: points[:, 0] ** 2, degree=1, smoothness=[1], tolerance=1e-3)
    >>> run.cell_counts.tolist()
    [1, 2, 3, 4, 5, 6, 7, 8]
    >>> len(run.at(run.step_for(0.01)))
    4
    """

    converged: bool
    _history: History
    _q: float

    def __repr__(self) -> str:
        return f"Refinement(cells={self.cell_counts[-1]}, error={self.error:.3g}, converged={self.converged})"

    @cached_property
    def result(self) -> PiecewisePolynomial:
        """The approximant at the last step, which is the paper's A(s, ε)."""
        return self.at(self._last_step)

    @property
    def error(self) -> float:
        """The distance from the function to `result`, in the norm of the run."""
        return float(self.errors[-1])

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        """The splits, each with the `lower`, `upper`, `level` and `error` of its cell, and a count of `children`."""
        rows = self._rows_by_split
        boxes = self._history.boxes[rows]
        lowers = map(tuple, boxes.lower.tolist())
        uppers = map(tuple, boxes.upper.tolist())
        levels = self._history.level[rows].tolist()
        errors = self._history.error[rows].tolist()
        children = (np.diff(self.cell_counts) + 1).tolist()
        return tuple(map(Step, lowers, uppers, levels, errors, children))

    @cached_property
    def cell_counts(self) -> Ints:
        """The number of cells at each step, from 0 to len(steps)."""
        born_so_far = np.bincount(self._history.born_at).cumsum()
        split_so_far = np.arange(self._last_step + 1)
        return born_so_far - split_so_far

    @cached_property
    def errors(self) -> Floats:
        """The error over the whole cube at each step, from 0 to len(steps)."""
        history = self._history
        if self._q == np.inf:
            return _totals_by_step(np.maximum, history.error, history.born_at, history.split_at)
        # The q-th powers of the cells' errors add up. They are kept as logarithms, since a large q would underflow.
        with np.errstate(divide="ignore"):
            log_powers = self._q * np.log(history.error)
        return np.exp(_totals_by_step(np.logaddexp, log_powers, history.born_at, history.split_at) / self._q)

    def at(self, step: int) -> PiecewisePolynomial:
        """The approximant at one step of the run.

        Parameters
        ----------
        step : int
            The number of splits made, from 0 to len(steps).

        Returns
        -------
        PiecewisePolynomial
            The best polynomial on each cell of that step's partition.
        """
        rows = self._rows_at(step)
        coefficients = self._history.coefficients.take(rows, axis=0)
        degree = np.array(coefficients.shape[1:]) - 1
        return PiecewisePolynomial(self._history.boxes[rows], np.tile(degree, (len(rows), 1)), coefficients)

    def local_errors(self, step: int) -> Floats:
        """The error on each cell of `at(step)`."""
        return self._history.error[self._rows_at(step)]

    def levels(self, step: int) -> Ints:
        """The level of each cell of `at(step)`."""
        return self._history.level[self._rows_at(step)]

    def step_for(self, tolerance: float) -> int:
        """The step at which a run with another tolerance would stop.

        Parameters
        ----------
        tolerance : float
            The other run's tolerance.

        Returns
        -------
        int
            A step to pass to `at`. It is the last step if the other run would go further than this one.
        """
        needless = np.flatnonzero(self._history.error[self._rows_by_split] < tolerance)
        return int(needless[0]) if len(needless) else self._last_step

    @property
    def nbytes(self) -> int:
        """About how much memory this holds once `result` and `steps` have been read."""
        boxes, *columns = self._history
        history_bytes = sum(column.nbytes for column in (boxes.depth, boxes.index, *columns))
        return 2 * history_bytes + STEP_BYTES * self._last_step

    @property
    def _last_step(self) -> int:
        return int(self._history.born_at[-1])

    @cached_property
    def _rows_by_split(self) -> Ints:
        """The rows of the cells that were split, in the order of their splits."""
        return np.argsort(self._history.split_at)[: self._last_step]

    def _rows_at(self, step: int) -> Ints:
        last = self._last_step
        if not (isinstance(step, Integral) and 0 <= step <= last):
            raise ValueError(f"step must be an integer from 0 to {last}, the number of splits; got {step!r}.")
        return np.flatnonzero((self._history.born_at <= step) & (step < self._history.split_at))


def _totals_by_step(add: np.ufunc, values: Floats, start: Ints, stop: Ints) -> Floats:
    """For each step, the total under `add` of the values with start <= step < stop. An empty total is -infinity.

    A running total would have to subtract the large early errors, and would keep only their rounding. So this uses a
    segment tree, in which nothing is subtracted. Each range of steps is cut into aligned spans of 1, 2, 4, ... steps,
    and each pass of the loop deals with the spans of one length.
    """
    span_of_step = np.arange(stop.max())
    totals = np.full(len(span_of_step), -np.inf)
    while len(values):
        # A range takes a span of this length at an end where that span's sibling lies outside the range.
        span_totals = np.full(span_of_step[-1] + 1, -np.inf)
        takes_first = start % 2 == 1
        takes_last = stop % 2 == 1
        add.at(span_totals, start[takes_first], values[takes_first])
        add.at(span_totals, stop[takes_last] - 1, values[takes_last])
        totals = add(totals, span_totals[span_of_step])

        # What is left of each range is counted in spans of twice the length.
        span_of_step = span_of_step // 2
        start = (start + 1) // 2
        stop = stop // 2
        is_left = start < stop
        values = values[is_left]
        start = start[is_left]
        stop = stop[is_left]
    return totals
