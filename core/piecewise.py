"""A polynomial on each cell of a dyadic partition: what both algorithms return."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.legendre import legvander
from numpy.typing import ArrayLike

from core.arrays import Floats, Ints, as_points, grid_axes, without_nan
from core.compiled import kernel
from core.indices import all_indices, ranges
from core.lanes import LANES, broadcast, load_masked, store_masked
from core.legendre import BONNET, fill_legendre, pi
from core.partition import Partition


@dataclass(frozen=True, eq=False, repr=False)
class PiecewisePolynomial:
    """A polynomial on each cell of a dyadic partition of the unit cube. It is zero outside the cube.

    Call it for its values, as `f(points)`. `len(f)` is its number of cells.

    Attributes
    ----------
    degrees : ndarray of shape (cells, d)
        The degree of each cell's polynomial along each axis.
    coefficients : ndarray of shape (cells, r₁ + 1, ..., r_d + 1)
        The coefficients on each cell's orthonormal Legendre basis, which is the Φ of Section 3.2 of the paper. They are
        zero past the cell's own degrees.

    Examples
    --------
    >>> from core import approximate
    >>> f = approximate(lambda points: abs(points[:, 0] - 0.5), degree=1, smoothness=[1], tolerance=1e-9).result
    >>> f.lower.tolist(), f.upper.tolist()
    ([[0.0], [0.5]], [[0.5], [1.0]])
    >>> f([0.1, 0.75, 2]).round(6).tolist()
    [0.4, 0.25, 0.0]
    """

    partition: Partition
    degrees: Ints
    coefficients: Floats

    def __len__(self) -> int:
        return len(self.partition)

    def __repr__(self) -> str:
        return f"PiecewisePolynomial(d={self.degrees.shape[1]}, cells={len(self)}, dimension={self.dimension})"

    @property
    def lower(self) -> Floats:
        """The lower corner of each cell, with shape (cells, d)."""
        return self.partition.lower

    @property
    def upper(self) -> Floats:
        """The upper corner of each cell, with shape (cells, d)."""
        return self.partition.upper

    @property
    def dimension(self) -> int:
        """The number of coefficients within the cells' own degrees, which is the dimension of the model."""
        return int((self.degrees + 1).prod(axis=1).sum())

    @property
    def nbytes(self) -> int:
        """About how much memory this holds once it has been evaluated."""
        return 2 * self.coefficients.nbytes + 12 * self.degrees.nbytes

    def __call__(self, points: ArrayLike) -> Floats:
        """The values at some points. A point on the edge between two cells belongs to the lower one.

        Parameters
        ----------
        points : array-like of shape (n, d)
            One point a row. For d = 1, the shape may also be (n,).

        Returns
        -------
        ndarray of shape (n,)
            The value at each point.
        """
        array = without_nan(as_points(points, self.degrees.shape[1]))
        return self.on_cells(self.partition.locate(array), array)

    def on_cells(self, cells: Ints, points: Floats) -> Floats:
        """The polynomial of cells[i] at points[i], whichever side of an edge the point belongs to."""
        values = np.zeros(len(points))
        _at_points(points, cells, self.lower, self.upper, self._plain_coefficients, self._terms, values)
        return values

    def grid(self, *axes: ArrayLike) -> Floats:
        """The values on a product grid, which is much faster than a call at each node.

        Parameters
        ----------
        *axes : array-like
            For each axis, the coordinates at which the values are wanted.

        Returns
        -------
        ndarray with one dimension for each axis
            `grid(x, y)[i, j]` is the value at (x[i], y[j]).
        """
        ticks = grid_axes(axes, self.degrees.shape[1])
        if any((t[1:] < t[:-1]).any() for t in ticks):
            ranks = [np.argsort(np.argsort(t)) for t in ticks]
            return self._sorted_grid([np.sort(t) for t in ticks])[np.ix_(*ranks)]
        return self._sorted_grid(ticks)

    def _sorted_grid(self, ticks: list[Floats]) -> Floats:
        # These have the shape (d, cells). Along each axis, a cell holds the ticks[start:stop], and its polynomial is in
        # the variable t = (x - middle) * stretch.
        start, stop = np.array([self._span(axis, t) for axis, t in enumerate(ticks)]).transpose(1, 0, 2)
        middle = (self.lower + self.upper).T / 2
        stretch = 2 / (self.upper - self.lower).T

        # Fixing one coordinate after another cuts the cells into slices, and at last into segments along the last axis.
        # Each slice has its `cell`, its polynomial in the axes that are left, and the number of its `line` in the grid.
        cell = np.flatnonzero((stop > start).all(axis=0))
        polynomial = self._plain_coefficients[cell].reshape(-1, *self.coefficients.shape[1:])
        line = np.zeros_like(cell)
        for axis in range(len(ticks) - 1):
            old_slice, tick = ranges(start[axis, cell], (stop - start)[axis, cell])
            cell = cell[old_slice]
            line = line[old_slice] * len(ticks[axis]) + tick
            t = (ticks[axis][tick] - middle[axis, cell]) * stretch[axis, cell]
            basis = legvander(t, polynomial.shape[1] - 1)
            polynomial = np.einsum("ik,ik...->i...", basis, polynomial.take(old_slice, axis=0), order="C")

        values = np.zeros([len(t) for t in ticks])
        by_line = values.reshape(math.prod(values.shape[:-1]), len(ticks[-1]))
        along_last_axis = (array[-1, cell] for array in (start, stop, middle, stretch))
        _on_segments(ticks[-1], polynomial, line, *along_last_axis, by_line)
        return values

    def _span(self, axis: int, ticks: Floats) -> tuple[Ints, Ints]:
        """Along this axis, each cell holds the sorted ticks[start:stop]. Only a cell at 0 holds its lower edge."""
        lower = self.lower[:, axis]
        start = np.where(lower == 0, ticks.searchsorted(0.0), ticks.searchsorted(lower, "right"))
        return start, ticks.searchsorted(self.upper[:, axis], "right")

    @cached_property
    def _terms(self) -> Ints:
        """Every k of the basis, one a row."""
        return all_indices(self.coefficients.shape[1:])

    @cached_property
    def _plain_coefficients(self) -> Floats:
        """The (cells, terms) coefficients on the plain products of Q_k, which are Phi before it is normalised."""
        degree = [size - 1 for size in self.coefficients.shape[1:]]
        norms = np.sqrt(pi(degree).ravel() / self.partition.volume[:, None])
        return np.ascontiguousarray(self.coefficients.reshape(len(self), -1) * norms)


