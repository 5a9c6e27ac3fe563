import os

import numpy as np
import pytest

import core
from core.densities import TEST_DENSITIES
from core.estimation.kernel_estimate import best_kernel_estimate
from core.estimation.oracle import Truth
from tests.browser.driver import serving
from tests.browser.expected import CENTRES, OPENING, estimate

# The camera follows the mouse with a lag, and moves only when a frame is drawn.
_CAMERA = "new Promise(requestAnimationFrame).then(() => Object.values(plot.camera.eye).map((v) => +v.toFixed(3)))"


def test_the_first_screen(open_tab):
    tab, opening = open_tab(), estimate()
    tab.shows_cells(opening)
    tab.shows_image(opening.grid(CENTRES, CENTRES))
    tab.says(f"{Truth(OPENING).error(opening):.3g}")
    sides = opening.upper - opening.lower
    assert (sides.max(axis=1) / sides.min(axis=1)).max() >= 8
    assert len(np.unique(opening.degrees, axis=0)) >= 5
    tab.fits()
    for panel in ("cells", "estimate", "refinement"):
        assert tab.place(panel, 1, 0)[0] - tab.place(panel, 0, 0)[0] > 300
    rx, ry = opening.degrees[opening.partition.locate(np.array([[0.02, 0.5]]))[0]]
    expected = {"x": "0 to 0.125", "y": "0 to 1", "Degree in x": str(rx), "Degree in y": str(ry)}
    assert tab.hover("cells", 0.02, 0.5) == expected
    tab.page.set_viewport_size({"width": 1920, "height": 1080})
    tab.fits()
    assert tab.place("cells", 1, 0)[0] - tab.place("cells", 0, 0)[0] > 450


def test_each_control_of_the_sidebar_redraws(open_tab):
    tab, settings = open_tab(), {}

    def shows(**changes):
        before = estimate(**settings)
        settings.update(changes)
        assert not np.array_equal(before.coefficients, estimate(**settings).coefficients), "pick a change that shows"
        tab.shows_cells(estimate(**settings))
        tab.shows_image(estimate(**settings).grid(CENTRES, CENTRES))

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
        label = "κ" + "₁₂₃₄₅"[number - 1]
        tab.nudge(label, steps)
        shows(**{f"k{number}": float(tab.done().slider(label).get_attribute("aria-valuetext"))})
    tab.press("Reset")
    tab.shows_cells(estimate())
    assert tab.link() == {"view": "overview"}
    assert tab.slider("Finest depth").get_attribute("aria-valuetext") == "automatic"


def test_it_redraws_during_a_drag_and_the_last_value_wins(open_tab):
    tab = open_tab().done()
    box, before, mouse = tab.slider("Penalty scale").bounding_box(), tab.cells(), tab.page.mouse
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    mouse.move(x, y)
    mouse.down()
    mouse.move(x - 60, y, steps=10)
    tab.until(lambda: len(tab.cells()) > len(before))
    mouse.move(x + 200, y, steps=40)
    mouse.up()
    tab.eventually(lambda: tab.shows_cells(estimate(scale=50)))


def test_the_surface_switches(open_tab):
    tab, points, truth = open_tab("n=2000"), OPENING.sample(2000, 0), OPENING.grid(CENTRES, CENTRES)
    tab.press("Truth")
    tab.shows_image(truth)
    tab.press("Contours")
    assert len(tab.data("estimate", 1)["xs"]) == 2
    tab.press("Log")
    bright = truth > truth.max() / 10
    assert np.corrcoef(tab.image("estimate")[bright], np.log(truth[bright]))[0, 1] == pytest.approx(1, abs=1e-4)
    assert float(tab.hover("estimate", 0.69, 0.68)["Density"]) == pytest.approx(
        OPENING.pdf([[0.69, 0.68]])[0], rel=0.02
    )
    tab.press("Error")
    tab.shows_image(estimate(n=2000).grid(CENTRES, CENTRES) - truth)
    others = {
        "Kernel": best_kernel_estimate(points, OPENING.grid),
        "Ensemble": core.DyadicDensity(bounds=[(0, 1), (0, 1)]).fit(points),
    }
    for name, other in others.items():
        tab.press(name)
        tab.shows_image(other.grid(CENTRES, CENTRES) - truth)
        tab.says(f"true error {Truth(OPENING).error_of(other.grid):.3g}")
    tab.says("(roughly)")
    assert tab.data("cells", 1)["x"] == points[:, 0].tolist()
    tab.press("Points")
    assert tab.data("cells", 1)["x"] == []


