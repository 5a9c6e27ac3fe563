"""Small courses, and reading back what was recorded of them."""

import json
import zlib
from base64 import b64decode
from contextlib import contextmanager

from explorer.lessons import LESSONS, PROBLEMS


@contextmanager
def only_lessons(*names):
    """Of the built-in lessons. Any that are added meanwhile are gone afterwards."""
    lessons = dict(LESSONS)
    problems = list(PROBLEMS)
    LESSONS.clear()
    LESSONS.update({name: lessons[name] for name in names})
    try:
        yield
    finally:
        LESSONS.clear()
        LESSONS.update(lessons)
        PROBLEMS[:] = problems


def lesson_file(folder, *steps, name="20-mine.toml", title="Mine"):
    """Each step is the lines that follow its text."""
    folder.mkdir(exist_ok=True)
    body = "".join(f"[[steps]]\ntext = 'Look.'\n{step}\n" for step in steps)
    (folder / name).write_text(f"title = {json.dumps(title)}\n{body}", encoding="utf-8")
    return folder


def inflated(text):
    return json.loads(zlib.decompress(b64decode(text)))


def read_step(course, stem):
    """The table of a step's states, and all their parts, from the files alone."""

    def data(file):
        return json.loads(file.read_text(encoding="utf-8").partition(" = ")[2]) if file.exists() else {}

    first = data(course / "steps" / f"{stem}.js")
    parts = first["parts"] | data(course / "steps" / f"{stem}-more.js")
    return inflated(first["table"]), {name: inflated(text) for name, text in parts.items()}
