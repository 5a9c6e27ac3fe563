import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.utils.estimator_checks import check_estimator

from core import DyadicDensity
from core.averaging import estimate
from core.averaging.candidates.intervals import Resolution

NORMAL = np.random.default_rng(0).normal(size=(2000, 3))
ROWS = np.column_stack([np.append(NORMAL[2:, 0], [300, -5e4]), np.exp(1.5 * NORMAL[:, 1] + 0.5 * NORMAL[:, 0])])


@pytest.fixture(scope="module")
def density():
    return DyadicDensity().fit(pd.DataFrame(ROWS, columns=["wild", "skewed"]))


def test_probability_is_the_integral_of_the_pdf(density):
    x, y = np.linspace(-1, 0.7, 700), np.geomspace(0.05, 9, 700)
    integral = np.trapezoid(np.trapezoid(density.grid(x, y), y), x)
    assert density.probability([-1, 0.05], [0.7, 9]) == pytest.approx(integral, rel=1e-4)
    assert density.probability([-np.inf] * 2, [np.inf] * 2) == pytest.approx(1, abs=1e-12)
    assert density.probability(*density.bounds_.T) > 0.999


def test_grid_pdf_and_scores_agree(density):
    x, y = np.array([2, -1e6, 0.3, 50, np.inf]), np.array([-1, 0, 0.2, 1e5])
    points = np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1).reshape(-1, 2)
    assert density.grid(x, y).ravel() == pytest.approx(density.pdf(points), rel=1e-9, abs=0)
    assert density.score(ROWS) == pytest.approx(np.log(density.pdf(ROWS)).sum())


def test_a_marginal_is_the_integral_over_the_other_columns(density):
    x, y = np.linspace(-3, 3, 7), np.append(0, np.geomspace(1e-5, 1e7, 20_000))
    assert density.marginal("wild").pdf(x) == pytest.approx(np.trapezoid(density.grid(x, y), y), rel=1e-4)
    swapped = density.marginal([1, 0])
    assert swapped.feature_names_in_.tolist() == ["skewed", "wild"]
    assert swapped.pdf(ROWS[:, ::-1]) == pytest.approx(density.pdf(ROWS))


def test_samples_follow_the_probabilities_out_into_the_tails(density):
    (low, high), (_, top) = density.bounds_
    edges = [-np.inf, 1.5 * low, low, -9, -1, 0.01, 0.02, 2, high, np.inf], [0, 0.3, 2, top, np.inf]
    sample = density.sample(400_000, random_state=1)
    counts = np.histogram2d(*sample.T, bins=edges)[0]
    expected = len(sample) * np.diff(
        np.diff([[density.probability([-np.inf, 0], [x, y]) for y in edges[1]] for x in edges[0]]), axis=0
    )
    assert counts.sum() == len(sample)
    assert (np.abs(counts - expected) < 4 * np.sqrt(expected) + 2).all()
    assert np.array_equal(density.sample(5, 1), density.sample(5, np.random.default_rng(1)))
    assert density.sample(0, np.random.RandomState(0)).shape == (0, 2)


@pytest.mark.parametrize("mass", [0.1, 0.5, 0.95])
def test_the_mass_above_a_level_is_the_one_asked_for(density, mass):
    x, y = np.linspace(-6, 6, 600), np.geomspace(1e-4, 500, 900)
    values = density.grid(x, y)
    above = np.where(values > density.level(mass), values, 0)
    assert np.trapezoid(np.trapezoid(above, y), x) == pytest.approx(mass, abs=0.004)


def test_heavy_tails_and_wild_values_do_not_flatten_the_rest(density):
    x, y = np.array([-1, 0, 1]), np.array([0.2, 1, 5])
    assert density.marginal(0).pdf(x) == pytest.approx(stats.norm.pdf(x), rel=0.12)
    assert density.marginal(1).pdf(y) == pytest.approx(stats.lognorm.pdf(y, 2.5**0.5), rel=0.15)


def test_edges():
    waits = np.random.default_rng(0).exponential(size=5000)
    values = DyadicDensity().fit(waits).pdf([-1e-9, 0.02, 1.2 * waits.max(), 1e9])
    assert values[:2] == pytest.approx([0, 1], rel=0.15, abs=0)
    assert values[2] > values[3] > 0
    bounded = DyadicDensity(bounds=[(0, 20)]).fit(waits)
    assert bounded.score_samples([-1e-9, 20.001]).tolist() == [-np.inf] * 2
    assert bounded.probability(0, 20) == pytest.approx(1, abs=1e-12)


