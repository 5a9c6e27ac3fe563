import csv
import io
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from core import DyadicDensity
from core.data.tables import read_table, table_of
from explorer.caching import OwnFile
from explorer.export import file_for, save_view
from explorer.screens import screen_of
from explorer.stages.datasets import dataset_of
from explorer.stages.estimators import estimator_of
from explorer.stages.fitting import Fit
from explorer.stages.origins import origin_of
from explorer.stages.surfaces import CENTRES
from explorer.views.approximation.problem import Problem, Progress, refinement_of, step_of
from tests.explorer.links import EVERY_VIEW, content, settings_of

NAMES = ['=1+1;=2,"', "'''); raise SystemExit #</script><script>alert(1)"]


@pytest.fixture
def opened(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "it's #1.csv"
    pd.DataFrame(np.random.default_rng(0).normal(100, 5, (500, 2)), columns=NAMES).to_csv(path, index=False)
    return lambda link: settings_of(link, OwnFile(read_table(path, path.name)))


def saved(settings, kind):
    return file_for(settings, kind)[1].decode("utf-8-sig")


def texts(svg):
    return {"".join(text.itertext()) for text in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")}


def run_script(settings):
    names = {}
    exec(saved(settings, "script"), names)
    return names


@pytest.mark.parametrize(
    "link",
    [
        "density=disc&n=900&seed=4&r1=1&J=4&scale=0.5&k5=0.01&estimator=averaged",
        "data=ground-motion&xscale=log&estimator=kernel",
        "data=file&xlow=95&yhigh=104&estimator=kernel",
        "data=drawn&dabs=404041414242c0c0&estimator=averaged",
    ],
)
def test_the_script_reproduces_the_estimate(opened, link):
    settings = opened(link)
    names, other = run_script(settings), settings.estimator
    np.testing.assert_array_equal(names["estimate"].coefficients, Fit.of(settings).estimate().coefficients)
    np.testing.assert_allclose(
        names[other].grid(CENTRES, CENTRES), estimator_of(settings).estimate().grid(CENTRES, CENTRES)
    )


def test_the_script_reproduces_the_approximant(opened):
    settings = opened("view=approximation&function=two-waves&q=inf&tol=0.1&level=5")
    expected = refinement_of(Problem.of(settings)).at(step_of(Progress.of(settings)))
    np.testing.assert_array_equal(run_script(settings)["approximant"].coefficients, expected.coefficients)


def test_the_cells_are_in_the_datas_units_and_no_heading_is_a_formula(opened):
    settings = opened("data=file")
    text = saved(settings, "csv:cells")
    assert not any(heading[0] in "=+-@" for heading in next(csv.reader(io.StringIO(text))))
    cells, (x, y) = pd.read_csv(io.StringIO(text)), dataset_of(origin_of(settings)).values.T
    assert cells["integral"].sum() == pytest.approx(1)
    for x0, x1, _, y0, y1, _, integral in cells.iloc[:, :7].to_numpy():
        assert ((x0 < x) & (x <= x1) & (y0 < y) & (y <= y1)).mean() == pytest.approx(integral)


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("data=file", "The data"),
        ("view=selection&data=file", "Which degrees?"),
        ("view=selection&mode=beat", "above the best score"),
        ("view=selection&mode=compare&data=file", "Pinned"),
        ("view=selection&mode=search&data=file&single=1", "Intervals visited"),
        ("view=selection&mode=equal&density=jump-1d", "Misfit to the sample"),
        ("view=check&data=file", "held-out points"),
        ("view=approximation", "Uniform grids"),
        ("view=penalty&n=500", "Cross-validated"),
        ("view=risk&paused=1", "Minimax slope"),
    ],
)
def test_every_view_saves_as_a_page(opened, link, words):
    page = saved(opened(link), "html")
    assert words in page
    assert "<script>alert" not in page
    assert "<script src" not in page
    assert "data-setting=\\" not in page


# The other two do not show a test density.
VIEWS_OF_A_SAMPLE = [view for view in EVERY_VIEW if view not in ("view=approximation", "view=pairs")]


@pytest.mark.parametrize(
    "link",
    [
        *(
            f"{view}&density={density}&n=300&paused=1&optimum=1"
            for view in VIEWS_OF_A_SAMPLE
            for density in ("bell", "jump-1d")
        ),
        "view=approximation&level=3",
        "view=pairs&data=ground-motion",
        "relief=1&n=300",
    ],
)
def test_every_view_saves_its_own_pictures_and_numbers(link):
    s = settings_of(link)
    screen = screen_of(s)
    titles = [content(s, panel.name).picture.title for panel in screen.panels if panel.shape != "text"]
    lines = texts(saved(s, "svg"))
    assert [title for title in titles if not any(line and title.startswith(line) for line in lines)] == []
    for kind, _ in screen.files:
        if kind.startswith("csv"):
            assert pd.read_csv(io.StringIO(saved(s, kind))).shape[1] > 1
    assert ("model" in dict(screen.files)) == (s.view == "overview")


def test_the_cells_saved_are_those_on_screen():
    mine = pd.read_csv(
        io.StringIO(saved(settings_of("view=selection&mode=beat&density=jump-1d&mine=x-x--"), "csv:cells"))
    )
    assert mine["upper x"].tolist() == [0.5, 0.75, 1]
    assert mine["integral"].sum() == pytest.approx(1)


def test_a_figure_has_the_zoom_and_the_surface_that_are_on_screen():
    lines = texts(saved(settings_of("n=500&show=truth&zoom=0.61_0.69_0.61_0.69"), "svg"))
    assert {"The true density", "0.64"} < lines
    assert "0.25" not in lines


def test_a_figure_marks_a_peak_that_passes_its_colour_bar():
    rng = np.random.default_rng(0)
    rows = np.vstack([rng.normal(0, 1, (2000, 2)), rng.normal(0.5, 0.01, (500, 2))])
    figure = saved(settings_of("data=file&estimator=averaged", OwnFile(table_of(rows, "a"))), "svg")
    assert "it peaks at" in " ".join(texts(figure))


def test_the_model_knows_its_columns(opened, tmp_path):
    (tmp_path / "m.json").write_text(saved(opened("data=file"), "model"))
    assert list(DyadicDensity.load(tmp_path / "m.json").feature_names_in_) == NAMES


def test_the_script_of_a_notebooks_table_needs_no_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(0)
    days = pd.to_datetime(rng.integers(1.6e9, 1.7e9, 300), unit="s")
    frame = pd.DataFrame({"unused": rng.random(300), "when": days, NAMES[1]: rng.normal(size=300)})
    settings = settings_of("data=file", OwnFile(table_of(frame, "Your data"), in_memory=True)).changed(
        x=NAMES[1], y="when"
    )
    np.testing.assert_array_equal(
        run_script(settings)["estimate"].coefficients, Fit.of(settings).estimate().coefficients
    )
    assert (tmp_path / "dyadic-view.pdf").read_bytes() == file_for(settings, "pdf")[1]


@pytest.mark.parametrize(("name", "link", "cause"), [("v.jpg", "", "must end in"), ("v.pdf", "n=1", "n = “1”")])
def test_a_view_that_cannot_be_saved_says_why(name, link, cause, tmp_path):
    with pytest.raises(ValueError, match=cause):
        save_view(tmp_path / name, link)
