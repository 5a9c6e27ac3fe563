import numpy as np
import pytest

import core
from core.approximation.functions import FUNCTIONS
from core.densities import GALLERY, TEST_DENSITIES
from core.estimation.oracle import Truth
from tests.browser.expected import CENTRES, estimate

MARKED = 2  # the layer of the marked cell, above the cells and the sample


def cell_at(function, x, y):
    cell = function.partition.locate(np.array([[x, y]]))[0]
    return (*function.lower[cell], *function.upper[cell])


def test_clicks_act_in_a_view_that_is_opened_a_second_time(open_tab):
    tab, chosen = open_tab("view=selection"), estimate()
    for _ in range(2):
        tab.press("Penalty")
        tab.click("coefficients", 0.5, 0.5)
        assert float(tab.link()["scale"]) == pytest.approx(0.5, abs=0.03)
        tab.shows_cells(estimate(scale=float(tab.link()["scale"])))
        tab.press("Reset")
        tab.press("Selection")
        tab.click("cells", 0.6, 0.8, delay=600)  # a slow click is a click
        assert tab.cells(layer=MARKED) == [cell_at(chosen, 0.6, 0.8)]
    tab.key("ArrowRight")
    assert tab.cells(layer=MARKED) == [cell_at(chosen, 0.9, 0.8)]
    edges = tab.data("tree")
    tab.click("tree", edges["x1"][2], edges["y1"][2])
    assert tab.cells(layer=MARKED) == [(0.5, 0, 1, 1)]
    assert tab.page.locator(".marked th").inner_text().startswith("Cut in")


def test_the_last_frame_of_the_tree_stays_the_last(open_tab):
    tab = open_tab("view=selection").done()
    tab.press("Previous frame")
    assert len(tab.cells()) == len(estimate()) - 1
    tab.press("Last frame")
    assert "cuts" not in tab.link()
    tab.choose("Test density", "Disc")
    tab.shows_cells(estimate(density="disc"))


def test_a_panel_that_cannot_be_drawn_is_cleared_and_comes_back(open_tab):
    tab = open_tab("view=selection&n=20000").done()
    tab.slider("Penalty scale").press("Home")
    assert "too large to draw" in tab.messages()[0]
    assert tab.panel("tree").locator("canvas").count() == 0
    tab.nudge("Penalty scale", 14)
    assert (tab.messages(), len(tab.data("tree")["x0"])) == ([], 2 * len(estimate()) - 1)


def test_cutting_and_merging_by_hand(open_tab):
    tab = open_tab("view=selection&density=polynomial&n=100000")
    tab.press("Try to beat it")
    moves = [(0.5, 0.5, "Cut in x", 2), (0.2, 0.1, "Cut in y", 3), (0.2, 0.1, "Merge", 2)]
    for x, y, action, cells in [*moves, (0.8, 0.3, "Cut in y", 3), (0.8, 0.9, "Cut in y", 4)]:
        tab.click("cells", x, y)
        tab.press(action)
        assert len(tab.cells()) == cells
    tab.says("You have matched the best score.")
    tab.press("Show the best partition")
    assert tab.cells() == tab.cells("optimum")


def test_a_pinned_result_stays(open_tab):
    tab = open_tab("view=selection&mode=compare")
    tab.nudge("Highest degree in x", -3)
    tab.shows_cells(estimate(degree=(0, 3)))
    tab.shows_cells(estimate(), "pinned")
    tab.press("Pin the current result")
    tab.shows_cells(estimate(degree=(0, 3)), "pinned")


def test_the_search_plays_to_its_end_at_a_higher_speed(open_tab):
    tab = open_tab("view=selection&mode=search")
    tab.choose("Speed", "× 256")
    tab.done().press("Play or pause")
    tab.until(lambda: tab.panel("counts").inner_text().count("3,969") == 2)
    tab.shows_cells(estimate())


