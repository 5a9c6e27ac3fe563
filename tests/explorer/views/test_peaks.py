"""The peaks and y given x, on the page and in what Save offers."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import core
from core.data.tables import table_of
from explorer.caching import OwnFile
from explorer.description.marks import Boxes, Markers
from explorer.export import file_for
from explorer.screens import screen_of
from explorer.stages.transforms import values_at
from tests.explorer.links import choosing, content, markup, settings_of, words

ENSEMBLE = "data=file&estimator=averaged"
NAME = "<b>=x"


def in_notebook(frame):
    """A saved script carries such a table with it."""
    return OwnFile(table_of(frame, "mine"), in_memory=True)


@pytest.fixture(scope="module")
def humps():
    """Only the weights make two humps of these rows."""
    rng = np.random.default_rng(0)
    x = rng.uniform(-3, 9, 1500)
    weights = 2 * stats.norm.pdf(x) + stats.norm.pdf(x, 6)
    frame = pd.DataFrame({NAME: x, "y": rng.normal(size=len(x)), "w": weights})
    return frame, in_notebook(frame)


@pytest.fixture(scope="module")
def line():
    rng = np.random.default_rng(0)
    x = rng.normal(size=4000)
    return in_notebook(pd.DataFrame({"x": x, "y": rng.normal(2 * x)}))


def numbers(settings, panel):
    return pd.read_csv(io.BytesIO(file_for(settings, f"csv:{panel}")[1]))


def run_script(settings):
    """As far as its figures, which take long to draw."""
    names = {}
    exec(file_for(settings, "script")[1].decode().split("save_view(")[0].split("save_figure(")[0], names)
    return names


@pytest.mark.parametrize("d", [1, 2])
def test_the_page_its_numbers_and_its_script_have_the_librarys_peaks(humps, d):
    frame, file = humps
    expected = core.peaks(frame.to_numpy()[:, :d], sample_weight=frame.w)
    confirmed = np.array([peak.location for peak in expected if peak.confirmed])
    assert confirmed[:, 0] == pytest.approx([0, 6], abs=0.7)

    settings = choosing(settings_of(f"{ENSEMBLE}&show=peaks&weights=w", file), single=d == 1)
    picture = content(settings, "estimate").picture
    (dots,) = (mark for mark in picture.marks if isinstance(mark, Markers) and mark.label == "Confirmed peak")
    np.testing.assert_allclose(values_at(dots.points, picture.transforms)[:, :d], confirmed)
    table = numbers(settings, "estimate")
    np.testing.assert_allclose(table[table.confirmed].to_numpy(float)[:, :d], confirmed)
    for view in "overview", "check":
        found = run_script(settings.changed(view=view))["peaks"]
        assert [(peak.height, peak.confirmed) for peak in found] == [(p.height, p.confirmed) for p in expected]


def test_check_answers_with_the_columns_names_as_text(humps):
    answer = content(settings_of("data=file&view=check&weights=w&single=1", humps[1]), "peaks").text
    assert f"confirms 2 peaks, at {NAME} = " in words(answer)
    assert NAME not in answer


def test_an_unconfirmed_peak_is_said_to_be_undecided():
    link = "density=chirp-1d&n=200&estimator=averaged&show=peaks"
    for answer in content(link, "estimate"), content(f"{link}&view=check", "peaks"):
        assert "unconfirmed, which means that this sample cannot tell" in words(answer.text)


@pytest.mark.parametrize(
    ("link", "offered"),
    [
        ("", []),
        ("estimator=kernel&show=peaks", []),
        ("estimator=averaged", ["peaks", "conditional"]),
        ("estimator=averaged&density=bell-1d&show=conditional", ["peaks"]),
        ("estimator=averaged&density=ball&show=peaks", []),
    ],
)
def test_they_are_offered_only_where_they_apply(link, offered):
    (panel,) = (panel for panel in screen_of(settings_of(link)).panels if panel.name == "estimate")
    (surfaces,) = (control for control in panel.controls if control.setting == "show")
    assert [name for name, _ in surfaces.options] == ["estimate", "truth", "error", *offered]
    assert surfaces.value == "estimate"


def test_the_band_follows_the_true_quantiles_and_fades_in_the_tails(line):
    settings = settings_of(f"{ENSEMBLE}&show=conditional", line)
    x, *quantiles, few = numbers(settings, "estimate").to_numpy(float).T
    middle = np.abs(x) < 1.5
    truth = stats.norm.ppf([[0.1], [0.5], [0.9]], 2 * x)
    np.testing.assert_allclose(np.array(quantiles)[:, middle], truth[:, middle], atol=0.15)
    assert not few[middle].any()
    assert few[np.abs(x) > 3.3].all()

    picture = content(settings, "estimate").picture
    (veils,) = (mark for mark in picture.marks if isinstance(mark, Boxes))
    places = picture.transforms[0].place(x)[:, None]
    is_veiled = ((veils.lower[:, 0] < places) & (places < veils.upper[:, 0])).any(axis=1)
    np.testing.assert_array_equal(is_veiled, few)
    for at, band in run_script(settings)["band"].items():
        assert band == pytest.approx(stats.norm.ppf([0.1, 0.5, 0.9], 2 * at), abs=0.15)


def test_each_column_of_y_given_x_is_a_density(line):
    settings = settings_of(f"{ENSEMBLE}&show=conditional&relief=1", line)
    picture = content(settings, "estimate").picture
    pixels = picture.marks[0].images[0].pixels
    heights = np.diff(picture.transforms[1].value(np.linspace(0, 1, len(pixels) + 1)))
    assert (pixels @ heights)[64:192] == pytest.approx(1, abs=0.01)
    assert "80% of y at each x" in words(markup(settings))
    assert b"80% band" in file_for(settings, "svg", ["estimate"])[1]
