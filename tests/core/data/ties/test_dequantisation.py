"""Rounding, heaping and copies make no comb, and true levels, point masses and peaks survive their cure."""

import numpy as np
import pytest
from scipy import signal, stats

from core import DyadicDensity
from core.data import as_draws, to_columns, to_unit_cube
from tests.core.data.chains import metropolis

# One recording is a resample, whose copies are rightly warned of.
pytestmark = pytest.mark.filterwarnings("ignore:The counts of neighbouring rounded values")

X = np.linspace(-4, 4, 4001)


def rounded(x, step):
    return np.round(x / step) * step


def peaks(heights):
    return len(signal.find_peaks(np.pad(heights, 1), prominence=0.05 * heights.max())[0])


def distance(heights, truth):
    """The total variation on X."""
    return np.trapezoid(np.abs(heights - truth), X) / 2


def converted_temperatures(x, rng):
    """Most were read in whole degrees Fahrenheit, and all were saved in tenths of a degree Celsius."""
    celsius = 10 * x
    return rounded(np.where(rng.random(len(x)) < 0.05, celsius, rounded(celsius, 1 / 1.8)), 0.1) / 10


def prices(x, rng):
    return (np.floor(500 * x / 100) * 100 + rng.choice([45, 49, 90, 95, 95, 95, 99, 99], len(x)) - 33) / 500


