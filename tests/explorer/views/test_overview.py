"""What the Overview says, read from its description."""

import numpy as np
import pytest

import core
from core.averaging.estimate import MOST_BOXES
from core.data import to_unit_cube
from core.data.tables import read_table, table_of
from explorer.caching import OwnFile
from tests.explorer.links import content, file_of, settings_of


def table_of_column(values):
    return OwnFile(read_table("\n".join(["a", *map(str, values)]).encode(), "a.csv"))


@pytest.mark.filterwarnings("ignore:The points have finer detail")
def test_the_page_says_when_the_averaged_fit_runs_out_of_patches(monkeypatch):
    monkeypatch.setitem(MOST_BOXES, 1, 0)
    rng = np.random.default_rng(0)
    file = table_of_column(np.r_[rng.normal(0, 1, 2000), rng.normal(0.5, 1e-4, 2000)])
    assert "patches are used up" in content(settings_of("data=file&estimator=averaged", file), "estimate").text


def test_the_page_says_when_a_peak_passes_the_colour_scale():
    rng = np.random.default_rng(0)
    rows = np.vstack([rng.normal(0, 1, (2000, 2)), rng.normal(0.5, 0.01, (500, 2))])
    spiked, plain = (OwnFile(table_of(part, "a")) for part in (rows, rows[:2000]))
    assert "times the scale" in content(settings_of("data=file&estimator=averaged", spiked), "estimate").text
    assert "times the scale" not in content(settings_of("data=file&estimator=averaged", plain), "estimate").text


NORMAL = np.random.default_rng(0).normal(size=(3000, 2))


def test_the_cells_of_a_table_are_the_cores():
    boxes = content(settings_of("data=file", file_of(NORMAL)), "cells").picture.marks[0]
    np.testing.assert_array_equal(boxes.degrees, core.select(to_unit_cube(NORMAL).points).estimate.degrees)
