"""A piecewise polynomial with one coordinate held fixed, which is a piecewise polynomial of the others."""

import numpy as np
from numpy.polynomial.legendre import legvander

from core.legendre import pi
from core.partition import Partition
from core.piecewise import PiecewisePolynomial


def sliced(function: PiecewisePolynomial, axis: int, place: float) -> PiecewisePolynomial:
    """The function where this axis is at `place`, from 0 to 1. A place on a cut belongs to the lower side."""
    lower = function.lower[:, axis]
    upper = function.upper[:, axis]
    met = np.flatnonzero(((lower < place) | (lower == 0)) & (place <= upper))
    width = upper[met] - lower[met]

    # The orthonormal basis is a product over the axes, so this axis's factors go into the coefficients.
    coefficients = np.moveaxis(function.coefficients[met], axis + 1, 1)
    degree = coefficients.shape[1] - 1
    factors = legvander(2 * (place - lower[met]) / width - 1, degree) * np.sqrt(pi([degree]) / width[:, None])
    coefficients = np.einsum("ck,ck...->c...", factors, coefficients, order="C")

    others = np.delete(np.arange(function.degrees.shape[1]), axis)
    cells = function.partition[met]
    partition = Partition(cells.depth.take(others, axis=1), cells.index.take(others, axis=1))
    return PiecewisePolynomial(partition, function.degrees[met].take(others, axis=1), coefficients)
