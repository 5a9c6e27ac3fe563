"""What release a21bb68 promised, held against text and files that it wrote. Never edit the files in its folder.

Its saved models are in tests/core/averaging/saved_models.
"""

import inspect
import json
import operator
from pathlib import Path
from urllib.parse import urlencode

import numpy as np
import pytest

import core
from explorer.cli import parser
from tests.released.interfaces import built_in_lessons, lessons_in, read_link

HERE = Path(__file__).parent / "a21bb68"
PROMISES = json.loads((HERE / "promises.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize(("name", "promised"), PROMISES["calls"].items(), ids=PROMISES["calls"])
def test_a_call_keeps_its_arguments_their_order_and_their_defaults(name, promised):
    def spell(parameter):
        star = "*" if parameter.kind is parameter.VAR_POSITIONAL else ""
        return star + parameter.name + ("" if parameter.default is parameter.empty else f"={parameter.default!r}")

    parameters = inspect.signature(operator.attrgetter(name)(core)).parameters.values()
    spelled = [spell(parameter) for parameter in parameters if parameter.name != "self"]
    assert spelled[: len(promised)] == promised
    assert all("=" in newer for newer in spelled[len(promised) :])


def test_results_keep_their_documented_attributes():
    points = np.random.default_rng(0).beta(2, 3, (300, 2))
    selection, model = core.select(points), core.DyadicDensity().fit(points)
    run = core.approximate(lambda x: x[:, 0] ** 2, degree=1, smoothness=(1, 1), tolerance=0.01)
    promised = [
        (selection, "estimate criterion penalty m1 m2 max_depth"),
        (selection.penalty, "k1 k2 k3 k4 k5"),
        (selection.estimate, "dimension lower upper degrees coefficients __len__"),
        (run, "converged result error errors cell_counts steps"),
        (run.steps[0], "lower upper level error children"),
        (model, "bounds_ axes_ n_samples_ n_features_in_"),
        (model.axes_[0], "scale low high step description"),
    ]
    assert [name for result, names in promised for name in names.split() if not hasattr(result, name)] == []


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("explore", {"file": None, "port": 5006, "address": "127.0.0.1", "no_show": False}),
        ("explore t --port 1 --address a --no-show", {"file": Path("t"), "port": 1, "address": "a", "no_show": True}),
        ("fit t", {"file": Path("t"), "columns": None, "json": False, "out": None, "plot": None}),
        ("fit t --columns a b --json --out m --plot p", {"columns": ["a", "b"], "out": Path("m"), "plot": Path("p")}),
    ],
)
def test_the_command_keeps_its_flags(command, expected):
    assert vars(parser().parse_args(command.split())).items() >= expected.items()


@pytest.mark.parametrize(("name", "promised"), PROMISES["link"].items(), ids=PROMISES["link"])
def test_a_link_parameter_keeps_its_default_and_its_values(name, promised):
    # The sample has come to be shown unless a link says otherwise.
    assert read_link("")[0][name] == (name == "points" or promised["default"])
    for text, value in promised["takes"].items():
        values, complaints = read_link(urlencode({name: text}))
        assert (values[name], complaints) == (np.inf if text == "inf" else value, [])


def test_every_lesson_link_still_leads_to_a_step():
    assert [name for name, steps in PROMISES["lessons"].items() if built_in_lessons()[name] < steps] == []


def test_lesson_files_still_open():
    lessons, problems = lessons_in(HERE / "lessons")
    assert problems == []
    assert {name: len(texts) for name, texts in lessons.items()}.items() < PROMISES["lessons"].items()
    assert len(lessons) == 3
    assert lessons["anisotropy"][0].startswith("This density is rough along x")


@pytest.mark.parametrize(("name", "printed"), PROMISES["scripts"].items(), ids=PROMISES["scripts"])
def test_a_saved_script_still_runs(name, printed, monkeypatch, capsys):
    monkeypatch.chdir(HERE / "scripts")
    exec(Path(f"{name}.txt").read_text(encoding="utf-8"), {})
    assert capsys.readouterr().out.strip() == printed
