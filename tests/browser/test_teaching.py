from explorer.lessons import LESSONS
from explorer.settings import DEFAULTS, SETTING, VIEWS, Settings, from_query
from explorer.stages.fitting import Fit
from explorer.views.approximation.problem import Problem, Progress, refinement_of, step_of
from tests.browser.expected import estimate

PLOTS = {"overview": "selected", "penalty": "chosen", "why": "grown", "compare": "current"}
PLAYERS = (SETTING.cuts, SETTING.visit, SETTING.splits)

_UNLABELLED = """() => {
  const all = (root) => [...root.querySelectorAll("*")].flatMap((e) => (e.shadowRoot ? [e, ...all(e.shadowRoot)] : e))
  return all(document).filter((e) => e.matches("button, [role=tab], [role=combobox], input:not([aria-hidden])"))
    .filter((e) => e.checkVisibility() && !e.disabled)
    .filter((e) => !(e.ariaLabel || e.getAttribute("aria-labelledby") || e.labels?.length || e.title || e.innerText)
      || (e.tabIndex < 0 && !e.closest("[role=tablist], [role=group]")))  // arrow keys move within a group
    .map((e) => e.outerHTML.slice(0, 200))
}"""


def shows(tab, scene):
    """The scene's link, its cells, just its tiles and all its controls, with nothing out of sight."""
    s = Settings(**scene.settings)
    place = {name: DEFAULTS[name] for name in ("lesson", "page", "answer", "present")}
    tab.until(lambda: from_query(tab.page.url.split("?")[1])[0] | place == scene.settings)
    if s.view == "approximation":
        tab.shows_cells("partition", refinement_of(Problem.of(s)).at(step_of(Progress.of(s))))
    elif plot := PLOTS.get(s.mode if s.view == "selection" else s.view):
        cells = len(Fit.of(s).estimate()) if s.cuts is None else s.cuts + 1
        tab.until(lambda: len(tab.data(plot)["left"]) == cells)
    panels = set(scene.panels) - {"optimum"}
    tab.until(lambda: tab.page.locator(".tile").locator("visible=true").count() == len(panels))
    for setting in scene.controls:
        if setting in PLAYERS:
            tab.slider("Player").wait_for()
        else:
            tab.says({SETTING.mine: "Merge", SETTING.estimator: "Ensemble"}.get(setting, setting.label))
    if s.view != "risk":
        tab.is_done()
    tab.fits()
    assert tab.page.locator(".message").count() == 0


def test_every_step_of_every_lesson_fits_a_projector(open_tab):
    tab = open_tab()
    tab.press("Start the first lesson")
    tab.page.keyboard.press("p")
    for lesson in LESSONS.values():
        for step in lesson.steps:
            if question := step.question:
                tab.says(question.text)
                shows(tab, question.scene)
                tab.press(question.answers[question.right - 1])
                tab.says("Yes: ")
            tab.says(step.text)
            shows(tab, step.scene)
            tab.press("Next")
    tab.page.locator(".lesson").wait_for(state="hidden")


def test_a_step_opens_to_the_whole_view_and_space_does_not_press_next_again(open_tab):
    tab = open_tab("n=100")
    tab.page.get_by_role("button", name="Lessons").click()
    tab.page.get_by_role("menuitem", name=LESSONS["rectangles"].title).click()
    tab.press("Next")
    tab.says("(2 of 4)")
    tab.until(lambda: len(tab.cells("grown")) == 2)
    tab.page.keyboard.press(" ")
    tab.until(lambda: len(tab.cells("grown")) > 2)
    assert tab.link()["page"] == "2"
    assert not tab.page.get_by_text("Which degrees?").is_visible()
    tab.page.get_by_label("Whole view").click()
    tab.says("Which degrees?")
    tab.slider("Sample size").wait_for()


def test_about_the_method_is_one_click_away(open_tab):
    tab = open_tab("view=penalty&n=500")
    tab.press("About")
    tab.says("Nathalie Akakpo")
    fraction = tab.page.locator("mfrac").first.bounding_box()
    assert fraction["height"] > 1.5 * tab.page.locator("mfrac > mi").first.bounding_box()["height"]


