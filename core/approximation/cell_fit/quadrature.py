"""The quadrature rule: the nodes at which the function is sampled on a panel, and the resolution that they guarantee.

A panel has a product grid of nodes, with one rule for each axis. The first and the last node of an axis lie on the
panel's edges, so that no jump can hide between the nodes and an edge.

Throughout this package, phi_k is the Legendre polynomial of degree k on [0, 1], scaled to have a mean square of one.
"""

from functools import lru_cache
from math import prod
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import Legendre, leggauss

from core.arrays import Floats
from core.legendre import fill_legendre

# By dimension, the widest gap between nodes along an axis. A feature is seen if it holds a box with longer sides. The
# gaps widen with the dimension because the number of nodes is their d-th power.
RESOLUTION = {1: 1 / 10_000, 2: 1 / 100, 3: 1 / 30, 4: 1 / 8, 5: 1 / 4}
# These two bound the memory. The solvers for q other than 2 hold a square matrix of the polynomial's terms.
MAX_PANEL_NODES = 2**20
MAX_TERMS = 1024
# Least squares is accurate with few nodes, so in many dimensions its rule is thinned down to this, if it can be.
LEAST_SQUARES_NODES = 2**15
# Past this q, the norm is close to a maximum. That often lies on an edge, so the edge nodes must carry weight.
LOBATTO_FROM_Q = 8


class AxisRule(NamedTuple):
    """A rule with n nodes on [0, 1], for polynomials of degree r. The matrices act on the values at the nodes."""

    nodes: Floats  # (n,)
    weights: Floats  # (1, n): it gives the mean of the values
    basis: Floats  # (n, r + 1): phi_k at the nodes, which turns coefficients into values
    moments: Floats  # (2 r + 1, n): row k gives the mean of the values times phi_k
    extrapolation_error: Floats  # (2, n): each edge's value, less what the polynomial through the inner nodes predicts
    min_depth: int  # a panel must be this deep for its nodes to keep the RESOLUTION

    @property
    def degree(self) -> int:
        return self.basis.shape[1] - 1

    @property
    def projection(self) -> Floats:
        """The (r + 1, n) matrix that turns values into the coefficients of their least-squares polynomial."""
        return self.moments[: self.degree + 1]


def orthonormal_legendre(x: Floats, degree: int) -> Floats:
    """phi_0 to phi_degree at n points of [0, 1], with shape (degree + 1, n)."""
    table = np.empty((degree + 1, len(x)))
    fill_legendre(2 * x - 1, len(x), degree, table)
    table *= np.sqrt(2 * np.arange(degree + 1) + 1)[:, None]
    return table


def basis_at(x: Floats, degree: tuple[int, ...]) -> Floats:
    """Every product of one phi_k for each axis, up to `degree`, at (n, d) points. The shape is (terms, n)."""
    products = np.ones((1, len(x)))
    for axis, r in enumerate(degree):
        products = (products[:, None] * orthonormal_legendre(x[:, axis], r)).reshape(-1, len(x))
    return products


def rule_for(degree: tuple[int, ...], q: float) -> tuple[AxisRule, ...]:
    """One rule for each axis, with enough nodes to measure the L_q error of a polynomial of this degree."""
    d = len(degree)
    inner_nodes = _inner_node_counts(degree, q)
    has_too_many_terms = q != 2 and prod(r + 1 for r in degree) > MAX_TERMS
    if _panel_nodes(inner_nodes) > MAX_PANEL_NODES or has_too_many_terms:
        raise ValueError(
            f"Degree {degree} in {d} dimensions takes too much memory: a cell may need at most {MAX_PANEL_NODES:,} "
            f"values of the function and, unless q = 2, have {MAX_TERMS:,} coefficients. "
            "Lower the degree, or use fewer axes."
        )
    resolution = RESOLUTION.get(d, 1.0)
    return tuple(_axis_rule(n, r, q > LOBATTO_FROM_Q, resolution) for n, r in zip(inner_nodes, degree, strict=True))


def _inner_node_counts(degree: tuple[int, ...], q: float) -> list[int]:
    """The number of nodes between the two edges, for each axis."""
    if q == 2:
        # The square of a smooth residual is nearly a polynomial, so Gauss's rule needs only a few nodes past r + 1.
        fewest = 10 if len(degree) <= 2 else 6
        counts = [max(r + 4, fewest) for r in degree]
        budget = LEAST_SQUARES_NODES
    else:
        # Other norms see the residual's r + 1 kinks and peaks. With eight nodes for each, they are right to 2%.
        counts = [8 * (r + 1) for r in degree]
        budget = MAX_PANEL_NODES

    # Many axes leave room for fewer nodes on each. An axis keeps r + 2, since a polynomial can pass through r + 1.
    while _panel_nodes(counts) > budget:
        surplus = [n / (r + 2) for n, r in zip(counts, degree, strict=True)]
        if max(surplus) == 1:
            break
        counts[surplus.index(max(surplus))] -= 1
    return counts


def _panel_nodes(inner_nodes: list[int]) -> int:
    return prod(n + 2 for n in inner_nodes)


@lru_cache(maxsize=256)
def _axis_rule(inner_nodes: int, degree: int, is_lobatto: bool, resolution: float) -> AxisRule:
    t, weights = _lobatto(inner_nodes) if is_lobatto else _gauss_with_edges(inner_nodes)
    nodes = (t + 1) / 2
    weights = weights / weights.sum()

    basis = orthonormal_legendre(nodes, degree).T.copy()
    moments = orthonormal_legendre(nodes, 2 * degree) * weights
    # The nodes are rounded, so the basis is not exactly orthonormal on them. This makes the projection exact again, or
    # a polynomial would be left with a residual.
    projection = moments[: degree + 1]
    projection[:] = np.linalg.solve(projection @ basis, projection)

    widest_gap = np.diff(nodes).max()
    min_depth = max(0, int(np.ceil(np.log2(widest_gap / resolution))))
    return AxisRule(nodes, weights[None], basis, moments, _extrapolation_error(nodes), min_depth)


def _gauss_with_edges(inner_nodes: int) -> tuple[Floats, Floats]:
    """Gauss's nodes and weights on [-1, 1]. The edges get no weight, so an integrable singularity may sit on one."""
    t, weights = leggauss(inner_nodes)
    return np.r_[-1.0, t, 1.0], np.r_[0.0, weights, 0.0]


def _lobatto(inner_nodes: int) -> tuple[Floats, Floats]:
    """Lobatto's nodes on [-1, 1], which include the edges, and their weights up to a factor."""
    legendre = Legendre.basis(inner_nodes + 1)
    t = np.r_[-1.0, legendre.deriv().roots().real, 1.0]
    return t, 1 / legendre(t) ** 2


def _extrapolation_error(nodes: Floats) -> Floats:
    """The (2, n) matrix of `AxisRule.extrapolation_error`."""
    inner = slice(1, -1)
    edges = [0, -1]
    table = orthonormal_legendre(nodes, len(nodes[inner]) - 1)
    matrix = np.eye(len(nodes))[edges]
    matrix[:, inner] = -np.linalg.solve(table[:, inner], table[:, edges]).T
    return matrix
