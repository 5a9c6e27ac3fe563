import numpy as np
import pytest

from explorer.lessons import LESSONS
from tests.browser.conftest import need
from tests.browser.driver import until
from tests.browser.firefox import FirefoxTab, find_firefox, firefox


@pytest.fixture(scope="module")
def second_browser():
    need(find_firefox(), "Firefox")
    with firefox() as browser:
        yield browser
    assert browser.faults == []


def test_a_lesson_with_a_remote_and_its_exercise(second_browser, server):
    tab = FirefoxTab(second_browser, f"{server.url}?lesson=score&present=1")
    for step in LESSONS["score"].steps:
        if step.question:
            assert step.question.text in tab.text()
            tab.key("PageDown")
        assert step.text in tab.text()
        tab.fits()
        if "press Cut" in step.text:
            tab.click("cells", 0.2, 0.5)
            tab.press("Cut")
            assert "mine=xx--x--" in tab.query()
        tab.key("PageDown")


def test_a_tab_that_has_wandered_shows_what_a_fresh_one_shows(second_browser, server):
    tab = FirefoxTab(second_browser, f"{server.url}?n=2000")
    tab.wheel("estimate", 0.7, 0.7)
    tab.drag("cells", (0.7, 0.7), (0.75, 0.6))
    for name in ("Penalty", "Selection", "Previous frame", "Light or dark", "Try to beat it", "Cut in y", "Check"):
        tab.press(name)
    tab.done().evaluate("() => history.go(-1)")
    until(lambda: "mode=beat" in tab.query() and "view=selection" in tab.query())
    tab.press("Why this cell?")
    tab.click("cells", 0.65, 0.8)
    tab.press("Sample size, n")
    tab.key("ArrowLeft")
    query = tab.query()
    assert all(f"{name}=" in query for name in ("zoom", "theme", "cx", "n")), query
    assert tab.shown() == FirefoxTab(second_browser, f"{server.url}?{query}").shown()


def test_an_upload(second_browser, server, tmp_path):
    np.savetxt(tmp_path / "t.csv", np.random.default_rng(0).normal(size=(20_000, 2)), delimiter=",")
    tab = FirefoxTab(second_browser, f"{server.url}?data=file&n=100")
    tab.upload(tmp_path / "t.csv")
    assert "t.csv: 20,000 rows" in tab.text()
