"""Saved scripts for a table with weights and groups."""

from pathlib import Path

import numpy as np
import pytest

from core.data.tables import read_table, table_of
from explorer.caching import OwnFile
from explorer.export import file_for
from explorer.stages.estimators import model_of
from explorer.stages.fitting import Fit
from explorer.stages.origins import origin_of
from tests.explorer.links import settings_of
from tests.explorer.tables import ODD_LABELS, odd_groups

FRAME = odd_groups(150).assign(log_weight=-np.random.default_rng(1).random(150))
FRAME["@kind"] = FRAME["@kind"].replace(dict.fromkeys(ODD_LABELS[:3], ODD_LABELS[2]))
LABEL = ODD_LABELS[-1]
PLACES = np.linspace(-1, 1, 5)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def opened(in_memory=False):
    if in_memory:
        file = OwnFile(table_of(FRAME, "Your data"), in_memory=True)
    else:
        FRAME.to_csv("it's.csv", index=False)
        file = OwnFile(read_table(Path("it's.csv"), "it's.csv"))
    return settings_of("data=file&group=@kind&weights=log_weight&levels=68", file)


def reproduced(s):
    """The script's variables, once it has drawn the very figure that the page saves."""
    names = {}
    exec(file_for(s, "script")[1], names)
    assert Path("dyadic-view.pdf").read_bytes() == file_for(s, "pdf")[1]
    return names


def on_screen(s):
    return model_of(origin_of(s.changed(only=LABEL))).grid(PLACES, PLACES)


def test_the_groups_of_a_notebooks_table():
    s = opened(in_memory=True).changed(xlow="-2")
    np.testing.assert_allclose(reproduced(s)["densities"][LABEL].grid(PLACES, PLACES), on_screen(s))


def test_one_group():
    s = opened().changed(only=LABEL, estimator="averaged")
    names = reproduced(s)
    np.testing.assert_array_equal(names["estimate"].coefficients, Fit.of(s).estimate().coefficients)
    np.testing.assert_allclose(names["averaged"].grid(PLACES, PLACES), on_screen(s))


def test_the_pairs():
    grouped = opened()
    densities = reproduced(grouped.changed(view="pairs", marks=False))["densities"]
    assert len(densities) == 3 * 3
    np.testing.assert_allclose(densities[("=x", "$y$"), LABEL].grid(PLACES, PLACES), on_screen(grouped))
