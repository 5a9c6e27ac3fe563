"""What all the views of a sample say about their data."""

import re

import numpy as np
import pandas as pd
import pytest

from explorer.stages.datasets import dataset_of
from explorer.stages.origins import origin_of
from tests.explorer.links import file_of, markup, messages, settings_of, words

NORMAL = np.random.default_rng(0).normal(size=(3000, 2))


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ("x=nope", "no column"),
        ("xlow=abc", "not a number"),
        ("xlow=9", "at least 4"),
        ("xlow=1&xhigh=0", "must be below its highest"),
        ("yscale=log&ylow=0", "log"),
        ("y=flat", "constant"),
        ("x=a&y=a", "both x and y"),
    ],
)
def test_a_bad_column_or_bound_gives_one_message_and_no_other_picture(wrong, cause):
    s = settings_of(f"data=file&{wrong}", file_of(pd.DataFrame(NORMAL, columns=["a", "b"]).assign(flat=1)))
    (message,) = messages(s)
    assert cause in message
    assert "data-plot" not in markup(s)
    assert 'data-setting="xlow"' in markup(s)


def test_a_table_opens_on_columns_that_give_a_picture_and_says_what_it_passed_over():
    frame = pd.DataFrame({"flat": 1, "a": NORMAL[:, 0], "b": NORMAL[:, 1], "c": NORMAL.sum(axis=1)})
    frame.loc[:1499, "a"] = frame.loc[1500:, "b"] = np.nan
    dataset = dataset_of(origin_of(settings_of("data=file", file_of(frame))))
    assert [transform.name for transform in dataset.transforms] == ["a", "c"]
    assert re.search("Constant.*“flat”.*too few rows in common", " ".join(dataset.facts))


def test_a_highest_date_includes_its_day_and_a_long_name_ends_in_an_ellipsis():
    frame = pd.DataFrame({"when " * 20: pd.date_range("2024-01-01", periods=240, freq="h")})
    dataset = dataset_of(origin_of(settings_of("data=file&xhigh=2024-01-05", file_of(frame))))
    assert len(dataset.points) == 5 * 24
    assert "per second" in " ".join(dataset.facts)
    assert dataset.transforms[0].label.endswith("…")


def test_a_file_with_one_column_opens_with_no_second_one_named():
    page = markup(settings_of("data=file", file_of(NORMAL[:, 0])))
    assert ('data-setting="x"' in page, 'data-setting="y"' in page, '"message"' in page) == (True, False, False)


def test_a_full_drawing_says_so():
    assert "The drawing is full" in messages("data=drawn&dabs=" + "8080" * 1000)[0]


def test_the_degrees_sliders_stay_in_place_when_there_is_no_sample():
    assert "r*(1): 3" in words(markup("density=formula&formula=(x"))
