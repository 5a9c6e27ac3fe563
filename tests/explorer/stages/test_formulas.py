"""A typed formula, or the user's own function, as the page's known density or function."""

import re
import subprocess
import sys
from urllib.parse import urlencode

import numpy as np
import pytest

import core
import explorer
from core.formulas import DENSITY_EXAMPLES, FUNCTION_EXAMPLES
from explorer.caching import SHARED
from explorer.export import file_for
from explorer.gestures import after, opened
from explorer.settings import Settings, from_query, to_query
from explorer.stages.datasets import dataset_of
from explorer.stages.estimators import error_of
from explorer.stages.fitting import Fit
from explorer.stages.origins import origin_of
from explorer.stages.surfaces import centres
from explorer.stages.truths import own_density_of
from tests.browser.driver import ROOT
from tests.explorer.links import choosing, content, markup, messages, settings_of, words


def typed(formula, **others):
    return settings_of(urlencode({"density": "formula", "formula": formula, "n": 500} | others))


def with_own(function, link=""):
    return opened(link, None, own_density_of(function))[0]


def run_script(s, **names):
    exec(file_for(s, "script")[1].decode(), names)
    return names


@pytest.mark.parametrize(
    ("formula", "pdf"),
    [
        ("x^2", lambda x: 3 * x**2),
        ("1 + 2(y > 0,25)", lambda x, y: (1 + 2 * (y > 0.25) + 0 * x) / 2.5),
        ("XYZ", lambda x, y, z: 8 * x * y * z),
    ],
)
def test_the_true_error_on_screen_is_that_from_the_closed_form(formula, pdf):
    s = typed(formula, n=3000)
    axes = [centres(128)] * origin_of(s).d
    error = np.mean((Fit.of(s).estimate().grid(*axes) - pdf(*np.ix_(*axes))) ** 2)
    assert float(re.search(r"true error ([\d.e-]+)", words(content(s, "error").text))[1]) == pytest.approx(error, 0.02)


@pytest.mark.parametrize("formula", ["1", "1 + xy", "z"])
@pytest.mark.parametrize("view", ["overview", "penalty", "risk"])
def test_every_view_that_needs_a_truth_takes_a_formula(view, formula):
    s = typed(formula, view=view, rival="oracle", n=100, J=1)
    assert messages(s) == []
    assert {"overview": "true error", "penalty": "The oracle's", "risk": "oracle's model"}[view] in words(markup(s))


def test_an_error_that_is_only_rounding_is_shown_as_zero_and_not_split():
    assert words(content(typed("x > 0.5 and y < 0.5"), "error").text).split()[-3:] == ["true", "error", "0"]


def test_no_minimax_slope_is_claimed_for_a_formula():
    assert "Minimax" not in words(markup(typed("x", view="risk", paused=1)))


def test_a_link_holds_any_formula():
    s = typed("1 + x² & <y>\n%2B")
    assert from_query(to_query(s))[0]["formula"] == s.formula


@pytest.mark.parametrize(("formula", "marked"), [("1 + <b>x", "b"), ("2 + sin x^2", "^"), ("1 +", " ")])
def test_a_mistake_is_marked_in_the_box_and_told_once(formula, marked):
    page = markup(typed(formula))
    assert f"<mark>{marked}</mark>" in page
    assert ("<b>x" in page, "data-plot" in page) == (False, False)
    (message,) = messages(typed(formula))
    assert message.startswith("At character")


@pytest.mark.parametrize(
    ("formula", "cause"),
    [("x - 0.5", "negative"), ("x > 2", "zero"), ("sqrt(x - 0.5)", "undefined"), ("1/x", "sharp"), ("x" * 401, "400")],
)
def test_a_formula_that_is_no_density_gets_one_message_and_no_picture(formula, cause):
    (message,) = messages(typed(formula))
    assert cause in message
    assert "data-plot" not in markup(typed(formula))


def test_a_refusal_is_worked_out_once(monkeypatch):
    assert messages(typed("x - 0.25"))
    monkeypatch.setattr("core.custom.density.survey", None)
    assert "negative" in messages(typed("x - 0.25", seed=1))[0]


