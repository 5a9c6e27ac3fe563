"""The refinement of Section 2.2: its order, its limits, its replay and its messages."""

from concurrent.futures import ThreadPoolExecutor
from itertools import product
from math import inf, nan

import numpy as np
import pytest

from core import approximate
from core.approximation import fitted_cells
from core.approximation.cell_fit.best_polynomials import Fitter
from core.approximation.functions import FUNCTIONS
from core.approximation.levels import level_depths
from core.partition import Partition

# The cells of the paper's Figure 1, as (left, right, bottom, top) in 32nds.
FIGURE_1 = {
    *((left, right, 0, 16) for left, right in [(0, 4), (4, 8), (8, 16), (16, 24), (24, 32)]),
    *((left, right, 16, 32) for left, right in [(0, 8), (8, 16), (16, 20), (24, 32)]),
    *((left, right, 24, 32) for left, right in [(20, 22), (22, 24)]),
    *((left, right, 16, 24) for left, right in [(20, 22), (22, 23), (23, 24)]),
}


def bump(x):
    return np.exp(-30 * ((x - np.linspace(0.3, 0.6, x.shape[1])) ** 2).sum(axis=1))


def run_on(function=bump, **changes):
    return approximate(function, **({"degree": 1, "smoothness": (1, 2), "tolerance": 0, "max_cells": 150} | changes))


def boxes(approximant):
    return [(tuple(low), tuple(high)) for low, high in zip(approximant.lower, approximant.upper, strict=True)]


@pytest.mark.parametrize("q", [1, 2, inf])
def test_figure_1(q):
    function = FUNCTIONS["figure-1"].function
    run = run_on(function, degree=0, tolerance=1e-9, q=q)
    assert {(32 * a[0], 32 * b[0], 32 * a[1], 32 * b[1]) for a, b in boxes(run.result)} == FIGURE_1
    assert (run.converged, run.error) == (True, 0)
    assert len(set(function((run.result.lower + run.result.upper) / 2))) == 14
    corners = np.array(list(product(np.arange(33) / 32, repeat=2)))
    assert run.result(corners) == pytest.approx(function(corners))


@pytest.mark.parametrize(("smoothness", "q"), [((1,), 2), ((1, 2), 2), ((3, 2), 1), ((1, 1), inf), ((2, 1, 3), 2)])
def test_the_order_is_that_of_a_plain_loop_over_single_cells(smoothness, q):
    d, depths = len(smoothness), level_depths(smoothness)
    fit = Fitter.checked(bump, d, 1, q)

    def measured(level, index):
        return fit(Partition(depths[level][None], np.array([index])))[1][0], level, index

    cells = [measured(0, (0,) * d)]
    for step in run_on(smoothness=smoothness, q=q, max_cells=40).steps:
        error, level, index = worst = max(cells, key=lambda cell: cell[0])
        assert (step.error, step.level, step.lower) == (error, level, tuple(index / 2.0 ** depths[level]))
        factors = 2 ** (depths[level + 1] - depths[level])
        assert step.children == factors.prod()
        cells.remove(worst)
        cells += [measured(level + 1, tuple(index * factors + k)) for k in product(*map(range, factors))]


@pytest.mark.parametrize("q", [1, 2, 3, inf])
def test_every_tolerance_is_a_prefix_even_among_ties(q):
    def symmetric(x):
        return np.cos(2 * np.pi * x[:, 0]) + np.cos(2 * np.pi * x[:, 1])

    long = run_on(symmetric, q=q)
    for tolerance in (long.steps[5].error, long.steps[-9].error, 10):
        short, step = run_on(symmetric, q=q, tolerance=tolerance, max_cells=1000), long.step_for(tolerance)
        assert short.converged
        assert short.steps == long.steps[:step]
        assert np.array_equal(short.result.coefficients, long.at(step).coefficients)
    assert long.step_for(0) == len(long.steps)


@pytest.mark.parametrize("q", [1, 1.5, 2, 4, inf])
@pytest.mark.parametrize("tolerance", [1e-2, 2e-3])
def test_the_error_bounds_that_end_section_2_2(tolerance, q):
    run = run_on(degree=2, tolerance=tolerance, q=q, max_cells=5000)
    x = np.random.default_rng(0).random((200_000, 2))
    actual = np.linalg.norm(bump(x) - run.result(x), q) / len(x) ** (1 / q)
    assert run.converged
    assert run.local_errors(len(run.steps)).max() < tolerance <= min(step.error for step in run.steps)
    assert max(actual, run.error) < len(run.result) ** (1 / q) * tolerance
    assert run.error == pytest.approx(actual, rel=0.1 if q == inf else 0.03)


@pytest.mark.parametrize("q", [1, 2, 200, inf])
def test_replay(q):
    run = run_on(q=q, max_cells=60)
    depths = level_depths((1, 2))
    assert len(run.errors) == len(run.cell_counts) == len(run.steps) + 1
    for k in range(len(run.steps) + 1):
        now, local = run.at(k), run.local_errors(k)
        assert len(now) == run.cell_counts[k]
        assert len(now.partition.tree.axis) == 2 * len(now) - 1  # which exists only if the cells tile the square
        assert np.array_equal(now.partition.depth, depths[run.levels(k)])
        assert run.errors[k] == pytest.approx(local.max() * np.linalg.norm(local / local.max(), q), rel=1e-12)
        if k < len(run.steps):
            step = run.steps[k]
            assert set(boxes(now)) - set(boxes(run.at(k + 1))) == {(step.lower, step.upper)}
            assert step.error == local.max()
    assert run.nbytes > run.result.coefficients.nbytes
    for bad in (-1, len(run.steps) + 1, 0.5):
        with pytest.raises(ValueError, match="step must be an integer from 0 to"):
            run.at(bad)


