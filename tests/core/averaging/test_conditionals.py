"""Conditionals and quantiles, against numerical integration of `pdf`."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import trapezoid

from core import DyadicDensity

SAVED = sorted((Path(__file__).parent / "saved_models").glob("model-*.json"))
SHARES = np.array([1e-7, 1e-4, 0.1, 0.5, 0.9, 1 - 1e-4, 1 - 1e-7])


@cache
def fitted(name):
    rng = np.random.default_rng(0)
    x, noise = rng.normal(size=(2, 1500))
    match name:
        case "spike":
            x[:500] = 0.3 + x[:500] / 300
            noise[:500] /= 300
            return DyadicDensity().fit(np.column_stack([x, x + noise]))
        case "heavy":
            return DyadicDensity().fit(np.column_stack([x, x + rng.standard_cauchy(1500)]))
        case "bounded":
            X = np.column_stack([rng.beta(1, 2, 1500), np.exp(x)])
            return DyadicDensity(bounds=[(0, 1), (None, 500)], scale=[None, "log"]).fit(X)
        case "three":
            return DyadicDensity().fit(pd.DataFrame({"a": x, "b": x + noise, "c": rng.random(1500)}))
    return DyadicDensity.load(name)


def fine_ticks(axis):
    """Values that resolve the frame, and go far into the tails."""
    far = np.geomspace(1e-9, 1e6, 4000)
    unit = np.concatenate([-far[::-1], np.linspace(0, 1, 40_001), 1 + far])
    return np.unique(axis.from_unit(unit).clip(axis.floor, axis.ceiling))


@pytest.mark.parametrize("name", ["spike", "heavy", "bounded", *SAVED], ids=lambda name: Path(name).stem)
def test_quantiles_invert_the_integral_of_the_density(name):
    joint = fitted(name)
    for column in range(joint.n_features_in_):
        density = joint.marginal(column)
        ticks = fine_ticks(density.axes_[0])
        values = density.quantile(SHARES)
        for q, value in zip(SHARES, values, strict=True):
            side = np.append(ticks[ticks < value], value) if q < 0.5 else np.append(value, ticks[ticks > value])
            assert trapezoid(density.pdf(side), side) == pytest.approx(min(q, 1 - q), rel=2e-3)
            assert density.probability(-np.inf, value) == pytest.approx(q, abs=1e-11)
        assert density.quantile([0, 1]).tolist() == [density.axes_[0].floor, density.axes_[0].ceiling]


@pytest.mark.parametrize("name", ["spike", "heavy", "bounded", "three", *SAVED], ids=lambda name: Path(name).stem)
def test_a_conditional_is_the_joint_density_over_its_integral(name, tmp_path):
    joint = fitted(name)
    d = joint.n_features_in_
    if d == 1:
        with pytest.raises(ValueError, match="Every column is given"):
            joint.conditional({0: joint.quantile(0.5)})
        return
    floors, ceilings = np.array([(axis.floor, axis.ceiling) for axis in joint.axes_]).T
    beyond_frame = (joint.bounds_[:, 1] + np.ptp(joint.bounds_, axis=1)).clip(floors, ceilings)
    for point in [*joint.sample(3, 0), beyond_frame]:
        for free in range(d):
            conditional = joint.conditional({a: point[a] for a in range(d) if a != free})
            ticks = fine_ticks(joint.axes_[free])
            line = np.tile(point, (len(ticks), 1))
            line[:, free] = ticks
            heights = joint.pdf(line)
            np.testing.assert_allclose(conditional.pdf(ticks), heights / trapezoid(heights, ticks), rtol=1e-3)
            median = conditional.quantile(0.5)
            assert conditional.probability(-np.inf, median) == pytest.approx(0.5, abs=1e-11)

            conditional.save(tmp_path / "model.json")
            loaded = DyadicDensity.load(tmp_path / "model.json")
            np.testing.assert_array_equal(loaded.pdf(ticks[::100]), conditional.pdf(ticks[::100]))
            assert loaded.quantile(0.5) == median


def test_the_other_columns_keep_their_names_and_order():
    joint = fitted("three")
    conditional = joint.conditional({"b": 0.5})
    assert conditional.feature_names_in_.tolist() == ["a", "c"]
    expected = joint.pdf([0.2, 0.5, 0.7]) / joint.marginal("b").pdf(0.5)
    assert conditional.pdf([0.2, 0.7]) == pytest.approx(expected, rel=1e-6)
    assert conditional.conditional({-1: 0.7}).pdf(0.2) == pytest.approx(joint.conditional({1: 0.5, 2: 0.7}).pdf(0.2))


def test_a_date_can_be_given():
    rng = np.random.default_rng(0)
    days = rng.uniform(0, 100, 1000)
    table = pd.DataFrame({"day": pd.Timestamp("2020-01-01") + pd.to_timedelta(days, "D"), "y": rng.normal(days, 5)})
    joint = DyadicDensity().fit(table)
    day = pd.Timestamp("2020-01-31")
    for spelling in day, day.date(), np.datetime64("2020-01-31"), day.timestamp():
        assert joint.conditional({"day": spelling}).quantile(0.5) == pytest.approx(30, abs=2)
    assert joint.conditional({"y": 30}).quantile(0.5) == pytest.approx(day.timestamp(), abs=2 * 86400)


def test_quantiles_have_the_shape_of_q():
    density = fitted("heavy").marginal(0)
    assert type(density.quantile(0.5)) is float
    assert density.quantile([[0.1], [0.9]]).shape == (2, 1)
    assert density.quantile([]).shape == (0,)


@pytest.mark.parametrize(
    ("name", "given", "message"),
    [
        ("bounded", {0: 1.5}, "hard edges, 0.0 to 1.0"),
        ("bounded", {0: 0.5, 1: 1}, "Every column is given"),
        ("three", {}, "must be a dict"),
        ("three", [0.5], "must be a dict"),
        ("three", {"a": 0, 0: 1}, "given twice"),
        ("three", {"z": 0}, "no column 'z'"),
        ("three", {"a": np.nan}, "one finite number"),
        ("three", {"a": [0, 1]}, "one finite number"),
        ("three", {"a": "tall"}, "column 'a'"),
        ("three", {"a": 1e200}, "density is zero"),
    ],
)
def test_a_bad_condition_is_named(name, given, message):
    with pytest.raises(ValueError, match=message):
        fitted(name).conditional(given)


def test_a_bad_quantile_is_named():
    with pytest.raises(ValueError, match="marginal or a conditional"):
        fitted("heavy").quantile(0.5)
    for q in 50, -0.1, np.nan, [0.5, 2]:
        with pytest.raises(ValueError, match="from 0 to 1"):
            fitted("heavy").marginal(0).quantile(q)
