"""The best polynomial Q_K(s) on each cell K, and its error (Section 2.2).

    E_r(s, K)_q = the least L_q norm of s - P on K, over the polynomials P of degree at most r_l along each axis l.

The solvers work on each cell as if it were the unit cube, so that their integrals are means. Only the last step here
brings in the cell's volume.
"""

from dataclasses import dataclass
from math import prod
from numbers import Real

import numpy as np

from core.approximation.cell_fit.extrema import with_extrema
from core.approximation.cell_fit.least_powers import least_powers
from core.approximation.cell_fit.least_squares import initial_halvings, least_squares
from core.approximation.cell_fit.minimax import minimax
from core.approximation.cell_fit.quadrature import AxisRule, rule_for
from core.approximation.evaluation import Function
from core.arrays import MAX_DEGREE, Floats, PerAxis, per_axis
from core.partition import Partition

# Cells are fitted in batches that start with about this many nodes, which bounds the memory.
BATCH_NODES = 2**18


@dataclass(frozen=True)
class Fitter:
    """It fits one function, at one degree and in one norm, on any dyadic cells that it is called with."""

    function: Function
    degree: tuple[int, ...]
    q: float
    rule: tuple[AxisRule, ...]

    @classmethod
    def checked(cls, function: Function, d: int, degree: PerAxis, q: float) -> "Fitter":
        """The fitter for a caller's arguments, or a ValueError that names the bad one."""
        if not callable(function):
            raise ValueError(f"function must be callable, from (n, d) points to (n,) values; got {function!r}.")
        if not (isinstance(q, Real) and float(q) >= 1):
            raise ValueError(f"The norm's exponent q must be a number from 1 to math.inf; got {q!r}.")
        degrees = per_axis(degree, d, "degree", MAX_DEGREE)
        return cls(function, degrees, float(q), rule_for(degrees, float(q)))

    def __call__(self, cells: Partition) -> tuple[Floats, Floats]:
        """The (cells, terms) coefficients of Q_K(s) on each cell's orthonormal basis, and the (cells,) errors."""
        fits = [self._fit_rescaled(batch) for batch in self._batches(cells)]
        polynomials = np.hstack([polynomials for polynomials, _ in fits])
        errors = np.hstack([errors for _, errors in fits])
        volume = cells.volume
        return (polynomials * np.sqrt(volume)).T, errors * volume ** (1 / self.q)

    def _batches(self, cells: Partition) -> list[Partition]:
        panels = 2 ** initial_halvings(self.rule, cells.depth).sum(axis=1)
        nodes = panels * prod(len(axis.nodes) for axis in self.rule)
        batch = nodes.cumsum() // BATCH_NODES
        starts = np.flatnonzero(np.diff(batch)) + 1
        return [cells[members] for members in np.split(np.arange(len(cells)), starts)]

    def _fit_rescaled(self, cells: Partition) -> tuple[Floats, Floats]:
        """The (terms, cells) best polynomials and the (cells,) errors, as if each cell were the unit cube."""
        polynomials, errors, sampled, is_rough = least_squares(self.function, self.rule, cells, self.q)
        is_inexact = errors > 0  # An exact fit is the best in every norm.
        if self.q == 2 or not is_inexact.any():
            return polynomials, errors
        if self.q == np.inf and is_rough.any():
            sampled = with_extrema(self.function, cells, sampled, polynomials, is_rough)

        # The solvers fit the least-squares residual, scaled to a size of one, so their tolerances are relative.
        sampled = sampled.only(is_inexact)
        residual = sampled.residual(polynomials.compress(is_inexact, axis=1))
        scale = sampled.largest(np.abs(residual))
        residual /= scale[sampled.panels.cell]
        to_fit = sampled._replace(values=residual)
        start = np.zeros((len(polynomials), len(scale)))
        if self.q == np.inf:
            correction, scaled_errors = minimax(to_fit, start)
        else:
            correction, scaled_errors = least_powers(to_fit, start, self.q)

        polynomials[:, is_inexact] += correction * scale
        errors[is_inexact] = scaled_errors * scale
        return polynomials, errors