def test_pictures_grow_with_the_screen(open_tab):
    sides = []
    for size in (1366, 768), (1920, 1080):
        tab = open_tab(size=size)
        tab.says("splits next")
        sides.append(tab.place("selected", 1, 0)[0] - tab.place("selected", 0, 0)[0])
        tab.fits()
    assert sides[0] > 300
    assert sides[1] > 1.3 * sides[0]


def test_a_copied_link_restores_everything(open_tab):
    tab = open_tab("lesson=degrees&page=4")
    tab.context.grant_permissions(["clipboard-read", "clipboard-write"])
    tab.says("A cell takes only the degrees")
    tab.page.get_by_label("Whole view").click()
    tab.press("New sample")
    tab.nudge("Sample size", -2)
    tab.shows_cells("grown", estimate(density="polynomial", seed=1))
    tab.press("Previous frame")
    tab.click("grown", 0.2, 0.6)
    tab.page.get_by_label("Toggle theme").click()
    tab.until(lambda: {"cuts", "cx", "theme"} <= tab.link().keys() and float(tab.link()["cx"]) < 0.5)
    tab.press("Copy the link")
    link = tab.until(lambda: tab.page.evaluate("navigator.clipboard.readText()"))
    assert link == tab.page.url

    again = open_tab(url=link)
    again.says("A cell takes only the degrees")
    for source in ("grown", "grown-marked", "tree", "cell-points"):
        again.until(lambda source=source: again.data(source) == tab.data(source))
    again.until(lambda: again.plot("grown", "view.model.background_fill_color") == "#121212")


def test_presenting_by_keyboard(open_tab):
    tab = open_tab("step=0")
    tab.says("Step 0")
    tab.slider("Sample size").wait_for()
    keys, size = tab.page.keyboard, "e => parseFloat(getComputedStyle(e).fontSize)"
    before = tab.page.locator(".lead").evaluate(size)
    keys.press("p")
    tab.slider("Sample size").wait_for(state="hidden")
    tab.until(lambda: tab.page.locator(".lead").evaluate(size) > 1.3 * before)
    for key, step in [(".", 1), (".", 2), (",", 1)]:
        keys.press(key)
        tab.says(f"Step {step}:")
    keys.press(" ")
    tab.until(lambda: len(tab.cells("refined")) > 20)
    keys.press("n")
    tab.says("(1 of 3)")
    keys.press("PageDown")
    tab.says("(2 of 3)")
    keys.press("Escape")
    tab.until(lambda: "present" not in tab.link())


def test_every_control_has_a_label_and_takes_the_focus(open_tab):
    tab = open_tab("data=old-faithful")
    for fold in ("Scales and bounds", "Penalty constants, κ₁ to κ₅", "Save"):
        tab.press(fold)
    views = {
        "Overview": "Direction: ",
        "Check": "held-out points",
        "Selection": "Which degrees?",
        "Approximation": "Harmonic mean",
    }
    for view, words in (views | {"Penalty": "oracle are off", "Risk": "The risk is off"}).items():
        tab.view(view)
        tab.says(words)
        assert tab.page.evaluate(_UNLABELLED) == []


def test_a_phone_stacks_the_plots_scrolls_under_a_finger_and_reaches_every_view(open_tab):
    tab = open_tab(size=(390, 800), has_touch=True, is_mobile=True)
    tab.shows_cells("selected", estimate())
    tab.says("Start the first lesson")
    (x1, y1), (x2, y2), (x3, y3) = (tab.place(source, 1, 1) for source in ("selected", "surface", "refined"))
    assert max(x1, x2, x3) < 390
    assert y1 + 300 < y2 < y3 - 300
    (x, y), finger = tab.place("selected", 0.5, 0.1), tab.context.new_cdp_session(tab.page)
    for rise in range(0, 301, 20):
        touch = {"type": "touchMove" if rise else "touchStart", "touchPoints": [{"x": x, "y": y - rise}]}
        finger.send("Input.dispatchTouchEvent", touch)
        tab.page.wait_for_timeout(20)
    finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    tab.until(lambda: tab.place("selected", 1, 1)[1] < y1 - 200)
    for view in reversed(VIEWS):
        tab.press("Views")
        tab.page.get_by_role("menuitem", name=view.capitalize()).click()
        tab.until(lambda view=view: tab.link()["view"] == view)