@kernel
def _at_points(
    points: Floats, cells: Ints, lower: Floats, upper: Floats, coefficients: Floats, terms: Ints, values: Floats
) -> None:
    """Add the polynomial of cell number cells[i] at points[i] to values[i], unless that number is negative.

    `lower` and `upper` are the cells' corners, `coefficients` their plain coefficients, and `terms` every k.
    """
    d = points.shape[1]
    degree = 0
    for highest in terms[-1]:  # The last term has the highest degree along every axis.
        degree = max(degree, highest)
    t = np.empty(d)
    basis = np.empty((degree + 1, d))
    for i, cell in enumerate(cells):
        if cell < 0:
            continue
        for axis in range(d):
            t[axis] = 2 * (points[i, axis] - lower[cell, axis]) / (upper[cell, axis] - lower[cell, axis]) - 1
        fill_legendre(t, d, degree, basis)
        for k in range(len(terms)):
            term = coefficients[cell, k]
            if term != 0.0:
                for axis in range(d):
                    term *= basis[terms[k, axis], axis]
                values[i] += term


@kernel
def _on_segments(
    ticks: Floats, series: Floats, line: Ints, start: Ints, stop: Ints, middle: Floats, stretch: Floats, values: Floats
) -> None:
    """Set values[line[i], start[i]:stop[i]] to the Legendre series[i] in t = (ticks - middle[i]) * stretch[i]."""
    for i in range(len(series)):
        for j in range(start[i], stop[i], LANES):
            t = (load_masked(ticks, (j,), stop[i] - j) - middle[i]) * stretch[i]
            total = broadcast(0)
            previous = broadcast(0)
            current = broadcast(1)
            for k in range(series.shape[1]):
                total += series[i, k] * current
                previous, current = current, BONNET[k, 0] * t * current - BONNET[k, 1] * previous
            store_masked(values, (line[i], j), total, stop[i] - j)
