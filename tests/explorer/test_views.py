"""What the views say, read from their descriptions."""

import re

import numpy as np
import pandas as pd
import pytest

import core
from core.approximation import FUNCTIONS
from core.data import to_unit_cube
from core.densities import GALLERY
from core.estimation import PENALTY_SCALES, Explanation
from core.estimation.oracle import Truth
from explorer.description.panels import recipe
from explorer.gestures import after
from explorer.screens import screen_of
from explorer.stages.datasets import dataset_of
from explorer.stages.origins import origin_of
from explorer.views import view_of
from tests.explorer.links import choosing, content, file_of, markup, messages, settings_of, words

RNG = np.random.default_rng(0)
NORMAL = RNG.normal(size=(3000, 2))


def numbers_in(text):
    return [float(found.replace(",", "").replace("−", "-")) for found in re.findall(r"[+−]?\d[\d,]*\.\d+", text)]


def test_a_panel_that_cannot_be_drawn_says_so_and_the_others_are_drawn():
    s = settings_of("scale=0&J=8&r1=0&r2=0&n=200000")
    assert (content(s, "cells").picture, bool(content(s, "estimate").picture)) == (None, True)
    assert "cells are too many to draw" in messages(s)[0]


def test_a_fault_of_the_page_is_logged_and_is_not_passed_off_as_advice(caplog):
    failure = recipe(np.zeros, -1).result().failure
    assert ("unexpectedly (ValueError)" in failure, "negative dimensions" in caplog.text) == (True, True)


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ("x=nope", "no column"),
        ("xlow=abc", "not a number"),
        ("xlow=9", "at least 4"),
        ("xlow=1&xhigh=0", "must be below its highest"),
        ("yscale=log&ylow=0", "log"),
        ("y=flat", "constant"),
        ("x=a&y=a", "both x and y"),
    ],
)
def test_a_bad_column_or_bound_gives_one_message_and_no_other_picture(wrong, cause):
    s = settings_of(f"data=file&{wrong}", file_of(pd.DataFrame(NORMAL, columns=["a", "b"]).assign(flat=1)))
    (message,) = messages(s)
    assert cause in message
    assert "data-plot" not in markup(s)
    assert 'data-setting="xlow"' in markup(s)


def test_a_table_opens_on_columns_that_give_a_picture_and_says_what_it_passed_over():
    frame = pd.DataFrame({"flat": 1, "a": NORMAL[:, 0], "b": NORMAL[:, 1], "c": NORMAL.sum(axis=1)})
    frame.loc[:1499, "a"] = frame.loc[1500:, "b"] = np.nan
    dataset = dataset_of(origin_of(settings_of("data=file", file_of(frame))))
    assert [transform.name for transform in dataset.transforms] == ["a", "c"]
    assert re.search("Constant.*“flat”.*too few rows in common", " ".join(dataset.facts))


def test_a_highest_date_includes_its_day_and_a_long_name_ends_in_an_ellipsis():
    frame = pd.DataFrame({"when " * 20: pd.date_range("2024-01-01", periods=240, freq="h")})
    dataset = dataset_of(origin_of(settings_of("data=file&xhigh=2024-01-05", file_of(frame))))
    assert len(dataset.points) == 5 * 24
    assert "per second" in " ".join(dataset.facts)
    assert dataset.transforms[0].label.endswith("…")


def test_a_file_with_one_column_opens_with_no_second_one_named():
    page = markup(settings_of("data=file", file_of(NORMAL[:, 0])))
    assert ('data-setting="x"' in page, 'data-setting="y"' in page, '"message"' in page) == (True, False, False)


def test_the_direction_of_a_round_normal_in_an_oblong_frame_is_one_per_unit():
    text = words(content(settings_of("data=file&ylow=-16&yhigh=16", file_of(NORMAL)), "verdict").text)
    within_frames, per_unit = map(float, re.search(r"needs ([\d.]+) times.*the ratio is ([\d.]+)", text).groups())
    assert within_frames > 2.5
    assert per_unit == pytest.approx(1, abs=0.35)