def test_zero_is_an_edge_only_for_values_that_press_against_it():
    for seed in range(10):
        rng, sign = np.random.default_rng(seed), (-1) ** seed
        by_chance = np.append(np.abs(rng.normal(8, 2.5, 100)), rng.normal(90, 5, 100 * (seed % 3 == 0)))
        assert DyadicDensity().fit(sign * by_chance).pdf(-0.1 * sign) > 0
        assert DyadicDensity().fit(sign * rng.exponential(size=100)).pdf(-1e-9 * sign) == 0


@pytest.mark.parametrize(("d", "pile"), [(1, 0), (1, 11.5), (2, 0)])
def test_a_pile_keeps_its_mass_where_it_is(d, pile):
    rows = 12 + 3 * NORMAL[:, :d]
    rows[:800, 0] = pile
    first = DyadicDensity().fit(rows).marginal(0)
    assert first.probability(pile - 0.05, pile + 0.05) == pytest.approx(0.4, abs=0.015)
    assert first.pdf([10, 13]) == pytest.approx(0.6 * stats.norm.pdf([10, 13], 12, 3), rel=0.15)


def test_one_point_on_its_own_and_the_other_name_for_n(density):
    assert density.pdf([0.5, 2]) == density.pdf([[0.5, 2]])
    assert density.marginal(0).pdf(0.5) == density.marginal(0).pdf([0.5])
    assert np.array_equal(density.sample(n_samples=4, random_state=0), density.sample(4, 0))
    with pytest.raises(ValueError, match="two names"):
        density.sample(3, n_samples=4)


def test_rounded_values_give_no_comb():
    rows, x = np.random.default_rng(0).normal(0, 4, 50_000).round().astype(int), np.linspace(-6, 6, 300)
    assert DyadicDensity().fit(rows).pdf(x) == pytest.approx(stats.norm.pdf(x, scale=4), abs=0.012)


def test_units_change_nothing_else_and_the_input_is_left_alone():
    rows = NORMAL[:, :2].round(1)
    moved = rows * [2.54, 1e-6] + [1e9, 0]
    before = moved.copy()
    assert DyadicDensity().fit(moved).pdf(moved) * 2.54e-6 == pytest.approx(DyadicDensity().fit(rows).pdf(rows), 1e-3)
    assert np.array_equal(moved, before)


def test_an_offset_takes_away_the_edge_at_zero_and_nothing_else():
    rows = np.random.default_rng(0).gamma([1, 3], size=(1000, 2))
    positive, moved = DyadicDensity().fit(rows), DyadicDensity().fit(rows + 1e6)
    assert positive.bounds_[:, 0].tolist() == [0, 0]
    kept = moved.probability([1e6] * 2, [np.inf] * 2)
    assert kept > 0.99
    assert moved.pdf(rows + 1e6) / kept == pytest.approx(positive.pdf(rows), rel=1e-4)


@pytest.mark.parametrize(
    "rows",
    [
        [1, 2],
        [[1, 5], [2, 3], [4, 4]],
        np.outer(NORMAL[:300, 0], [1, -2]),
        NORMAL[:200].astype(np.float32),
        pd.DataFrame({"a": pd.array([1, 2, 4, 4, 7], "Int64"), "b": [True, False, True, True, False]}),
    ],
    ids=["two rows", "three rows", "collinear", "float32 in three columns", "nullable and boolean"],
)
def test_awkward_data(rows):
    density = DyadicDensity().fit(rows)
    flat = density.probability(*density.bounds_.T) / np.diff(density.bounds_).prod()
    assert density.score_samples(rows).mean() > np.log(flat) - 0.01


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        (pd.DataFrame({"a": [1, 2, 3], "b": 7}), {}, "'b' is constant"),
        ([[1, 2], [np.nan, 3], [2, 5]], {}, "NaN in 1 of 3 rows, first in row 1"),
        ([1, 2, np.inf], {}, "infinity"),
        ([-1e308, 1e308], {}, "Change its units"),
        (np.ma.masked_equal([1, 2, 3], 2), {}, "masked"),
        (NORMAL.T, {}, "transposed"),
        (NORMAL.reshape(-1, 6), {}, "at most 4 columns"),
        ([[1, 2]], {}, "at least 2 rows"),
        (np.empty((0, 3)), {}, "at least 2 rows"),
        (np.zeros((2, 2, 2)), {}, "shape"),
        (["a", "b"], {}, "real numbers"),
        ([1, 2, 9], {"bounds": (0, 5)}, "1 of 3 values outside"),
        (NORMAL, {"bounds": [(0, 1)]}, "each of the 3 columns"),
        ([1, 2], {"bounds": [(3, 0)]}, "low < high"),
        ([1, 2], {"bounds": 5}, "low < high"),
        ([1, 2], {"scale": "cubic"}, "scale must be"),
        ([0, 1], {"scale": "log"}, "asinh"),
    ],
)
def test_bad_input_to_fit(rows, options, message):
    with pytest.raises(ValueError, match=message):
        DyadicDensity(**options).fit(rows)


