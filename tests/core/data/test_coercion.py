"""Dates, durations and missing values, in each way that NumPy and pandas write them."""

import numpy as np
import pandas as pd
import pytest

from core import DyadicDensity

DAYS = np.random.default_rng(0).integers(19_000, 20_000, 200)
DATES, DURATIONS = pd.Series(DAYS.astype("M8[D]")), pd.Series(DAYS.astype("m8[D]"))
SPELLINGS = {
    **{f"M8[{unit}]": DAYS.astype("M8[D]").astype(f"M8[{unit}]") for unit in ("D", "s", "ns")},
    **{f"m8[{unit}]": DAYS.astype("m8[D]").astype(f"m8[{unit}]") for unit in ("h", "us")},
    "a series": DATES.dt.as_unit("ms"),
    "an index": pd.DatetimeIndex(DATES),
    "a time zone": DATES.dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo"),
    "periods": DATES.dt.to_period("D"),
    "categories": DATES.astype("category"),
    "Arrow timestamps": DATES.astype("timestamp[us][pyarrow]"),
    "Arrow dates": DATES.astype("date32[pyarrow]"),
    "Python dates": DATES.dt.date.tolist(),
    "timestamps": DATES.tolist(),
    "durations": DURATIONS,
    "a list of durations": DURATIONS.tolist(),
    "nullable seconds": pd.Series(DAYS * 86400, dtype="Int64"),
    "Arrow seconds": pd.Series(DAYS * 86400, dtype="double[pyarrow]"),
}


@pytest.fixture(scope="module")
def in_seconds():
    return DyadicDensity().fit(DAYS * 86400)


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_counts_in_seconds(name, in_seconds):
    values, expected = SPELLINGS[name], in_seconds.pdf(DAYS * 86400)
    assert DyadicDensity().fit(values).axes_ == in_seconds.axes_
    assert np.array_equal(in_seconds.pdf(values), expected)
    assert in_seconds.grid(values) == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_of_a_missing_value_gets_the_message_of_nan(name):
    column = pd.Series(SPELLINGS[name]).shift()
    for values in column, column.tolist(), column.to_numpy(), pd.DataFrame({"n": DAYS, "t": column}):
        with pytest.raises(ValueError, match="NaN in 1 of 200 rows, first in row 0"):
            DyadicDensity().fit(values)


def test_dates_beside_numbers_and_as_bounds_corners_and_single_points():
    start, middle = np.datetime64("2022"), pd.Timestamp("2023-06-01")
    table = pd.DataFrame({"when": DATES, "size": np.random.default_rng(1).normal(size=200)})
    density = DyadicDensity(bounds=[(start, None), None]).fit(table)
    assert density.bounds_[0, 0] == pd.Timestamp("2022").timestamp()
    assert density.probability([start, -np.inf], [middle, np.inf]) == pytest.approx((middle > DATES).mean(), abs=0.05)
    assert density.pdf([middle, 0.5]) == density.pdf([[middle.timestamp(), 0.5]])
    assert density.marginal("when").pdf(middle) == density.marginal(0).pdf([middle.timestamp()])
