"""Where in the lessons some settings are, and the settings of the next place or the one before."""

from typing import NamedTuple

from explorer.lessons import LESSONS, Lesson, LessonStep, Scene
from explorer.settings import Settings


class Place(NamedTuple):
    """A step, whose question is still open if it has one and the `answer` is None. 0 passes over the question."""

    lesson: str
    page: int
    answer: int | None = None


def lesson_of(s: Settings) -> Lesson | None:
    return LESSONS.get(s.lesson)


def is_at_start(s: Settings) -> bool:
    return Place(s.lesson, s.page, s.answer) == _places()[0]


def is_at_end(s: Settings) -> bool:
    """The course ends with a page after the last step of its last lesson."""
    return s.lesson in LESSONS and Place(s.lesson, s.page) == _places()[-1]


def page_of(s: Settings) -> int:
    return min(s.page, len(LESSONS[s.lesson].steps))


def step_of(s: Settings) -> LessonStep | None:
    lesson = lesson_of(s)
    return lesson.steps[page_of(s) - 1] if lesson and not is_at_end(s) else None


def is_asking(s: Settings) -> bool:
    step = step_of(s)
    return bool(step and step.question and s.answer is None)


def intended_scene(s: Settings) -> Scene | None:
    """That of the step, or of its question while that is open."""
    step = step_of(s)
    if step is None:
        return None
    return step.question.scene if step.question and s.answer is None else step.scene


def scene_of(s: Settings) -> Scene | None:
    """None outside a lesson, and when the student has gone to another view."""
    scene = intended_scene(s)
    return scene if scene and (scene.settings["view"], scene.settings["mode"]) == (s.view, s.mode) else None


def at(s: Settings, place: Place) -> Settings:
    """With every control set afresh, as that step wants it."""
    scene = intended_scene(Settings(**place._asdict()))
    kept = s.unlinked() | {"theme": s.theme, "present": s.present}
    return Settings(**(scene.settings if scene else {}) | kept | place._asdict())


def turned(s: Settings, pages: int) -> Settings:
    """Lessons follow one another, and a question comes before its explanation. Outside a lesson, the first opens."""
    places = _places()
    if lesson_of(s) is None:
        return at(s, places[0])
    step = step_of(s)
    is_answered = bool(step and step.question and s.answer is not None)
    here = places.index(Place(s.lesson, page_of(s) if step else s.page, 0 if is_answered else None))
    return at(s, places[here + pages]) if 0 <= here + pages < len(places) else s


def closed(s: Settings) -> Settings:
    return s.changed(lesson="", page=1, answer=None, whole=False)


def _places() -> list[Place]:
    places = []
    for name, lesson in LESSONS.items():
        for page, step in enumerate(lesson.steps, 1):
            places += [Place(name, page), Place(name, page, 0)] if step.question else [Place(name, page)]
    return [*places, Place(places[-1].lesson, places[-1].page + 1)]
