import re

import pytest

from explorer.cli import main
from explorer.course import steps
from explorer.recording import Budget
from tests.explorer.course.lessons import lesson_file, only_lessons, read_step

STEP = "link = 'density=bell-1d&n=200'\npanels = ['cells']"


@pytest.fixture
def run(tmp_path, capsys):
    """Gives the exit status and what was printed on standard error."""

    def run(*steps, **lesson):
        lessons = lesson_file(tmp_path / "lessons", *steps, **lesson)
        with only_lessons():
            status = main(["course", str(tmp_path / "out"), "--lessons", str(lessons)])
        return status, capsys.readouterr().err

    return run


def test_it_lists_the_lessons_by_title_and_a_lecturers_text_stays_text(run, tmp_path):
    title = "</script><img src=x onerror=alert(1)> & <!-- filled in -->"
    status, said = run(STEP, title=title)
    assert status == 0
    assert "Recording lesson 1 of 1" in said
    index = (tmp_path / "out" / "index.html").read_text(encoding="utf-8")
    assert '<a href="lesson.html?lesson=mine"><span>&lt;/script&gt;&lt;img src=x' in index
    (state,) = read_step(tmp_path / "out", "1-1")[0]["states"].values()
    assert "&lt;img src=x" in state["markup"]
    assert "<img" not in index + state["markup"]


def test_it_replaces_its_own_files_and_no_others(run, tmp_path):
    out = tmp_path / "out"
    run(STEP, STEP)
    (out / "steps" / "notes.txt").write_text("mine")
    assert run(STEP)[0] == 0
    assert sorted(file.name for file in (out / "steps").iterdir()) == ["1-1.js", "1-2.js", "notes.txt"]

    (out / "steps" / "1-3.js").write_text("mine")
    assert "1-3.js is not a file of the course" in run(STEP, STEP)[1]
    assert (out / "steps" / "1-3.js").read_text() == "mine"


def test_it_leaves_alone_a_folder_that_it_did_not_make(run, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "index.html").write_text("mine")
    status, said = run(STEP)
    assert status
    assert "holds other files than a course" in said
    assert [file.read_text() for file in (tmp_path / "out").iterdir()] == ["mine"]


@pytest.mark.parametrize(
    ("step", "named"),
    [
        (f"{STEP}\ncontrol = ['n']", "“control”"),
        ("link = 'n=5'", "link's n = “5”"),
        ("link = 'data=file'", "“link” needs a file"),
        (f"{STEP}\n[steps.course]\nvalues.n = [500]", "“n” in “values”"),
        (f"{STEP}\ncontrols = ['n']\n[steps.course]\nvalues.n = [5]", "“values”.*n = “5”"),
        (f"{STEP}\ncontrols = ['n']\n[steps.course]\nvalues.n = 500", "“values” must hold a list"),
        ("link = 'view=selection&mode=beat&J=8&r1=0&r2=0'\ncontrols = ['mine']", "Add J=6 to its “link”"),
    ],
)
def test_a_mistake_is_named_by_file_step_and_key_before_anything_is_written(run, tmp_path, step, named):
    status, said = run(STEP, step)
    assert status
    assert re.search(f"20-mine.toml.*step 2.*{named}", said)
    assert not (tmp_path / "out").exists()


def test_it_tells_what_it_had_to_leave_out(run, monkeypatch):
    monkeypatch.setattr(steps, "BUDGET", Budget(states=4, clicks=0, size=10**6))
    status, said = run(f"{STEP}\ncontrols = ['title']", f"{STEP}\ncontrols = ['r1', 'scale', 'points']")
    assert status == 0
    assert "step 1: The control “title” cannot be recorded" in said
    assert "step 2: Its “controls” have too many combinations" in said