def test_a_zoom_reaches_the_relief_and_the_approximation():
    relief = content("n=500&relief=1&show=truth&zoom=0.25_0.5_0.5_0.75", "estimate").picture
    x, y, z = relief.mark.solid.vertices.T
    assert (x.min(), x.max(), y.min(), y.max()) == pytest.approx((0.25, 0.5, 0.5, 0.75), abs=1e-5)
    np.testing.assert_allclose(z, GALLERY["landscape"].pdf(np.c_[x, y]))

    close_up = content("view=approximation&function=hills&splits=100000&zoom=0_0.01_0_0.01", "approximant")
    places = 0.01 * (np.arange(256) + 0.5) / 256
    truth = FUNCTIONS["hills"].function(np.c_[places, places])
    np.testing.assert_allclose(close_up.picture.marks[0].images[-1].pixels.diagonal(), truth, atol=0.01)


def test_the_last_residual_has_both_signs():
    pixels = content("view=approximation&splits=100000", "residual").picture.marks[0].images[-1].pixels
    assert (pixels > 0).mean() == pytest.approx(0.5, abs=0.1)


@pytest.mark.parametrize(
    ("link", "panel", "said", "unsaid"),
    [
        ("view=approximation&function=cusp&level=2&splits=99", "narration", "of those that may still", "Not converged"),
        ("view=approximation&level=3&tol=0.00001", "narration", "Not converged: the finest level", "budget"),
        ("view=approximation&level=1&tol=0.45", "narration", "Now", "Not converged"),
        ("view=approximation&function=figure-1", "narration", "Nothing is left to gain", "Not converged"),
        ("view=approximation&level=0", "narration", "1 cell,", "1 cells"),
        ("density=jump-1d&n=500&step=999", "refinement", "at the finest level", "budget"),
        ("density=uniform&n=500&scale=50", "cells", "1 cell, 1 coefficient", "coefficients"),
        ("view=risk&density=uniform&n=100&rival=oracle", "slopes", "oracle's model 0 exact", "nan"),
    ],
)
def test_the_words_at_a_limit(link, panel, said, unsaid):
    text = words(content(link, panel).text)
    assert (said in text, unsaid in text) == (True, False), text


def test_a_run_of_one_cell_is_not_called_exact():
    labels = [mark.label for mark in content("view=approximation&level=0", "rates").picture.marks[:2]]
    assert all(label.endswith("too few cells") for label in labels)


def test_a_chosen_cell_explains_itself_in_figures_that_add_up():
    link = "view=selection&cx=0.6&cy=0.8"
    selection = core.select(GALLERY["landscape"].sample(20_000, 0))
    cell = selection.estimate.partition[selection.estimate.partition.locate(np.array([[0.6, 0.8]]))]
    score = Explanation(selection.moments, selection.penalty).tally(cell).score
    *parts, total = numbers_in(words(content(link, "formula").text).split(":")[-1])
    assert (sum(parts), total) == (pytest.approx(total), pytest.approx(score, abs=0.15))
    rows = np.reshape(numbers_in(content(link, "choices").text.split("</table>")[0]), (-1, 3))
    np.testing.assert_allclose(rows[:, 0] + rows[:, 1], rows[:, 2], atol=1e-9)
    inside = ((cell.lower < (points := GALLERY["landscape"].sample(20_000, 0))) & (points <= cell.upper)).all(axis=1)
    assert content(link, "inside").picture.title == f"{inside.sum():,} points"


def test_a_click_on_any_node_marks_that_node():
    s = settings_of("view=selection&n=2000")
    targets = content(s, "tree").picture.click
    marked = [content(after(s, gesture), "tree").picture.marks[-1].points[0] for gesture in targets.gestures]
    np.testing.assert_array_equal(marked, targets.points)


def test_a_tree_that_is_not_fully_grown_says_so():
    assert content("view=selection&cuts=3", "cells").picture.title == "After 3 of 15 cuts"


def test_the_search_of_a_large_sample_is_shown_less_deep_and_says_so():
    shown = content("view=selection&mode=search&density=jump-1d&n=1000000&r1=0", "cells")
    assert len(shown.picture.marks[1].outlines) == 2**14
    assert "J* = 14" in shown.warnings[0]


