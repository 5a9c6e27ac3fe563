"""Recording one step of a lesson: its question, each answer to that, and the controls that it names."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial

from explorer import gestures
from explorer.description.controls import Button, Control, Gesture, Input, Menu, Ticks
from explorer.description.marks import Picture
from explorer.description.screen import Screen
from explorer.errors import UserError
from explorer.lessons import LESSONS, course
from explorer.recording import Archive, Budget, Graph, Route, States, Subset, check_exercise, explore
from explorer.screens import screen_of
from explorer.settings import DEFAULTS, Settings

# For one step. It keeps the built-in course under 40 MB, and its sliders smooth.
BUDGET = Budget(states=300, clicks=600, size=7 * 10**6)
# These are about the page and not about its pictures, so a step's control for one is left out.
PAGE_SETTINGS = ("view", "mode", "lesson", "page", "answer", "whole", "present", "theme", "zoom")
ENDING = "That was the last lesson. The full explorer has every control, and opens your own data."


def record_step(name: str, page: int) -> tuple[Archive, list[str]]:
    """The step's archive, and a remark on whatever had to be left out of it."""
    openings = _openings(name, page)
    states = States(screen_in_course, partial(_may_offer, _listed(openings[0])))
    archive = Archive(states)
    remarks: list[str] = []
    for opening in openings:
        graph = explore(states, opening, Subset(favourites=_favourites(opening), text=_words(opening)), BUDGET)
        archive.add(graph, "" if opening.answer is None else str(opening.answer), _exits(opening))
        remarks += _shortcomings(graph)
    return archive, list(dict.fromkeys(remarks))


def check_step(name: str, page: int) -> None:
    """Raises a UserError if the step cannot be recorded. This takes next to no time."""
    for s in _openings(name, page):
        if s.data == "file":
            raise UserError("Its “link” needs a file, and a course holds none. Use a test density or an example.")
        scene = course.scene_of(s)
        if scene and "mine" in scene.controls and (s.view, s.mode) == ("selection", "beat"):
            check_exercise(s)


def screen_in_course(s: Settings) -> Screen:
    """The live page's screen without a sidebar, so with every control that the step names in sight, and no other."""
    screen = screen_of(s.changed(present=True))
    assert screen.guide
    buttons = tuple(button for button in screen.guide.buttons if isinstance(button, Button))
    guide = replace(screen.guide, buttons=buttons, text=_words(s))
    scene = course.intended_scene(s)
    return replace(screen, guide=guide, shown_controls=frozenset(scene.controls if scene else ()), present=False)


def _words(s: Settings) -> str:
    step = course.step_of(s)
    if step is None:
        return ENDING
    return step.question.text if step.question and s.answer is None else step.recorded.text


def _may_offer(listed: Collection[str], control: Control) -> bool:
    if isinstance(control, Menu) and control.setting == "formula":
        # The step's own formulas take the place of the examples.
        return "formula" not in listed
    return (
        isinstance(control, Input | Button) and not isinstance(control, Ticks) and control.setting not in PAGE_SETTINGS
    )


def _openings(name: str, page: int) -> list[Settings]:
    """As the step opens, and after each answer to its question. How the page looks is left to the student."""
    first = course.at(Settings(), course.Place(name, page))
    step = course.step_of(first)
    answers = range(len(step.question.answers) + 1) if step and step.question else ()
    return [first, *(course.at(first, course.Place(name, page, answer)) for answer in answers)]


def _favourites(s: Settings) -> dict[str, list[object]]:
    """For each setting, the values that the step lists for it, or else those that the lesson's links give it."""
    steps = LESSONS[s.lesson].steps
    scenes = [step.scene for step in steps] + [step.question.scene for step in steps if step.question]
    return {name: [scene.settings[name] for scene in scenes] for name in DEFAULTS} | _listed(s)


def _listed(s: Settings) -> dict[str, list[object]]:
    step = course.step_of(s)
    return step.recorded.values if step else {}


def _exits(s: Settings) -> list[Route]:
    """They set every control afresh, so they are the same for all the states of a step."""
    guide = screen_in_course(s).guide
    assert guide
    made: list[Gesture] = [
        *(answer.gesture for answer in guide.answers),
        {"name": "turn", "pages": -1},
        {"name": "turn", "pages": 1},
        {"name": "turn", "pages": 1, "again": True},
        *({"name": "lesson", "lesson": name} for name in LESSONS),
    ]
    return [Route.to(gestures.after(s, gesture), gesture) for gesture in made]


def _shortcomings(graph: Graph) -> Iterator[str]:
    opening = graph.opening
    state = opening.state
    scene = course.scene_of(state.settings)
    offered = {control.setting for control in state.controls if graph.offered(opening, control)}
    for name in scene.controls if scene else ():
        if name not in offered:
            yield f"The control “{name}” cannot be recorded, and was left out."
    if not graph.whole:
        yield "Its “controls” have too many combinations, so only those nearest to its link were recorded."
    pictures = [panel.content.picture for panel in state.panels]
    is_clickable = any(isinstance(picture, Picture) and picture.click for picture in pictures)
    if is_clickable and not (opening.takes_clicks or state.exercise):
        yield "It has too many cells to answer a click on each, so it answers none."
    yield from (panel.content.failure for panel in state.panels if panel.content.failure)
