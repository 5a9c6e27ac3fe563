"""The error, the risk and the oracle against closed forms, simulation and exhaustive search."""

import math
from itertools import product

import numpy as np
import pytest
from numpy.polynomial.legendre import leggauss

from benchmarks.densities import TUNING, rough
from core import Penalty, PiecewisePolynomial, select
from core.densities import GALLERY
from core.densities.laws import Beta
from core.densities.shapes import Chain, box, flat
from core.estimation.moments import tabulate
from core.estimation.oracle import Truth
from core.estimation.selection import project
from core.partition import Partition

LIGHT = Penalty(2, 0, 0, 0, 0)


def gauss(edges, count):
    nodes, weights = leggauss(count)
    widths = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + widths * (nodes + 1)).ravel(), (widths * weights).ravel()


def direct_error(density, estimate, count, panels=1):
    """Gauss's rule between all the estimate's edges and the density's jumps."""
    edges = [np.r_[np.linspace(0, 1, panels + 1), estimate.upper[:, a], density.knots(a)] for a in range(density.d)]
    axes, weights = zip(*(gauss(np.unique(e), count) for e in edges), strict=True)
    total = (density.grid(*axes) - estimate.grid(*axes)) ** 2
    for w in weights:
        total = np.tensordot(w, total, 1)
    return float(total)


def disc_error(estimate):
    """The "disc" is two constants, and on a chord between two edges the estimate is a polynomial."""
    (cx, cy), radius, low = (0.48, 0.53), 0.31, 0.3
    step = 0.7 / (math.pi * radius**2)
    cuts = np.arcsin(np.clip((estimate.upper[:, 0] - cx) / radius, -1, 1))
    angles, weights = gauss(np.union1d(np.linspace(-np.pi / 2, np.pi / 2, 200), cuts), 4)
    inside, edges = 0.0, np.union1d(0, estimate.upper[:, 1])
    for angle, weight in zip(angles, weights, strict=True):
        half = radius * math.cos(angle)
        y, w = gauss(edges.clip(cy - half, cy + half), 4)
        inside += weight * half * (estimate.grid([cx + radius * math.sin(angle)], y)[0] @ w)
    return low**2 + 2 * low * 0.7 + 0.7 * step - 2 * (low + step * inside) + (estimate.coefficients**2).sum()


def model_of(partition, degrees):
    return PiecewisePolynomial(partition, np.array(degrees), np.zeros((len(partition), 2, 2)))


@pytest.mark.parametrize("name", ["landscape", "spike", "ridge", "boundary", "offset-steps", "polynomial"])
@pytest.mark.parametrize(("degree", "depth"), [(0, 0), (3, 5), ((6, 1), (10, 3))])
def test_the_error_is_exact_for_smooth_pieces_with_jumps_along_the_axes(name, degree, depth):
    density = GALLERY[name]
    estimate = select(density.sample(20_000, 0), max_degree=degree, max_depth=depth, penalty=LIGHT).estimate
    assert Truth(density).error(estimate) == pytest.approx(direct_error(density, estimate, 8, 32), rel=1e-6)


@pytest.mark.parametrize(("d", "depth"), [(1, 17), (3, 6)])
def test_the_error_is_exact_in_other_dimensions(d, depth):
    density = rough("mixed", (1, Chain(*[Beta(2, 2)] * d)), (2, box(*[(0.3, 0.71)] * d)))
    estimate = select(density.sample(5000, 0), max_degree=2, max_depth=(depth, 2, 1)[:d], penalty=LIGHT).estimate
    assert Truth(density).error(estimate) == pytest.approx(direct_error(density, estimate, 3), rel=1e-9)


@pytest.mark.parametrize(("n", "depth"), [(1000, None), (10**6, None), (10**5, 9)])
def test_the_error_is_within_half_a_percent_at_a_curved_edge(n, depth):
    estimate = select(GALLERY["disc"].sample(n, 0), max_degree=2, max_depth=depth).estimate
    assert Truth(GALLERY["disc"]).error(estimate) == pytest.approx(disc_error(estimate), rel=0.005)


