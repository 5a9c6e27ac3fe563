"""The approximation algorithm of Section 2.2: split the worst cell until every error is below the tolerance."""

from collections.abc import Sequence
from heapq import heappop, heappush
from numbers import Integral, Real

import numpy as np

from core.approximation.best import Fitter
from core.approximation.history import History, Refinement
from core.approximation.levels import FINEST_LEVEL, cube, level_depths, subdivide
from core.approximation.sampling import Function
from core.arrays import Floats, Ints, PerAxis
from core.partition import Partition

__all__ = ["Refinement", "approximate"]

MAX_BYTES = 2**29  # of coefficients
LOOK_AHEAD = 16  # cells this many times better than the worst may be measured with it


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
    """Approximate `function` on the unit cube, in the L_q norm, by a polynomial on each cell of a partition.

    `function` maps (n, d) points to (n,) values, where d = len(smoothness). `degree` is r, `smoothness` is sigma,
    `tolerance` is epsilon and `max_level` is Theorem 2's J. A tolerance of 0 refines until a limit is reached.

    >>> step = lambda points: points[:, 0] > 0.25
    >>> run = approximate(step, degree=0, smoothness=(1, 3), tolerance=1e-6)
    >>> run.converged, run.result.upper.tolist()
    (True, [[1.0, 1.0], [0.25, 1.0], [0.5, 1.0]])
    """
    depths = level_depths(smoothness)
    fit = Fitter.checked(function, depths.shape[1], degree, q)
    if not (isinstance(tolerance, Real) and float(tolerance) >= 0):
        raise ValueError(f"tolerance must be a number, zero or more; got {tolerance!r}.")
    if not (max_level is None or (isinstance(max_level, Integral) and max_level >= 0)):
        raise ValueError(f"max_level must be None or an integer, zero or more; got {max_level!r}.")
    if not (isinstance(max_cells, Integral) and max_cells >= 1):
        raise ValueError(f"max_cells must be an integer, one or more; got {max_cells!r}.")
    finest = FINEST_LEVEL if max_level is None else min(max_level, FINEST_LEVEL)
    threshold = max(float(tolerance), np.finfo(float).tiny)  # a cell with no error is never split

    tree = _Tree(fit, depths[: finest + 1], threshold)
    queue = [(-tree.priority[0], 0)] if tree.priority[0] else []  # ties go to the oldest cell
    cells, split, room = [0], [], max_cells - 1  # `cells` holds the row in the tree of every cell so far
    while queue:
        row = cells[queue[0][1]]
        if tree.children[row] - 1 > room:
            break
        if row not in tree.first_child:
            tree.grow(row, room)
        split.append(heappop(queue)[1])
        room -= tree.children[row] - 1
        for child in range(tree.first_child[row], tree.first_child[row] + tree.children[row]):
            if tree.priority[child]:
                heappush(queue, (-tree.priority[child], len(cells)))
            cells.append(child)

    history = tree.history(np.array(cells), np.array(split, np.int64))
    return Refinement(bool((history.error[history.split > len(split)] < threshold).all()), history, fit.q)


class _Tree:
    """Every cell measured so far, one a row. It runs ahead of the splits, so that the function gets large calls."""

    def __init__(self, fit: Fitter, depths: Ints, threshold: float) -> None:
        self.fit, self.depths, self.threshold = fit, depths, threshold
        self.halvings = np.diff(depths, axis=0, append=depths[-1:])
        self.priority: list[float] = []  # the error of a cell that may be split, or else zero
        self.children: list[int] = []
        self.first_child: dict[int, int] = {}
        self.batches: list[tuple[Ints, Ints, Floats, Floats]] = []
        self.bytes = 0
        # The cells that may be split and whose children are not measured yet: row, level, index, error.
        d = depths.shape[1]
        self.frontier = [np.empty(0, int), np.empty(0, int), np.empty((0, d), int), np.empty(0)]
        self._measure(cube(d), np.zeros(1, np.int64))

    def grow(self, worst: int, room: int) -> None:
        """Measure the children of row `worst`, and of the cells likely to be split soon after it."""
        row, level, index, error = self.frontier
        likely = np.flatnonzero(error >= self.priority[worst] / LOOK_AHEAD)
        likely = likely[np.lexsort((row[likely] != worst, -error[likely]))]
        added = (1 << self.halvings[level[likely]].sum(axis=1)) - 1
        # Some of the room will go to the children's own children.
        chosen = likely[(added.cumsum() <= min(room / 2 + 16, len(self.priority) * 3)) | (row[likely] == worst)]
        level = level[chosen]
        children, parent = subdivide(Partition(self.depths[level], index[chosen]), self.halvings[level])
        first = len(self.priority) + parent.searchsorted(np.arange(len(chosen)))
        self.first_child.update(zip(row[chosen].tolist(), first.tolist(), strict=True))
        self.frontier = [np.delete(column, chosen, axis=0) for column in self.frontier]
        self._measure(children, level[parent] + 1)

    def history(self, rows: Ints, split: Ints) -> History:
        """The history of the cells in `rows`, of which those at the positions `split` were split in turn."""
        level, index, error, coefficients = (np.concatenate(c)[rows] for c in zip(*self.batches, strict=True))
        steps = np.arange(1, len(split) + 1)
        born = np.append(0, np.repeat(steps, 1 << self.halvings[level[split]].sum(axis=1)))
        ends = np.full(len(rows), len(split) + 1)
        ends[split] = steps
        coefficients = coefficients.reshape(-1, *(r + 1 for r in self.fit.degree))
        return History(self.depths[level], index, level, error, coefficients, born, ends)

    def _measure(self, cells: Partition, level: Ints) -> None:
        self.bytes += 8 * len(cells) * int(np.prod(np.add(self.fit.degree, 1)))
        if self.bytes > MAX_BYTES:
            raise ValueError(
                f"The polynomials of {len(self.priority) + len(cells):,} cells would take over {MAX_BYTES >> 20} MB. "
                "Lower max_cells or the degree, or raise the tolerance."
            )
        coefficients, error = self.fit(cells)
        splittable = (error >= self.threshold) & (level < len(self.depths) - 1)
        new = len(self.priority) + np.arange(len(cells)), level, cells.index, error
        self.frontier = [np.concatenate([a, b[splittable]]) for a, b in zip(self.frontier, new, strict=True)]
        self.priority += (error * splittable).tolist()
        self.children += (1 << self.halvings.sum(axis=1))[level].tolist()
        self.batches.append((level, cells.index, error, coefficients))