def test_the_zoom_is_shared_is_in_the_link_and_sharpens_the_surface(open_tab):
    tab, spike = open_tab("density=spike&n=500&show=truth&zoom=0.25_0.5_0.5_0.75"), TEST_DENSITIES["spike"]
    assert tab.window("cells") == [0.25, 0.5, 0.5, 0.75]
    tab.wheel("cells", 0.3, 0.6)
    tab.drag("cells", (0.35, 0.62), (0.33, 0.6))
    left, right, bottom, top = window = list(map(float, tab.link()["zoom"].split("_")))
    assert right - left < 0.2
    tab.press("New sample")
    assert [tab.window(panel) for panel in ("cells", "estimate", "refinement")] == [window] * 3
    close_up = spike.grid(left + CENTRES * (right - left), bottom + CENTRES * (top - bottom))
    np.testing.assert_allclose(tab.image("estimate", 1), close_up, rtol=1e-3)
    middle = (left + right) / 2, (bottom + top) / 2
    assert float(tab.hover("estimate", *middle)["Density"]) == pytest.approx(spike.pdf([middle])[0], rel=0.1)
    tab.panel("estimate").get_by_role("button", name="Show it all").click()
    assert (tab.window("cells"), "zoom" in tab.link()) == ([0, 1, 0, 1], False)


def test_the_relief_rotates_and_keeps_its_camera(open_tab):
    tab = open_tab("n=2000")
    tab.press("3-D")

    def shows(function):
        x, y, z = tab.plot("estimate", "[...'xyz'].map((c) => Array.from(plot.element.data[0][c]))")
        np.testing.assert_allclose(z, function(np.column_stack([x, y])), atol=1e-9)

    def camera():
        return tab.settled(lambda: tab.plot("estimate", _CAMERA))

    shows(estimate(n=2000))
    first, box = camera(), tab.panel("estimate").locator(".canvas").bounding_box()

    def drag():
        tab.page.mouse.move(box["x"] + 230, box["y"] + 200)
        tab.page.mouse.down()
        tab.page.mouse.move(box["x"] + 100, box["y"] + 200, steps=4)
        tab.page.mouse.move(box["x"] - 30, box["y"] + 200)
        tab.page.mouse.up()
        assert camera() != pytest.approx(first, abs=0.2)

    # Plotly keeps the mouse's speed until the next frame, so with slow frames a drag can happen to turn full circle.
    tab.eventually(drag)
    turned = camera()
    tab.page.set_viewport_size({"width": 1250, "height": 768})
    tab.press("New sample")
    shows(estimate(n=2000, seed=1))
    assert camera() == pytest.approx(turned, abs=0.05)
    tab.press("Reset the camera")
    tab.until(lambda: camera() == pytest.approx(first, abs=0.05))


def test_the_player(open_tab):
    tab = open_tab("r1=1&r2=2&n=500").done()
    run = core.approximate(OPENING.pdf, degree=(1, 2), smoothness=(2, 3), tolerance=0, max_cells=200)
    tab.press("First frame")
    for step in (1, 2):
        tab.press("Next frame")
        tab.shows_cells(run.at(step), "refinement")
        assert tab.cells("refinement", 1) == [(*run.steps[step].lower, *run.steps[step].upper)]
    tab.nudge("Refinement step", 3)
    tab.shows_cells(run.at(5), "refinement")
    tab.press("Last frame")
    tab.shows_cells(run.result, "refinement")
    tab.press("Play or pause")
    tab.until(lambda: 2 < int(tab.slider("Refinement step").input_value()) < len(run.steps))
    # Any other gesture stops it, and no tick comes after.
    tab.press("New sample")
    step = int(tab.link()["step"])
    tab.page.wait_for_timeout(600)
    tab.shows_cells(run.at(step), "refinement")


def test_bad_values_in_a_link_leave_a_message_and_a_picture(open_tab):
    tab = open_tab("n=-5&r1=4&density=<b>x</b>&k2=nan&theme=pink&lesson=nope&J=9&r2=6&colur=1")
    tab.shows_cells(estimate(degree=(4, 6), depth=8))
    for words in ("n = “-5”", "“<b>x</b>”", "k2 = “nan”", "“pink”", "“nope”", "“colur”", "J* = 8 is used"):
        tab.says(words)


def test_tabs_keep_their_own_state_while_one_runs_a_monte_carlo(open_tab):
    busy, first, second = open_tab("view=risk&n=1000000"), open_tab("density=bell"), open_tab("density=chirp")
    busy.says("of 60 samples")
    first.press("New sample")
    second.nudge("Highest degree in x", 1)
    first.shows_cells(estimate(density="bell", seed=1))
    second.shows_cells(estimate(density="chirp", degree=(4, 3)))


def test_the_very_first_start_says_that_it_is_compiling(open_tab, tmp_path):
    with serving(NUMBA_CACHE_DIR=str(tmp_path)) as server:
        tab = open_tab(url=server.url)
        tab.says("Compiling")
        tab.says("splits next")
        tab.page.close()
    compiled = [path.name.split(".")[0] for path in sorted(tmp_path.rglob("*.nbi"), key=os.path.getmtime)]
    first_screen = set(compiled[: compiled.index("stacks")])
    assert "strips" in first_screen
    assert not first_screen & {"minimax", "least_powers", "partitions", "turns"}
