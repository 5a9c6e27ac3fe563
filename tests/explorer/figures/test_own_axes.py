"""`explorer.draw`, and the limits, the contours' masses and the title of a figure."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.dates import num2date
from matplotlib.figure import Figure
from matplotlib.path import Path as Outline
from scipy import stats

import core
import explorer
from core.data import to_unit_cube
from explorer.cli import main
from explorer.description.marks import Line
from explorer.errors import UserError
from explorer.export import file_for
from explorer.figures import save_figure
from tests.explorer.figures.test_figures import texts
from tests.explorer.links import choosing, content, markup, settings_of, words

RNG = np.random.default_rng(0)
FRAME = pd.DataFrame({"$a$": RNG.normal(500, 20, 4000), "b": RNG.lognormal(0, 1, 4000)})


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def model():
    return core.DyadicDensity().fit(FRAME)


@pytest.fixture
def ax():
    return Figure().subplots()


def test_drawn_contours_hold_their_share_of_the_rows(model, ax):
    assert explorer.draw(model, ax, levels=(0.95, 0.68)) is ax
    held = [Outline(line.get_xydata()).contains_points(FRAME).mean() for line in ax.lines[1:]]
    assert held == pytest.approx([0.68, 0.95], abs=0.025)
    assert (ax.get_xlabel(), ax.xaxis.label.get_parse_math()) == ("$a$", False)
    assert 420 < ax.get_xlim()[0] < 460


@pytest.mark.parametrize("filled", [False, True])
def test_the_axes_stay_the_users(model, ax, filled):
    ax.set(xlabel="Mine", xlim=(0, 900), yscale="log")
    explorer.draw(model, ax, label="first", filled=filled)
    explorer.draw(model, ax, label="second", filled=filled, lw=3)
    assert (ax.get_xlabel(), ax.get_xlim(), ax.get_yscale()) == ("Mine", (0, 900), "log")
    handles, labels = ax.get_legend_handles_labels()
    assert labels == ["first", "second"]
    assert handles[0].get_color() != handles[1].get_color() == ax.lines[-1].get_color()
    assert ax.lines[-1].get_linewidth() == 3
    assert len(ax.collections) == 4 * filled


def test_a_curve_is_the_density_and_its_tint_the_shortest_interval(model, ax):
    density = model.marginal(0)
    explorer.draw(density, ax, levels=0.9)
    x, y = ax.lines[0].get_data()
    np.testing.assert_allclose(y, density.pdf(x))
    tinted = ax.collections[0].get_paths()[0].vertices[:, 0]
    assert (tinted.min(), tinted.max()) == pytest.approx(stats.norm(500, 20).interval(0.9), abs=1.5)


def test_a_selections_cells_are_drawn_in_the_datas_units(ax):
    axes, points = to_unit_cube(FRAME)
    selection = core.select(points)
    explorer.draw(selection, ax, axes=axes, levels=())
    corners = np.array([path.vertices[0] for path in ax.collections[0].get_paths()])
    np.testing.assert_allclose(corners[:, 1], axes[1].from_unit(selection.estimate.lower[:, 1]))


def test_dates_are_drawn_as_dates(ax):
    explorer.draw(core.DyadicDensity().fit(RNG.normal(1.6e9, 1e5, 300)), ax, dates=[True])
    assert str(num2date(np.mean(ax.get_xlim()))).startswith("2020-09-1")


def test_a_figure_has_its_limits_masses_and_title(model):
    save_figure("f.svg", model, limits=[(400, 520), (None, 300)], levels=[0.683, 0.997], title="<$Mine$>")
    found = set(texts("f.svg"))
    assert {"400", "100", "68.3% of the mass", "99.7% of the mass", "<$Mine$>"} < found
    assert not {"550", "Ensemble estimate"} & found


def test_a_title_stands_above_several_pictures():
    save_figure("f.svg", core.select(RNG.random((200, 2))), title="Mine", levels=[0.8])
    assert {"Mine", "Selected cells and degrees", "80% of the mass"} < set(texts("f.svg"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"levels": [68, 95]}, "between 0 and 1"),
        ({"limits": (0, 1)}, r"one \(low, high\)"),
        ({"limits": [(0, np.nan), None]}, "finite"),
        ({"limits": [(520, 480), None]}, "must rise"),
    ],
)
def test_bad_options_are_named(model, options, message):
    with pytest.raises(ValueError, match=message):
        save_figure("f.svg", model, **options)


def test_the_command_takes_bounds_and_shapes_its_figure(capsys):
    FRAME.to_csv("t.csv", index=False)
    bounds = ["--bounds", "-inf", "auto", "--bounds", "-1e-3", "5"]
    look = ["--limits", "480", "520", "--levels", "68%", "0.95", "--title", "Mine"]
    assert main(["fit", "t.csv", *bounds, *look, "--alone", "--json", "--out", "m.json", "--plot", "f.svg"]) == 0
    assert json.loads(capsys.readouterr().out)["left_out"] == (FRAME["b"] > 5).sum()
    assert core.DyadicDensity.load("m.json").pdf([500, 5.1]) == 0
    found = set(texts("f.svg"))
    assert {"480", "68% of the mass", "95% of the mass", "Mine"} < found
    assert "Selected cells and degrees" not in found
    assert main(["fit", "t.csv", *bounds, *look, "--plot", "f.html"]) == 0
    assert "Lines hold 68% and 95%" in Path("f.html").read_text()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--title", "Mine"], "--plot"),
        (["--plot", "f.svg", "--levels", "100"], "below 100"),
        (["--bounds", "0", "1"] * 3, "at most once"),
        (["--bounds", "0", "1"], "No row"),
        (["--bounds", "0", "x"], "not a number"),
    ],
)
def test_the_command_names_a_bad_option(capsys, options, message):
    FRAME.to_csv("t.csv", index=False)
    assert main(["fit", "t.csv", *options]) == 1
    assert message in capsys.readouterr().err


def test_typed_limits_are_the_zoom_and_reach_the_saved_files():
    s = choosing(settings_of("data=old-faithful"), xfrom=3, yto=90, levels="68 95", title="<b>Mine")
    shown = content(s, "estimate")
    x, y = shown.picture.transforms
    assert (x.value(shown.picture.window[0][0]), y.value(shown.picture.window[1][1])) == pytest.approx((3, 90))
    assert [shown.automatic[box] for box in ("xfrom", "xto", "yto")] == ["3", "", "90"]
    assert "Lines hold 68% and 95% (dashed)" in words(shown.text)
    assert "<b>Mine" not in markup(s)
    assert {"<b>Mine", "68% of the mass"} < set(texts(io.BytesIO(file_for(s, "svg", ["estimate"])[1])))
    script = file_for(s, "script")[1].decode()
    assert "levels=(0.68, 0.95), limits=[(3.0, " in script
    assert "90.0)], title='<b>Mine')" in script
    assert choosing(s, xfrom="", yto="").zoom == ""


@pytest.mark.parametrize(
    ("typed", "message"),
    [({"xfrom": -5}, "frames"), ({"xfrom": 4, "xto": 3}, "must rise"), ({"levels": "0"}, "such as 68, 95")],
)
def test_the_page_names_a_bad_limit_or_mass(typed, message):
    with pytest.raises(UserError, match=message):
        choosing(settings_of("data=old-faithful"), **typed)


def test_one_column_marks_the_shortest_intervals_of_its_masses():
    s = settings_of("data=old-faithful&single=1&estimator=averaged&levels=80")
    picture = content(s, "estimate").picture
    (line,) = (mark for mark in picture.marks if isinstance(mark, Line) and mark.label == "80% of the mass")
    ends = picture.transforms[0].value(line.points[:, 0].reshape(-1, 5)[:, [0, 2]])
    assert ends.mean(axis=1) == pytest.approx([2, 4.3], abs=0.2)
