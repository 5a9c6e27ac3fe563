"""What a marginal and a loaded model keep of `bounds` and `scale`."""

import numpy as np
import pytest
from sklearn.base import clone

from core import DyadicDensity

SHARES = np.random.default_rng(0).beta(1, 3, (300, 3))


def test_a_marginal_keeps_the_arguments_of_its_columns():
    density = DyadicDensity(bounds=[(0, None), None, (1e-9, 1)], scale=["linear", None, "log"]).fit(SHARES)
    assert density.marginal([2, 0]).get_params() == {"bounds": [(1e-9, 1), (0, None)], "scale": ["log", "linear"]}
    assert density.marginal(1).get_params() == {"bounds": None, "scale": None}
    assert clone(density.marginal(2)).fit(SHARES[:, 2]).axes_ == density.axes_[2:]


@pytest.mark.parametrize(
    ("column", "arguments"),
    [
        (SHARES[:, 0], {}),
        (-SHARES[:, 0], {}),
        ((8 * SHARES[:, 0]).round(), {}),
        (SHARES[:, 0], {"bounds": [(0, 1)]}),
        (-SHARES[:, 0], {"bounds": [(-1, 0)]}),
        (SHARES[:, 0], {"bounds": [(-2, None)], "scale": "asinh"}),
        (SHARES[:, 0], {"bounds": [(None, 1)], "scale": "log"}),
    ],
    ids=["positive", "negative", "counts", "shares", "negative shares", "one bound", "log"],
)
def test_a_loaded_model_refits_as_the_saved_one_did(column, arguments, tmp_path):
    saved = DyadicDensity(**arguments).fit(column)
    saved.save(tmp_path / "model.json")
    loaded = DyadicDensity.load(tmp_path / "model.json")
    assert loaded.get_params() == saved.get_params()
    assert clone(loaded).fit(column).to_json() == saved.to_json()