def test_the_slider_of_equal_cells_ends_at_what_is_drawn():
    assert 'data-stops="1 2 4 8 16 32"' in markup("view=selection&mode=equal&bins=256")


def test_a_comparison_lists_whatever_differs():
    s = choosing(settings_of("n=500"), view="selection", mode="compare", seed=1, k1=2.0)
    text = words(content(s, "summary").text)
    assert ("Sample number 0 1" in text, "κ₁ calibrated 2" in text, "κ₂" in text) == (True, True, False)


def test_the_penalty_curves_are_the_cores_and_a_button_applies_the_cross_validated_scale():
    s, selection = settings_of("view=penalty&n=2000"), core.select(GALLERY["landscape"].sample(2000, 0))
    path = [selection.with_penalty(selection.penalty.scaled(scale)).estimate for scale in PENALTY_SCALES]
    numbers = content(s, "coefficients").numbers()
    assert numbers["coefficients"].tolist() == [estimate.dimension for estimate in path]
    errors = content(s, "error").picture
    np.testing.assert_allclose(
        errors.transforms[1].value(errors.marks[-1].points[:, 1]), list(map(Truth(GALLERY["landscape"]).error, path))
    )
    best = PENALTY_SCALES[numbers["held-out loss"] == numbers["held-out loss"].min()]
    assert 0.95 * best.min() < after(s, content(s, "key").controls[1].gesture).scale < 1.05 * best.max()


def test_a_new_sample_renews_the_whole_monte_carlo():
    link = "view=risk&density=bell-1d&n=1000&rival=minimax&seed={}"
    first, second = (content(link.format(seed), "risks").numbers()["The paper's estimator"] for seed in (0, 1))
    assert len({*first, *second}) == 120


def test_the_direction_map_is_blank_where_there_are_no_data():
    shown = content("view=check&data=fiji-quakes", "where")
    field, dots = shown.picture.marks
    pixels = field.images[0].pixels
    assert np.isfinite(pixels[tuple((dots.points * 64).astype(int).clip(0, 63).T)]).all()
    assert np.isnan(pixels[:20, :20]).all()
    assert "Longitude (°E) needs" in words(shown.text)


def test_no_empty_bin_is_said_to_hold_too_many_points():
    shown = content("view=check&data=fiji-quakes", "residuals")
    field, hollows, _ = shown.picture.marks
    assert (field.images[0].pixels.ravel()[shown.numbers()["points"] == 0] <= 0).all()
    assert len(hollows.lower)


def test_the_residuals_of_a_chain_are_not_those_of_its_copies():
    chain = NORMAL.repeat(np.where(NORMAL[:, 0] > 0, 8, 1), axis=0)
    misses = []
    for rows in (chain, NORMAL):
        residuals = content(settings_of("view=check&data=file", file_of(rows)), "residuals").numbers()["residual"]
        misses.append((np.abs(residuals) > 3).sum())
    assert misses[0] <= misses[1] + 5


def test_a_full_drawing_says_so():
    assert "The drawing is full" in messages("data=drawn&dabs=" + "8080" * 1000)[0]


def test_describing_a_view_computes_nothing_and_the_same_settings_give_the_same_recipes(monkeypatch):
    for name in ("dataset_of", "tabulate"):
        monkeypatch.setattr(f"explorer.stages.fitting.{name}", None)
    modes = [f"selection&mode={mode}" for mode in ("why", "equal", "beat", "search", "compare")]
    for view in ["overview", "check", "approximation", "penalty", "risk", *modes]:
        first, second = (screen_of(settings_of(f"view={view}&seed=987")) for _ in range(2))
        assert first.recipes == second.recipes


def test_only_the_panels_that_a_setting_reaches_are_drawn_again():
    before, changed = (view_of(settings_of(link)).layout.panels() for link in ("", "contours=1"))
    assert [new.name for old, new in zip(before, changed, strict=True) if old.recipe != new.recipe] == ["estimate"]


def test_the_cells_of_a_table_are_the_cores():
    boxes = content(settings_of("data=file", file_of(NORMAL)), "cells").picture.marks[0]
    np.testing.assert_array_equal(boxes.degrees, core.select(to_unit_cube(NORMAL).points).estimate.degrees)