def test_choosing_a_formula_starts_from_an_example_and_offers_the_others():
    assert 'data-setting="formula"' not in markup("n=100")
    for link, examples in (
        ("density=formula", DENSITY_EXAMPLES),
        ("view=approximation&function=formula", FUNCTION_EXAMPLES),
    ):
        s = settings_of(f"{link}&n=100&level=2")
        text = words(markup(s))
        assert all(title in text for title in examples)
        assert next(iter(examples.values())) in words(content(s, "about").text)


@pytest.mark.parametrize(
    ("formula", "values"), [("x - 2y^2", lambda x, y: x - 2 * y**2), ("0", lambda x, y: 0 * x * y)]
)
def test_the_approximation_view_takes_a_formula_as_it_is(formula, values):
    s = typed(formula, view="approximation", function="formula", level=2)
    assert messages(s) == []
    pixels = content(s, "approximant").picture.marks[0].images[0].pixels
    np.testing.assert_allclose(pixels, values(*np.ix_(centres(256), centres(256))), atol=1e-9)
    assert "x and y only" in messages(choosing(s, formula="xz"))[0]


def test_the_script_reproduces_a_formula(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    s = typed("1 + 3(x > 0,5)\n+ |y - 0.5|")
    np.testing.assert_array_equal(run_script(s)["estimate"].coefficients, Fit.of(s).estimate().coefficients)
    approximant = run_script(typed("x - y", view="approximation", function="formula", level=1))["approximant"]
    assert approximant([[0.25, 1]]) == pytest.approx(-0.75)


@pytest.mark.parametrize(
    ("function", "d"),
    [
        (lambda p: 1 + p[:, 0], 1),
        (lambda p: 1 + p, 1),
        (lambda p: p[:, 1] > 0.5, 2),
        (lambda p: np.exp(-(p**2).sum(axis=1)), 2),
        (lambda p: np.exp(-((p - [0.5, 0.5]) ** 2).sum(axis=1)), 2),
        (lambda p: p[:, :3].prod(axis=1), 3),
        (lambda p: p @ [1, 2, 3], 3),
    ],
)
def test_a_function_is_given_the_columns_that_it_needs(function, d):
    assert origin_of(with_own(function)).d == d


@pytest.mark.parametrize(
    ("function", "cause"),
    [("x + y", "must be a function"), (lambda p: p[:, 3], "IndexError"), (lambda p: p[:, 0] - 0.5, "negative")],
)
def test_a_function_that_is_no_density_is_refused_at_once(function, cause):
    with pytest.raises(ValueError, match=cause):
        explorer.app(density=function)


def test_a_function_is_the_truth_and_leaves_nothing_in_the_shared_cache():
    s = with_own(lambda p: 5 * p[:, 0] * p[:, 1]).changed(n=1000, rival="oracle")
    before = SHARED.nbytes
    assert messages(s) == messages(s.changed(view="risk")) == []
    assert SHARED.nbytes == before
    points = dataset_of(origin_of(s)).points
    np.testing.assert_allclose(points.mean(axis=0), 2 / 3, atol=0.03)
    x = centres(256)
    error = np.mean((core.select(points).estimate.grid(x, x) - 4 * np.outer(x, x)) ** 2)
    assert error_of(Fit.of(s)) == pytest.approx(error, 0.01)


def test_a_function_outlasts_a_lesson_and_is_offered_only_where_there_is_one():
    s = with_own(lambda p: p[:, 0])
    back = after(after(s, {"name": "lesson", "lesson": "histogram"}), {"name": "reset"})
    assert origin_of(back) == origin_of(s)
    assert "Your function" not in markup(Settings(n=100))
    assert "needs a function" in messages("density=own&n=100")[0]


def test_the_script_asks_for_the_function_by_name(tmp_path, monkeypatch):
    def ramp(points):
        return points[:, 0]

    monkeypatch.chdir(tmp_path)
    s = with_own(ramp).changed(n=300)
    estimate = run_script(s, own_function=ramp)["estimate"]
    np.testing.assert_array_equal(estimate.coefficients, Fit.of(s).estimate().coefficients)


def test_the_opening_page_integrates_no_formula():
    code = "import sys, explorer.shell.page, explorer.screens as s; s.screen_of(s.Settings()); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert "core.custom" not in modules
