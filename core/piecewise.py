"""A polynomial on each cell of a dyadic partition: what both algorithms return."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats, Ints, as_points, grid_axes, without_nan
from core.compiled import kernel
from core.legendre import fill_legendre, pi
from core.partition import Partition


@dataclass(frozen=True, eq=False, repr=False)
class PiecewisePolynomial:
    """The function sum_K sum_k coefficients[K, k] Phi_{K,k} on the unit cube, and zero outside it.

    `degrees`, `lower` and `upper` have shape (cells, d). `coefficients` has shape
    (cells, r_1 + 1, ..., r_d + 1), with zeros past a cell's own degrees.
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
        return self.partition.lower

    @property
    def upper(self) -> Floats:
        return self.partition.upper

    @property
    def dimension(self) -> int:
        """The number of coefficients, dim S_(m, rho)."""
        return int((self.degrees + 1).prod(axis=1).sum())

    @property
    def nbytes(self) -> int:
        """About how much memory this holds once it has been evaluated."""
        return 2 * self.coefficients.nbytes + 12 * self.degrees.nbytes

    def __call__(self, points: ArrayLike) -> Floats:
        """The values at (n, d) points, with shape (n,)."""
        array = without_nan(as_points(points, self.degrees.shape[1]))
        return self.on_cells(self.partition.locate(array), array)

    def on_cells(self, cells: Ints, points: Floats) -> Floats:
        """The polynomial of cells[i] at points[i], whichever side of an edge the point belongs to."""
        values = np.zeros(len(points))
        _at_points(points, cells, self.lower, self.upper, *self._terms, values)
        return values

    def grid(self, *axes: ArrayLike) -> Floats:
        """The values on a product grid: `grid(x, y)[i, j]` is the value at (x[i], y[j])."""
        d = self.degrees.shape[1]
        ticks = grid_axes(axes, d)
        if any((t[1:] < t[:-1]).any() for t in ticks):
            ranks = [np.argsort(np.argsort(t)) for t in ticks]
            return self.grid(*map(np.sort, ticks))[np.ix_(*ranks)]
        shape = np.array([len(t) for t in ticks])
        padded = np.zeros((d, shape.max()))
        start, stop = np.empty((2, len(self), d), np.int64)
        for a, t in enumerate(ticks):
            padded[a, : len(t)] = t
            lower = self.lower[:, a]
            start[:, a] = np.where(lower == 0, t.searchsorted(0.0), t.searchsorted(lower, "right"))
            stop[:, a] = t.searchsorted(self.upper[:, a], "right")
        values = np.zeros(shape)
        _on_grid(padded, shape, start, stop, self.lower, self.upper, *self._terms, values.reshape(-1))
        return values

    @cached_property
    def _terms(self) -> tuple[Floats, Ints]:
        """(cells, terms) weights of the plain products of Q_k, and the (terms, d) orders k."""
        box = self.coefficients.shape[1:]
        norms = np.sqrt(pi([size - 1 for size in box]).ravel() / self.partition.volume[:, None])
        orders = np.indices(box).reshape(len(box), -1).T.copy()
        return np.ascontiguousarray(self.coefficients.reshape(len(self), -1) * norms), orders


@kernel
def _at_points(
    points: Floats, cells: Ints, lower: Floats, upper: Floats, weights: Floats, orders: Ints, values: Floats
) -> None:
    d, degree = points.shape[1], orders.max()
    t, basis = np.empty(d), np.empty((degree + 1, d))
    for i, cell in enumerate(cells):
        if cell < 0:
            continue
        for a in range(d):
            t[a] = 2 * (points[i, a] - lower[cell, a]) / (upper[cell, a] - lower[cell, a]) - 1
        fill_legendre(t, d, degree, basis)
        for k in range(len(orders)):
            term = weights[cell, k]
            if term != 0.0:
                for a in range(d):
                    term *= basis[orders[k, a], a]
                values[i] += term


@kernel
def _on_grid(
    ticks: Floats,
    shape: Ints,
    start: Ints,
    stop: Ints,
    lower: Floats,
    upper: Floats,
    weights: Floats,
    orders: Ints,
    values: Floats,
) -> None:
    """Cell by cell; along each line of the last axis, the polynomial has one variable."""
    d, last = len(shape), len(shape) - 1
    t, basis = np.empty(ticks.shape[1]), np.empty((d, orders.max() + 1, ticks.shape[1]))
    size, at, line = np.empty(d, np.int64), np.empty(d, np.int64), np.empty(orders[-1, last] + 1)
    for cell in range(len(weights)):
        lines = 1
        for a in range(d):
            size[a] = stop[cell, a] - start[cell, a]
            lines *= size[a] if a < last else min(size[a], 1)
            for i in range(size[a]):
                t[i] = 2 * (ticks[a, start[cell, a] + i] - lower[cell, a]) / (upper[cell, a] - lower[cell, a]) - 1
            fill_legendre(t, size[a], orders[-1, a], basis[a])
        for number in range(lines):
            rest, offset, stride = number, start[cell, last], shape[last]
            for a in range(last - 1, -1, -1):
                at[a], rest = rest % size[a], rest // size[a]
                offset += (start[cell, a] + at[a]) * stride
                stride *= shape[a]
            line[:] = 0.0
            for k in range(len(orders)):
                term = weights[cell, k]
                for a in range(last):
                    term *= basis[a, orders[k, a], at[a]]
                line[orders[k, last]] += term
            out = values[offset : offset + size[last]]
            for k, weight in enumerate(line):
                if weight != 0.0:
                    for i in range(len(out)):
                        out[i] += weight * basis[last, k, i]
