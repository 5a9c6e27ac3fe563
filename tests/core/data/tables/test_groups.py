"""Columns of labels are kept from every format, and picked rows stay with their labels."""

import io

import numpy as np
import pandas as pd
import pytest

from core.data.tables import read_table, table_of

FRAME = pd.DataFrame(
    {
        "size": np.arange(24) * 1.5,
        "site": ["Plot 10", "plot 3", "Plot 2"] * 8,
        "wet": [True, False] * 12,
        "year": [2021, 2019, 2020, 2019] * 6,
        "who": [f"bird {letter}" for letter in "abcdefghijklmnopqrstuvwx"],
    }
)


def saved(frame, form):
    file = io.BytesIO()
    match form:
        case "frame":
            return table_of(frame, "frame")
        case "npy":
            np.save(file, frame.to_records(index=False, column_dtypes={"site": "U9", "who": "U9"}))
        case _:
            getattr(frame, f"to_{form}")(file, index=False)
    return read_table(file.getvalue(), "table")


def labels_of(picked):
    return [picked.groups.labels[code] for code in picked.groups.codes]


@pytest.mark.parametrize("form", ["csv", "excel", "parquet", "npy", "frame"])
def test_every_format_keeps_its_labels(form):
    table = saved(FRAME, form)
    assert table.names == ("size", "year")
    assert table.group_names == ("site", "wet", "year")
    for name in table.group_names:
        assert labels_of(table.pick(["size"], group=name)) == [str(label) for label in FRAME[name]]
    assert table.pick(["size"], group="SITE").groups.labels == ("Plot 2", "plot 3", "Plot 10")
    assert table.default_columns_besides("site", "year") == ("size",)


@pytest.mark.parametrize("form", ["parquet", "frame"])
def test_categories_keep_their_order_without_the_unused(form):
    grade = pd.Categorical(["good", "poor", None, "fair"] * 6, ["poor", "fair", "good", "ideal"], ordered=True)
    picked = saved(FRAME.assign(grade=grade), form).pick(["size"], group="grade")
    assert picked.groups.labels == ("poor", "fair", "good")
    assert labels_of(picked) == ["good", "poor", "fair"] * 6


def test_labels_and_weights_stay_with_their_rows():
    table = read_table(b"x,kind,n\n1,a,10\nNA,c,20\n3,NA,30\n4, none ,40\n5,a,50\n6,,60\n7,none,70\n", "t")
    picked = table.pick(["x"], group="kind", weights="n")
    assert picked.values.ravel().tolist() == [1, 4, 5, 7]
    assert picked.weights.values.tolist() == [10, 40, 50, 70]
    assert labels_of(picked) == ["a", "none", "a", "none"]
    assert picked.groups.sizes.tolist() == [2, 2]
    assert picked.message == "Left out 3 of 7 rows: 'x' is missing in 1 row; 'kind' is missing in 2 rows."
    one = picked.of_group("none")
    assert (one.values.ravel().tolist(), one.weights.values.tolist()) == ([4, 7], [40, 70])
    with pytest.raises(ValueError, match=r"no group 'c'\. Choose from 'a', 'none'"):
        picked.of_group("c")


def test_dates_are_labelled_as_dates():
    table = read_table(b"x,day\n1,2024-03-01\n2,2024-01-31\n3,2024-03-01\n4,2024-01-31\n", "t")
    assert table.pick(["x"], group="day").groups.labels == ("2024-01-31", "2024-03-01")


@pytest.mark.parametrize("name", ["x", "note"])
def test_too_many_values_form_no_groups_even_below_a_plain_top(name):
    x = np.maximum(np.arange(12_000) - 10_500, 0)
    table = table_of(pd.DataFrame({"x": x, "note": [f"no. {k}?" for k in x], "half": ["a", "b"] * 6000}), "t")
    assert table.group_names == ("half",)
    assert table.nbytes == 12_000 * (8 + 2)
    with pytest.raises(ValueError, match=r"cannot form groups.*Choose from 'half'"):
        table.pick(["x"], group=name)
