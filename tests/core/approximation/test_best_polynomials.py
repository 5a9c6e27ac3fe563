"""The best polynomial on a cell and its error, against closed forms, an optimiser and fine grids."""

from math import comb, inf, sqrt

import numpy as np
import pytest
from numpy.polynomial.legendre import legvander2d
from scipy.optimize import linprog, minimize

from core import approximate
from core.approximation.cell_fit.best_polynomials import Fitter
from core.approximation.cell_fit.quadrature import RESOLUTION, rule_for
from core.partition import Partition

NORMS = [1, 1.5, 2, 4, inf]


def midpoints(n, d=2):
    return np.stack(np.meshgrid(*[(np.arange(n) + 0.5) / n] * d, indexing="ij"), axis=-1).reshape(-1, d)


def mean_norm(values, q):
    size = np.abs(values)
    return size.max() if q == inf else size.max() * np.mean((size / size.max()) ** q) ** (1 / q)


def on_the_cube(function, degree, q, d=2):
    return approximate(function, degree=degree, smoothness=(1,) * d, tolerance=0, q=q, max_level=0)


def closed_form(m, q):
    return {1: 4.0**-m, 2: 1 / (comb(2 * m, m) * sqrt(2 * m + 1)), inf: 2.0 ** (1 - 2 * m)}[q]


@pytest.mark.parametrize("q", [1, 2, inf])
@pytest.mark.parametrize(("d", "m"), [(1, 1), (1, 2), (1, 4), (1, 7), (1, 11), (2, 1), (2, 3), (2, 7), (3, 2), (4, 2)])
def test_monomials_match_the_closed_forms(d, m, q):
    run = on_the_cube(lambda x: x[:, -1] ** m, m - 1, q, d)
    assert run.error == pytest.approx(closed_form(m, q), rel=0.02)
    x = np.full((4001, d), 0.3)
    x[:, -1] = np.linspace(0, 1, 4001)
    assert mean_norm(x[:, -1] ** m - run.result(x), q) == pytest.approx(closed_form(m, q), rel=0.02)


@pytest.mark.parametrize("q", [1, 2, inf])
@pytest.mark.parametrize("m", range(1, 8))
def test_a_small_cell_with_a_single_panel_matches_them_too(m, q):
    cell = Partition(np.array([[9, 7]]), np.array([[0, 5]]))
    _, error = Fitter.checked(lambda x: (512 * x[:, 0]) ** m, 2, (m - 1, 1), q)(cell)
    assert error[0] == pytest.approx(closed_form(m, q) * 2 ** (-16 / q), rel=0.02)


def lopsided(x):
    return np.exp(3 * x[:, 0] * x[:, 1]) + np.abs(x[:, 0] + 0.5 * x[:, 1] - 0.9)


@pytest.mark.parametrize("q", [1, 1.1, 1.5, 4, 30])
@pytest.mark.parametrize("degree", [(0, 0), (2, 1)])
def test_an_independent_optimiser_finds_nothing_better(degree, q):
    x = midpoints(120)
    design, values = legvander2d(*(2 * x - 1).T, degree), lopsided(x)
    start = np.linalg.lstsq(design, values)[0]
    best = minimize(lambda c: mean_norm(values - design @ c, q), start).fun
    run = on_the_cube(lopsided, degree, q)
    assert mean_norm(values - run.result(x), q) == pytest.approx(best, rel=0.005)
    assert run.error == pytest.approx(best, rel=0.02)
    assert mean_norm(values - design @ start, q) > 1.005 * best  # so least squares would have failed


@pytest.mark.parametrize("q", [5000, inf])
def test_the_sup_norm_agrees_with_a_linear_programme(q):
    x = np.indices((61, 61)).reshape(2, -1).T / 60
    design, values, ones = legvander2d(*(2 * x - 1).T, (2, 2)), lopsided(x), np.ones((len(x), 1))
    constraints = np.block([[design, -ones], [-design, -ones]])
    best = linprog(np.eye(10)[-1], constraints, np.r_[values, -values], bounds=(None, None)).fun
    run = on_the_cube(lopsided, 2, q)
    assert run.error == pytest.approx(best, rel=0.01)
    assert np.abs(values - run.result(x)).max() == pytest.approx(best, rel=0.01)


@pytest.mark.parametrize("q", NORMS)
@pytest.mark.parametrize(
    "function",
    [
        lambda x: np.sin(7 * x[:, 0] * x[:, 1]),
        lambda x: np.hypot(x[:, 0] - 0.3, x[:, 1] - 0.6) ** 0.5,
        lambda x: np.hypot(x[:, 0] - 0.5, x[:, 1] - 0.45) < 0.3,
    ],
    ids=["smooth", "cusp", "disc"],
)
def test_reported_errors_agree_with_a_fine_grid(function, q):
    run = approximate(function, degree=1, smoothness=(1, 1), tolerance=0, q=q, max_level=3)
    x = np.vstack([midpoints(720), [0.3, 0.6]])
    residual = function(x) - run.result(x)
    assert run.error == pytest.approx(mean_norm(residual, q), rel=0.04)
    local, cell = run.local_errors(len(run.steps)), run.result.partition.locate(x)
    for k in np.argsort(local)[-5:]:
        volume = run.result.partition.volume[k]
        assert local[k] == pytest.approx(mean_norm(residual[cell == k], q) * volume ** (1 / q), rel=0.06)


