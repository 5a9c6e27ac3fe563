"""Every kind of frame gives the same numbers and names, to a density and to the page, and labels are heeded."""

from collections import namedtuple

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from core import DyadicDensity, select
from core.data import as_rows, named_numbers, to_unit_cube, within_bounds
from core.data.tables import table_of

RNG = np.random.default_rng(0)
DAYS = RNG.integers(19_000, 20_000, 300)
LEVELS = RNG.normal(50, 5, 300)
COLUMNS = {"when": DAYS.astype("M8[D]").astype("M8[ms]"), "level": LEVELS}
NUMBERS = np.column_stack([DAYS * 86_400, LEVELS])
FRAME = pd.DataFrame(COLUMNS)
FRAMES = {
    "pandas": FRAME,
    "polars": pl.DataFrame(COLUMNS),
    "polars dates": pl.DataFrame(COLUMNS).cast({"when": pl.Date}),
    "polars in a zone": pl.DataFrame(COLUMNS).with_columns(pl.col("when").dt.convert_time_zone("Asia/Tokyo")),
    "lazy polars": pl.LazyFrame(COLUMNS),
    "Arrow": pa.table(COLUMNS),
    "Arrow in a zone": pa.table(FRAME.assign(when=FRAME["when"].dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo"))),
    "a batch of Arrow": pa.record_batch(COLUMNS),
    "records": FRAME.to_records(index=False),
    "a dict": COLUMNS,
}


class Metres(np.ndarray):
    """An array with a unit, as the quantities of astropy are."""

    class Unit:
        def __str__(self):
            return "m"

    unit = Unit()


@pytest.fixture(scope="module")
def density():
    return DyadicDensity().fit(FRAME)


@pytest.mark.parametrize("kind", FRAMES)
def test_every_frame_keeps_its_names_and_dates(kind, density):
    numbers, names = named_numbers(FRAMES[kind], "The data")
    assert (numbers.tolist(), names) == (NUMBERS.tolist(), ("when", "level"))
    assert np.array_equal(density.pdf(FRAMES[kind]), density.pdf(NUMBERS))
    picked = table_of(FRAMES[kind], "t").pick(names)
    assert (picked.values.tolist(), picked.dates) == (NUMBERS.tolist(), (True, False))


@pytest.mark.parametrize("convert", [pd.DataFrame, pl.from_pandas, pa.table])
def test_the_page_gets_gaps_durations_and_labels(convert):
    frame = pd.DataFrame(
        {
            "n": pd.array([1, None, 3, 4, 5], "Int64"),
            "took": pd.to_timedelta([1, 2, None, 4, 5], unit="min"),
            "ok": pd.array([True, False, True, None, False], "boolean"),
            "kind": pd.Categorical(["b", "a", "b", "a", None]),
        }
    )
    table = table_of(convert(frame), "t")
    assert table.pick(["n", "took"]).values.tolist() == [[1, 60], [4, 240], [5, 300]]
    assert table.pick(["n"], group="ok").of_group("True").values.tolist() == [[1], [3]]
    assert table.pick(["n"], group="kind").of_group("a").values.tolist() == [[4]]
    assert table.groups("kind").sizes.tolist() == [2, 2]
    with pytest.raises(ValueError, match="NaN in 2 of 5 rows"):
        as_rows(convert(frame[["n", "took"]]))


def test_series_and_columns_of_one_name():
    for series in FRAME["level"], FRAMES["polars"]["level"]:
        assert table_of(series, "t").pick(["level"]).values.ravel().tolist() == LEVELS.tolist()
    twice = FRAME.set_axis(["x", "x"], axis=1)
    assert np.array_equal(as_rows(twice), NUMBERS)
    assert table_of(twice, "t").names == ("x", "x (2)")
    assert np.array_equal(as_rows(FRAMES["Arrow"].rename_columns(["x", "x"])), NUMBERS)


@pytest.mark.parametrize(
    "frame",
    [
        pa.table({"x": pa.array([1, None, 3]).dictionary_encode()}),
        pa.record_batch({"x": pa.array([1, None, 3]).dictionary_encode()}),
        pl.DataFrame({"x": pl.Series([1, None, 3], dtype=pl.Int128)}),
        pl.DataFrame({"x": pl.Series([1, None, 3]).cast(pl.Decimal(5, 2))}),
        pd.DataFrame({"x": pd.Categorical([1, None, 3])}),
    ],
)
def test_a_missing_number_stays_missing_in_any_encoding(frame):
    assert np.array_equal(named_numbers(frame, "The data")[0], [[1], [np.nan], [3]], equal_nan=True)
    assert table_of(frame, "t").pick(["x"]).values.tolist() == [[1], [3]]


def test_a_dict_of_series_is_aligned_by_their_indexes():
    columns = {"when": FRAME["when"], "level": FRAME["level"].sort_values()}
    assert np.array_equal(as_rows(columns), NUMBERS)


def test_columns_of_unequal_length_are_refused():
    for read in as_rows, lambda data: table_of(data, "t"):
        with pytest.raises(ValueError, match="one length"):
            read({"x": [1, 2, 3], "y": [1, 2]})


def test_labelled_points_and_corners_are_matched_by_name(density):
    other = FRAME[["level", "when"]].assign(note="a")
    row = other.iloc[0]
    expected = density.pdf(NUMBERS[0])
    for point in row, dict(row), other[:1], next(other.itertuples()), pl.from_pandas(other[:1]):
        assert density.pdf(point) == expected
    assert density.pdf(namedtuple("Point", "x y")(*NUMBERS[0])) == expected  # no label is a name, so position counts
    for points in [row, FRAME.iloc[1]], other[:2].to_dict("records"), list(other[:2].itertuples()):
        assert np.array_equal(density.pdf(points), density.pdf(NUMBERS[:2]))
    box = density.probability(NUMBERS.min(axis=0), NUMBERS[0])
    assert density.probability(other.min(), row) == box > 0
    with pytest.raises(ValueError, match="each column of fit"):
        density.pdf(row.rename({"level": "height"}))


@pytest.mark.filterwarnings("error")
def test_weights_in_another_order_than_the_rows_get_a_warning(density):
    weights = pd.Series(RNG.uniform(1, 2, 300))
    shuffled = FRAME.sort_values("level")
    for method in DyadicDensity().fit, density.score:
        with pytest.warns(UserWarning, match="index of the weights"):
            method(shuffled, sample_weight=weights)
    for meant in weights.loc[shuffled.index], weights.to_numpy(), weights.set_axis(range(1000, 1300)):
        density.score(shuffled, sample_weight=meant)


def test_dropped_units_are_mentioned(density):
    for data in LEVELS.view(Metres), {"level": LEVELS.view(Metres)}:
        with pytest.warns(UserWarning, match=r"units \(m"):
            assert as_rows(data).ravel().tolist() == LEVELS.tolist()
        assert "in units of 'm'" in table_of(data, "t").notes[0]
    with pytest.warns(UserWarning, match="A corner came with units"):
        density.probability(NUMBERS[0].view(Metres), NUMBERS[0])


@pytest.mark.filterwarnings("error")
def test_a_label_called_unit_is_no_unit():
    assert as_rows(pd.Series([1, 2], ["unit", "units"])).tolist() == [[1], [2]]
    assert as_rows([pd.Timedelta("1s"), pd.Timedelta("2s")]).tolist() == [[1], [2]]


def test_a_masked_value_is_a_missing_one_everywhere(density):
    points = np.ma.masked_greater(RNG.random((50, 2)), 0.9)
    readers = select, select(points.data).estimate, to_unit_cube, DyadicDensity().fit, density.pdf
    for read in readers:
        for data in points, list(points):
            with pytest.raises(ValueError, match="masked"):
                read(data)
    columns = {"x": points[:, 0], "y": points[:, 1]}
    with pytest.raises(ValueError, match="masked"):
        as_rows(columns)
    for data in points, columns:
        table = table_of(data, "t")
        assert np.array_equal(table.pick(table.names).values, np.ma.compress_rows(points))


@pytest.mark.parametrize(("value", "bound"), [(1_704_067_200, 1_704_067_199), (0.5, 0.5 - 1e-9), (0, -1e-60)])
def test_a_round_value_just_beyond_a_bound_is_outside(value, bound):
    assert within_bounds(np.array([[-9.0], [value]]), [(None, bound)]).tolist() == [[-9]]


def test_single_precision_values_on_the_bounds_are_within_them():
    values = RNG.normal(0.9, 0.1, 500).astype("f4").clip(0.7, 1.1)
    assert float(values.min()) < 0.7 < 1.1 < float(values.max())
    density = DyadicDensity(bounds=(0.7, 1.1)).fit(values)
    assert (density.pdf(values) > 0).all()
    assert (density.grid(np.float32([0.7, 1.1])) > 0).all()
    assert density.pdf(1.1000001) == 0
    assert len(within_bounds(values[:, None].astype(float), [(0.7, 1.1)])) == 500
    with pytest.raises(ValueError, match=r"to 1\.1000001, with 1 of 3 values outside its bounds \(0\.7, 1\.1\)"):
        DyadicDensity(bounds=(0.7, 1.1)).fit([0.8, 0.9, 1.1000001])
