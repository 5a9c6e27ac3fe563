"""The rates of Section 2.3, the quantities that explain them, and the functions that show them."""

import re
from math import inf, isnan, sqrt

import numpy as np
import pytest

from core import approximate
from core.approximation import (
    degree_suffices,
    estimate_smoothness,
    fitted_slope,
    harmonic_mean,
    linear_errors,
    rate,
    rate_holds,
    seminorm,
)
from core.approximation.functions import FUNCTIONS

KNOWN = [slug for slug, example in FUNCTIONS.items() if example.smoothness and slug != "figure-1"]


def refine(example, smoothness, **settings):
    return approximate(example.function, degree=example.degree, smoothness=smoothness, tolerance=0, **settings)


def slope(run):
    return fitted_slope(run.cell_counts, run.errors)


@pytest.mark.parametrize("slug", KNOWN)
def test_the_slope_is_the_theory_s_and_matched_cells_beat_squares(slug):
    example = FUNCTIONS[slug]
    matched = refine(example, example.smoothness, max_cells=2000)
    assert slope(matched) == pytest.approx(-rate(example.smoothness), rel=0.15)
    if len(set(example.smoothness)) > 1:
        squares = refine(example, (1, 1), max_cells=2002)
        assert matched.error < squares.error
        assert slope(matched) < slope(squares)


@pytest.mark.parametrize("q", [1, inf])
def test_the_slope_in_other_norms(q):
    example = FUNCTIONS["furrows"]
    assert slope(refine(example, example.smoothness, q=q, max_cells=600)) == pytest.approx(-0.5, rel=0.15)


@pytest.mark.parametrize("slug", ["cusp", "spike"])
def test_adaptive_beats_uniform_on_a_local_feature(slug):
    example = FUNCTIONS[slug]
    adaptive = refine(example, (1, 1), max_cells=1024)
    uniform = linear_errors(example.function, degree=example.degree, smoothness=(1, 1), max_cells=1024)
    assert adaptive.error < uniform.errors[-1] / 20
    assert slope(adaptive) < 2 * fitted_slope(*uniform)


@pytest.mark.parametrize("slug", KNOWN)
def test_the_estimated_smoothness_is_the_constructed_one(slug):
    example = FUNCTIONS[slug]
    assert estimate_smoothness(example.function, degree=example.degree) == pytest.approx(example.smoothness, rel=0.12)


@pytest.mark.parametrize(("q", "jump", "root"), [(1, 1, 1.5), (2, 0.5, 1), (inf, 0.05, 0.5)])
def test_the_estimate_follows_the_norm_and_stops_at_the_degree(q, jump, root):
    def function(x):
        return (x[:, 0] > 1 / 3) + np.sqrt(x[:, 1]) + np.exp(x[:, 2]) + x[:, 3]

    assert estimate_smoothness(function, degree=(2, 2, 2, 1), q=q) == pytest.approx((jump, root, 3, 2), rel=0.05)


@pytest.mark.parametrize(("q", "constant"), [(1, 1 / 4), (2, 1 / sqrt(12)), (inf, 1 / 2)])
def test_linear_errors_and_seminorm_of_a_ramp(q, constant):
    counts, errors = linear_errors(lambda x: x[:, 0], degree=0, smoothness=(1, 2), q=q, max_cells=200)
    assert counts.tolist() == [1, 2, 8, 16, 64, 128]
    assert errors == pytest.approx(constant / 2 ** np.arange(6), rel=0.02)
    assert seminorm(errors, (1, 2)) == pytest.approx(constant, rel=0.02)
    assert seminorm(errors, (0.5, 1), 2) == pytest.approx(constant * sqrt(2 - 1 / 32), rel=0.02)
    assert seminorm(errors, (1, 2), 0.5) == pytest.approx(36 * constant, rel=0.02)


def test_the_conditions_of_the_theorems():
    assert harmonic_mean((1, 2)) == pytest.approx(4 / 3)
    assert rate((1, 2)) == pytest.approx(2 / 3)
    assert rate_holds((0.1, 0.1), 4, 2)
    assert rate_holds((1, 2), 1, 2)
    assert not rate_holds((1, 1), 1, 2)
    assert not rate_holds((1, 2), 1.5, inf)
    assert degree_suffices((0.9, 2, 2), (0, 1, 2)) == (True, False, True)


def test_a_slope_needs_two_positive_errors():
    assert isnan(fitted_slope([1, 4], [1, 0]))
    assert fitted_slope([1, 4, 16], [1, 1 / 16, 0]) == pytest.approx(-2)


@pytest.mark.parametrize("slug", FUNCTIONS)
def test_each_function_is_finite_on_the_closed_square(slug):
    values = FUNCTIONS[slug].function(np.indices((9, 9)).reshape(2, -1).T / 8)
    assert re.fullmatch(r"[a-z0-9-]+", slug)
    assert values.shape == (81,)
    assert 0 < np.ptp(values) < 10
