"""A fit says so when its rows are worth far fewer draws than they seem, and not otherwise."""

import numpy as np
import pytest

from core import DyadicDensity
from tests.core.data.chains import metropolis


def fit(rows, weights=None):
    return DyadicDensity().fit(rows, sample_weight=weights)


GRID = np.stack(np.meshgrid(np.arange(4.0), np.arange(3.0)), axis=-1).reshape(-1, 2)
TABLES = {
    "shares": (np.arange(1.0, 8)[:, None], np.array([0.02, 0.08, 0.1, 0.55, 0.05, 0.15, 0.05])),
    "percentages": (np.arange(12.0)[:, None], np.array([2, 3, 20, 5, 4, 9, 25, 8, 6, 12, 3, 3])),
    "percentages with a decimal": (np.arange(4.0)[:, None], np.array([10.5, 61.2, 8.3, 20])),
    "two columns": (GRID, np.array([1, 9, 2, 1, 3, 30, 4, 2, 20, 5, 3, 20]) / 100),
}


@pytest.mark.parametrize("name", TABLES)
def test_shares_of_a_table_warn_and_the_advice_works(name):
    cells, weights = TABLES[name]
    with pytest.warns(UserWarning, match=r"weights.*pass the counts") as caught:
        assert fit(cells, weights).limits_ == (str(caught[0].message),)
    shares = weights / weights.sum()
    density = fit(cells, np.round(1_000_000 * shares))
    assert density.limits_ == ()
    assert [density.probability(cell - 0.5, cell + 0.5) for cell in cells] == pytest.approx(shares, abs=0.01)


@pytest.mark.parametrize("heavy_rows", [1, 8])
def test_weights_that_rest_on_a_few_rows_warn(heavy_rows):
    weights = np.where(np.arange(900) < heavy_rows, 0.7, 1e-9)
    with pytest.warns(UserWarning, match=f"effective sample size is {heavy_rows}.0") as caught:
        density = fit(np.random.default_rng(0).normal(size=900), weights)
    assert density.limits_ == (str(caught[0].message),)


@pytest.mark.parametrize("n", [12, 40, 600])
@pytest.mark.parametrize("decimals", [0, 1, 9])
def test_ordinary_weights_do_not_warn(n, decimals):
    rng = np.random.default_rng(n)
    rows = rng.normal(0, 2, n).round(decimals)
    for weights in rng.random(n), rng.lognormal(0, 0.7, n), rng.integers(1, 6, n), np.full(n, 1 / n):
        assert fit(rows, weights).limits_ == ()


@pytest.mark.parametrize("as_counts", [False, True])
def test_a_sawtooth_that_is_taken_for_copies_warns_and_the_advice_works(as_counts):
    # As gems are cut, most values lie just above one of a few thresholds.
    rng = np.random.default_rng(0)
    thresholds = rng.choice([30, 41, 50, 57, 70, 82, 90, 103, 118, 127, 133, 150], 2000)
    sizes = thresholds + rng.geometric(rng.choice([0.7, 0.7, 0.1], 2000)) - 1
    with pytest.warns(UserWarning, match=r"2,000 observations were read as only \d+ independent draws") as caught:
        density = fit(*np.unique(sizes, return_counts=True)) if as_counts else fit(sizes)
    assert density.limits_ == (str(caught[0].message),)
    jittered = fit(sizes + rng.uniform(-0.5, 0.5, len(sizes)))
    assert jittered.limits_ == ()
    assert jittered.probability(29.5, 32.5) == pytest.approx(np.mean(sizes <= 32), abs=0.01)


@pytest.mark.parametrize("decimals", [1, 2, 9])
def test_a_well_tuned_chain_does_not_warn(decimals):
    assert fit(metropolis(5000, 1, 0).round(decimals)).limits_ == ()
