"""Cells divided into panels, and the change of basis between a cell's polynomials and those of its panels.

A *panel* is a dyadic box within a cell, on which the quadrature rule is applied once. Each cell is rescaled to the unit
cube here, so integrals are means. A polynomial is one column of a stack (see `stacks`), which holds its coefficients on
the products of phi_k.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from core.approximation.cell_fit.quadrature import orthonormal_legendre
from core.approximation.cell_fit.stacks import multiply_along, multiply_along_all, sum_by_group
from core.arrays import Floats, Ints, Mask
from core.legendre import gauss
from core.partition import Partition


@dataclass(frozen=True, eq=False)
class Panels:
    """The panels of several cells, in any order."""

    boxes: Partition  # each panel, in the coordinates of its cell
    cell: Ints  # the number of each panel's cell
    cell_count: int
    degree: tuple[int, ...]

    def only(self, is_kept: Mask) -> tuple["Panels", Ints]:
        """The panels of the cells that are kept, and their old positions. The kept cells are numbered anew from 0."""
        positions = np.flatnonzero(is_kept[self.cell])
        new_number = is_kept.cumsum() - 1
        panels = Panels(self.boxes[positions], new_number[self.cell[positions]], int(is_kept.sum()), self.degree)
        return panels, positions

    @cached_property
    def share(self) -> Floats:
        """The share of its cell that each panel covers."""
        return self.boxes.volume

    def total(self, values: Floats | Mask) -> Floats:
        """For each cell, the sum of the values of its panels."""
        return np.bincount(self.cell, values, self.cell_count).astype(float, copy=False)

    def mean(self, values: Floats) -> Floats:
        """For each cell, the mean of a quantity, from its mean on each panel."""
        return self.total(values * self.share)

    def largest(self, values: Floats) -> Floats:
        """For each cell, the largest of the values of its panels, which must not be negative."""
        out = np.zeros(self.cell_count)
        np.maximum.at(out, self.cell, values)
        return out

    def restrict(self, polynomials: Floats) -> Floats:
        """Each cell's polynomial, written in the basis of each of its panels."""
        return multiply_along_all(self._cell_to_panel, polynomials.take(self.cell, axis=1))

    def project(self, moments: Floats) -> Floats:
        """A function's moments up to degree r on each cell, from those on each panel.

        A moment is the mean of the function times a basis polynomial. The basis is orthonormal, so the moments are also
        the coefficients of the least-squares polynomial.
        """
        return self._combine(self._panel_to_cell, moments)

    def project_to_double_degree(self, moments: Floats) -> Floats:
        """As `project`, for the moments up to degree 2 r."""
        return self._combine(self._panel_to_cell_at_double_degree, moments)

    def _combine(self, matrices: list[Floats], moments: Floats) -> Floats:
        return sum_by_group(self.cell, multiply_along_all(matrices, moments * self.share), self.cell_count)

    @cached_property
    def _panel_to_cell(self) -> list[Floats]:
        return self._changes_of_basis(self.degree)

    @cached_property
    def _panel_to_cell_at_double_degree(self) -> list[Floats]:
        return self._changes_of_basis([2 * r for r in self.degree])

    @cached_property
    def _cell_to_panel(self) -> list[Floats]:
        return [np.ascontiguousarray(matrix.swapaxes(0, 1)) for matrix in self._panel_to_cell]

    def _changes_of_basis(self, degree: Sequence[int]) -> list[Floats]:
        """For each axis, entry [k, j, panel] is the coefficient of the panel's phi_j in the cell's phi_k."""
        matrices = []
        for axis, r in enumerate(degree):
            nodes, to_coefficients = _interpolation(r)
            in_cell = (self.boxes.index[:, axis] + nodes[:, None]) / 2 ** self.boxes.depth[:, axis]
            values = orthonormal_legendre(in_cell.ravel(), r).reshape(-1, len(self.cell))
            coefficients = multiply_along(to_coefficients, values, r + 1)
            matrices.append(coefficients.reshape(r + 1, r + 1, -1))
        return matrices


@cache
def _interpolation(degree: int) -> tuple[Floats, Floats]:
    """degree + 1 nodes in [0, 1], and the matrix that turns a polynomial's values there into its coefficients."""
    nodes, _ = gauss(degree + 1)
    return nodes, np.ascontiguousarray(np.linalg.inv(orthonormal_legendre(nodes, degree).T))
