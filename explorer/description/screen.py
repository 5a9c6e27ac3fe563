"""A view with all that surrounds it in a tab."""

from dataclasses import dataclass

from explorer.description.controls import Button, Control
from explorer.description.panels import Group, Panel, Recipe
from explorer.stages.window import Window


@dataclass(frozen=True)
class Guide:
    """A lesson's words, or a first visitor's welcome. It stands `beside` a step's few panels, or above a whole view."""

    heading: str
    text: str
    beside: bool = False
    feedback: str = ""
    answers: tuple[Button, ...] = ()
    controls: tuple[Control, ...] = ()
    buttons: tuple[Control, ...] = ()


@dataclass(frozen=True)
class Screen:
    """`layout` holds just the panels in sight. Of their controls, only the `shown_controls` are, or all if it is None.

    `unseen` are recipes that have no place, but on which the messages or the controls depend. `files` are what Save
    offers beside a figure, each as its key and its label, and `step` is the screen as the text of a lesson's step.
    """

    view: str
    views: tuple[str, ...]  # those that apply to the data
    layout: Group
    shown_controls: frozenset[str] | None
    sidebar: tuple[Control, ...]
    sidebar_open: bool
    guide: Guide | None
    unseen: tuple[Recipe, ...]
    warnings: tuple[str, ...]
    files: tuple[tuple[str, str], ...]
    figure_controls: tuple[Control, ...]  # those that change only a saved figure
    step: str
    lessons: tuple[tuple[str, str], ...]  # the name and the title of each
    window: Window  # the zoom that the pictures share
    dark: bool
    present: bool

    @property
    def panels(self) -> list[Panel]:
        return self.layout.panels()

    @property
    def recipes(self) -> list[Recipe]:
        return list(dict.fromkeys([*self.unseen, *(panel.recipe for panel in self.panels)]))
