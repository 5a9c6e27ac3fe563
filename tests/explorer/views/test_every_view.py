"""What holds for every view: it is a function of the settings, and says when it cannot draw."""

import numpy as np
import pytest

from core.approximation import FUNCTIONS
from core.densities import GALLERY
from explorer.description.panels import recipe
from explorer.screens import screen_of
from explorer.views import view_of
from tests.explorer.links import EVERY_VIEW, content, messages, settings_of, words


def test_a_panel_that_cannot_be_drawn_says_so_and_the_others_are_drawn():
    s = settings_of("scale=0&J=8&r1=0&r2=0&n=200000")
    assert (content(s, "cells").picture, bool(content(s, "estimate").picture)) == (None, True)
    assert "cells are too many to draw" in messages(s)[0]


def test_a_fault_of_the_page_is_logged_and_is_not_passed_off_as_advice(caplog):
    failure = recipe(np.zeros, -1).result().failure
    assert ("unexpectedly (ValueError)" in failure, "negative dimensions" in caplog.text) == (True, True)


def test_a_zoom_reaches_the_relief_and_the_approximation():
    relief = content("n=500&relief=1&show=truth&zoom=0.25_0.5_0.5_0.75", "estimate").picture
    x, y, z = relief.mark.solid.vertices.T
    assert (x.min(), x.max(), y.min(), y.max()) == pytest.approx((0.25, 0.5, 0.5, 0.75), abs=1e-5)
    np.testing.assert_allclose(z, GALLERY["landscape"].pdf(np.c_[x, y]))

    close_up = content("view=approximation&function=hills&splits=100000&zoom=0_0.01_0_0.01", "approximant")
    places = 0.01 * (np.arange(256) + 0.5) / 256
    truth = FUNCTIONS["hills"].function(np.c_[places, places])
    np.testing.assert_allclose(close_up.picture.marks[0].images[-1].pixels.diagonal(), truth, atol=0.01)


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


def test_describing_a_view_computes_nothing_and_the_same_settings_give_the_same_recipes(monkeypatch):
    for name in ("dataset_of", "tabulate"):
        monkeypatch.setattr(f"explorer.stages.fitting.{name}", None)
    for view in EVERY_VIEW:
        first, second = (screen_of(settings_of(f"{view}&seed=987")) for _ in range(2))
        assert first.recipes == second.recipes


def test_only_the_panels_that_a_setting_reaches_are_drawn_again():
    before, changed = (view_of(settings_of(link)).layout.panels() for link in ("", "contours=1"))
    assert [new.name for old, new in zip(before, changed, strict=True) if old.recipe != new.recipe] == ["estimate"]
