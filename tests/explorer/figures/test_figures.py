import io
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import holoviews as hv
import matplotlib
import numpy as np
import pandas as pd
import pytest
from bokeh.models import Plot
from PIL import Image

import core
import explorer
from core.data import Axis, Squeeze, to_unit_cube
from core.densities import GALLERY
from explorer.cli import main
from explorer.description import colours
from explorer.figures import figure_file, save_figure
from tests.explorer.links import content

SVG = "{http://www.w3.org/2000/svg}"
NAMES = ["$a^2$ <b>&amp; {x}", "Длина \\frac_(µm)"]
RNG = np.random.default_rng(0)
FRAME = pd.DataFrame({NAMES[0]: RNG.normal(500, 20, 2000), NAMES[1]: RNG.lognormal(0, 1.5, 2000)})
POINTS = GALLERY["landscape"].sample(3000, 0)


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def model():
    return core.DyadicDensity().fit(FRAME)


def refinement(d):
    return core.approximate(lambda x: np.sqrt(x[:, 0]), degree=1, smoothness=(1,) * d, tolerance=0, max_cells=20)


def texts(file):
    return ["".join(text.itertext()) for text in ElementTree.parse(file).iter(f"{SVG}text")]


def boxes(file):
    """The corners and the colour of each of the first group of rectangles, scaled to the unit square."""
    group = next(g for g in ElementTree.parse(file).iter(f"{SVG}g") if g.get("id") == "PolyCollection_1")
    corners = np.array([re.findall(r"[-\d.]+", path.get("d")) for path in group], float).reshape(-1, 4, 2) * [1, -1]
    corners = (corners - corners.min(axis=(0, 1))) / np.ptp(corners, axis=(0, 1))
    return corners.min(axis=1), corners.max(axis=1), [re.search("fill: (#\\w+)", p.get("style"))[1] for p in group]


def test_each_cell_is_a_vector_in_its_place_and_its_colour():
    selection = core.select(POINTS)
    save_figure("f.svg", selection)
    (lower, upper, fills), estimate = boxes("f.svg"), selection.estimate
    np.testing.assert_allclose([lower, upper], [estimate.lower, estimate.upper], atol=1e-5)
    assert fills == [colours.DEGREES[7 * rx + ry] for rx, ry in estimate.degrees]
    assert {"Degrees of the cell:", "The paper's estimate"} < set(texts("f.svg"))
    assert any(text.startswith("Density") for text in texts("f.svg"))


def test_the_surface_is_brightest_where_the_points_are():
    save_figure("f.png", core.DyadicDensity(bounds=[(0, 1)] * 2).fit(RNG.normal([0.25, 0.75], 0.05, (3000, 2))))
    image = Image.open("f.png")
    assert image.info["dpi"][0] == pytest.approx(600, abs=0.1)
    red, green, blue = np.asarray(image.convert("RGB"), int).transpose(2, 0, 1)
    purple = (red - green > 50) & (blue > red)
    rows, columns = (np.flatnonzero(purple.sum(axis=a) > 800)[[0, -1]] for a in (1, 0))
    down, across = np.nonzero((green - blue > 150)[slice(*rows), slice(*columns)])
    assert (across.mean() / np.ptp(columns), down.mean() / np.ptp(rows)) == pytest.approx((0.25, 0.25), abs=0.02)


@pytest.mark.parametrize("columns", [NAMES, NAMES[:1]], ids=["two columns", "one column"])
def test_the_command_keeps_names_as_text_and_axes_in_the_datas_units(columns):
    FRAME.to_csv("t.csv", index=False)
    with matplotlib.rc_context({"text.usetex": True}):
        assert main(["fit", "t.csv", "--columns", *columns, "--plot", "f.SVG"]) == 0
    assert {*columns, "500", "Ensemble estimate"} < set(texts("f.SVG"))
    assert ("90% of the mass" if len(columns) == 2 else "Histogram") in texts("f.SVG")


def test_a_pdf_embeds_a_font_of_real_text_and_is_the_same_from_any_thread():
    pictures = [content("data=old-faithful", name).picture for name in ("cells", "estimate")]
    with ThreadPoolExecutor(2) as threads:
        first, second = threads.map(figure_file, [pictures] * 2, ["pdf"] * 2)
    assert first == second
    assert b"/FontFile2" in first
    assert b"/Type3" not in first


