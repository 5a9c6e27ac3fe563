import re

from explorer.lessons import LESSONS
from explorer.settings import DEFAULTS, VIEWS, from_query
from tests.browser.expected import estimate

_UNLABELLED = """(root) => [...root.querySelectorAll("button, select, input, summary")]
  .filter((e) => e.checkVisibility() && !e.disabled)
  .filter((e) => !(e.ariaLabel || e.labels?.length || e.innerText) || e.tabIndex < 0)
  .map((e) => e.outerHTML.slice(0, 200))"""


def shows(tab, scene):
    """The scene's link and just its panels, with nothing out of sight."""
    place = {name: DEFAULTS[name] for name in ("lesson", "page", "answer", "present")}
    assert from_query(tab.query())[0] | place == scene.settings
    panels = tab.page.locator("[data-panel]").evaluate_all("(all) => all.map((panel) => panel.dataset.panel)")
    assert set(panels) == set(scene.panels) - {"optimum"}
    assert tab.messages() == []
    tab.fits()


def do_what_it_asks(tab, step):
    """Every control that the step names, and any click that its words ask for, must change the pictures."""

    def pictures():
        """The digests of Bokeh's layers, and of the pictures in 3-D."""
        return [line for line in tab.shown() if re.match(r"[\w-]+ (\d [A-Z]|-?\d{4,}$)", line)]

    def changes(action):
        before = pictures()
        action()
        tab.until(lambda: pictures() != before, timeout=60)

    if re.search(r"(?i)click (a|the other) cell", step.text):
        x = 0.2 if float(tab.link().get("cx", 0.7)) > 0.3 else 0.6
        changes(lambda: tab.click("cells", x, 0.4))
    for name in step.scene.controls:
        control = tab.page.locator(f"main [data-key='{name}']")
        if name == "mine":
            changes(
                lambda: tab.page.get_by_role("button", name="Merge" if "Merge" in step.text else "Cut").first.click()
            )
        elif name == "formula":
            changes(lambda: tab.type("Formula", "exp(-400(z - y)^2)"))
        elif name in ("estimator", "slice"):
            changes(control.locator("[aria-pressed=false]").first.click)
        elif name == "seed":
            changes(lambda: tab.press("New sample"))
        elif name == "density":
            changes(lambda: tab.choose("Test density", "1-D: a jump"))
        elif control.locator("[data-move]").count():
            changes(lambda: tab.key(" "))
        else:
            slider = control.locator("input")
            changes(lambda s=slider: s.press("Home" if s.input_value() == s.get_attribute("max") else "End"))
    if "show the best one" in step.text:
        changes(lambda: tab.press("Show the best partition"))


def test_a_student_does_every_step_of_every_lesson_in_one_tab_on_a_projector(open_tab):
    tab = open_tab()
    tab.press("Start the first lesson")
    tab.key("P")
    places = set()
    for lesson in LESSONS.values():
        for step in lesson.steps:
            if question := step.question:
                tab.says(question.text)
                shows(tab, question.scene)
                tab.press(question.answers[question.right - 1])
                tab.says("Yes: ")
            tab.says(step.text)
            shows(tab, step.scene)
            do_what_it_asks(tab, step)
            places.add(str(tab.page.get_by_role("button", name="Next", exact=True).bounding_box()))
            tab.press("Next")
    tab.says("That was the last lesson.")
    assert len(places) == 1


def test_a_remote_turns_the_page_whatever_was_touched_last(open_tab):
    tab = open_tab("lesson=misfit&whole=1&view=selection&mode=equal&density=bell-1d&n=500&bins=4")
    tab.nudge("Cells along a side", 1)
    tab.key("PageDown")
    assert (tab.link()["page"], tab.link()["bins"]) == ("2", "4")
    tab.press("Whole view")
    tab.page.get_by_role("combobox", name="Test density").focus()
    tab.key("PageDown")
    assert (tab.link()["answer"], tab.link()["density"]) == ("0", "bell-1d")
    tab.press("About")
    tab.says("Nathalie Akakpo")
    fraction = tab.page.locator("mfrac").first.bounding_box()
    assert fraction["height"] > 1.5 * tab.page.locator("mfrac > mi").first.bounding_box()["height"]
    tab.key("PageDown")
    tab.key("Escape")
    tab.key("N")
    assert tab.link()["page"] == "3"
    tab.key("PageUp")
    tab.says("The true error is least at 16 cells")


