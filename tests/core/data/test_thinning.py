import numpy as np
import pytest
from scipy import stats

from core.data import equally_weighted, thinned_to_unit_cube, thinning, to_unit_cube


def importance_sample(seed, n=20_000):
    """A wide proposal, weighted towards the normal law with mean 1 and standard deviation 0.5."""
    x = 3 * np.random.default_rng(seed).normal(size=n)
    return x, stats.norm.pdf(x, 1, 0.5) / stats.norm.pdf(x, 0, 3)


def test_importance_weights_give_distinct_draws_of_the_weighted_law():
    p_values = []
    for seed in range(40):
        x, weights = importance_sample(seed, 5000)
        rows = equally_weighted(weights)
        assert len(set(rows)) == len(rows) == pytest.approx(weights.sum() / weights.max(), rel=0.1)
        p_values.append(stats.kstest(x[rows], stats.norm(1, 0.5).cdf).pvalue)
    assert stats.kstest(p_values, "uniform").pvalue > 0.01


@pytest.mark.parametrize("seed", range(3))
def test_rows_that_were_drawn_with_a_small_seed_are_thinned_fairly(seed):
    x = np.random.default_rng(seed).random(5000)
    assert stats.kstest(x[equally_weighted(x)], stats.beta(2, 1).cdf).pvalue > 0.01


def test_counts_are_the_rows_repeated():
    rows = np.random.default_rng(0).integers(0, 30, (200, 2))
    counts = np.random.default_rng(1).integers(0, 5, 200)
    axes, points = thinned_to_unit_cube(rows, counts)
    expected = to_unit_cube(rows.repeat(counts, axis=0))
    assert axes == expected.axes
    np.testing.assert_array_equal(points, expected.points)


def test_huge_counts_are_thinned_in_proportion(monkeypatch):
    monkeypatch.setattr(thinning, "MOST_POINTS", 10_000)
    assert np.bincount(equally_weighted(np.array([1e12, 3e12]))) == pytest.approx([2500, 7500], rel=0.05)


def test_the_frame_holds_the_mass_when_one_heavy_row_leaves_few_points():
    x, weights = importance_sample(0)
    weights[weights.argmax()] *= 150
    (axis,), points = thinned_to_unit_cube(x, weights)
    assert len(points) < 40
    assert axis.from_unit(points[:, 0]) == pytest.approx(x[equally_weighted(weights)])
    assert -1.5 < axis.low < -0.2
    assert 2.2 < axis.high < 3.5
