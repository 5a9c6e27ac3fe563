"""The picture shows no structure that the data lack. `benchmarks.pictures` measures the same on many more samples."""

import numpy as np
import pytest
from scipy import stats

from benchmarks.artefacts import TUNING, artefacts, count_peaks, has_cliff, has_lone_point, points_in_islands
from core import DyadicDensity
from core.data.examples import EXAMPLES

X = np.linspace(-6, 6, 601)


def test_the_measures_see_peaks_islands_and_cliffs():
    hump = stats.norm.pdf(X)
    faint, plain = (hump + height * hump.max() * np.exp(-((X - 4) ** 2) * 50) for height in (0.04, 0.5))
    assert [count_peaks(heights) for heights in (hump, faint, plain, np.outer(plain, plain))] == [1, 1, 2, 4]
    assert has_lone_point(points_in_islands(plain, [X], np.array([[0], [0.1], [4]])))
    assert not has_lone_point(points_in_islands(hump, [X], np.array([[0], [0.1], [4]])))
    assert has_cliff(hump * (X < 2))
    assert not has_cliff(hump)


@pytest.mark.parametrize("name", TUNING)
def test_a_law_with_one_hump_gets_no_needles_and_no_false_cliff(name):
    law = TUNING[name]
    samples = [law.sample(n, seed) for n in (30, 60, 200) for seed in range(12 if len(law.window) == 1 else 4)]
    found = [artefacts(law, rows, DyadicDensity().fit(rows).grid) for rows in samples]
    assert np.mean([picture.many_peaks for picture in found]) <= 0.03
    assert not any(picture.cliff for picture in found)


def test_a_lone_point_beside_a_tight_cluster_gets_no_needle():
    rng = np.random.default_rng(0)
    rows = np.concatenate([rng.normal(3, 0.5, 40), rng.normal(-4, 0.02, 4), [-1.5, 0]])
    heights = DyadicDensity().fit(rows).grid(X)
    assert count_peaks(heights) <= 2


def test_the_contours_of_the_fiji_quakes_enclose_clusters_and_not_single_points():
    rows = EXAMPLES["fiji-quakes"].read().pick(["Longitude (°E)", "Latitude (°N)"]).values
    axes = [np.linspace(column.min() - 1, column.max() + 1, 250) for column in rows.T]
    islands = points_in_islands(DyadicDensity().fit(rows).grid(*axes), axes, rows)
    assert not has_lone_point(islands)


@pytest.mark.parametrize("freedom", [1, 3])
def test_a_round_heavy_tail_has_round_contours(freedom):
    rows = stats.multivariate_t([0, 0], df=freedom).rvs(2000, random_state=freedom)
    angles = np.linspace(0, 2 * np.pi, 48, endpoint=False)
    heights = DyadicDensity().fit(rows).pdf(4 * np.column_stack([np.cos(angles), np.sin(angles)]))
    on_axes, on_diagonals = heights[::12].mean(), heights[6::12].mean()
    assert on_axes / on_diagonals == pytest.approx(1, abs=0.25)
    assert heights.max() / heights.min() < 1.6


@pytest.mark.parametrize("seed", range(5))
def test_the_density_does_not_turn_up_again_beyond_the_last_point(seed):
    rows = np.random.default_rng(seed).gumbel(size=1000)
    heights = DyadicDensity().fit(rows).grid(np.linspace(rows.min() - 2, rows.min(), 400))
    assert np.diff(heights).min() > -1e-4


def test_an_edge_that_the_data_show_stays_sharp():
    density = DyadicDensity().fit(np.random.default_rng(0).uniform(2, 3, 2000))
    assert density.pdf([2.005, 2.995]) == pytest.approx(1, abs=0.1)
    assert density.pdf([1.98, 3.02]).max() < 0.02


def test_a_column_that_is_copied_within_clusters_draws_no_stripes():
    rng = np.random.default_rng(0)
    clusters = rng.normal(size=(600, 2)).repeat(4, axis=0)
    rows = clusters + rng.normal(0, [0, 0.1], clusters.shape)
    assert count_peaks(DyadicDensity().fit(rows).grid(X[::3], X[::3])) == 1


@pytest.mark.parametrize("seed", range(3))
def test_separate_clusters_are_not_taken_for_a_heavy_tail(seed):
    rng = np.random.default_rng(seed)
    rows = rng.normal(size=5000) + 1000 * (rng.random(5000) < 0.45)
    assert DyadicDensity().fit(rows).axes_[0].scale == "linear"


@pytest.mark.parametrize("seed", range(3))
def test_the_units_of_five_rows_on_a_line_change_nothing(seed):
    rows, units = np.outer(np.random.default_rng(seed).normal(size=5), [1, 1.8]), np.array([0.1, 3.3])
    density = DyadicDensity().fit(rows)
    places = density.sample(200, 0)
    assert DyadicDensity().fit(rows * units).pdf(places * units) * units.prod() == pytest.approx(
        density.pdf(places), rel=1e-4
    )


@pytest.mark.filterwarnings("ignore:The points have finer detail")
def test_a_pole_so_heavy_that_some_values_are_zero_keeps_improving():
    def error(n):
        rng = np.random.default_rng(n)
        density = DyadicDensity().fit(rng.choice([-1, 1], n) * np.exp(-1 / rng.random(n)))
        shares = np.linspace(0.05, 1, 20)
        return max(abs(density.probability(-x, x) - u) for u, x in zip(shares, np.exp(-1 / shares), strict=True))

    assert error(30_000) < min(error(1000), 0.01)


@pytest.mark.parametrize("rounded", [False, True])
def test_the_frame_follows_the_weighted_mass(rounded):
    rows = np.random.default_rng(0).uniform(-35, 35, (20_000, 2)) * [1, 0.1]
    rows = rows.round(1) if rounded else rows
    density = DyadicDensity().fit(rows, sample_weight=stats.norm.pdf(rows).prod(axis=1))
    assert np.abs(density.bounds_).max() < 7
    assert density.marginal(0).pdf([-1, 0, 1]) == pytest.approx(stats.norm.pdf([-1, 0, 1]), rel=0.15)
    assert np.isfinite(density.score_samples(rows)).all()


def test_the_scale_follows_the_weighted_mass():
    rows = np.random.default_rng(0).uniform(-200, 200, 40_000)
    density = DyadicDensity().fit(rows, sample_weight=stats.cauchy.pdf(rows))
    assert density.axes_[0].to_unit(3) - density.axes_[0].to_unit(-3) > 0.1
    assert density.pdf([0, 2, 30]) == pytest.approx(stats.cauchy.pdf([0, 2, 30]), rel=0.2)
