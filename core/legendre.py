"""The Legendre basis of Section 3.2.

Q_k is the Legendre polynomial of degree k on [-1, 1], with Q_k(1) = 1. On a rectangle K the orthonormal
basis is Phi_{K,k}(x) = sqrt(pi(k) / volume(K)) * prod_l Q_{k_l}(t_l), where t is x mapped from K to
[-1, 1]^d and pi(k) = prod_l (2 k_l + 1).
"""

from collections.abc import Sequence
from functools import cache, reduce

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander

from core.arrays import MAX_DEGREE, Floats
from core.compiled import kernel

# Row k holds the a and b of Bonnet's recurrence, Q_{k+1} = a t Q_k - b Q_{k-1}. Squares need twice the highest degree.
BONNET = np.array([[(2 * k + 1) / (k + 1), k / (k + 1)] for k in range(2 * MAX_DEGREE + 1)])


def pi(degree: Sequence[int]) -> Floats:
    """pi(k) for every k <= degree, with shape (degree_1 + 1, ..., degree_d + 1)."""
    return reduce(np.multiply.outer, [2.0 * np.arange(r + 1) + 1 for r in degree])


@cache
def gauss(count: int) -> tuple[Floats, Floats]:
    """The nodes and weights of Gauss's rule on [0, 1]."""
    nodes, weights = leggauss(count)
    return (nodes + 1) / 2, weights / 2


@cache
def halving(degree: int) -> Floats:
    """The array H that writes an interval's polynomials in those of its lower half and of its upper half.

    With t running from -1 to 1 over the half, Q_k((t - 1) / 2) = sum_j H[0, k, j] Q_j(t), and likewise H[1] gives
    Q_k((t + 1) / 2).
    """
    nodes, weights = leggauss(degree + 1)
    upper = np.tril(_coefficients(legvander((nodes + 1) / 2, degree), nodes, weights, degree))
    upper[0, 0] = 1.0  # Without any rounding here, the counts of the two halves add up exactly.
    # The lower half is the mirror image of the upper one, and Q_k(-t) = (-1)^k Q_k(t).
    signs = (-1.0) ** np.arange(degree + 1)
    return np.array([upper * np.outer(signs, signs), upper])


@cache
def squaring(degree: int) -> Floats:
    """The matrix S with Q_k^2 = sum_j S[k, j] Q_j, for k <= degree and j <= 2 degree."""
    nodes, weights = leggauss(2 * degree + 1)
    return _coefficients(legvander(nodes, degree) ** 2, nodes, weights, 2 * degree)


def _coefficients(values: Floats, nodes: Floats, weights: Floats, degree: int) -> Floats:
    """Row i holds the coefficients on Q_0 to Q_degree of the polynomial whose values at the nodes are column i."""
    inverse_squared_norms = np.arange(degree + 1) + 0.5
    coefficients = (values.T * weights) @ legvander(nodes, degree) * inverse_squared_norms
    # What is zero in exact arithmetic is made zero, so that the work on it can be skipped.
    return np.where(np.abs(coefficients) < 1e-13, 0.0, coefficients)


@kernel
def fill_legendre(t: Floats, count: int, degree: int, out: Floats) -> None:
    """out[k, i] = Q_k(t[i]) for k <= degree and i < count, by Bonnet's recurrence."""
    for i in range(count):
        out[0, i] = 1.0
    if degree > 0:
        for i in range(count):
            out[1, i] = t[i]
    for k in range(2, degree + 1):
        a = (2 * k - 1) / k
        b = (k - 1) / k
        row = out[k]
        one_before = out[k - 1]
        two_before = out[k - 2]
        for i in range(count):
            row[i] = a * t[i] * one_before[i] - b * two_before[i]