def test_each_control_of_the_approximation_view(open_tab):
    tab, example = open_tab("view=approximation&tol=0.01"), FUNCTIONS["ridges"]
    arguments = {"degree": example.degree, "smoothness": example.smoothness, "tolerance": 0.01}

    def shows(**changes):
        arguments.update(changes)
        run = core.approximate(example.function, **arguments)
        tab.shows_cells(run.result)
        tab.shows_image(run.result.grid(CENTRES, CENTRES), "approximant")

    shows()
    assert tab.slider("Degree in x").get_attribute("aria-valuetext") == "2"
    tab.nudge("Tolerance", -2)
    shows(tolerance=0.005)
    tab.nudge("Degree in x", -1)
    shows(degree=(1, 2))
    tab.nudge("Degree in y", 1)
    shows(degree=(1, 3))
    tab.nudge("Smoothness in x", 2)
    shows(smoothness=(1.0, 2.4))
    tab.nudge("Smoothness in y", -4)
    shows(smoothness=(1.0, 2.0))
    tab.nudge("Finest level", -17)
    shows(max_level=3)
    tab.says("Not converged: the finest level stopped it.")
    tab.nudge("Norm, q", -2)
    shows(q=1)
    tab.choose("Colour cells by", "Level")
    assert max(tab.data("cells")["fill_color"]) == 3
    tab.page.get_by_role("button", name="Use the estimated σ").click()
    assert float(tab.link()["s1"]) == pytest.approx(0.8, abs=0.15)
    tab.press("The function's own degrees")
    tab.choose("Test function", "The paper's Figure 1")
    tab.slider("Finest level").press("End")
    assert len(tab.cells()) == 14
    tab.shows_image(np.zeros((256, 256)), "residual")


def test_the_monte_carlo_stops_continues_and_ends(open_tab):
    tab = open_tab("view=risk&density=bell&n=1000&seed=4")
    tab.press("Stop")
    assert int(tab.done().page.locator("progress").get_attribute("value")) < 60
    tab.press("Continue")
    tab.says("60 of 60 samples")
    mean = np.mean(
        [Truth(GALLERY["bell"]).error(estimate(density="bell", n=1000, seed=seed)) for seed in range(40, 50)]
    )
    assert tab.hover("risks", 0.97, 0.5)["The paper's estimator at 1000"] == f"{mean:.3g}"
    tab.says("−0.80")


def test_the_views_of_one_column(open_tab):
    points = TEST_DENSITIES["jump-1d"].sample(800, 0)
    tab, chosen = open_tab("n=800"), core.select(points).estimate
    tab.choose("Test density", "1-D: a jump")
    assert sorted((xs[0], xs[-1]) for xs in tab.data("cells", 1)["xs"]) == sorted(
        map(tuple, np.c_[chosen.lower, chosen.upper])
    )
    assert tab.data("cells", 3)["x"] == points[:, 0].tolist()
    assert tab.place("tree", 0.3, 0)[0] == pytest.approx(tab.place("cells", 0.3, 0)[0], abs=1)
    assert not tab.slider("Highest degree in y").is_visible()
    (height,) = [value for name, value in tab.hover("estimate", 0.1, 0.5).items() if name.startswith("Estimate")]
    assert float(height) == pytest.approx(chosen([0.1])[0], rel=0.01)
    tab.press("Selection")
    tab.click("cells", 0.1, 0.5)
    assert tab.data("cells", -1)["left"] == [0]
    tab.press("Check")
    assert sorted(tab.data("cuts", -1)["x"]) == sorted(chosen.upper[:, 0])[:-1]
    tab.press("Overview")
    tab.wheel("estimate", 0.3, 0.5)
    assert tab.window("cells") == tab.window("tree") == [*tab.window("estimate")[:2], 0, 1]


def test_the_check_view_gives_the_cores_verdict_and_drops_it_for_a_new_sample(open_tab):
    tab, verdict = open_tab("view=check&density=chirp&n=3000"), core.anisotropy(GALLERY["chirp"].sample(3000, 0))
    tab.done().says(f"x needs {verdict.ratio:.1f} times the resolution of y")
    tab.fits()
    tab.choose("Test density", "Round bell")
    tab.says("This sample cannot tell")


def test_the_browsers_back_and_forward_move_through_views_and_steps(open_tab):
    tab = open_tab("n=500")
    tab.nudge("Highest degree in x", -2)
    visited = [tab.query()]
    for name in ("Selection", "Try to beat it", "Lessons", "3. Every cut pays a price", "Next"):
        tab.press(name)
        visited += [tab.query()] * (name != "Lessons")
    for direction, queries in (("back", visited[-2::-1]), ("forward", visited[1:])):
        for query in queries:
            tab.page.evaluate(f"history.{direction}()")
            tab.until(lambda query=query: tab.query() == query)
    tab.says("(2\u00a0of\u00a05)")


@pytest.mark.parametrize("view", ["selection", "penalty"])
def test_nothing_is_cut_off_in_a_small_window(open_tab, view):
    tab = open_tab(f"view={view}&n=2000", size=(1024, 640)).done()
    # The stage may scroll, but nothing in it may be clipped or lie over anything else.
    faults = [fault for fault in tab.settled(tab.misplaced).split("; ") if fault]
    assert [fault for fault in faults if not fault.startswith(("off:", "scrolls: MAIN"))] == []