@pytest.mark.parametrize(
    ("method", "arguments", "message"),
    [
        ("pdf", [[1, 2, 3]], r"shape \(n, 2\)"),
        ("pdf", [[[np.nan, 1]]], "NaN"),
        ("pdf", [pd.DataFrame({"skewed": [1], "tame": [2]})], "each column of fit"),
        ("grid", [[1]], "2 one-dimensional"),
        ("sample", [-1], "whole number"),
        ("probability", [[1, 1], [0, 2]], "lower <= upper"),
        ("probability", [0, 1], "2 numbers"),
        ("level", [95], "between 0 and 1"),
        ("marginal", [2], "no column 2"),
        ("marginal", [[0, "wild"]], "none twice"),
    ],
)
def test_bad_input_to_a_fitted_density(density, method, arguments, message):
    with pytest.raises(ValueError, match=message):
        getattr(density, method)(*arguments)


def test_scikit_learn_conventions(density):
    with pytest.raises(NotFittedError):
        clone(density).pdf(ROWS)
    search = GridSearchCV(DyadicDensity(), {"bounds": [(-9, 9), (0, 1)]}, cv=KFold(3))
    assert search.fit(stats.norm.cdf(NORMAL[:300, :1])).best_params_ == {"bounds": (0, 1)}
    copy = pickle.loads(pickle.dumps(density))
    assert np.array_equal(copy.pdf(ROWS), density.pdf(ROWS))
    assert not hasattr(copy.fit([1, 2, 3]), "feature_names_in_")


TOO_WIDE = "its data have more than four columns"
OWN_WORDS = "the error is raised, in words of our own"
SKIPPED_CHECKS = {
    "check_all_zero_sample_weights_error": TOO_WIDE,
    "check_complex_data": OWN_WORDS,
    "check_dtype_object": TOO_WIDE,
    "check_estimators_dtypes": TOO_WIDE,
    "check_estimators_empty_data_messages": OWN_WORDS,
    "check_fit1d": "shape (n,) means one column",
    "check_fit2d_1sample": OWN_WORDS,
    "check_n_features_in_after_fitting": OWN_WORDS,
    "check_sample_weight_equivalence_on_dense_data": TOO_WIDE,
    "check_sample_weight_equivalence_on_sparse_data": "sparse data are refused, which scikit-learn 1.6 overlooks",
}


def test_scikit_learn_checks(monkeypatch):
    """On the coarsest grids, as these check the interface alone."""
    monkeypatch.setattr(estimate, "RESOLUTIONS", dict.fromkeys(range(1, 5), [Resolution(2, 6, 2, 1)] * 3))
    monkeypatch.setattr(estimate, "MOST_BOXES", dict.fromkeys(range(1, 5), 0))
    with warnings.catch_warnings(action="ignore"):
        check_estimator(DyadicDensity(), expected_failed_checks=SKIPPED_CHECKS)


def test_fits_in_several_threads_agree(density):
    with ThreadPoolExecutor(3) as pool:
        fits = list(pool.map(lambda rows: DyadicDensity().fit(rows), [ROWS, ROWS[::-1], ROWS]))
    assert all(np.array_equal(fit.pdf(ROWS), density.pdf(ROWS)) for fit in fits)
