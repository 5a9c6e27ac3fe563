"""Dyadic piecewise polynomials for density estimation and approximation. Only the names below are public."""

from core.approximation.refinement import Refinement, approximate
from core.averaging.density import DyadicDensity
from core.estimation.penalty import Penalty
from core.estimation.selection import Selection, select
from core.piecewise import PiecewisePolynomial

__all__ = ["DyadicDensity", "Penalty", "PiecewisePolynomial", "Refinement", "Selection", "approximate", "select"]
