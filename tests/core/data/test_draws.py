"""Repeated and weighted rows give the density of the draws that they stand for."""

import numpy as np
import pytest
from scipy import stats
from sklearn import __version__ as sklearn_version
from sklearn import config_context
from sklearn.model_selection import GridSearchCV, KFold

from core import DyadicDensity
from core.data import draws
from tests.core.data.chains import metropolis

X = np.linspace(-5, 5, 101)


def fit(rows, weights=None):
    return DyadicDensity().fit(rows, sample_weight=weights)


def distance_from_normal(density):
    """The total variation."""
    d = density.n_features_in_
    truth = np.prod(stats.norm.pdf(np.meshgrid(*[X] * d)), axis=0)
    return np.abs(density.grid(*[X] * d) - truth).sum() * 0.1**d / 2


@pytest.mark.parametrize(
    ("rows", "most"),
    [
        (metropolis(4000, 2, 0), 0.12),
        (np.random.default_rng(1).choice(np.random.default_rng(2).normal(size=(2000, 2)), 2000), 0.07),
        (np.random.default_rng(3).normal(size=600).round(1).repeat(7), 0.06),
    ],
    ids=["a chain", "a bootstrap", "a rounded table seven times"],
)
def test_copies_are_not_taken_for_detail(rows, most):
    assert distance_from_normal(fit(rows)) < most


def test_a_table_repeated_is_the_table():
    rows = np.random.default_rng(0).gamma(2, size=400)
    assert fit(rows.repeat(5)).pdf(rows) == pytest.approx(fit(rows).pdf(rows), rel=1e-5)


def test_a_point_mass_among_copies_keeps_its_mass():
    rng = np.random.default_rng(0)
    rows = rng.choice(np.maximum(rng.normal(size=2000), 0), 2000)
    assert fit(rows).probability(-0.01, 0.01) == pytest.approx(np.mean(rows < 0.01), abs=0.02)


@pytest.mark.parametrize(("d", "decimals", "most"), [(1, 9, 0.04), (1, 1, 0.04), (2, 9, 0.08)])
def test_importance_weights(d, decimals, most):
    rows = np.random.default_rng(d).normal(1, 2, (3000, d)).round(decimals)
    weights = (stats.norm.pdf(rows) / stats.norm.pdf(rows, 1, 2)).prod(axis=1)
    density = fit(rows, weights)
    assert distance_from_normal(density) < most
    assert fit(rows[::-1], 1e-200 * weights[::-1]).pdf(rows) == pytest.approx(density.pdf(rows), rel=1e-3)


@pytest.mark.parametrize(
    "rows", [np.random.default_rng(0).poisson([3, 20], (3000, 2)), metropolis(2000, 1, 0)], ids=["counts", "a chain"]
)
def test_whole_weights_are_repeated_rows(rows):
    distinct, counts = np.unique(rows, axis=0, return_counts=True)
    assert np.array_equal(fit(distinct, counts).pdf(distinct), fit(rows).pdf(distinct))


def test_counts_too_many_to_list(monkeypatch):
    monkeypatch.setattr(draws, "MOST_DRAWS", 20_000)
    values = np.arange(25)
    density = fit(values, np.ceil(1e12 * stats.poisson.pmf(values, 6)))
    chances = [density.probability(k - 0.5, k + 0.5) for k in values]
    assert chances == pytest.approx(stats.poisson.pmf(values, 6), abs=0.003)


def test_rows_of_weight_zero_are_not_there():
    rows = np.append(np.random.default_rng(0).normal(size=500), 1e9)
    density = DyadicDensity(bounds=(None, 1)).fit(rows, sample_weight=rows < 1)
    assert density.to_json() == DyadicDensity(bounds=(None, 1)).fit(rows[rows < 1]).to_json()


@pytest.mark.filterwarnings("ignore:The weights rest")
@pytest.mark.parametrize("weights", [[1e-300, 1e-300, 1e300, 1.5], [0.5, 1e-20, 1e-20, 1e-20], 0.25])
def test_extreme_weights_still_give_a_density(weights):
    assert np.isfinite(fit([[1, 2], [2, 4.5], [3.3, 1], [7, 3]], weights).score([[2, 2]]))


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([1, -2, 1], "negative in 1 of 3 rows, first in row 1"),
        ([1, 1, np.nan], "weights are NaN"),
        ([1, 1, None], "weights are NaN"),
        ([1, np.inf, 1], "weights are infinite"),
        ([0, 0, 0], r"weights are all zero\."),
        ([0, 4, 0], "weights are all zero but one"),
        ([1, 2], "each of the 3 rows"),
        (["a", "b", "c"], "weights must be an array of real numbers"),
    ],
)
def test_bad_weights(weights, message):
    with pytest.raises(ValueError, match=message):
        fit([1.0, 2.5, 4.0], weights)


def test_a_weighted_score_is_that_of_repeated_rows():
    density = DyadicDensity(bounds=(0, 1)).fit(np.random.default_rng(0).beta(2, 5, 300))
    points, counts = np.array([0.1, 0.5, 0.8, 7.0]), [3, 1, 2, 0]
    assert density.score(points, sample_weight=counts) == pytest.approx(density.score(points.repeat(counts)))
    assert density.score(points, sample_weight=[0, 0.5, 0, 0]) == pytest.approx(density.score([0.5]) / 2)
    assert density.score(points, sample_weight=0) == 0
    assert density.score(points, sample_weight=0.5) == -np.inf
    with pytest.raises(ValueError, match="negative"):
        density.score(points, sample_weight=[1, -1, 1, 1])


@pytest.mark.parametrize("routing", [False, True])
def test_a_grid_search_scores_with_the_weights(routing):
    if not routing and sklearn_version.startswith("1.6."):
        pytest.skip("scikit-learn 1.6 passes weights to a score only by routing")
    rows = np.random.default_rng(0).uniform(-1, 2, (600, 1))
    weights = np.where((rows[:, 0] > 0) & (rows[:, 0] < 1), 0.5 + rows[:, 0], 0)
    folds = list(KFold(2).split(rows))
    with config_context(enable_metadata_routing=routing):
        search = GridSearchCV(DyadicDensity(), {"bounds": [(-1, 2), (0, 1)]}, cv=folds)
        search.fit(rows, sample_weight=weights)
    train, test = folds[0]
    test = test[weights[test] > 0]
    by_hand = DyadicDensity(bounds=(0, 1)).fit(rows[train], sample_weight=weights[train]).score_samples(rows[test])
    assert search.cv_results_["split0_test_score"][1] == pytest.approx(weights[test] @ by_hand)
    assert search.best_params_ == {"bounds": (0, 1)}
