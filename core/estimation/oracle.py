"""What can be computed when the density s is known: the error of an estimate, the risk of a model, the best model.

s is replaced by its piecewise cubic interpolant on a fine product mesh that is cut at its knots. Everything after
that is exact, for cells of any size and degree.
"""

from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np
import scipy

from core.arrays import MAX_DEGREE, Floats, Ints, PerAxis, per_axis
from core.compiled import kernel
from core.composite_gauss import PANELS, Bands, CompositeGauss
from core.densities import Density
from core.estimation.costs import degrees_up_to
from core.estimation.moments import Moments, check_memory
from core.estimation.penalty import Penalty
from core.estimation.rectangles import cells_of, count
from core.estimation.selection import MAX_DEPTH, MIN_POINTS, select_from
from core.indices import ranges
from core.piecewise import PiecewisePolynomial


class Truth:
    """A known density, ready to judge estimates."""

    def __init__(self, density: Density) -> None:
        if density.d not in PANELS:
            raise ValueError(f"Exact errors need a density with at most {max(PANELS)} axes; this one has {density.d}.")
        self._rules = [CompositeGauss(PANELS[density.d], density.knots(a)) for a in range(density.d)]
        self._values = density.grid(*(rule.nodes for rule in self._rules))
        self.squared_norm = self._integral(self._values**2)

    @property
    def nbytes(self) -> int:
        return self._values.nbytes + sum(r.edges.nbytes + r.nodes.nbytes + r.weights.nbytes for r in self._rules)

    def error(self, estimate: PiecewisePolynomial) -> float:
        """The integrated squared error."""
        return sum(self.error_parts(estimate))

    def error_parts(self, estimate: PiecewisePolynomial) -> tuple[float, float]:
        """The error of the model's best function, which is bias, and that of the coefficients, which is variance."""
        mean = self._expectations(estimate, 1)
        return self._bias(mean), float(((estimate.coefficients - mean) ** 2).sum())

    def error_of(self, grid: Callable[..., Floats]) -> float:
        """The integrated squared error of any estimate, given as `grid(*axes) -> values`. The axes are not uniform."""
        values = grid(*(rule.nodes.copy() for rule in self._rules))
        if np.shape(values) != self._values.shape:
            raise ValueError(f"grid must give one value a node, shape {self._values.shape}; got {np.shape(values)}.")
        return self._integral((values - self._values) ** 2)

    def bias_share(self, grids: Sequence[Callable[..., Floats]]) -> float:
        """The share of an estimator's risk that is squared bias, from its estimates on two or more independent samples.

        What two independent errors have in common is the bias, so their product estimates its square.
        """
        errors = [grid(*(rule.nodes.copy() for rule in self._rules)) - self._values for grid in grids]
        own = sum(self._integral(error**2) for error in errors)
        common = (self._integral(np.sum(errors, axis=0) ** 2) - own) / (len(errors) - 1)
        return max(0.0, common / own) if own else 0.0

    def risk(self, model: PiecewisePolynomial, n: int) -> tuple[float, float]:
        """Proposition 3: the squared bias and the variance of the projection of n points on these cells and degrees."""
        mean, square = self._expectations(model, 1), self._expectations(model, 2)
        return self._bias(mean), max(0.0, float((square - mean**2).sum())) / _checked(n)

    def oracle(self, n: int, degree: PerAxis, depth: PerAxis) -> PiecewisePolynomial:
        """The model of least risk for n points within r* and J*, with the true coefficients."""
        # Under this penalty, the cost of a model is its risk less the squared norm of s.
        return select_from(self.moments(n, degree, depth), Penalty((n - 1) / n, 0, 0, 0, 0)).estimate

    def moments(self, n: int, degree: PerAxis, depth: PerAxis) -> Moments:
        """The expected table of a sample. M1 and M2 are left at zero."""
        d = len(self._rules)
        degrees, depths = per_axis(degree, d, "degree", MAX_DEGREE), per_axis(depth, d, "depth", MAX_DEPTH)
        check_memory(degrees, depths)
        mean, square = (self._table(degrees, depths, power) for power in (1, 2))
        return Moments(_checked(n), degrees, depths, mean, square, 0.0, 0.0)

    def _integral(self, values: Floats) -> float:
        return float(reduce(lambda total, rule: np.einsum("i,i...", rule.weights, total), self._rules, values))

    def _bias(self, mean: Floats) -> float:
        return max(0.0, self.squared_norm - float((mean**2).sum()))

    def _table(self, degree: tuple[int, ...], depth: tuple[int, ...], power: int) -> Floats:
        """E[Phi_{K,k}^power] on every rectangle, integrating one axis after another."""
        table = self._values
        for rule, r, j in zip(self._rules, degree, depth, strict=True):
            sides = cells_of(np.arange(count((j,))), (j,))
            weights, start, first = rule.against(sides.lower[:, 0], sides.upper[:, 0], r, power)
            _, nodes = ranges(first, np.diff(start))
            matrices = [scipy.sparse.csr_array((row, nodes, start)) for row in weights]
            table = (scipy.sparse.vstack(matrices) @ table.reshape(len(rule.nodes), -1)).T
        table = table.reshape([size for r, j in zip(degree, depth, strict=True) for size in (r + 1, count((j,)))])
        table = table.transpose(*range(0, table.ndim, 2), *range(1, table.ndim, 2))
        return np.ascontiguousarray(table.reshape(-1, count(depth)))

    def _expectations(self, model: PiecewisePolynomial, power: int) -> Floats:
        """E[Phi_{K,k}^power] on the model's cells, laid out like its coefficients."""
        if model.degrees.shape[1] != len(self._rules):
            raise ValueError(f"The estimate has {model.degrees.shape[1]} axes and the density {len(self._rules)}.")
        degree = tuple(size - 1 for size in model.coefficients.shape[1:])
        sides, bands = np.empty(model.degrees.shape, np.int64), []
        for a, rule in enumerate(self._rules):
            nodes = 2 ** model.partition.depth[:, a] + model.partition.index[:, a]
            _, examples, sides[:, a] = np.unique(nodes, return_index=True, return_inverse=True)
            bands.append(rule.against(model.lower[examples, a], model.upper[examples, a], degree[a], power))
        out = np.zeros(model.coefficients.shape)
        mesh = self._values.reshape(-1), np.array(self._values.shape)
        degrees = np.ascontiguousarray(model.degrees, np.int64)
        _on_cells(*mesh, tuple(bands), sides, degrees, degrees_up_to(degree), out.reshape(len(out), -1))
        return out