# Each takes standard normal draws to what was recorded of them.
RECORDINGS = {
    "fine": lambda x, rng: rounded(x, 0.001),
    "coarse": lambda x, rng: rounded(x, 0.25),
    "converted temperatures": converted_temperatures,
    "units, fives and tens": lambda x, rng: rounded(x, rng.choice([0.06, 0.3, 0.6], len(x))),
    "faint heaps": lambda x, rng: rounded(x, rng.choice([0.08, 0.4], len(x), p=[0.92, 0.08])),
    "wholes and halves": lambda x, rng: rounded(x, rng.choice([0.25, 0.5], len(x))),
    "partly rounded": lambda x, rng: np.where(rng.random(len(x)) < 0.3, rounded(x, 0.5), x),
    "inches in centimetres": lambda x, rng: rounded(rounded(x, 0.254), 0.1),
    "centimetres in inches": lambda x, rng: rounded(rounded(x, 0.04), 0.1016),
    "Fahrenheit in Celsius": lambda x, rng: rounded(rounded(x, 0.1 / 1.8), 0.1),
    "two significant digits": lambda x, rng: np.array([float(f"{v:.2g}") for v in 3 * x + 9]) / 3 - 3,
    "prices": prices,
    "a bootstrap": lambda x, rng: rng.choice(rounded(x, 0.002), len(x)),
    "a resample twenty times as large": lambda x, rng: rng.choice(rounded(x[: 20 + len(x) // 20], 0.02), len(x)),
    "a chain with three decimals": lambda x, rng: metropolis(len(x), 1, rng)[:, 0].round(3),
    "a chain with two decimals": lambda x, rng: metropolis(len(x), 1, rng)[:, 0].round(2),
}


def recorded(name, n, seed=0):
    rng = np.random.default_rng(seed)
    return RECORDINGS[name](rng.normal(size=n), rng)


@pytest.mark.parametrize("name", RECORDINGS)
def test_a_large_sample_is_normal_again(name):
    heights = DyadicDensity().fit(recorded(name, 20_000)).pdf(X)
    assert peaks(heights) == 1
    assert distance(heights, stats.norm.pdf(X)) < 0.04


def test_few_samples_of_any_size_show_false_peaks():
    samples = [recorded(name, n, seed) for name in RECORDINGS for n in (30, 100, 400, 2000) for seed in (1, 2, 3)]
    assert np.mean([peaks(DyadicDensity().fit(sample).pdf(X)) > 2 for sample in samples]) <= 0.03


@pytest.mark.parametrize("step", [0.02, 0.1])
def test_a_rounded_chain_of_two_columns(step):
    ticks = X[::20]
    heights = DyadicDensity().fit(rounded(metropolis(20_000, 2, 0), step)).grid(ticks, ticks)
    assert np.abs(heights - np.outer(*[stats.norm.pdf(ticks)] * 2)).max() < 0.02


@pytest.mark.parametrize("name", RECORDINGS)
def test_order_and_units_change_nothing(name):
    def mapped(column):
        (found,), _ = to_columns(as_draws(column[:, None], None), None, None, ())
        return np.sort(found.unit)

    column = recorded(name, 5000).round(12)
    assert mapped(column[::-1] * 2.54e-5) == pytest.approx(mapped(column), abs=1e-6)


@pytest.mark.parametrize("n", [40, 20_000])
def test_only_a_rounded_chain_has_a_step(n):
    chain = metropolis(n, 1, 0)
    for column, step in (chain, 0), (chain.round(1), 0.1):
        assert to_unit_cube(column).axes[0].step == pytest.approx(step)
        assert DyadicDensity().fit(column).axes_[0].step == pytest.approx(step)


@pytest.mark.parametrize(
    "shares",
    [
        np.array([9, 2, 3, 4, 14, 8, 15, 20, 8, 17]) / 100,
        np.array([1, 1, 1, 1, 1, 1, 3, 2, 7, 3, 5, 3, 35, 5, 9, 3, 12, 2, 5]) / 100,
        np.random.default_rng(0).dirichlet(np.full(28, 2)),
        0.7 * stats.nbinom.pmf(np.arange(150), 2, 0.15) + 0.3 * (np.arange(150) == 0),
    ],
    ids=["ratings", "years of schooling", "uneven levels", "counts with many zeros"],
)
def test_levels_keep_their_probabilities(shares):
    levels = np.arange(len(shares))
    density = DyadicDensity().fit(np.random.default_rng(1).choice(levels, 30_000, p=shares / shares.sum()))
    # In a long column, the half of zero's step that lies below it is reflected.
    assert [density.probability(k - 0.5, k + 0.5) for k in levels] == pytest.approx(shares, abs=0.008)


@pytest.mark.parametrize("step", [1e-12, 0.01])
@pytest.mark.parametrize("masses", [[0.5], [-0.3, 0.5], [-0.3, 0.1, 1], [-2, 0, 2]], ids=str)
def test_true_point_masses_stay(masses, step):
    column = np.append(rounded(np.random.default_rng(0).normal(size=1500), step), np.repeat(masses, 150))
    density = DyadicDensity().fit(column)
    for place in masses:
        near = np.mean(np.abs(column - place) < 0.015)
        assert density.probability(place - 0.015, place + 0.015) == pytest.approx(near, abs=0.012)


def test_a_point_mass_in_a_small_sample_stays():
    column = np.append(np.random.default_rng(0).normal(size=68), np.zeros(12))
    assert DyadicDensity().fit(column).probability(-0.01, 0.01) == pytest.approx(0.15, abs=0.03)


def test_a_value_that_recurs_by_chance_is_no_point_mass():
    for seed in range(10):
        column = rounded(np.random.default_rng(seed).normal(size=47), 0.01)
        assert DyadicDensity().fit(np.append(column, [column[0]] * 3)).pdf(column[0]) < 1


@pytest.mark.parametrize("step", [0.01, 0.1])
def test_true_peaks_survive_even_one_step_wide(step):
    rng = np.random.default_rng(0)
    claw = np.append(rng.normal(size=10_000), rng.normal(rng.integers(-2, 3, 10_000) / 2, 0.1))
    truth = stats.norm.pdf(X) / 2 + sum(stats.norm.pdf(X, k / 2, 0.1) for k in range(-2, 3)) / 10
    heights = DyadicDensity().fit(rounded(claw, step)).pdf(X)
    assert peaks(heights) == 5
    assert distance(heights, truth) < 0.05
