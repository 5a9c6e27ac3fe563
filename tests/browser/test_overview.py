import os

import numpy as np
import pytest

import core
from core.estimation.kernel_estimate import best_kernel_estimate
from core.estimation.oracle import Truth
from tests.browser.driver import serving
from tests.browser.expected import CENTRES, OPENING, estimate

# The camera follows the mouse with a lag, and moves only when a frame is drawn.
_CAMERA = """async (e) => {
  await new Promise(requestAnimationFrame)
  return Object.values(e._fullLayout.scene._scene.getCamera().eye).map((v) => Math.round(1000 * v) / 1000)
}"""
# Notes where the plots are after each frame, from the first picture on.
_WATCH_PLOTS = """() => {
  window.places = new Set()
  const note = () => {
    if (!window.Bokeh?.index?.roots[0]?.is_idle) return
    const plots = [...Bokeh.index.all_views()].filter((view) => view.model.type === "Figure")
    places.add(JSON.stringify(plots.map((view) => view.el.getBoundingClientRect())))
  }
  const look = () => requestAnimationFrame(() => { setTimeout(note); look() })
  look()
}"""


def test_the_pictures_hold_still_while_the_controls_arrive(open_tab):
    tab = open_tab()
    tab.page.evaluate(_WATCH_PLOTS)
    for control in ("Contours", "Penalty scale", "Start the first lesson"):
        tab.says(control)
    tab.fits()
    assert len(tab.page.evaluate("[...places]")) == 1


def test_the_first_screen(open_tab):
    tab, opening = open_tab(), estimate()
    tab.shows_cells("selected", opening)
    tab.shows_image("surface", opening.grid(CENTRES, CENTRES))
    tab.says(f"{Truth(OPENING).error(opening):.3g}")
    sides = opening.upper - opening.lower
    assert (sides.max(axis=1) / sides.min(axis=1)).max() >= 8
    assert len(np.unique(opening.degrees, axis=0)) >= 5
    for source in ("selected", "surface", "refined"):
        (left, bottom), (right, top) = tab.place(source, 0, 0), tab.place(source, 1, 1)
        assert right - left == pytest.approx(bottom - top, abs=1)
        assert right - left > 280
    tab.page.mouse.move(*tab.place("selected", 0.02, 0.5))
    rx, ry = opening.degrees[opening.partition.locate(np.array([[0.02, 0.5]]))[0]]
    tab.until(lambda: f"{rx} in x, {ry} in y" in "".join(tab.page.locator(".bk-tooltip-row-value").all_inner_texts()))


def test_each_control_of_the_sidebar_redraws(open_tab):
    tab, settings = open_tab(), {}

    def shows(**changes):
        before = estimate(**settings)
        settings.update(changes)
        assert not np.array_equal(before.coefficients, estimate(**settings).coefficients), "pick a change that shows"
        tab.shows_cells("selected", estimate(**settings))
        tab.shows_image("surface", estimate(**settings).grid(CENTRES, CENTRES))

    tab.choose("Test density", "Disc")
    shows(density="disc")
    tab.nudge("Sample size", 1)
    shows(n=50_000)
    tab.press("New sample")
    shows(seed=1)
    tab.nudge("Highest degree in x", -2)
    shows(degree=(1, 3))
    tab.nudge("Highest degree in y", -1)
    shows(degree=(1, 2))
    tab.nudge("Finest depth", 8)
    shows(depth=7)
    tab.says("J* = 7 leaves Theorem 3's condition")
    tab.nudge("Penalty scale", -3)
    shows(scale=0.5)
    tab.press("Penalty constants, κ₁ to κ₅")
    for number, steps in enumerate([1, 25, 3, 20, 28], 1):
        tab.nudge("κ" + "₁₂₃₄₅"[number - 1] if number > 1 else "Variance", steps)
        value = float(tab.slider("κ" + "₁₂₃₄₅"[number - 1]).get_attribute("aria-valuetext"))
        shows(**{f"k{number}": value})
    tab.press("Reset")
    tab.shows_cells("selected", estimate())
    tab.until(lambda: tab.link() == {"view": "overview"})
    assert tab.slider("Finest depth").get_attribute("aria-valuetext") == "automatic"


def test_it_redraws_during_a_drag_and_the_last_value_wins(open_tab):
    tab = open_tab()
    tab.shows_cells("selected", estimate())
    box, before, mouse = tab.slider("Penalty scale").bounding_box(), tab.cells("selected"), tab.page.mouse
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    mouse.move(x, y)
    mouse.down()
    mouse.move(x - 45, y, steps=10)
    tab.until(lambda: len(tab.cells("selected")) > len(before))
    mouse.move(x + 200, y, steps=40)
    mouse.up()
    tab.shows_cells("selected", estimate(scale=50))


def test_the_surface_switches(open_tab):
    tab, points, truth = open_tab("n=2000"), OPENING.sample(2000, 0), OPENING.grid(CENTRES, CENTRES)
    tab.press("Truth")
    tab.shows_image("surface", truth)
    tab.press("Error")
    tab.shows_image("surface", estimate(n=2000).grid(CENTRES, CENTRES) - truth)
    others = {
        "Kernel": best_kernel_estimate(points, OPENING.grid),
        "Ensemble": core.DyadicDensity(bounds=[(0, 1), (0, 1)]).fit(points),
    }
    for name, other in others.items():
        tab.press(name)
        tab.shows_image("surface", other.grid(CENTRES, CENTRES) - truth)
        tab.says(f"true error {Truth(OPENING).error_of(other.grid):.3g}")
    tab.says("(roughly)")
    np.testing.assert_allclose(tab.data("selected-points")["x"], points[:, 0], atol=1e-6)
    tab.page.get_by_role("switch", name="Points").click()
    tab.until(lambda: tab.data("selected-points")["x"] == [])