def _checked(n: int) -> int:
    if n < MIN_POINTS:
        raise ValueError(f"n must be at least {MIN_POINTS}; got {n!r}.")
    return n


@kernel
def _on_cells(
    values: Floats, shape: Ints, bands: Sequence[Bands], sides: Ints, degrees: Ints, orders: Ints, out: Floats
) -> None:
    """A cell's lines of nodes along the last axis are added up with the other axes' weights, and then integrated."""
    last, width = len(shape) - 1, orders[-1, -1] + 1
    start, first, size, at = np.empty((4, len(shape)), np.int64)
    total = np.empty(shape[last])
    for cell in range(len(out)):
        lines = 1
        for a in range(last + 1):
            start[a], first[a] = bands[a].start[sides[cell, a]], bands[a].first[sides[cell, a]]
            size[a] = bands[a].start[sides[cell, a] + 1] - start[a]
            lines *= size[a] if a < last else 1
        for k in range(0, len(orders), width):
            kept = True
            for a in range(last):
                kept &= orders[k, a] <= degrees[cell, a]
            if not kept:
                continue
            total[: size[last]] = 0.0
            for number in range(lines):
                rest, offset, stride, weight = number, first[last], shape[last], 1.0
                for a in range(last - 1, -1, -1):
                    at[a], rest = rest % size[a], rest // size[a]
                    offset += (first[a] + at[a]) * stride
                    stride *= shape[a]
                    weight *= bands[a].weights[orders[k, a], start[a] + at[a]]
                line = values[offset:]
                for i in range(size[last]):
                    total[i] += weight * line[i]
            for r in range(degrees[cell, last] + 1):
                weights = bands[last].weights[r, start[last] :]
                for i in range(size[last]):
                    out[cell, k + r] += weights[i] * total[i]
