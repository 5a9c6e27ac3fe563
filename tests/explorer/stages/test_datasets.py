"""From a table to the sample that is fitted."""

import numpy as np

from core.data.tables import read_table
from explorer.caching import OwnFile
from explorer.stages.checks import sample_of
from explorer.stages.datasets import dataset_of
from explorer.stages.estimators import Averaged
from explorer.stages.origins import origin_of
from tests.explorer.links import settings_of


def test_bounds_leave_out_and_count_the_rows_beyond_them():
    dataset = dataset_of(origin_of(settings_of("data=old-faithful&xlow=3")))
    short = (dataset.table.pick(["Eruption (min)"]).values < 3).sum()
    assert (len(dataset.points), dataset.transforms[0].axis.low) == (272 - short, 3)
    assert dataset.warnings == (f"Left out {short} rows outside your bounds.",)


def table_of_column(values):
    return OwnFile(read_table("\n".join(["a", *map(str, values)]).encode(), "a.csv"))


def test_copied_rows_get_a_warning_and_the_averaged_estimate_allows_for_them():
    values = np.random.default_rng(0).normal(size=400)
    once, copied = (origin_of(settings_of("data=file", table_of_column(values.repeat(k)))) for k in (1, 6))
    assert dataset_of(once).warnings == ()
    assert "83% of the rows are copies" in dataset_of(copied).warnings[0]
    assert len(sample_of(copied).points) == 400
    x = np.linspace(-2, 2, 400)
    transform = dataset_of(copied).transforms[0]
    heights = Averaged(copied).estimate().grid(transform.place(x)) * transform.jacobian(transform.place(x))
    assert np.abs(heights - np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi)).max() < 0.08
