"""Why this partition: the criterion of any cell or partition, taken apart."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.estimation.costs import cost_terms
from core.estimation.moments import Moments
from core.estimation.penalty import Penalty
from core.estimation.rectangles import equal_cells, numbers_of
from core.estimation.search import Search
from core.estimation.selection import project
from core.partition import Partition
from core.piecewise import PiecewisePolynomial


class Bill(NamedTuple):
    """The cost of some cells, which is the sum of their W(K, r_K), item by item."""

    fit: float  # minus the sum of the squared coefficients
    terms: Floats  # the five terms of the penalty, for kappa_1 to kappa_5

    @property
    def penalty(self) -> float:
        return float(self.terms.sum())

    @property
    def total(self) -> float:
        return self.fit + self.penalty


class Tally(NamedTuple):
    """The cost of some cells as the page shows it, or a change in that cost.

    It is n times their criterion, plus a constant that leaves two positive parts. The `misfit` is n times the squared
    distance to the estimate that fits the sample best, which has the finest cells and the highest degrees. The
    `penalty` is n times the paper's. Their sum is called the score.
    """

    misfit: float
    penalty: float

    @property
    def score(self) -> float:
        return self.misfit + self.penalty


class Explanation:
    """Questions about one sample under one penalty. A `cell` is a Partition that holds one rectangle."""

    def __init__(self, moments: Moments, penalty: Penalty) -> None:
        self.moments = moments
        self.penalty = penalty
        self.search = Search(moments, penalty)

    def fit(self, cells: Partition) -> PiecewisePolynomial:
        """The estimate on these cells, each with its best degrees."""
        return project(self.moments, cells, self.search.degrees(self._numbers(cells)))

    def bill(self, cells: Partition) -> Bill:
        """The cost of these cells, each with its best degrees."""
        return self._bill(self._numbers(cells))

    def best_bill(self, rectangles: Partition) -> Bill:
        """The cost of these rectangles when each is partitioned at its best."""
        return self._bill(np.concatenate([self.search.cells(number) for number in self._numbers(rectangles)]))

    def cut_bill(self, cell: Partition, axis: int) -> Bill | None:
        """The least cost of a partition that starts by halving the cell along `axis`, or None if J* forbids that."""
        if cell.depth[0, axis] == self.moments.depth[axis]:
            return None
        return self.best_bill(cell.halved(0, axis))

    def tally(self, cells: Partition) -> Tally:
        """The misfit and the penalty of these cells, each with its best degrees."""
        n = self.moments.n
        bill = self.bill(cells)
        finest_fit = float(self.finest_fits[self._numbers(cells)].sum())
        return Tally(n * max(0.0, bill.fit - finest_fit), n * bill.penalty)

    def misfit(self, estimate: PiecewisePolynomial) -> float:
        """The misfit of a projection estimate on any model within r* and J*."""
        fit = -(estimate.coefficients**2).sum()
        return self.moments.n * max(0.0, fit - self.finest_fits[0])

    def cutting(self, cell: Partition, axis: int) -> Tally | None:
        """The change from the whole cell to its best partition that starts with a cut along `axis`, if there is one."""
        cut = self.cut_bill(cell, axis)
        return None if cut is None else self._change([self.bill(cell)], cut)

    def merging(self, cell: Partition, parent: Partition) -> Tally:
        """The change from the cell and its sibling's best partition to their parent as one cell."""
        # The sibling's index differs in its last bit, along the one axis on which the cell is deeper than the parent.
        sibling = Partition(cell.depth, cell.index ^ (cell.depth - parent.depth))
        return self._change([self.bill(cell), self.best_bill(sibling)], self.bill(parent))

    @cached_property
    def finest_fits(self) -> Floats:
        """For every rectangle, the `fit` of its finest cells with the highest degrees, which is the lowest possible."""
        depth = self.moments.depth
        coefficients = self.moments.mean[:, self._numbers(equal_cells(depth))]
        fits = -(coefficients**2).sum(axis=0).reshape([2**j for j in depth])
        # Along one axis after another, replace the finest intervals by the sums over every dyadic interval.
        for axis, finest_depth in enumerate(depth):
            by_interval = np.moveaxis(fits, axis, 0)
            other_axes = by_interval.shape[1:]
            sums_by_depth = [by_interval.reshape(2**j, -1, *other_axes).sum(axis=1) for j in range(finest_depth + 1)]
            fits = np.moveaxis(np.concatenate(sums_by_depth), 0, axis)
        return fits.ravel()

    def costs(self, cell: Partition) -> Floats:
        """W(K, r) for every r <= r*, with shape r* + 1."""
        terms = cost_terms(self.moments, self.penalty, self._numbers(cell))
        return terms.sum(axis=0).reshape([r + 1 for r in self.moments.degree])

    def count(self, cell: Partition) -> int:
        """The number of points in the cell. Its constant coefficient is their share over the root of its volume."""
        constant = self.moments.mean[0, self._numbers(cell)[0]]
        return round(self.moments.n * constant * np.sqrt(cell.volume[0]))

    def _change(self, before: list[Bill], after: Bill) -> Tally:
        n = self.moments.n
        fit_before = sum(bill.fit for bill in before)
        penalty_before = sum(bill.penalty for bill in before)
        return Tally(n * (after.fit - fit_before), n * (after.penalty - penalty_before))

    def _numbers(self, cells: Partition) -> Ints:
        return numbers_of(cells, self.moments.depth)

    def _bill(self, numbers: Ints) -> Bill:
        for_every_degree = cost_terms(self.moments, self.penalty, numbers)
        for_best_degrees = for_every_degree[:, np.arange(len(numbers)), self.search.degree_number[numbers]]
        terms = for_best_degrees.sum(axis=1)
        return Bill(float(terms[0]), terms[1:])
