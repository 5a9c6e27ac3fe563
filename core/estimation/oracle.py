"""What can be computed when the density s is known: the error of an estimate, the risk of a model, and the best model.

s is replaced by its piecewise cubic interpolant on a fine product mesh, which is cut wherever s jumps or has a kink.
Everything after that is exact, for cells of any size and degree.
"""

from collections.abc import Callable, Sequence

import numpy as np

from core.arrays import MAX_DEGREE, Floats, PerAxis, per_axis
from core.composite_gauss import PANELS, CompositeGauss
from core.densities import Density
from core.estimation import expectations
from core.estimation.moments import Moments, check_memory
from core.estimation.penalty import Penalty
from core.estimation.selection import MAX_DEPTH, MIN_POINTS, select_from
from core.piecewise import PiecewisePolynomial


class Truth:
    """A known density, ready to judge estimates."""

    def __init__(self, density: Density) -> None:
        if density.d not in PANELS:
            raise ValueError(f"Exact errors need a density with at most {max(PANELS)} axes; this one has {density.d}.")
        self._rules = [CompositeGauss(PANELS[density.d], density.knots(axis)) for axis in range(density.d)]
        self._values = density.grid(*(rule.nodes for rule in self._rules))
        self.squared_norm = self._integral(self._values**2)

    @property
    def nbytes(self) -> int:
        return self._values.nbytes + sum(r.edges.nbytes + r.nodes.nbytes + r.weights.nbytes for r in self._rules)

    def error(self, estimate: PiecewisePolynomial) -> float:
        """The integrated squared error of a piecewise polynomial."""
        return sum(self.error_parts(estimate))

    def error_parts(self, estimate: PiecewisePolynomial) -> tuple[float, float]:
        """The two parts of that error, by Pythagoras.

        The first is the error of the best function with the same cells and degrees, which is the squared bias. The
        second is the error in the coefficients, whose expectation is the variance.
        """
        true_coefficients = self._expectations(estimate, 1)
        coefficient_error = float(((estimate.coefficients - true_coefficients) ** 2).sum())
        return self._squared_bias(true_coefficients), coefficient_error

    def error_of(self, grid: Callable[..., Floats]) -> float:
        """The integrated squared error of any estimate, given as its `grid(*axes)`. Those axes are unevenly spaced."""
        return self._integral(self._error_at_nodes(grid) ** 2)

    def bias_share(self, grids: Sequence[Callable[..., Floats]]) -> float:
        """The share of an estimator's risk that is squared bias, from its estimates on two or more independent samples.

        What two independent errors have in common is the bias, so their inner product estimates its square.
        """
        errors = [self._error_at_nodes(grid) for grid in grids]
        sum_of_squares = sum(self._integral(error**2) for error in errors)
        sum_of_products = self._integral(np.sum(errors, axis=0) ** 2) - sum_of_squares
        if not sum_of_squares:
            return 0.0
        return max(0.0, sum_of_products / (len(errors) - 1) / sum_of_squares)

    def risk(self, model: PiecewisePolynomial, n: int) -> tuple[float, float]:
        """Proposition 3: the squared bias and the variance of the projection of n points on these cells and degrees."""
        mean = self._expectations(model, 1)
        square = self._expectations(model, 2)
        variance_of_one_point = max(0.0, float((square - mean**2).sum()))
        return self._squared_bias(mean), variance_of_one_point / _checked(n)

    def oracle(self, n: int, degree: PerAxis, depth: PerAxis) -> PiecewisePolynomial:
        """The model of least risk for n points within r* and J*, with the true coefficients."""
        # Under this penalty, the cost of a model is its risk less the squared norm of s.
        return select_from(self.moments(n, degree, depth), Penalty((n - 1) / n, 0, 0, 0, 0)).estimate

    def moments(self, n: int, degree: PerAxis, depth: PerAxis) -> Moments:
        """The expected table of a sample of n points. Its M1 and M2 are left at zero."""
        d = len(self._rules)
        degrees = per_axis(degree, d, "degree", MAX_DEGREE)
        depths = per_axis(depth, d, "depth", MAX_DEPTH)
        check_memory(degrees, depths)
        mean = expectations.on_every_rectangle(self._rules, self._values, degrees, depths, power=1)
        square = expectations.on_every_rectangle(self._rules, self._values, degrees, depths, power=2)
        return Moments(_checked(n), degrees, depths, mean, square, m1=0.0, m2=0.0)

    def _expectations(self, model: PiecewisePolynomial, power: int) -> Floats:
        return expectations.on_cells_of(self._rules, self._values, model, power)

    def _error_at_nodes(self, grid: Callable[..., Floats]) -> Floats:
        values = grid(*(rule.nodes.copy() for rule in self._rules))
        if np.shape(values) != self._values.shape:
            raise ValueError(f"grid must give one value a node, shape {self._values.shape}; got {np.shape(values)}.")
        return values - self._values

    def _integral(self, values: Floats) -> float:
        """The integral over the cube of a function that is given at the nodes."""
        for rule in self._rules:
            values = np.einsum("i,i...", rule.weights, values)
        return float(values)

    def _squared_bias(self, true_coefficients: Floats) -> float:
        """The squared distance from s to its projection on a model, by Parseval's identity."""
        return max(0.0, self.squared_norm - float((true_coefficients**2).sum()))


def _checked(n: int) -> int:
    if n < MIN_POINTS:
        raise ValueError(f"n must be at least {MIN_POINTS}; got {n!r}.")
    return n
