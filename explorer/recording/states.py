"""Settings with all that they show, worked out once."""

import zlib
from base64 import b64encode
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from explorer.description.controls import Control
from explorer.description.panels import Recipe
from explorer.description.screen import Screen
from explorer.recording.exercise import Exercise, exercise_of, is_cutting
from explorer.render.frames import Rendered, rendered
from explorer.render.html import controls_in_sight
from explorer.settings import Settings, to_query


@dataclass(frozen=True, eq=False)
class State:
    """`controls` are those in sight that may be offered. There is an `exercise` if some of them cut cells."""

    settings: Settings
    screen: Screen
    drawn: Mapping[Recipe, Rendered]
    controls: list[Control]
    exercise: Exercise | None

    @property
    def panels(self) -> list[Rendered]:
        return [self.drawn[panel.recipe] for panel in self.screen.panels]

    @property
    def parts(self) -> dict[str, str]:
        """The bulky JSON texts that it needs, by their names."""
        parts = {name: text for panel in self.panels for name, text in panel.parts.items()}
        return parts | (dict(self.exercise.parts) if self.exercise else {})


class States:
    """The states of one recording. They have the screens of `screen_for`, and the controls that `may_offer` accepts."""

    def __init__(self, screen_for: Callable[[Settings], Screen], may_offer: Callable[[Control], bool]) -> None:
        self._screen_for = screen_for
        self._may_offer = may_offer
        self._states: dict[str, State] = {}
        self._drawn: dict[Recipe, Rendered] = {}
        self.packed_parts: dict[str, str] = {}

    def at(self, s: Settings) -> State:
        link = to_query(s)
        if link not in self._states:
            self._states[link] = state = self._state(s)
            new = state.parts.keys() - self.packed_parts.keys()
            self.packed_parts |= {name: deflated(state.parts[name]) for name in new}
        return self._states[link]

    def size_of(self, parts: Iterable[str]) -> int:
        """In bytes, as they are stored."""
        return sum(len(self.packed_parts[name]) for name in parts)

    def _state(self, s: Settings) -> State:
        screen = self._screen_for(s)
        for recipe in screen.recipes:
            if recipe not in self._drawn:
                self._drawn[recipe] = rendered(recipe.result())
        drawn = {recipe: self._drawn[recipe] for recipe in screen.recipes}
        in_sight = controls_in_sight(screen, {recipe: result.content for recipe, result in drawn.items()})
        controls = list(filter(self._may_offer, in_sight))
        return State(s, screen, drawn, controls, exercise_of(s) if any(map(is_cutting, controls)) else None)


def deflated(text: str) -> str:
    """Compressed, in Base64. A page that is opened from a folder can load scripts, but no binary files."""
    return b64encode(zlib.compress(text.encode())).decode()
