import base64
import json
import os
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from core import DyadicDensity

DATA = Path(__file__).parent / "saved_models"
VERSION_1 = DATA / "model-v1.json"
# What each file gave in the release that wrote it. Never edit these.
VALUES = json.loads((DATA / "values.json").read_text())


def heights(*values):
    return base64.b64encode(np.array(values, "<f4").tobytes()).decode()


def ramp():
    """The density log(x) / (2 x) on [1, e^2], written from the documented format."""
    axis = {"scale": "log", "low": 1, "high": np.e**2, "centre": 0, "width": 1, "below": None, "above": None}
    axis |= {"floor": 1, "ceiling": np.e**2, "step": 0, "tails": [1, 1], "knots": [0, 0.25, 1]}
    return {
        "format": "dyadic-density",
        "version": 1,
        "rows": 9,
        "names": None,
        "axes": [axis],
        "heights": heights(0, 1, 4),
    }


@pytest.fixture
def load(tmp_path):
    def load(document):
        (tmp_path / "model.json").write_bytes(
            document if isinstance(document, bytes) else json.dumps(document).encode()
        )
        return DyadicDensity.load(tmp_path / "model.json")

    return load


def test_a_loaded_model_is_the_same_density(tmp_path):
    rows = np.random.default_rng(0).standard_cauchy((500, 2))
    fitted = DyadicDensity(scale=[None, "asinh"]).fit(pd.DataFrame(rows, columns=['größe "<b>"', "y"]))
    for density, points in (fitted, 3 * rows), (fitted.marginal([1, 0]), rows), (fitted.marginal(0), rows[:, 0]):
        density.save(tmp_path / "model.json")
        loaded = DyadicDensity.load(str(tmp_path / "model.json"))
        assert np.array_equal(loaded.pdf(points), density.pdf(points))
        assert np.array_equal(loaded.sample(9, 0), density.sample(9, 0))
        assert loaded.axes_ == density.axes_
        assert loaded.feature_names_in_.tolist() == density.feature_names_in_.tolist()
        assert loaded.to_json() == density.to_json()
    assert os.listdir(tmp_path) == ["model.json"]


def test_a_file_of_version_1_gives_the_values_it_gave_when_saved():
    density = DyadicDensity.load(VERSION_1)
    assert density.feature_names_in_.tolist() == ["reading", "amount"]
    saved = [0.0895355206168, 0.109346132228, 2.78046897585e-07, 6.64887182369e-14, 0.0]
    assert density.pdf([[0.3, 1], [-1.5, 0.2], [40, 3], [-9, 900], [0, -1]]) == pytest.approx(saved, rel=1e-9, abs=0)


@pytest.mark.parametrize("name", VALUES)
def test_a_stored_file_answers_every_call_as_it_did(name):
    density, then = DyadicDensity.load(DATA / name), VALUES[name]
    points = np.array(then["points"])
    now = {
        "pdf": density.pdf(points),
        "score_samples": density.score_samples(points),
        "probability": density.probability(points[:2].min(axis=0), points[-1]),
        "marginal": density.marginal(-1).pdf(points[:, -1]),
        "sample": density.sample(2, 7),
        "dates": density.marginal(0).pdf(np.array([1, 2], "M8[D]")),
    }
    for call, values in now.items():
        np.testing.assert_allclose(values, then[call], rtol=1e-9, err_msg=call)
    assert [axis.description for axis in density.axes_] == then["descriptions"]


def test_a_file_written_from_the_documented_format(load):
    x = np.linspace(1, 7, 9)
    assert load(ramp()).pdf(x) == pytest.approx(np.log(x) / (2 * x))
    assert load(ramp()).probability(0, np.e) == pytest.approx(0.25)


def test_a_file_of_two_patches_written_from_the_documented_format(load):
    axis = ramp()["axes"][0] | {"scale": "linear", "low": 0, "high": 1, "floor": 0, "ceiling": 1}
    flat = {"knots": [[0, 1]], "factor": 1, "heights": heights(1, 1)}
    tent = {"knots": [[0.5, 0.6, 0.7]], "factor": 5, "heights": heights(0, 2, 0)}
    density = load(ramp() | {"version": 2, "seconds": True, "axes": [axis], "patches": [flat, tent]})
    assert density.pdf([0.2, 0.55, 0.6]) == pytest.approx([0.5, 3, 5.5])
    assert density.probability(0.6, 1) == pytest.approx(0.45)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="there are no named pipes")