def test_space_plays_after_a_click_and_only_a_player_in_sight(open_tab):
    tab = open_tab("n=100")
    tab.press("Lessons")
    tab.press(f"11. {LESSONS['refinement'].title}")
    tab.done().key(" ")
    tab.until(lambda: int(tab.slider("Splits made").input_value()) > 2)
    tab.press("Next")
    before = tab.link()
    tab.key(" ")
    tab.page.wait_for_timeout(500)
    assert tab.link() == before
    assert (before["page"], before["splits"]) == ("2", "100")


def test_a_double_click_skips_no_question(open_tab):
    tab = open_tab("lesson=histogram")
    tab.page.get_by_role("button", name="Next").dblclick()
    tab.done().says("What will 64 narrow cells do?")


def test_a_copied_link_restores_everything(open_tab):
    tab = open_tab("lesson=degrees&page=4")
    tab.context.grant_permissions(["clipboard-read", "clipboard-write"])
    tab.press("Whole view")
    tab.press("New sample")
    tab.nudge("Sample size", -2)
    tab.shows_cells(estimate(density="polynomial", seed=1))
    tab.press("Previous frame")
    tab.click("cells", 0.2, 0.6)
    tab.press("Light or dark")
    assert {"cuts", "cx", "theme"} <= tab.link().keys()
    tab.press("Copy the link")
    link = tab.until(lambda: tab.page.evaluate("navigator.clipboard.readText()"))
    assert open_tab(url=link).shown() == tab.shown()


def test_presenting_by_keyboard(open_tab):
    tab, size = open_tab("step=0").done(), "e => parseFloat(getComputedStyle(e).fontSize)"
    before = tab.page.locator(".lead").evaluate(size)
    tab.key("p")
    assert not tab.done().slider("Sample size").is_visible()
    assert tab.page.locator(".lead").evaluate(size) > 1.3 * before
    for key, step in [(".", 1), (".", 2), (",", 1)]:
        tab.key(key)
        tab.says(f"Step {step}:")
    tab.page.set_viewport_size({"width": 1024, "height": 768})
    tab.fits()
    tab.key("Escape")
    assert "present" not in tab.link()


def test_every_control_has_a_label_and_works_by_keyboard(open_tab):
    tab = open_tab("data=fiji-quakes")
    for fold in ("Scales and bounds", "The paper's method", "Penalty constants, κ₁ to κ₅", "Save"):
        tab.page.locator("summary").get_by_text(fold).press("Enter")
    for view in VIEWS:
        tab.page.get_by_role("button", name=view.capitalize(), exact=True).press("Enter")
        assert tab.link()["view"] == view
        assert tab.root.evaluate(_UNLABELLED) == []
    tab.page.get_by_role("combobox", name="Data").press("ArrowDown")
    assert tab.link()["data"] == "ground-motion"


def test_a_phone_stacks_the_plots_scrolls_under_a_finger_and_reaches_everything(open_tab):
    tab = open_tab("present=1", size=(390, 800), has_touch=True, is_mobile=True)
    tab.press("Stop presenting (Esc)")
    tab.shows_cells(estimate())
    boxes = [tab.panel(name).bounding_box() for name in ("cells", "estimate", "refinement")]
    assert (
        max(box["x"] + box["width"] for box in [*boxes, tab.page.locator("header .tool.theme").bounding_box()]) <= 390
    )
    assert boxes[0]["y"] + 300 < boxes[1]["y"] < boxes[2]["y"] - 300
    (x, y), finger = tab.place("cells", 0.5, 0.1), tab.context.new_cdp_session(tab.page)
    for rise in range(0, 301, 20):
        touch = {"type": "touchMove" if rise else "touchStart", "touchPoints": [{"x": x, "y": y - rise}]}
        finger.send("Input.dispatchTouchEvent", touch)
        tab.page.wait_for_timeout(20)
    finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    tab.until(lambda: tab.panel("cells").bounding_box()["y"] < boxes[0]["y"] - 200)
    tab.press("Show or hide the settings")
    tab.nudge("Sample size", -3)
    tab.press("Show or hide the settings")
    for view in ("risk", "selection"):
        tab.press("Views")
        tab.press(view.capitalize())
    tab.page.touchscreen.tap(*tab.place("cells", 0.2, 0.6))
    tab.until(lambda: float(tab.link()["cx"]) < 0.3)
