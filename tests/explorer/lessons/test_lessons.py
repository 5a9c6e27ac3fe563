"""Each step of a lesson lists `claims`: expressions over the facts of that step (`now`), of the picture under its
question (`before`), of the `earlier` steps, and `on` any link.
"""

import re
import tomllib
from pathlib import Path

import numpy as np
import pytest

import explorer.lessons
from explorer.lessons import LESSONS, PROBLEMS, read_lessons
from explorer.screens import screen_of
from tests.explorer.lessons.facts import on
from tests.explorer.links import markup, settings_of

FILES = sorted(Path(explorer.lessons.__file__).parent.glob("*.toml"))
WORDS = {"on": on, "argmin": np.argmin, "falls": lambda values: (np.diff(values) <= 1e-9).all()}


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_every_claim_holds(path):
    links = []
    for step in tomllib.loads(path.read_text(encoding="utf-8"))["steps"]:
        before = step.get("question", {}).get("link") or [step["link"], *links][-1]
        names = WORDS | {"now": on(step["link"]), "before": on(before), "earlier": list(map(on, links))}
        assert 2 <= len(re.findall(r"[.?!](\s|$)", step["text"])) <= 3
        assert step["claims"]
        assert [claim for claim in step["claims"] if not eval(claim, names)] == [], vars(names["now"])
        links.append(step["link"])


def test_all_the_shipped_lessons_load():
    assert (len(LESSONS), PROBLEMS) == (len(FILES), [])


def test_a_lecturers_lesson_takes_a_copied_link_and_a_broken_one_is_named(tmp_path):
    step = "[[steps]]\ntext = 'Look.'\nlink = 'http://localhost:5006/explorer?view=risk&n={}'"
    (tmp_path / "8-my lesson.toml").write_text("title = 'Mine'\n" + step.format(500))
    (tmp_path / "bad-link.toml").write_text("title = 'Bad'\n" + step.format(5))
    (tmp_path / "no-title.toml").write_text(step.format(500))
    asking = "\n[steps.question]\ntext = 'Why?'\nanswers = ['a', 'b']\nright = 3"
    (tmp_path / "question.toml").write_text("title = 'Ask'\n" + step.format(500) + asking)
    (tmp_path / "slider.toml").write_text("title = 'Slide'\n" + step.format(500) + "\ncontrols = ['size']")
    (tmp_path / "typo.toml").write_text("title = ")
    lessons, problems = read_lessons(tmp_path)
    assert list(lessons) == ["my-lesson"]
    assert lessons["my-lesson"].steps[0].scene.settings["n"] == 500
    expected = ["bad-link.*n = “5”", "no-title.*title", "question.*right one", "slider.*“size”", "typo.*left out"]
    for problem_text, words in zip(problems, expected, strict=True):
        assert re.search(words, problem_text)


def test_a_mistake_is_named_by_file_step_and_key_and_costs_a_lesson_only_if_it_must(tmp_path):
    good = "[[steps]]\ntext = 'Look.'\nlink = 'n=500'\n"
    (tmp_path / "1-keys.toml").write_text(f"title = 'A'\n{good}{good}panel = ['cells']\n[steps.questions]\nright = 1")
    (tmp_path / "2-keys.toml").write_text(f"title = 'B'\n{good}panels = ['tree']")
    (tmp_path / "3-mute.toml").write_text(f"title = 'C'\n{good}[[steps]]\nlink = ''")
    lessons, problems = read_lessons(tmp_path)
    assert {name: lesson.title for name, lesson in lessons.items()} == {"keys": "A", "2-keys": "B"}
    expected = [
        "1-keys.*step 2.*“panel”",
        "1-keys.*step 2.*“questions”",
        "2-keys.*step 1.*no panel “tree”",
        "Another lesson is called “keys”",
        "3-mute.*left out at step 2.*“text”",
    ]
    assert [words for text, words in zip(problems, expected, strict=True) if not re.search(words, text)] == []


def test_a_step_is_never_blank_and_shows_a_control_whose_panel_is_hidden(tmp_path, monkeypatch):
    step = "[[steps]]\ntext = 'Look.'\nlink = 'n=500'\npanels = ['{}']\ncontrols = ['step']\n"
    (tmp_path / "mine.toml").write_text("title = 'Mine'\n" + step.format("tree") + step.format("cells"))
    monkeypatch.setitem(LESSONS, "mine", read_lessons(tmp_path)[0]["mine"])
    lacking = screen_of(settings_of("n=500&lesson=mine"))
    assert len(lacking.panels) > 3
    assert "no panel “tree”" in lacking.warnings[0]
    assert re.search(r'data-player="step".*<input type="range" max="[1-9]', markup("n=500&lesson=mine&page=2"))
