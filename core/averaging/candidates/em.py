"""The EM algorithm for a mixture of normal laws, on grouped data.

A point x is written z = (1, x). Then the sum of z z^T over a component, its `moments`, holds its weight, mean and
covariance, and the logarithm of its weighted density is a quadratic form z^T Q z. The points come in groups, and all
the points of a group share their responsibilities, so a group is known by its weight and its mean of z z^T alone.
"""

import math
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.compiled import kernel

# EM stops when a step adds less than this to the log-likelihood. That is far less than BIC charges for a parameter.
TOLERANCE = 0.2
# A component whose log-density is this far below the highest gets none of the group, which saves most of the work.
NEGLIGIBLE = 8.0
# Every component has at least this weight, since its moments are divided by it.
LEAST_WEIGHT = 1e-9


class Groups(NamedTuple):
    """The points, gathered into groups of neighbours."""

    weights: Floats  # (groups,)
    products: Floats  # (groups, (d + 1)^2): the mean of z z^T, flattened


class Prior(NamedTuple):
    """An inverse Wishart prior on each covariance, which acts as so many imaginary `points` with this `scatter`."""

    points: float
    scatter: Floats  # (d + 1, d + 1), with zeros in the first row and column


class Mixture(NamedTuple):
    """The result of EM. A responsibility is the share of a group that belongs to a component."""

    moments: Floats  # (components, d + 1, d + 1)
    responsibilities: Floats  # (components, groups)
    log_likelihood: float  # up to a constant


def fit_mixture(moments: Floats, groups: Groups, prior: Prior, most_steps: int) -> Mixture:
    """Run EM from the components with these moments."""
    moments = moments.copy()
    responsibilities = np.empty((len(moments), len(groups.weights)))
    products = np.ascontiguousarray(groups.products.T)
    log_likelihood = _iterate(moments, groups.weights, products, *prior, most_steps, responsibilities)
    return Mixture(moments, responsibilities, log_likelihood)


def log_density_forms(moments: Floats, prior: Prior) -> Floats:
    """For each component, the Q for which z^T Q z is the logarithm of its weighted density, up to a constant."""
    forms = np.empty_like(moments)
    _maximise(moments, *prior, forms)
    return forms


@kernel
def _iterate(
    moments: Floats,
    weights: Floats,
    products: Floats,
    prior_points: float,
    prior_scatter: Floats,
    most_steps: int,
    responsibilities: Floats,
) -> float:
    """Alternate the two steps. Update `moments` and `responsibilities` in place, and return the log-likelihood.

    `weights` and `products` are the `Groups`, but with one group in each column.
    """
    forms = np.empty_like(moments)
    flat = (len(moments), len(products))
    log_likelihood = -np.inf
    for _ in range(most_steps):
        previous = log_likelihood
        _maximise(moments, prior_points, prior_scatter, forms)
        log_likelihood = _expect(forms.reshape(flat), weights, products, responsibilities, moments.reshape(flat))
        if log_likelihood - previous < TOLERANCE:
            break
    return log_likelihood


@kernel
def _expect(forms: Floats, weights: Floats, products: Floats, responsibilities: Floats, moments: Floats) -> float:
    """The E step: share each group among the components, sum their moments, and return the log-likelihood.

    `forms` and `moments` have one flattened matrix in each row. The last two arguments are overwritten.
    """
    components, terms = forms.shape
    scores = responsibilities  # This holds the log-densities first. Its inner loop is over the groups, and vectorises.
    scores[:] = 0
    for k in range(components):
        for term in range(terms):
            coefficient = forms[k, term]
            for group in range(len(weights)):
                scores[k, group] += coefficient * products[term, group]

    moments[:] = 0
    moments[:, 0] = LEAST_WEIGHT
    log_likelihood = 0.0
    for group in range(len(weights)):
        highest = -np.inf
        for k in range(components):
            highest = max(highest, scores[k, group])
        total = 0.0
        for k in range(components):
            deficit = highest - scores[k, group]
            if deficit == 0:
                scores[k, group] = 1.0
            elif deficit < NEGLIGIBLE:
                scores[k, group] = math.exp(-deficit)
            else:
                scores[k, group] = 0.0
            total += scores[k, group]
        log_likelihood += weights[group] * (highest + math.log(total))
        for k in range(components):
            if scores[k, group] > 0:
                responsibilities[k, group] = scores[k, group] / total
                weight = weights[group] * responsibilities[k, group]
                for term in range(terms):
                    moments[k, term] += weight * products[term, group]
    return log_likelihood


@kernel
def _maximise(moments: Floats, prior_points: float, prior_scatter: Floats, forms: Floats) -> None:
    """The M step: write each component's Q, which is -E[z z^T]^-1 / 2 plus a constant, into `forms`."""
    size = moments.shape[1]
    for k in range(len(moments)):
        weight = moments[k, 0, 0]
        for i in range(size):
            for j in range(size):
                product_of_means = moments[k, 0, i] * moments[k, 0, j] / weight**2
                scatter = moments[k, i, j] - weight * product_of_means
                covariance = (scatter + prior_scatter[i, j]) / (weight + prior_points)
                forms[k, i, j] = covariance + product_of_means
        log_determinant = _sweep(forms[k])
        for i in range(size):
            for j in range(size):
                forms[k, i, j] /= 2
        forms[k, 0, 0] += math.log(weight) - log_determinant / 2


@kernel
def _sweep(matrix: Floats) -> float:
    """The sweep operator: turn a positive definite matrix into minus its inverse, and return its log-determinant."""
    size = len(matrix)
    log_determinant = 0.0
    for p in range(size):
        pivot = matrix[p, p]
        log_determinant += math.log(pivot)
        for i in range(size):
            for j in range(size):
                if i != p and j != p:
                    matrix[i, j] -= matrix[i, p] * matrix[p, j] / pivot
        for i in range(size):
            matrix[i, p] /= pivot
            matrix[p, i] = matrix[i, p]
        matrix[p, p] = -1 / pivot
    return log_determinant