def test_the_error_curve_keeps_its_precision_far_below_its_start():
    run = run_on(degree=5, smoothness=(1,), max_cells=200)
    assert run.error < 1e-11 * run.errors[0]
    assert run.error == pytest.approx(np.linalg.norm(run.local_errors(len(run.steps))), rel=1e-12, abs=0)


@pytest.mark.parametrize("q", [1, 2, inf])
@pytest.mark.parametrize(("d", "degree"), [(1, 10), (2, 0), (2, 6), (3, 1)])
@pytest.mark.parametrize("scale", [0, 1e-30, 1e30])
def test_a_polynomial_is_one_cell(d, degree, scale, q):
    def polynomial(x):
        return scale * (np.prod((x - 0.4) ** degree, axis=1) + 3 * x[:, 0] ** degree)

    run = run_on(polynomial, degree=degree, smoothness=(1,) * d, q=q)
    x = np.random.default_rng(0).random((20, d))
    assert (run.steps, run.converged, run.error) == ((), True, 0)
    assert run.result(x) == pytest.approx(polynomial(x), abs=1e-12 * scale)


def test_depths_come_from_exact_ratios():
    assert level_depths((0.3, 0.9))[[2, 3, 39], 1].tolist() == [0, 1, 13]
    assert np.array_equal(level_depths((0.1 * 3, 0.1 * 7)), level_depths((3, 7)))


@pytest.mark.parametrize("max_cells", [1, 2, 3, 4, 5, 99, 100])
def test_the_budget_is_used_and_never_exceeded(max_cells):
    run = run_on(smoothness=(1, 1), max_cells=max_cells)
    assert max_cells - 3 < len(run.result) <= max_cells
    assert not run.converged


def test_cells_at_the_finest_level_are_set_aside_and_the_others_go_on():
    def function(x):
        return (x[:, 0] > 0.1) + x[:, 0] ** 2 * (x[:, 0] > 0.5)

    run = run_on(function, smoothness=(1,), tolerance=1e-3, q=inf, max_level=6)
    last = len(run.steps)
    assert not run.converged
    assert run.levels(last).max() == 6
    assert run.result.lower[run.local_errors(last) >= 1e-3].tolist() == [[6 / 64]]


def test_a_jump_in_the_sup_norm_ends_without_converging():
    run = run_on(lambda x: x[:, 0] > 1 / 3, degree=0, smoothness=(1,), tolerance=0.1, q=inf)
    assert (len(run.result), run.converged) == (41, False)
    assert run.error == pytest.approx(0.5, rel=0.01)


def test_equal_errors_along_a_jump_do_not_send_the_run_down_one_branch():
    run = run_on(lambda x: x[:, 0] + x[:, 1] > 0.9, smoothness=(1, 1), q=inf, max_cells=100)
    errors = [step.error for step in run.steps]
    assert errors == sorted(errors, reverse=True)
    assert run.levels(len(run.steps)).max() < 10


@pytest.mark.parametrize("d", [4, 6])
def test_many_dimensions(d):
    run = run_on(lambda x: x[:, 0] ** 2 + x[:, -1], smoothness=(1,) + (9,) * (d - 1), max_cells=4)
    assert run.error == pytest.approx(1 / (6 * 5**0.5) / 16)


def test_runs_in_several_threads_agree():
    with ThreadPoolExecutor(4) as pool:
        runs = list(pool.map(lambda q: run_on(q=q, max_cells=40).steps, [2, inf] * 3))
    assert runs == runs[:2] * 3


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x: np.where(x[:, 0] > 0.75, nan, 0), r"NaN at the point \(0\.75\d*, "),
        (lambda x: np.where(x[:, 1] > 0.5, -inf, 0), r"infinity at the point \(.*, 0\.5\d*\)"),
        (lambda x: 1e200 + x[:, 0], r"1e\+200 at the point"),
        (lambda x: x, r"shape \(n,\).* returned shape \(\d+, 2\)"),
        (lambda x: 1.0, r"returned shape \(\)"),
        (lambda x: 1j * x[:, 0], "real numbers"),
        ("x + y", "callable"),
    ],
)
def test_a_bad_function_is_named(function, message):
    with pytest.raises(ValueError, match=message):
        run_on(function)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("degree", [-1, 1.5, (1, 2, 3), 11]),
        ("smoothness", [(), 2, (1, 0), (1, nan), (1, inf), "ab"]),
        ("tolerance", [-1, nan, None]),
        ("q", [0.5, nan, "inf"]),
        ("max_level", [-1, 2.5]),
        ("max_cells", [0, None, 1.5]),
    ],
)
def test_a_bad_setting_is_named(name, values):
    for value in values:
        with pytest.raises(ValueError, match=f"{name} must be"):
            run_on(**{name: value})


def test_too_much_memory_is_refused(monkeypatch):
    for settings in ({"smoothness": (1,) * 40}, {"smoothness": (1,) * 4, "degree": 8, "q": 1}):
        with pytest.raises(ValueError, match="too much memory"):
            run_on(**settings)
    monkeypatch.setattr(fitted_cells, "MAX_BYTES", 10_000)
    with pytest.raises(ValueError, match="Lower max_cells"):
        run_on()
