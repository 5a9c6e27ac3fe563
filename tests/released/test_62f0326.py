"""What release 62f0326 added to the promises, held against files that it wrote. Never edit the files in its folder.

More saved models, of formats 1 and 2, are in tests/core/averaging/saved_models.
"""

import inspect
import json
import pkgutil
import shutil
import sys
import tomllib
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import ProxyHandler, build_opener

import holoviews as hv
import numpy as np
import pandas as pd
import panel as pn
import pytest

import core
import explorer
from explorer.cli import main
from explorer.figures import save_figure
from tests.browser.driver import serving
from tests.released.interfaces import built_in_lessons, lessons_in, panels_at, read_link

HERE = Path(__file__).parent / "62f0326"
PROMISES = json.loads((HERE / "promises.json").read_text(encoding="utf-8"))
POINTS = np.random.default_rng(0).beta(2, 3, (300, 2))


@pytest.fixture
def beside_the_table(tmp_path, monkeypatch):
    shutil.copy(HERE / "scripts" / "table.csv", tmp_path)
    monkeypatch.chdir(tmp_path)


def test_the_packages_export_the_same_names():
    names = "DyadicDensity Penalty PiecewisePolynomial Refinement Selection anisotropy approximate select"
    assert set(names.split()) <= set(core.__all__)
    assert {"app", "plot"} <= set(explorer.__all__)


@pytest.mark.parametrize(("name", "promised"), PROMISES["calls"].items(), ids=PROMISES["calls"])
def test_a_call_takes_the_same_arguments_with_the_same_defaults(name, promised):
    def spell(parameter):
        star = "*" if parameter.kind is parameter.VAR_POSITIONAL else ""
        return star + parameter.name + ("" if parameter.default is parameter.empty else f"={parameter.default!r}")

    signature = inspect.signature(pkgutil.resolve_name(name))
    kinds = {spell(parameter): parameter.kind for parameter in signature.parameters.values()}
    kinds.pop("self", None)
    by_position = [spelled for spelled, kind in kinds.items() if kind is not inspect.Parameter.KEYWORD_ONLY]
    assert by_position[: len(promised["by position"])] == promised["by position"]
    assert set(promised["by name"]) <= kinds.keys()
    assert inspect.Parameter.POSITIONAL_ONLY not in kinds.values()
    assert all("=" in newer for newer in kinds.keys() - {*promised["by position"], *promised["by name"]})


def test_results_keep_their_documented_attributes():
    model = core.DyadicDensity().fit(pd.DataFrame(POINTS, columns=["a", "b"]))
    assert list(model.feature_names_in_) == ["a", "b"]
    assert list(model.limits_) == []
    assert model.marginal("b").sample(n_samples=3).shape == (3, 1)
    direction = core.anisotropy(POINTS)
    low, high = direction.interval
    assert low <= direction.ratio <= high
    assert direction.axis in (0, 1, None)


def test_a_saved_model_keeps_its_values():
    model = core.DyadicDensity.load(HERE / "model.json")
    promised = PROMISES["model"]
    assert list(model.feature_names_in_) == ["size", "count"]
    assert model.pdf(promised["points"]) == pytest.approx(promised["pdf"], rel=1e-9, abs=0)
    assert model.probability([0.5, 1.5], [2, 5.5]) == pytest.approx(promised["probability"], rel=1e-9)
    assert model.level(0.5) == pytest.approx(promised["level"], rel=0.02)


def test_a_notebook_gets_holoviews_pictures_and_a_panel_page():
    assert isinstance(explorer.plot(core.DyadicDensity().fit(POINTS)), hv.Overlay)
    assert isinstance(explorer.plot(core.select(POINTS)), hv.Layout)
    assert isinstance(explorer.app(POINTS), pn.viewable.Viewable | pn.viewable.Viewer)


@pytest.mark.parametrize(("ending", "start"), [("pdf", b"%PDF"), ("svg", b"<?xml"), ("png", b"\x89PNG")])
def test_a_figure_takes_its_format_from_its_name(ending, start, tmp_path):
    path = tmp_path / f"figure.{ending}"
    save_figure(path, core.select(POINTS[:, :1]))
    assert path.read_bytes().startswith(start)


@pytest.mark.usefixtures("beside_the_table")
def test_the_command_takes_weights_and_prints_the_same_summary(capsys):
    command = ["fit", "table.csv", "--columns", "it's", "--weights", "Größe (m)", "--json", "--plot", "figure.pdf"]
    assert main(command) == 0
    summary = json.loads(capsys.readouterr().out)
    assert summary.keys() >= {"n", "columns", "bounds", "scales", "left_out", "notes"}
    assert (summary["n"], summary["columns"], summary["left_out"]) == (80, ["it's"], 0)
    assert Path("figure.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    "command",
    [
        ["-c", "from explorer.cli import main; main()", "explore", "--no-show"],
        ["-m", "panel", "serve", "explorer", "--address", "127.0.0.1"],
    ],
    ids=["dyadic explore", "panel serve"],
)
def test_the_page_keeps_its_routes(command):
    with serving([sys.executable, *command]) as server:
        for host, route in ("localhost", "/explorer?view=overview&n=100"), ("127.0.0.1", "/"):
            with build_opener(ProxyHandler({})).open(f"http://{host}:{server.port}{route}") as reply:
                assert reply.url.startswith(f"http://{host}:{server.port}/explorer")
                assert "<title>Dyadic Explorer" in reply.read().decode()


@pytest.mark.parametrize(("name", "promised"), PROMISES["link"].items(), ids=PROMISES["link"])
def test_a_link_parameter_keeps_its_default_and_its_values(name, promised):
    defaults, _ = read_link("")
    assert defaults[name] == promised["default"]
    for text, value in promised["takes"].items():
        values, complaints = read_link(urlencode({name: text}))
        assert (values[name], complaints) == (value, [])


def test_every_lesson_link_still_leads_to_a_step():
    assert [name for name, steps in PROMISES["lessons"].items() if built_in_lessons()[name] < steps] == []


def test_lesson_files_with_every_key_panel_and_control_still_open():
    lessons, problems = lessons_in(HERE / "lessons")
    assert problems == []
    assert {name: len(texts) for name, texts in lessons.items()} == PROMISES["lesson files"]
    assert lessons["every-key"][0] == "A copied link, and a text of two lines."


def test_every_panel_keeps_its_name():
    steps = tomllib.loads((HERE / "lessons" / "20-panels.toml").read_text(encoding="utf-8"))["steps"]
    lost = {step["link"]: set(step["panels"]) - panels_at(step["link"]) for step in steps}
    assert {link: names for link, names in lost.items() if names} == {}


@pytest.mark.usefixtures("beside_the_table")
@pytest.mark.parametrize(("name", "promised"), PROMISES["scripts"].items(), ids=PROMISES["scripts"])
def test_a_saved_script_still_runs_and_draws(name, promised, capsys):
    """A table's cells depend on its automatic axes, which may improve, so only its rows are counted."""
    variables = {}
    exec((HERE / "scripts" / f"{name}.txt").read_text(encoding="utf-8"), variables)
    if "shape" in promised:
        assert list(variables["points"].shape) == promised["shape"]
    else:
        assert capsys.readouterr().out.strip() == promised["prints"]
    assert Path("dyadic-figure.pdf").read_bytes().startswith(b"%PDF")
