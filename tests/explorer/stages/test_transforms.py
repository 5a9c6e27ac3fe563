import numpy as np
import pytest

from core.data import Axis, to_unit_cube
from explorer.stages.transforms import AxisTransform

NORMAL = np.random.default_rng(0).normal(size=2000)
SHAPES = {
    "offset": 1e9 + NORMAL,
    "tiny": 1e-7 * NORMAL,
    "skewed": np.exp(NORMAL),
    "many decades": np.exp(8 * NORMAL),
    "two tails": NORMAL**7,
    "outliers": np.append(70 + 10 * NORMAL, [-999, 1e4]),
}


def number(label):
    plain = label.translate(str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789", ","))
    return float(plain.replace("×10", "e") if "×" in label else plain.replace("10", "1e", label[-1] in "⁰¹²³⁴⁵⁶⁷⁸⁹"))


@pytest.mark.parametrize("window", [(0, 1), (0.5, 0.53), (0.75, 1)])
@pytest.mark.parametrize("shape", SHAPES)
def test_ticks_say_the_value_at_their_place_and_keep_apart(shape, window):
    transform = AxisTransform("x", to_unit_cube(SHAPES[shape]).axes[0]).within(*window)
    ticks = transform.ticks()
    assert len(ticks) >= 2
    assert np.diff(list(ticks)).min() > 0.1
    for place, text in ticks.items():
        assert 0 <= place <= 1
        assert transform.place(number(text)) == pytest.approx(place, abs=1e-5)


@pytest.mark.parametrize(
    ("low", "high", "labels"),
    [(0.8, 120, "1 2 5 10 20 50 100"), (0.08, 2000, "0.1 1 10 100 1000"), (0.2, 5e8, "1 100 10,000 10⁶ 10⁸")],
)
def test_a_logarithmic_axis_gets_the_usual_ticks(low, high, labels):
    assert " ".join(AxisTransform("x", Axis("log", low, high)).ticks().values()) == labels


@pytest.mark.parametrize(
    ("seconds", "labels"),
    [
        (3e9, ["2040", "2060", "2080", "2100"]),
        (2e7, ["2020-11", "2021-01", "2021-03"]),
        (1e6, ["2020-09-17", "2020-09-24"]),
        (9e3, ["09-13 13:00", "09-13 14:00"]),
    ],
)
def test_dates_get_calendar_ticks(seconds, labels):
    assert list(AxisTransform("when", Axis("linear", 1.6e9, 1.6e9 + seconds), date=True).ticks().values()) == labels
