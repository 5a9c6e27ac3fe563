"""The files of a course: a list of the lessons, one page that plays them, and the recording of each step."""

from collections.abc import Callable, Iterable
from hashlib import sha1
from html import escape
from pathlib import Path
from urllib.parse import urlencode

from core.data.examples import EXAMPLES
from explorer.browser import plotly_script
from explorer.course.folder import claim_folder, fill_folder
from explorer.course.steps import check_step, record_step
from explorer.description.text import counted
from explorer.errors import UserError
from explorer.lessons import LESSONS
from explorer.recording import bokeh_script, document, script_value
from explorer.render.widgets import tag

Step = tuple[str, int]  # the name of a lesson, and a page of it

WAITING = '<p style="padding: 1em">The lesson is loading. It needs JavaScript.</p>'


def write_course(folder: Path, track: Callable[[list[Step]], Iterable[Step]] = iter) -> list[str]:
    """Write the lessons as a site, and return remarks on what had to be left out. `track` can show the progress."""
    steps = [(name, page) for name, lesson in LESSONS.items() for page in range(1, len(lesson.steps) + 1)]
    _check(steps)
    claim_folder(folder)
    # The course ends with a page after its last step.
    steps.append((steps[-1][0], steps[-1][1] + 1))

    files = {"bokeh.js": bokeh_script()}
    addresses: dict[str, list[list[str]]] = {name: [] for name in LESSONS}
    remarks = []
    for name, page in track(steps):
        archive, left_out = record_step(name, page)
        remarks += [f"{_place(name, page)}: {remark}" for remark in left_out]
        stem = f"steps/{list(LESSONS).index(name) + 1}-{page}"
        scripts = {
            file: f"document.currentScript.recorded = {script_value(data)}\n"
            for file, data in zip((f"{stem}.js", f"{stem}-more.js"), archive.packed(), strict=True)
            if data
        }
        files |= scripts
        addresses[name].append([_address(file, text) for file, text in scripts.items()])
        if archive.needs_plotly:
            files["plotly.js"] = plotly_script().read_text(encoding="utf-8")

    bokeh = tag("script", src=_address("bokeh.js", files["bokeh.js"]))
    call = f'showCourse({script_value(list(addresses.items()))}, "plotly.js")'
    files["lesson.html"] = document(bokeh, "course.js", call, WAITING)
    files["index.html"] = _index()
    fill_folder(folder, files)
    return remarks


def _check(steps: list[Step]) -> None:
    mistakes = []
    for name, page in steps:
        try:
            check_step(name, page)
        except UserError as error:
            mistakes.append(f"{_place(name, page)}: {error}")
    if mistakes:
        raise UserError(" ".join([*mistakes, "Nothing was written."]))


def _place(name: str, page: int) -> str:
    return f"The lesson {LESSONS[name].file}, step {page}"


def _address(file: str, text: str) -> str:
    """It changes with the file, so that no browser mixes a new course with files that it has kept from an old one."""
    return f"{file}?{sha1(text.encode(), usedforsecurity=False).hexdigest()[:8]}"


def _index() -> str:
    items = ""
    for name, lesson in LESSONS.items():
        inside = tag("span", escape(lesson.title)) + " " + tag("small", counted(len(lesson.steps), "step"))
        items += tag("li", tag("a", inside, href=f"lesson.html?{urlencode({'lesson': name})}"))
    used = {step.scene.settings["data"] for lesson in LESSONS.values() for step in lesson.steps}
    examples = [example for name, example in EXAMPLES.items() if name in used]
    credits = "".join(tag("p", escape(f"{example.title}: {example.credit}")) for example in examples)
    page = Path(__file__).with_name("index.html").read_text(encoding="utf-8")
    before, between, after = page.split("<!-- filled in -->")
    return before + items + between + credits + after
