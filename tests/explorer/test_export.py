import csv
import io

import numpy as np
import pandas as pd
import pytest

from core.data.tables import read_table
from explorer.export.cells import cells_csv
from explorer.export.script import script
from explorer.export.snapshot import snapshot
from explorer.state.link import from_query
from explorer.state.refinements import function_step, refine_function
from explorer.state.results import File, Results
from explorer.state.surfaces import CENTRES

NAMES = ['=1+1;=2,"', "'''); raise SystemExit #</script><script>alert(1)"]


@pytest.fixture
def results_of(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "it's #1.csv"
    pd.DataFrame(np.random.default_rng(0).normal(100, 5, (500, 2)), columns=NAMES).to_csv(path, index=False)
    return lambda link: Results(from_query(link)[0], File(read_table(path, path.name)))


def run(text):
    names = {}
    exec(text, names)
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
def test_the_script_reproduces_the_estimate(results_of, link):
    results = results_of(link)
    names, other = run(script(results)), results.settings.estimator
    np.testing.assert_array_equal(names["estimate"].coefficients, results.estimate.coefficients)
    np.testing.assert_allclose(names[other].grid(CENTRES, CENTRES), getattr(results, other).grid(CENTRES, CENTRES))


def test_the_script_reproduces_the_approximant(results_of):
    results = results_of("view=approximation&function=two-waves&q=inf&tol=0.1&level=5")
    expected = refine_function(results).at(function_step(results))
    np.testing.assert_array_equal(run(script(results))["approximant"].coefficients, expected.coefficients)


def test_the_cells_are_in_the_datas_units_and_no_heading_is_a_formula(results_of):
    results = results_of("data=file")
    text = cells_csv(results).lstrip("\ufeff")
    assert not any(heading[0] in "=+-@" for heading in next(csv.reader(io.StringIO(text))))
    cells, (x, y) = pd.read_csv(io.StringIO(text)), results.source.values.T
    assert cells["integral"].sum() == pytest.approx(1)
    for x0, x1, _, y0, y1, _, integral in cells.iloc[:, :7].to_numpy():
        assert ((x0 < x) & (x <= x1) & (y0 < y) & (y <= y1)).mean() == pytest.approx(integral)


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("data=file", "About these data"),
        ("view=selection&data=file", "Which degrees?"),
        ("view=selection&mode=beat", "above the optimum"),
        ("view=selection&mode=compare&data=file", "Pinned"),
        ("view=approximation", "Uniform grids"),
        ("view=penalty&n=500", "Cross-validated"),
        ("view=risk", "Minimax slope"),
    ],
)
def test_every_view_saves_as_a_page(results_of, link, words):
    page = snapshot(results_of(link))
    assert words in page
    assert "<script>alert" not in page
    assert "<script src" not in page
