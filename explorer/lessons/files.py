"""Reading lesson files. Every mistake is named by its file, step and key, before anything is shown."""

import re
import tomllib
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

from explorer.errors import UserError
from explorer.settings import DEFAULTS, Settings, from_query, from_texts, to_text
from explorer.views import view_of

LESSON_KEYS = ("title", "steps")
STEP_KEYS = ("link", "text", "panels", "controls", "question", "course", "claims")
QUESTION_KEYS = ("text", "answers", "right", "link", "panels", "controls")
COURSE_KEYS = ("text", "values")


class Scene(NamedTuple):
    """What is on screen. With None for `panels`, that is the whole view. `controls` are names of settings."""

    settings: dict[str, Any]
    panels: list[str] | None
    controls: list[str]


class Question(NamedTuple):
    text: str
    answers: list[str]
    right: int  # counted from 1
    scene: Scene  # until it is answered


class Recorded(NamedTuple):
    """A step in a course that has no server: its words there, and by their settings some values to be sure to offer."""

    text: str
    values: dict[str, list[Any]]


class LessonStep(NamedTuple):
    text: str
    scene: Scene
    question: Question | None
    recorded: Recorded


class Lesson(NamedTuple):
    file: str  # its name, for messages
    title: str
    steps: list[LessonStep]


def read_lessons(folder: Path) -> tuple[dict[str, Lesson], list[str]]:
    """The lessons by name, and the mistakes in them. A lesson is left out only if it cannot be shown."""
    lessons: dict[str, Lesson] = {}
    problems = []
    # Editors and other systems leave hidden files beside the real ones.
    for path in sorted(folder.glob("[!.]*.toml")):
        reader = _Reader()
        try:
            lesson = reader.lesson(path.name, tomllib.loads(path.read_text(encoding="utf-8-sig")))
        except (UserError, tomllib.TOMLDecodeError, UnicodeDecodeError, OSError) as error:
            problems.append(f"The lesson {path.name} was left out{reader.place}. {error}")
            continue
        problems += [f"The lesson {path.name} has a mistake{mistake}" for mistake in reader.mistakes]
        name = re.sub(r"[^\w-]", "-", path.stem.lstrip("0123456789-") or path.stem)
        if name in lessons:
            taken = name
            name = re.sub(r"[^\w-]", "-", path.stem) + "-2" * (path.stem == taken)
            problems.append(f"Another lesson is called “{taken}”, so {path.name} is called “{name}”. Rename it.")
        lessons[name] = lesson
    return lessons, problems


def panels_possible(settings: dict[str, Any]) -> list[str]:
    """The names of the panels that this link has, or gains from a switch in it or from the file that it waits for."""
    s = Settings(**settings).changed(optimum=True)
    variants = [s.changed(data="old-faithful", single=single) for single in (False, True)] if s.data == "file" else []
    return list(dict.fromkeys(panel.name for variant in [s, *variants] for panel in view_of(variant).layout.panels()))


class _Reader:
    """Reads one file. `place` says how far it has come, and `mistakes` are those that it could pass over."""

    def __init__(self) -> None:
        self.place = ""
        self.mistakes: list[str] = []

    def lesson(self, file: str, table: dict[str, Any]) -> Lesson:
        self._check_keys(table, LESSON_KEYS)
        title = str(_needed(table, "title"))
        tables = _needed(table, "steps")
        if not (tables and isinstance(tables, list) and all(isinstance(step, dict) for step in tables)):
            raise UserError("Start each step with a line [[steps]].")
        steps: list[LessonStep] = []
        for number, step in enumerate(tables, 1):
            self.place = f" at step {number}"
            self._check_keys(step, STEP_KEYS)
            text = _line(step, "text")
            scene = self._scene(step)
            recorded = self._recorded(step.get("course", {}), text, scene)
            question = None
            if "question" in step:
                self.place = f" at the question of step {number}"
                before = steps[-1].scene if steps else scene._replace(panels=[])
                question = self._question(step["question"], before._replace(controls=[]))
            steps.append(LessonStep(text, scene, question, recorded))
        return Lesson(file, title, steps)

    def _scene(self, table: dict[str, Any]) -> Scene:
        settings, complaints = from_query(_line(table, "link").rpartition("?")[2])
        controls = _texts(table, "controls") or []
        unknown = [name for name in controls if name not in DEFAULTS]
        complaints += [f"“{name}” in “controls” is not a parameter of a link." for name in unknown]
        if complaints:
            raise UserError(" ".join(complaints))
        panels = _texts(table, "panels")
        possible = panels_possible(settings) if panels else []
        for name in panels or ():
            if name not in possible:
                self._note(f"Its link has no panel “{name}”, so “panels” can name only {', '.join(possible)}.")
        return Scene(settings, panels, controls)

    def _question(self, table: Any, before: Scene) -> Question:
        if not isinstance(table, dict):
            raise UserError("Start a question with a line [steps.question].")
        self._check_keys(table, QUESTION_KEYS)
        answers = _texts(table, "answers") or []
        if len(answers) not in (2, 3):
            raise UserError("A question needs two or three “answers”.")
        if _needed(table, "right") not in range(1, len(answers) + 1):
            raise UserError(f"“right” must be the number of the right one of the answers, from 1 to {len(answers)}.")
        scene = self._scene(table) if "link" in table else before
        return Question(_line(table, "text"), answers, int(table["right"]), scene)

    def _recorded(self, table: Any, text: str, scene: Scene) -> Recorded:
        if not isinstance(table, dict):
            raise UserError("Start what is only for a course with a line [steps.course].")
        self._check_keys(table, COURSE_KEYS)
        given = table.get("values", {})
        if not (isinstance(given, dict) and all(isinstance(values, list) for values in given.values())):
            raise UserError("“values” must hold a list for each control, such as values.n = [500, 5000].")
        values = {}
        for name, listed in given.items():
            if name not in scene.controls:
                raise UserError(f"“{name}” in “values” is not one of the step's “controls”.")
            values[name] = [_value_of(name, value) for value in listed]
        return Recorded(_line(table, "text") if "text" in table else text, values)

    def _check_keys(self, table: dict[str, Any], known: Collection[str]) -> None:
        for key in table:
            if key not in known:
                self._note(f"The key “{key}” is not one of {', '.join(known)}, and was ignored.")

    def _note(self, mistake: str) -> None:
        self.mistakes.append(f"{self.place}. {mistake}")


def _value_of(name: str, value: Any) -> Any:
    values, complaints = from_texts([(name, to_text(value))])
    if complaints:
        raise UserError(f"“values” has one that no link can hold. {complaints[0]}")
    return values[name]


def _needed(table: dict[str, Any], key: str) -> Any:
    if key not in table:
        raise UserError(f"It lacks “{key}”.")
    return table[key]


def _line(table: dict[str, Any], key: str) -> str:
    if not isinstance(_needed(table, key), str):
        raise UserError(f"“{key}” must be a text in quotation marks.")
    return " ".join(table[key].split())


def _texts(table: dict[str, Any], key: str) -> list[str] | None:
    texts = table.get(key)
    if texts is not None and not (isinstance(texts, list) and all(isinstance(text, str) for text in texts)):
        raise UserError(f'“{key}” must be a list of texts, such as ["a", "b"].')
    return texts
