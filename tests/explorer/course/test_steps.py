"""What is recorded of a step, against what the live page sends."""

import asyncio
import json
import re
from html import unescape

import pytest

from explorer.course import steps, write_course
from explorer.lessons import add_lessons
from explorer.recording import Budget
from tests.explorer.course.lessons import lesson_file, only_lessons, read_step
from tests.explorer.links import settings_of, words
from tests.explorer.shell.test_tab import Browser

LINE = "density=spike-1d&n=200&r1=0&J=3"
STEPS = {
    "sliders": f"link = 'view=selection&mode=equal&{LINE}'\npanels = ['cells', 'misfit']\ncontrols = ['bins', 'seed']",
    "player": f"link = 'view=selection&mode=search&{LINE}'\npanels = ['intervals', 'duel']\ncontrols = ['visit']",
    "clicks": "link = 'view=selection&n=300&J=2'\npanels = ['cells', 'choices']",
    "question": f"link = '{LINE}'\npanels = ['cells']\ncontrols = ['points']\n"
    "[steps.question]\ntext = 'Which?'\nanswers = ['a', 'b']\nright = 2",
    "formula": "link = 'density=formula&formula=x&n=200&J=3'\npanels = ['cells']\ncontrols = ['formula', 'n']\n"
    "[steps.course]\ntext = 'Choose.'\nvalues.formula = ['1 - x']\nvalues.n = [333]",
}


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    with only_lessons(), pytest.MonkeyPatch.context() as patch:
        patch.setattr(steps, "BUDGET", Budget(states=20, clicks=50, size=10**6))
        add_lessons(lesson_file(folder / "lessons", *STEPS.values()))
        assert write_course(folder / "out") == []
        yield {name: read_step(folder / "out", f"1-{page}") for page, name in enumerate(STEPS, 1)}


def routes_of(table, link):
    return [route for number in table["states"][link]["routes"] for route in table["routes"][number]]


def gestures_offered(markup):
    """All that the browser's scripts can send from the controls beside and under the pictures."""
    main = markup[markup.index("<main") : markup.index("</main>")]
    for tag in re.findall(r"<(?:button|input|div class=\"player\")[^>]*>|<select.*?</select>", main):
        data = {name: unescape(value) for name, value in re.findall(r'data-([\w-]+)="([^"]*)"', tag)}
        values = (data.get("stops") or data.get("steps", "")).split()
        values += map(unescape, re.findall('<option value="([^"]*)"', tag))
        values += ["0", "1"] * ("checkbox" in tag)
        yield from ({"name": "set", "values": {data.get("setting") or data["player"]: value}} for value in values)
        if "gesture" in data and " disabled" not in tag:
            yield json.loads(data["gesture"])


def panel_words(markup):
    """Without the controls, of which a recording has fewer values."""
    stage = markup[markup.index('class="stage"') : markup.index("</main>")]
    return words(re.sub("<select.*?</select>", "", stage))


@pytest.mark.parametrize("name", STEPS)
def test_every_recorded_state_is_what_the_live_page_shows_at_its_link(recorded, name):
    table, parts = recorded[name]

    async def compare():
        for link, state in table["states"].items():
            browser = Browser(link)
            live = await browser.frame()
            sent = {name: part for frame in browser.messages for name, part in frame.get("parts", {}).items() if part}
            assert live["link"] == link
            assert state["plots"].keys() == live["plots"].keys()
            for panel, plot in live["plots"].items():
                assert [parts[name] for name in state["plots"][panel]["layers"]] == [sent[n] for n in plot["layers"]]
                assert state["plots"][panel]["axes"] == plot["axes"]
            assert panel_words(state["markup"]) == panel_words(live["markup"])

    assert len(table["states"]) > 3
    asyncio.run(compare())


@pytest.mark.parametrize("name", STEPS)
def test_no_control_is_dead(recorded, name):
    table, _ = recorded[name]
    for link, state in table["states"].items():
        routes = routes_of(table, link)
        offered = list(gestures_offered(state["markup"]))
        assert offered
        for gesture in offered:
            target = next(target for made, target, _ in routes if made == gesture)
            assert target in table["states"] or gesture["name"] == "turn"


def test_a_click_on_any_cell_marks_that_cell(recorded):
    table, _ = recorded["clicks"]
    clicks = [(target, box) for _, target, box in routes_of(table, table["openings"][""]) if box]
    assert sum((right - left) * (top - bottom) for _, (left, bottom, right, top) in clicks) == 1
    for target, (left, bottom, right, top) in clicks:
        s = settings_of(target)
        assert left < s.cx < right
        assert bottom < s.cy < top


def test_a_box_for_typing_becomes_a_menu_and_the_step_has_its_own_words(recorded):
    table, _ = recorded["formula"]
    markup = table["states"][table["openings"][""]]["markup"]
    assert re.findall("<option[^>]*>([^<]*)", markup) == ["x", "1 - x"]
    assert {"name": "set", "values": {"n": "333"}} in gestures_offered(markup)
    assert "Choose." in markup
    assert "Look." not in markup
    assert "<textarea" not in markup