@pytest.mark.parametrize("q", NORMS)
@pytest.mark.parametrize("gap", [1e-2, -3e-4, 1e-5, -1e-7])
def test_a_jump_close_to_an_edge_is_measured(gap, q):
    run = approximate(lambda x: x[:, 0] > 0.5 + gap, degree=0, smoothness=(1, 9), tolerance=0, q=q, max_level=1)
    sliver = abs(gap)
    candidates = np.r_[0, np.geomspace(1e-16, 0.5, 4000)]
    exact = 0.5 if q == inf else min(sliver * (1 - candidates) ** q + (0.5 - sliver) * candidates**q) ** (1 / q)
    assert run.error == pytest.approx(exact, rel=0.05)
    assert not run.converged


@pytest.mark.parametrize("q", NORMS)
@pytest.mark.parametrize("side", [np.greater, np.greater_equal])
def test_a_jump_on_a_dyadic_line_is_in_neither_cell(side, q):
    run = approximate(lambda x: side(x[:, 1], 0.5) + x[:, 0], degree=1, smoothness=(1, 1), tolerance=1e-12, q=q)
    assert (len(run.result), run.error, run.converged) == (4, 0, True)


@pytest.mark.parametrize("q", [1, 2])
def test_an_integrable_singularity_on_an_edge(q):
    run = on_the_cube(lambda x: x[:, 0] ** -0.25, 0, q, d=1)
    exact = sqrt(2 - 16 / 9) if q == 2 else 4 / 3 * (2 * 0.5**0.75 - 1)
    assert run.error == pytest.approx(exact, rel=0.01)


@pytest.mark.parametrize("q", NORMS)
@pytest.mark.parametrize("d", RESOLUTION)
def test_nodes_are_as_close_as_the_stated_resolution(d, q):
    for r in range(3):
        assert all(np.diff(axis.nodes).max() / 2**axis.min_depth <= RESOLUTION[d] for axis in rule_for((r,) * d, q))


@pytest.mark.parametrize("q", NORMS)
@pytest.mark.parametrize(("d", "positions"), [(1, 10), (2, 14), (3, 3), (4, 2)])
def test_a_box_as_narrow_as_the_resolution_is_never_lost(d, positions, q):
    half = 0.501 * RESOLUTION[d]
    for centre in np.random.default_rng(d).uniform(half, 1 - half, (positions, d)):

        def spike(x, centre=centre):
            return np.logical_and.reduce([np.abs(x[:, a] - centre[a]) < half for a in range(d)])

        run = approximate(spike, degree=0, smoothness=(1,) * d, tolerance=0, q=q, max_cells=(0, 8, 16, 15, 16)[d])
        # No cell so far is much narrower than the box, so the error must stay of the order of the box's norm.
        size = (2 * half) ** (d / q)
        assert len(run.steps) >= 1
        assert (run.errors > 0.25 * size).all()
        assert all(np.all((np.add(s.lower, -half) < centre) & (centre < np.add(s.upper, half))) for s in run.steps)


@pytest.mark.parametrize("q", NORMS)
def test_a_gaussian_spike_is_measured_and_resolved_wherever_it_lies(q):
    width = RESOLUTION[2] / 4
    size = 1 if q == inf else (2 * np.pi * width**2 / q) ** (1 / q)
    for centre in np.random.default_rng(7).uniform(0.02, 0.98, (6, 2)):

        def spike(x, centre=centre):
            squared = (x[:, 0] - centre[0]) ** 2 + (x[:, 1] - centre[1]) ** 2
            return x[:, 1] + np.exp(-np.minimum(squared / (2 * width**2), 100))

        run = approximate(spike, degree=1, smoothness=(1, 1), tolerance=size / 40, q=q)
        assert run.converged
        # On the whole square, a plane removes little of the spike's norm; in the sup norm, half.
        assert 0.9 < run.errors[0] / (0.5 if q == inf else size) < 1.03
        f = run.result
        x = (f.lower[:, None] + midpoints(70) * (f.upper - f.lower)[:, None]).reshape(-1, 2)
        residuals = (spike(x) - f(x)).reshape(len(f), -1)
        actual = np.linalg.norm(np.linalg.norm(residuals, q, axis=1) * (f.partition.volume / 70**2) ** (1 / q), q)
        assert run.error == pytest.approx(actual, rel=0.15 if q == inf else 0.03)  # the grid stops short of the edges
        assert actual < size / 4
