"""A column of weights on the page."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import kstest, norm

from explorer.description.controls import Fold
from explorer.screens import screen_of
from explorer.stages.datasets import column_names, dataset_of
from explorer.stages.estimators import model_of
from explorer.stages.fitting import Fit
from explorer.stages.origins import origin_of
from explorer.stages.transforms import values_at
from tests.explorer.links import choosing, content, file_of, messages, settings_of, words
from tests.explorer.tables import posterior, two_groups

POSTERIOR = settings_of("data=file", file_of(posterior()))


def test_a_samplers_bookkeeping_is_on_no_axis():
    assert column_names(origin_of(POSTERIOR)) == ["mu", "nu"]


@pytest.mark.parametrize("view", ["overview", "pairs", "selection", "check", "penalty"])
def test_every_view_says_that_evident_weights_are_ignored_until_they_are_chosen(view):
    def warnings(s):
        return " ".join(screen_of(s).unseen[0].result().warnings)

    s = choosing(POSTERIOR, view=view)
    assert "being ignored: “log_weight”" in warnings(s)
    assert "ignored" not in warnings(choosing(s, weights="log_weight"))


def test_the_line_above_the_pictures_says_whether_the_weights_count():
    weights = np.exp(posterior()["log_weight"])
    worth = weights.sum() ** 2 / (weights**2).sum()
    assert "3,000 rows, with their weights ignored" in words(content(POSTERIOR, "about").text)
    assert f"worth {worth:,.0f} equal ones" in words(content(choosing(POSTERIOR, weights="log_weight"), "about").text)


def test_both_estimators_see_the_posterior_and_not_the_proposal():
    origin = origin_of(choosing(POSTERIOR, weights="log_weight", single=True))
    dataset = dataset_of(origin)
    drawn = values_at(dataset.points, dataset.transforms)[:, 0]
    assert len(np.unique(drawn)) == len(drawn) > 1000
    assert kstest(drawn, norm(1).cdf).pvalue > 0.01
    places = np.linspace(-3, 5, 33)
    np.testing.assert_allclose(model_of(origin).grid(places), norm(1).pdf(places), atol=0.03)


def test_counts_give_the_papers_estimate_of_the_repeated_rows():
    rows = pd.DataFrame(np.random.default_rng(0).poisson([20, 9], (2000, 2)), columns=["a", "b"])
    counted = rows.value_counts(sort=False).reset_index()
    repeated = rows.sort_values(["a", "b"])
    ours = Fit.of(settings_of("data=file&weights=count", file_of(counted.sort_values(["a", "b"])))).estimate()
    expected = Fit.of(settings_of("data=file", file_of(repeated))).estimate()
    np.testing.assert_array_equal(ours.coefficients, expected.coefficients)


def test_a_column_of_any_name_can_be_taken_as_log_weights():
    frame = posterior().rename(columns={"log_weight": "score"})
    s = choosing(settings_of("data=file&x=mu&y=nu", file_of(frame)), weights="score")
    assert "take it as log-weights" in " ".join([*messages(s), content(s, "cells").failure])
    expected = dataset_of(origin_of(choosing(POSTERIOR, weights="log_weight"))).points
    np.testing.assert_array_equal(dataset_of(origin_of(choosing(s, weighting="log"))).points, expected)


def test_weight_that_rests_on_one_row_gets_a_message():
    frame = posterior(300)
    frame.loc[0, "log_weight"] = 50
    s = settings_of("data=file&weights=log_weight", file_of(frame))
    assert "Nearly all the weight in “log_weight” rests on" in content(s, "cells").failure


def test_the_datas_controls_come_first_and_each_only_where_it_applies():
    def in_sight(s):
        return [control.setting for control in screen_of(s).sidebar if getattr(control, "setting", None)]

    def folds(s):
        return [control.label for control in screen_of(s).sidebar if isinstance(control, Fold)]

    grouped = settings_of("data=file", file_of(two_groups(90)))
    assert in_sight(POSTERIOR) == ["data", "file", "x", "single", "y", "z", "weights"]
    assert in_sight(grouped) == ["data", "file", "x", "single", "y", "z", "group"]
    assert in_sight(choosing(grouped, group="side"))[-2:] == ["group", "only"]
    assert folds(grouped)[:3] == ["Weighted rows", "Scales and bounds", "The paper's method"]
    assert "The paper's method" not in folds(choosing(grouped, group="side"))
    assert not {"weights", "group"} & {*in_sight(settings_of("")), *in_sight(settings_of("data=old-faithful"))}