@pytest.mark.parametrize("release_at", [100, -30], ids=["on the plot", "beside the plot"])
def test_the_relief_rotates_and_keeps_its_camera(open_tab, release_at):
    tab = open_tab()
    tab.page.get_by_label("3-D").click()
    relief, camera = tab.page.locator(".js-plotly-plot"), _CAMERA

    def shows(function):
        x, y, z = relief.evaluate("e => [...'xyz'].map(c => Array.from(e.data[0][c]))")
        inside = (np.array([x, y]) * 64 % 1 > 0).all(axis=0) | (np.array([x, y]) * 4 % 1 > 0).all(axis=0)
        assert np.isclose(np.array(z), function(np.column_stack([x, y])), atol=1e-4)[inside].mean() > 0.75

    tab.until(lambda: shows(estimate()))
    tab.is_done()
    first, box = tab.settled(lambda: relief.evaluate(camera)), relief.bounding_box()

    def drag():
        tab.page.mouse.move(box["x"] + 230, box["y"] + 200)
        tab.page.mouse.down()
        tab.page.mouse.move(box["x"] + 100, box["y"] + 200, steps=4)
        tab.page.mouse.move(box["x"] + release_at, box["y"] + 200)
        tab.page.mouse.up()
        turned = tab.settled(lambda: relief.evaluate(camera))
        assert turned != pytest.approx(first, abs=0.2)
        return turned

    # Plotly keeps the mouse's speed until the next frame, so with slow frames a drag can happen to turn full circle.
    turned = tab.until(drag)
    tab.page.set_viewport_size({"width": 1250, "height": 768})
    tab.until(lambda: relief.evaluate("e => e._fullLayout.width") < box["width"] - 10)
    assert tab.settled(lambda: relief.evaluate(camera)) == pytest.approx(turned, abs=0.05)
    tab.press("New sample")
    tab.until(lambda: shows(estimate(seed=1)))
    assert tab.settled(lambda: relief.evaluate(camera)) == pytest.approx(turned, abs=0.05)
    relief.locator("[data-title^='Reset camera']").click()
    tab.until(lambda: relief.evaluate(camera) == pytest.approx(first, abs=0.05))


def test_the_player(open_tab):
    tab = open_tab("r1=1&r2=2")
    run = core.approximate(OPENING.pdf, degree=(1, 2), smoothness=(2, 3), tolerance=0, max_cells=200)
    tab.says("splits next")
    tab.press("First frame")
    tab.shows_cells("refined", run.at(0))
    for step in (1, 2):
        tab.press("Next frame")
        tab.shows_cells("refined", run.at(step))
        assert tab.cells("refined-marked") == [(*run.steps[step].lower, *run.steps[step].upper)]
    tab.nudge("Player", 3)
    tab.shows_cells("refined", run.at(5))
    tab.press("Play")
    tab.until(lambda: len(tab.cells("refined")) > len(run.at(7)))
    tab.press("Pause")
    tab.shows_cells("refined", run.at(int(tab.settled(tab.slider("Player").input_value))))
    tab.press("Last frame")
    tab.shows_cells("refined", run.result)


def test_zoom_is_shared_and_survives_a_redraw(open_tab):
    tab, span = open_tab(), "view.model.x_range.end - view.model.x_range.start"
    tab.shows_cells("selected", estimate())
    tab.page.mouse.move(*tab.place("selected", 0.3, 0.3))
    tab.page.mouse.wheel(0, -400)
    tab.until(lambda: tab.plot("refined", span) < 0.9)
    zoomed = tab.plot("selected", span)
    tab.press("New sample")
    tab.shows_cells("selected", estimate(seed=1))
    assert tab.plot("surface", span) == zoomed


def test_bad_values_in_a_link_leave_a_message_and_a_picture(open_tab):
    tab = open_tab("n=-5&r1=4&density=<b>x</b>&k2=nan&theme=pink&lesson=nope&J=9&r2=6&colur=1")
    tab.shows_cells("selected", estimate(degree=(4, 6), depth=8))
    for words in ("n = “-5”", "“<b>x</b>”", "k2 = “nan”", "“pink”", "“nope”", "“colur”", "J* = 8 is used"):
        tab.says(words)


def test_tabs_keep_their_own_state_while_one_runs_a_monte_carlo(open_tab):
    busy, first, second = open_tab("view=risk&n=1000000"), open_tab("density=bell"), open_tab("density=chirp")
    busy.says("of 60 samples")
    first.press("New sample")
    second.nudge("Highest degree in x", 1)
    first.shows_cells("selected", estimate(density="bell", seed=1))
    second.shows_cells("selected", estimate(density="chirp", degree=(4, 3)))
    busy.press("Stop")


def test_the_very_first_start_says_that_it_is_compiling(open_tab, tmp_path):
    with serving(NUMBA_CACHE_DIR=str(tmp_path)) as server:
        tab = open_tab(url=server.url)
        tab.says("Compiling")
        tab.shows_cells("selected", estimate())
        tab.says("splits next")
        tab.page.close()
    compiled = [path.name.split(".")[0] for path in sorted(tmp_path.rglob("*.nbi"), key=os.path.getmtime)]
    first_screen = set(compiled[: compiled.index("stacks")])
    assert "strips" in first_screen
    assert not first_screen & {"minimax", "least_powers", "partitions", "turns"}