def test_the_pages_figure_follows_its_settings():
    file = figure_file([content("n=500&estimator=kernel&show=error", "estimate").picture], "svg")
    assert "Kernel estimate − truth" in texts(io.BytesIO(file))


@pytest.mark.parametrize("d", [1, 2])
def test_a_refinement_is_drawn_at_the_step_asked_for(d):
    save_figure("f.svg", refinement(d), step=3)
    assert len(boxes("f.svg")[0]) == len(refinement(d).at(3))


@pytest.mark.filterwarnings("error")
def test_a_letter_that_the_usual_font_lacks_comes_from_another():
    save_figure("f.pdf", core.select(POINTS[:, 0]), names=["\N{MATHEMATICAL SCRIPT CAPITAL A}"])


def test_a_squeezed_axis_says_so():
    axis = Axis("linear", 0, 1e4, above=Squeeze(100, 1))
    save_figure("f.svg", core.select(POINTS[:, 0]), axes=[axis])
    assert "(squeezed above 100)" in texts("f.svg")


def test_dates_are_written_as_dates():
    axes, points = to_unit_cube(RNG.normal(1.6e9, 5e7, 500))
    save_figure("f.svg", core.select(points), axes=axes, dates=[True])
    assert "2020" in texts("f.svg")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: save_figure("f.jpg", core.select(POINTS)), r"\.pdf, \.svg or \.png"),
        (lambda: save_figure("f.pdf", core.select(POINTS), names=["x"]), "one entry a column"),
        (lambda: explorer.plot(POINTS), "got ndarray"),
        (lambda: explorer.plot(core.DyadicDensity()), "not fitted"),
        (lambda: explorer.plot(core.select(RNG.random((50, 3)))), "this result has 3"),
    ],
)
def test_what_cannot_be_drawn_says_why(call, words):
    with pytest.raises(ValueError, match=words):
        call()


@pytest.mark.parametrize("columns", [[0, 1], [1], [0]])
def test_a_plot_of_a_density_holds_its_values_in_the_datas_units(model, columns):
    density = model.marginal(columns)
    element = explorer.plot(density).values()[0]
    *places, heights = (element.dimension_values(i) for i in ([0, 1, "Density"] if len(columns) == 2 else [0, 1]))
    seen = heights > heights.max() / 100
    np.testing.assert_allclose(heights[seen], density.pdf(np.column_stack(places)[seen]), rtol=0.05)


def test_a_densitys_contours_lie_at_its_own_levels(model):
    for share, line in zip((0.5, 0.9), explorer.plot(model).values()[1:], strict=True):
        heights = model.pdf(line.dframe().dropna().to_numpy())
        assert np.median(heights) == pytest.approx(model.level(share), rel=0.03)


def test_a_plot_of_a_selection_holds_its_cells():
    estimate = (selection := core.select(POINTS)).estimate
    cells = explorer.plot(selection)[0].values()[0]
    expected = zip(estimate.lower.tolist(), estimate.upper.tolist(), estimate.degrees.tolist(), strict=True)
    assert set(cells.dframe().itertuples(index=False, name=None)) == {(*a, *b, f"{r},{s}") for a, b, (r, s) in expected}


def test_every_plot_composes_with_the_users_own(model):
    results = model, model.marginal(0), core.select(POINTS), core.select(POINTS[:, 0]), refinement(1), refinement(2)
    for result in results:
        drawn = hv.render(explorer.plot(result) * hv.Points([(0.25, 0.5)]), backend="bokeh")
        for plot in drawn.select({"type": Plot}):
            assert list(plot.renderers[-1].data_source.data["x"]) == [0.25]
            if result is model:
                assert [axis.axis_label.replace("\u2060", "") for axis in plot.axis] == NAMES


def test_the_drawing_libraries_load_only_when_needed():
    code = """
import sys, explorer
print(sorted({"numpy", "bokeh"} & set(sys.modules)))
import explorer.shell.page, explorer.figures
print("matplotlib" in sys.modules)"""
    root = explorer.__path__[0] + "/.."
    assert subprocess.check_output([sys.executable, "-c", code], text=True, cwd=root).split() == ["[]", "False"]