def test_the_error_is_within_one_percent_for_a_fractal():
    density = GALLERY["rough-x"]
    estimate = select(density.sample(10**6, 0)).estimate
    (x, u), (y, v) = gauss(np.linspace(0, 1, 2**14 + 1), 4), gauss(np.union1d(0, estimate.upper[:, 1]), 4)
    expected = u @ (density.grid(x, y) - estimate.grid(x, y)) ** 2 @ v
    assert Truth(density).error(estimate) == pytest.approx(expected, rel=0.01)


def test_the_error_of_an_estimate_with_jumps_of_its_own():
    # Against the uniform, the error is the variance of the estimate's values.
    other = rough("other", (1, flat(2)), (1, box((0.123, 0.789), (0.31, 0.57))))
    expected = (1 / (0.666 * 0.26) - 1) / 4
    assert Truth(GALLERY["uniform"]).error_of(other.grid) == pytest.approx(expected, rel=0.01)
    assert Truth(other).error_of(GALLERY["uniform"].grid) == pytest.approx(expected, rel=1e-12)


def test_the_risk_of_a_histogram_has_its_closed_form():
    # s = 2x on two halves, whose masses are 1/4 and 3/4.
    halves = Partition(np.array([[1], [1]]), np.array([[0], [1]]))
    model = PiecewisePolynomial(halves, np.zeros((2, 1), int), np.zeros((2, 1)))
    assert Truth(rough("ramp", (1, Chain(Beta(2, 1))))).risk(model, 50) == pytest.approx((1 / 12, 0.75 / 50))


def test_bias_and_variance_add_up_to_the_mean_error():
    density, n = GALLERY["offset-steps"], 500
    truth = Truth(density)
    model = truth.oracle(n, 2, 3)
    bias, variance = truth.risk(model, n)
    tables = (tabulate(density.sample(n, seed), (2, 2), (3, 3)) for seed in range(300))
    excess = np.array([truth.error(project(table, model.partition, model.degrees)) for table in tables]) - bias
    assert truth.error(model) == pytest.approx(bias)
    assert excess.mean() == pytest.approx(variance, abs=3 * excess.std() / math.sqrt(len(excess)))


@pytest.mark.parametrize("n", [4, 30, 300, 10_000])
def test_no_model_has_less_risk_than_the_oracle(n):
    truth, cube = Truth(GALLERY["boundary"]), Partition(np.zeros((1, 2), int), np.zeros((1, 2), int))

    def least(cell):
        """The least risk on one cell, less the squared norm of the density."""
        risks = [sum(truth.risk(model_of(cell, [r]), n)) - truth.squared_norm for r in product(range(2), repeat=2)]
        for axis in np.flatnonzero(cell.depth[0] < (2, 1)):
            risks.append(sum(least(cell.halved(0, axis)[[side]]) for side in (0, 1)))
        return min(risks)

    assert sum(truth.risk(truth.oracle(n, 1, (2, 1)), n)) == pytest.approx(least(cube) + truth.squared_norm)


def test_the_oracle_of_a_model_is_that_model():
    for name, cells, dimension in ("uniform", 1, 1), ("dyadic-steps", 8, 8), ("polynomial", 4, 12):
        truth = Truth(GALLERY[name])
        oracle = truth.oracle(10**6, 4, 5)
        assert (len(oracle), oracle.dimension) == (cells, dimension)
        assert truth.error(oracle) == pytest.approx(0, abs=1e-12)


def test_the_true_table_is_what_samples_average_to():
    density, degree, depth = TUNING[3][1], (2, 0, 1), (1, 2, 1)
    true, seen = Truth(density).moments(100, degree, depth), tabulate(density.sample(400_000, 0), degree, depth)
    assert seen.mean == pytest.approx(true.mean, abs=0.02)
    assert seen.square == pytest.approx(true.square, abs=0.06)


def test_bad_input_is_named():
    truth = Truth(GALLERY["bell"])
    assert truth.nbytes < 20e6
    for call, message in [
        (lambda: truth.error(select(np.linspace(0, 1, 9)).estimate), "1 axes"),
        (lambda: truth.error_of(lambda x, y: x), "shape"),
        (lambda: truth.oracle(0, 1, 1), "at least 4"),
        (lambda: truth.oracle(100, -1, 1), "degree"),
        (lambda: truth.oracle(100, 3, 20), "memory"),
        (lambda: Truth(rough("wide", (1, flat(4)))), "at most 3"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
