"""A typed formula, and three columns as boxes and slices."""

import shutil

import numpy as np
import pytest

import core
from core.custom import formula_density
from tests.browser.expected import CENTRES

_VIEWPOINT = "new Promise(requestAnimationFrame).then(() => plot.viewpoint)"
_HOVER_AFTER_EACH_DRAWING = """void plot.element.on("plotly_react", () => {
  const canvas = plot.element.querySelector("canvas"), { left, top, width, height } = canvas.getBoundingClientRect()
  for (let share = 0.3; share < 0.7; share += 0.02) {
    const place = { clientX: left + share * width, clientY: top + share * height }
    canvas.dispatchEvent(new MouseEvent("mousemove", { ...place, bubbles: true }))
  }
  plot.element.hovers = (plot.element.hovers ?? 0) + 1
})"""


def test_a_formula_is_typed_mended_sliced_and_flattened(open_tab):
    tab = open_tab("view=overview&n=2000")
    tab.choose("Test density", "Type a formula…")
    tab.type("Formula", "1 + sin x^2")
    (message,) = tab.messages()
    assert "sin(x^2) or sin(x)^2" in message
    assert tab.page.locator(".mistake mark").inner_text() == "^"

    text = "x + 3(z > 0,5)y"
    tab.type("Formula", text)
    points = formula_density(text).sample(2000, 0)
    estimate = core.select(points).estimate
    tab.shows_image(estimate.grid(CENTRES, [0.5], CENTRES).squeeze())
    tab.press("Along\u00a0z")
    tab.nudge("Place of the slice", -3)
    tab.shows_image(estimate.grid(CENTRES, CENTRES, [0.47]).squeeze())
    # The last trace is the red frame, whose edges are parted by NaN.
    assert set(tab.plot("boxes", "[...plot.element.data.at(-1).z].filter(isFinite)")) == {0.47}
    tab.fits()

    tab.press("Selection")
    tab.press("Drop the third column")
    tab.shows_cells(core.select(points[:, :2]).estimate)
    assert tab.link()["formula"] == text


def test_the_boxes_are_saved_as_they_were_turned_and_zoomed(open_tab, tmp_path):
    tab = open_tab("density=tube&n=500").done()
    box = tab.panel("boxes").locator(".canvas").bounding_box()
    mouse = tab.page.mouse

    def viewpoint(of):
        return np.array(of.settled(lambda: of.plot("boxes", _VIEWPOINT)))

    def drag(button):
        mouse.move(box["x"] + 200, box["y"] + 200)
        mouse.down(button=button)
        mouse.move(box["x"] + 160, box["y"] + 190, steps=4)
        mouse.up(button=button)

    # No saved file could show a pan, so there is none.
    drag("right")
    assert viewpoint(tab) == pytest.approx([33, -120, 1])
    assert tab.plot("boxes", "plot.camera.center.x") == pytest.approx(0, abs=1e-9)
    drag("left")
    mouse.wheel(0, -200)
    tab.until(lambda: viewpoint(tab)[2] > 1.02)
    tab.nudge("Place of the slice", 1)
    turned = viewpoint(tab)
    assert abs(turned[1] + 120) > 2

    tab.press("Save")
    page = shutil.copy(tab.download("This view, offline (HTML)"), tmp_path / "saved.html")
    assert viewpoint(open_tab(url=page.as_uri())) == pytest.approx(turned, rel=0.02)


def test_the_pointer_may_rest_on_boxes_that_have_just_gone(open_tab):
    tab = open_tab("density=ball&n=2000").done()
    tab.plot("boxes", _HOVER_AFTER_EACH_DRAWING)
    tab.choose("Test density", "3-D: a sheet")
    assert tab.plot("boxes", "plot.element.hovers") > 0
    assert tab.faults == []
