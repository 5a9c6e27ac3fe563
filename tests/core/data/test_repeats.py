"""Copies are told from rows that were rounded alike."""

import numpy as np
import pytest

from core.data import repeated_share
from core.data.dispersion import design_effect
from core.data.distinct import tally
from tests.core.data.chains import metropolis

RNG = np.random.default_rng(0)
NORMAL = RNG.normal(size=(3000, 4))
COPIED = {
    "a chain": metropolis(3000, 2, 1),
    "a chain in one column": metropolis(3000, 1, 2),
    "a chain written with three decimals": metropolis(3000, 2, 3).round(3),
    "a bootstrap": RNG.choice(NORMAL, 3000),
    "a small bootstrap of one column": RNG.choice(NORMAL[:300, :1], 300),
    "a join that doubles some rows": np.vstack([NORMAL[:, :2], NORMAL[:300, :2]]),
    "one rounded column": np.column_stack([NORMAL[:, 0].round(), NORMAL[:, 1]]).repeat(3, axis=0),
}
INDEPENDENT = {
    "continuous": NORMAL,
    **{f"{d} columns, {k} decimals": NORMAL[:, :d].round(k) for d in (1, 2, 4) for k in (0, 1, 2, 3)},
    "counts": RNG.poisson([2, 40], (3000, 2)),
    "logarithms of counts": np.log1p(RNG.poisson(30, 3000)),
    "two digits": [float(f"{x:.2g}") for x in np.exp(3 * NORMAL[:, 0])],
    "one column twice": (NORMAL[:, :1] * 9).round() * [1, 2],
    "a designed experiment": np.arange(24).repeat(50),
    "mixed rounding": np.where(NORMAL[:, 1] > 0.5, (9 * NORMAL[:, 0]).round(), 9 * NORMAL[:, 0]),
    "many zeros": np.maximum(NORMAL[:, :2], 0),
    "no rows": np.empty((0, 2)),
}


@pytest.mark.parametrize("name", COPIED)
def test_every_repeat_of_a_continuous_row_is_a_copy(name):
    rows = COPIED[name]
    assert repeated_share(rows) == pytest.approx(1 - len(np.unique(rows, axis=0)) / len(rows))


@pytest.mark.parametrize("name", INDEPENDENT)
def test_rounding_counts_and_point_masses_are_not_copies(name):
    assert repeated_share(INDEPENDENT[name]) == 0


def test_a_rounded_table_repeated_as_a_whole():
    assert repeated_share(np.tile(NORMAL[:, 0].round(1), 5)) == pytest.approx(0.8)


@pytest.mark.parametrize(("d", "decimals"), [(1, 3), (1, 2), (2, 1), (2, 2), (3, 1)])
@pytest.mark.parametrize("mean_copies", [1, 2, 6])
def test_the_design_effect_of_rounded_copies_is_the_known_one(d, decimals, mean_copies):
    rng = np.random.default_rng(d)
    copies = rng.geometric(1 / mean_copies, 8000)
    rows, counts, _ = tally(rng.normal(size=(8000, d)).round(decimals).repeat(copies, axis=0))
    assert design_effect(rows, counts) == pytest.approx(copies @ copies / copies.sum(), rel=0.25)


@pytest.mark.parametrize("name", [name for name in INDEPENDENT if name != "no rows"])
def test_independent_rows_have_no_design_effect(name):
    rows = np.array(INDEPENDENT[name], float)
    assert design_effect(*tally(rows.reshape(len(rows), -1))[:2]) < 1.3
