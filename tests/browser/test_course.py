"""A course from a zip file, and a saved page, with no server behind them. The live page is the judge."""

import os
import re
import shutil
import sys

import numpy as np
import pytest

from explorer.course import write_course
from explorer.export import save_view
from explorer.lessons import LESSONS, add_lessons, read_lessons
from explorer.settings import from_query
from tests.browser.conftest import need
from tests.browser.driver import serving
from tests.browser.firefox import FirefoxTab, find_firefox, firefox
from tests.explorer.course.lessons import lesson_file, only_lessons

BEAT = "panels = ['cells', 'optimum', 'score', 'gap']\ncontrols = ['mine']\nlink = 'view=selection&mode=beat&n=500&J=3"
OWN_STEPS = (
    f"{BEAT}&density=spike-1d&r1=1'",
    f"{BEAT}&density=ridge'",
    "link = 'view=selection&n=500&J=3'\npanels = ['cells', 'degrees']",
    "link = 'density=bell&n=200&relief=1'\npanels = ['estimate']",
)


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    with only_lessons("histogram", "greedy"):
        add_lessons(lesson_file(folder / "lessons", *OWN_STEPS))
        write_course(folder / "out")
    shutil.unpack_archive(shutil.make_archive(folder / "course", "zip", folder / "out"), folder / "my #1 course")
    return folder / "my #1 course"


def pictures(tab):
    return [line for line in tab.shown() if re.match(r"[\w-]+ \d [A-Z]", line)]


def test_a_student_on_a_phone_answers_moves_a_slider_and_reads_a_value(open_tab, course):
    tab = open_tab(url=(course / "index.html").as_uri(), size=(390, 800), has_touch=True, is_mobile=True)
    loaded = []
    tab.page.on("request", lambda request: loaded.extend(re.findall(r"steps/(\d+)-", request.url)))
    tab.page.get_by_text(LESSONS["histogram"].title).tap()
    tab.press("Next")
    tab.press("Better everywhere")
    tab.says("Not quite.")
    before = pictures(tab)
    tab.nudge("Cells along a side", -2)
    assert tab.link()["bins"] == "16"
    assert pictures(tab) != before
    tab.page.touchscreen.tap(*tab.place("cells", 0.1, 0.5))
    assert "Degree" in tab.page.locator(".tip").inner_text()
    assert tab.page.evaluate("document.documentElement.scrollWidth") == 390
    assert set(loaded) == {"1"}

    assert pictures(open_tab(tab.query(), size=(390, 800))) == pictures(tab)
    tab.page.go_back()
    tab.says("What will 64 narrow cells do?")


@pytest.mark.parametrize("page", [1, 2])
def test_cutting_by_hand_agrees_with_the_live_page_and_can_be_handed_in(open_tab, course, page):
    tab = open_tab(url=f"{(course / 'lesson.html').as_uri()}?lesson=mine&page={page}")
    live = open_tab(re.sub(r"&(lesson|page)=\w+", "", tab.query()))
    generator = np.random.default_rng(page)

    def said(side):
        bars = side.done().panel("score").locator(".bar i").evaluate_all("(all) => all.map((i) => i.style.width)")
        return [side.panel(name).inner_text() for name in ("score", "gap")], bars

    for turn in range(10):
        x, y = generator.uniform(0.05, 0.95, 2).round(2)
        button = "Merge" if turn % 4 == 3 else "Cut" if page == 1 else f"Cut in {generator.choice(['x', 'y'])}"
        for side in tab, live:
            side.root.evaluate("(root, [x, y]) => root.tab.act({ name: 'choose', x, y })", [x, y])
            if turn % 3 == 2:
                side.done().key("ArrowLeft")
            if side.done().page.get_by_role("button", name=button, exact=True).is_enabled():
                side.press(button)
        assert tab.link().get("mine") == live.link().get("mine")
        assert said(tab) == said(live)
    assert len(tab.link()["mine"]) > 6
    # The two pictures differ in size, so a curve is read at slightly different places, which are in the rows' names.
    assert list(tab.hover("cells", 0.3, 0.3).values()) == list(live.hover("cells", 0.3, 0.3).values())
    assert open_tab(url=tab.page.url).shown() == tab.shown()


def test_a_missing_file_is_named_and_the_step_stays(browser, open_tab, course, tmp_path):
    shutil.copytree(course, tmp_path / "part", ignore=shutil.ignore_patterns("1-2*"))
    tab = open_tab(url=f"{(tmp_path / 'part' / 'lesson.html').as_uri()}?lesson=histogram")
    tab.press("Next")
    assert "steps/1-2.js could not be loaded" in tab.messages()[0]
    tab.says("(1\u00a0of\u00a03)")
    tab.page.close()
    tab.faults[:] = [fault for fault in tab.faults if "ERR_FILE_NOT_FOUND" not in fault]


def test_a_surface_is_drawn_with_the_courses_own_copy_of_plotly(open_tab, course):
    tab = open_tab(url=f"{(course / 'lesson.html').as_uri()}?lesson=mine&page=4")
    assert tab.plot("estimate", "plot.element.data[0].z.length") > 1000


def test_firefox_plays_a_course_from_a_folder(course):
    need(find_firefox(), "Firefox")
    with firefox() as browser:
        tab = FirefoxTab(browser, f"{(course / 'lesson.html').as_uri()}?lesson=mine&page=2")
        tab.press("Cut in y")
        assert "mine=y--" in tab.query()
        tab.key("PageDown")
        before = tab.text()
        tab.click("cells", 0.1, 0.9)
        assert "cx=" in tab.query()
        assert tab.text() != before
    assert browser.faults == []


def test_a_saved_page_keeps_its_player(open_tab, tmp_path):
    link = "view=selection&n=500&J=3"
    save_view(tmp_path / "view.html", link)
    tab = open_tab(url=(tmp_path / "view.html").as_uri())
    assert pictures(tab) == pictures(open_tab(link))
    tab.press("Previous frame")
    live = open_tab(link)
    live.press("Previous frame")
    assert pictures(tab) == pictures(live)
    tab.key(" ")
    tab.until(lambda: pictures(tab) != pictures(live))


def test_the_live_page_saves_an_animation_and_copies_a_step(open_tab, tmp_path):
    permissions = ["clipboard-read", "clipboard-write"]
    tab = open_tab("view=selection&mode=search&density=spike-1d&n=200&J=2", permissions=permissions)
    tab.press("Save")
    assert tab.download("The Player, animated (GIF)").read_bytes().startswith(b"GIF89a")
    tab.press("Copy as a lesson's step")
    tab.says("The step is copied.")
    (tmp_path / "mine.toml").write_text("title = 'Mine'\n" + tab.page.evaluate("navigator.clipboard.readText()"))
    lessons, problems = read_lessons(tmp_path)
    scene = lessons["mine"].steps[0].scene
    assert problems == []
    assert scene == (from_query(tab.query())[0], ["modes", "intervals", "cells", "duel", "counts"], ["visit"])


def test_every_process_serves_a_lecturers_lessons(open_tab, tmp_path):
    lesson_file(tmp_path / "lessons", "link = 'density=bell-1d&n=200'\npanels = ['cells']", title="<b>Ours</b>")
    options = ["--lessons", "lessons", "--no-show", "--processes", "2" if hasattr(os, "fork") else "1"]
    with serving([sys.executable, "-c", "from explorer.cli import main; main()", "explore", *options], tmp_path) as own:
        for _ in range(3):
            tab = open_tab(url=f"{own.url}?lesson=mine")
            tab.says("<b>Ours</b> (1\u00a0of\u00a01)")
            tab.page.close()
