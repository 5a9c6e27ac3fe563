"""Every cell that a refinement has fitted, including some that it has not reached yet.

Fitting a few cells at a time would be slow, since each call of the function has a fixed cost. So when the refinement
needs the children of one cell, the children of the cells that it is likely to split next are fitted as well. A wrong
guess wastes time, but never changes the result.
"""

from math import prod

import numpy as np

from core.approximation.cell_fit.best_polynomials import Fitter
from core.approximation.history import History
from core.approximation.levels import subdivide, whole_cubes
from core.arrays import Floats, Ints
from core.partition import Partition

# This stands for a row or a step that does not exist yet.
NONE = -1
# The memory that the cells of one run may take, and what one cell takes besides its coefficients.
MAX_BYTES = 2**29
CELL_BYTES = 100
# Fitted errors are right to about this share.
ACCURACY = 0.02
# A cell is likely to be split soon if its error is within this factor of the worst.
LOOK_AHEAD = 16
# This many cells may always be fitted ahead, so that the calls do not become tiny at the end of a run.
FEWEST_AHEAD = 16


class FittedCells:
    """A table with one row a cell. Row 0 is the cube, and the children of a cell are consecutive rows.

    `depths` has a row for each level that is allowed. A cell may be split if its error is at least `threshold`.
    """

    def __init__(self, fitter: Fitter, depths: Ints, threshold: float) -> None:
        d = depths.shape[1]
        self._fitter = fitter
        self._depths = depths
        self._threshold = threshold
        self._halvings = np.diff(depths, axis=0, append=depths[-1:])  # from each level to the next

        self._level = np.empty(0, np.int64)
        self._index = np.empty((0, d), np.int64)
        self._error = np.empty(0)
        self._coefficients: list[Floats] = []
        self.priority = np.empty(0)  # the error of a cell that may be split, and zero for any other
        self.child_count = np.empty(0, np.int64)
        self.first_child = np.empty(0, np.int64)  # its row, or NONE until the children are fitted
        self.born_at = np.empty(0, np.int64)  # the step at which the cell entered the partition, or NONE
        self.split_at = np.empty(0, np.int64)  # the step at which it was split, or NONE

        self._add(whole_cubes(d, 1), level=np.zeros(1, np.int64), parent_error=np.full(1, np.inf))
        self.born_at[0] = 0

    def fit_children(self, worst: int, room: int) -> None:
        """Fit the children of row `worst` and of its likely successors. The partition has `room` for more cells."""
        parents = np.union1d(self._likely_next(worst, room), worst)
        level = self._level[parents]
        children, parent = subdivide(self._boxes(parents), self._halvings[level])
        self.first_child[parents] = len(self._level) + parent.searchsorted(np.arange(len(parents)))
        self._add(children, level[parent] + 1, self._error[parents][parent])

    def history(self, steps: int) -> History:
        """The cells that were in the partition at some time, after a run of so many steps."""
        reached = np.flatnonzero(self.born_at != NONE)
        rows = reached[np.argsort(self.born_at[reached], kind="stable")]
        coefficients = np.concatenate(self._coefficients).take(rows, axis=0)
        return History(
            boxes=self._boxes(rows),
            level=self._level[rows],
            error=self._error[rows],
            coefficients=coefficients.reshape(len(rows), *(r + 1 for r in self._fitter.degree)),
            born_at=self.born_at[rows],
            split_at=np.where(self.split_at == NONE, steps + 1, self.split_at)[rows],
        )

    def _boxes(self, rows: Ints) -> Partition:
        return Partition(self._depths[self._level[rows]], self._index[rows])

    def _likely_next(self, worst: int, room: int) -> Ints:
        """The rows of the worst cells whose children are not fitted yet, as far as there is room for those children."""
        likely = np.flatnonzero((self.first_child == NONE) & (self.priority > self.priority[worst] / LOOK_AHEAD))
        likely = likely[np.argsort(-self.priority[likely])]
        # The cells that are fitted and not yet reached will take some of the room, though perhaps not all of them will
        # be reached. Half of what is left is kept for the children's own children.
        not_reached = (self.born_at == NONE).sum()
        spare_room = max(room - not_reached, room / 8) / 2
        added = (self.child_count[likely] - 1).cumsum()
        return likely[added <= spare_room + FEWEST_AHEAD]

    def _add(self, cells: Partition, level: Ints, parent_error: Floats) -> None:
        """Fit the cells, and give each a row."""
        self._check_memory(len(self._level) + len(cells))
        coefficients, error = self._fitter(cells)
        error = _tied_to_parents(error, parent_error, self._fitter.q)
        may_be_split = (error >= self._threshold) & (level < len(self._depths) - 1)
        unknown = np.full(len(cells), NONE)

        self._level = np.append(self._level, level)
        self._index = np.vstack([self._index, cells.index])
        self._error = np.append(self._error, error)
        self._coefficients.append(coefficients)
        self.priority = np.append(self.priority, error * may_be_split)
        self.child_count = np.append(self.child_count, 2 ** self._halvings[level].sum(axis=1))
        self.first_child = np.append(self.first_child, unknown)
        self.born_at = np.append(self.born_at, unknown)
        self.split_at = np.append(self.split_at, unknown)

    def _check_memory(self, rows: int) -> None:
        terms = prod(r + 1 for r in self._fitter.degree)
        if rows * (8 * terms + CELL_BYTES) > MAX_BYTES:
            raise ValueError(
                f"The polynomials of {rows:,} cells would take over {MAX_BYTES // 2**20} MB. "
                "Lower max_cells or the degree, or raise the tolerance."
            )


def _tied_to_parents(error: Floats, parent_error: Floats, q: float) -> Floats:
    """The errors, with those that differ from the parent's only by inaccuracy made equal to it.

    In truth no cell is worse than its parent, so a slight excess is inaccuracy. A clear excess is left as it is, since
    it shows a feature that the parent's nodes missed. In the sup norm, all the cells along a jump are equally bad, so a
    slight shortfall is a tie too. Unless such ties are exact, the run dives down one branch and neglects the others.
    """
    lowest_tie = (1 - ACCURACY / 2 if q == np.inf else 1) * parent_error
    highest_tie = (1 + ACCURACY) * parent_error
    return np.where((lowest_tie < error) & (error < highest_tie), parent_error, error)