def test_save_leaves_a_pipe_and_a_read_only_file_alone(tmp_path):
    pipe, locked = tmp_path / "pipe", tmp_path / "locked"
    os.mkfifo(pipe)
    locked.write_text("old")
    locked.chmod(0o444)
    for path, message in (pipe, "regular file.*pipe"), (locked, "read-only.*locked"):
        with pytest.raises(OSError, match=message):
            DyadicDensity.load(VERSION_1).save(path)
    assert (pipe.is_fifo(), locked.read_text(), len(os.listdir(tmp_path))) == (True, "old", 2)


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "model.json"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"No space.*model\.json"):
        DyadicDensity.load(VERSION_1).save(path)
    assert (path.read_text(), os.listdir(tmp_path)) == ("old", ["model.json"])


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (json.dumps(ramp()).encode()[:-20], "not JSON"),
        (b"\x80\x04\x95", "not JSON"),
        (b"", "not JSON"),
        ([1, 2], "not a saved model"),
        (ramp() | {"version": 3}, "newer.*Upgrade"),
        (ramp() | {"heights": heights(0, 1)}, "one height a node"),
        (ramp() | {"heights": heights(0, -1, 4)}, "negative"),
        (ramp() | {"heights": heights(0, np.nan, 4)}, "not finite"),
        (ramp() | {"heights": heights(0, 0, 0)}, "no mass"),
        (ramp() | {"names": ["a", "b"]}, "one name an axis"),
        (ramp() | {"axes": [ramp()["axes"][0] | {"knots": [0, 1, 1]}]}, "knots"),
        (ramp() | {"axes": [ramp()["axes"][0] | {"tails": [1, 1e308]}]}, "absurd"),
        (ramp() | {"axes": [ramp()["axes"][0] | {"low": 9}]}, "out of order"),
        (ramp() | {"axes": [ramp()["axes"][0] | {"centre": 3}]}, "does not fit"),
    ],
)
def test_a_damaged_or_newer_file(load, document, message):
    with pytest.raises(ValueError, match=message):
        load(document)


def test_every_field_is_checked(load):
    axis = ramp()["axes"][0]
    for fields, document in (ramp(), lambda fields: fields), (axis, lambda fields: ramp() | {"axes": [fields]}):
        for key in fields:
            missing = {k: v for k, v in fields.items() if k != key}
            for damaged in missing, *(fields | {key: junk} for junk in ("?", True, np.nan, [], [[1], {}], {})):
                with pytest.raises(ValueError, match=r"damaged|not a saved model"):
                    load(document(damaged))


JUNK = [None, True, "", "log", "AAAA", [], {}, [[]], 0, -1, 1, 2, 0.5, 5e-324, 1e-300, 1e308, -1e308, 10**400, np.inf]


def mutated(value, rng):
    """A copy with one part, at any depth, dropped, doubled, rescaled or replaced by junk."""
    if isinstance(value, dict | list) and value and rng.random() < 0.9:
        copy = value.copy()
        key = list(copy)[rng.integers(len(copy))] if isinstance(copy, dict) else rng.integers(len(copy))
        if rng.random() < 0.05:
            del copy[key]
        else:
            copy[key] = mutated(copy[key], rng)
        return copy
    if type(value) is float and rng.random() < 0.6:
        return value * 10.0 ** int(rng.integers(-300, 300) * rng.random() ** 3)
    if isinstance(value, list | str) and rng.random() < 0.4:
        return value * 2 if rng.random() < 0.5 else value[::-1]
    return JUNK[rng.integers(len(JUNK))]


def check_mutations(load, name, seeds):
    original = json.loads((DATA / name).read_text())
    for rng in map(np.random.default_rng, seeds):
        document = original
        for _ in range(rng.integers(1, 4)):
            document = mutated(document, rng)
        try:
            density = load(document)
        except ValueError as error:
            assert re.search(r"(damaged|not a saved model): \S|newer", str(error))  # noqa: PT017
            continue
        points = density.sample(5, 0)
        assert np.isfinite(points).all()
        assert (density.pdf(points) >= 0).all()
        assert 0 <= density.marginal(0).probability(*density.bounds_[0]) <= 1
        assert all(axis.description for axis in density.axes_)
        load(json.loads(density.to_json()))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["model-v1-log.json", "model-v1-named.json", "model-v2.json"])
def test_a_mutated_file_gives_a_working_density_or_says_what_is_wrong(load, name):
    check_mutations(load, name, range(150))
