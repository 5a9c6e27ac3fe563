"""The only place where these tests reach inside the page. When the page is rearranged, change this and no test."""

from explorer.lessons import LESSONS, read_lessons
from explorer.settings import Settings, from_query
from explorer.views import view_of


def read_link(query):
    """The value of each parameter by its name, and the messages about those that were ignored."""
    return from_query(query)


def built_in_lessons():
    """The number of steps in each lesson, by its name."""
    return {name: len(lesson.steps) for name, lesson in LESSONS.items()}


def lessons_in(folder):
    """The texts of each lesson's steps by its name, and the messages about the files that were left out."""
    lessons, problems = read_lessons(folder)
    return {name: [step.text for step in lesson.steps] for name, lesson in lessons.items()}, problems


def panels_at(query):
    """The names of the panels that a lesson's step can show at this link."""
    values, _ = from_query(query)
    return {panel.name for panel in view_of(Settings(**values)).layout.panels()}
