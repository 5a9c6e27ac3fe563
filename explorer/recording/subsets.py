"""Which of a control's values are recorded."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from explorer.description.controls import (
    Control,
    FormulaBox,
    Gesture,
    Input,
    Menu,
    Player,
    Slider,
    Switch,
    TextBox,
    setting_to,
)

# A menu with more options than this is cut down, as each of them can take long to work out.
LONGEST_MENU = 6
# In milliseconds. A Player that passes over steps changes the picture more each time, so it rests this long on each.
LEAP_INTERVAL = 300
# These options wait for something that the user must bring.
UNRECORDABLE = ("file", "drawn", "formula", "own")


@dataclass(frozen=True)
class Subset:
    """About `count` values of each slider and Player.

    A setting's `favourites` are always among them, and so is any option of a menu that the `text` mentions.
    """

    count: int = 2
    favourites: Mapping[str, Collection[Any]] = field(default_factory=dict)
    text: str = ""

    def favouring(self, controls: Sequence[Control]) -> "Subset":
        """With the values that these controls show among the favourites."""
        shown = [control for control in controls if isinstance(control, Input)]
        added = {control.setting: [control.value, *self.favourites.get(control.setting, ())] for control in shown}
        return replace(self, favourites={**self.favourites, **added})

    def values(self, control: Input) -> list[Any]:
        """In their order. A box to type in has only its favourites."""
        favourites = self.favourites.get(control.setting, ())
        match control:
            case Player():
                reachable = {step for step in favourites if step is not None and step <= control.end}
                return sorted(reachable.union(some_steps(control, self.count)))
            case Slider():
                places = np.linspace(0, len(control.stops) - 1, self.count).round()
                stops = {stop for place, stop in enumerate(control.stops) if place in places or stop in favourites}
                return sorted(
                    stops | _between_stops(control, favourites), key=lambda stop: -1 if stop is None else stop
                )
            case Menu():
                return self._options(control, favourites)
            case Switch():
                return [False, True]
        return list(dict.fromkeys(filter(None, favourites)))

    def _options(self, menu: Menu, favourites: Collection[Any]) -> list[str]:
        """All those of a short menu. Of a long one, the favourites, with its two neighbours if there is only one."""
        options = {value: words for value, words in menu.options if value in favourites or value not in UNRECORDABLE}
        values = list(options)
        if len(values) <= LONGEST_MENU:
            return values
        liked = [value for value, words in options.items() if value in favourites or words.lower() in self.text.lower()]
        if len(liked) > 1:
            return liked
        place = values.index(liked[0]) if liked else 0
        return values[max(place - 1, 0) : place + 2]


def _between_stops(slider: Slider, values: Collection[Any]) -> set[float]:
    """A link can give a slider a value at which it has no stop, and a student must be able to come back to that."""
    numbers = [stop for stop in slider.stops if stop is not None]
    return {value for value in values if value is not None and min(numbers) <= value <= max(numbers)}


def some_steps(player: Player, count: int) -> list[int]:
    """At most `count` of a Player's steps, from its first to its last.

    >>> some_steps(Player("step", 0, "Step", end=100), 9)
    [0, 1, 2, 5, 9, 17, 31, 56, 100]
    >>> some_steps(Player("step", 0, "Step", end=100, is_steady=True), 5)
    [0, 25, 50, 75, 100]
    """
    if player.end < count:
        return list(range(player.end + 1))
    steps = np.linspace(0, player.end, count) if player.is_steady else np.geomspace(1, player.end + 1, count) - 1
    return np.unique(steps.round().astype(int)).tolist()


def gesture_for(control: Input, value: Any) -> Gesture:
    """What the browser sends when the control is moved to this value."""
    is_end = isinstance(control, Player) and control.none_is_end and value == control.end
    return setting_to(**{control.setting: None if is_end else value})


def with_values(control: Input, values: Sequence[Any]) -> Input:
    """The control, with no other values to choose from. Nothing can be typed, so a box for that becomes a menu."""
    match control:
        case Player():
            if len(values) > control.end:
                return replace(control, steps=tuple(values))
            return replace(control, steps=tuple(values), stride=1, interval=max(control.interval, LEAP_INTERVAL))
        case Slider():
            return replace(control, stops=tuple(values))
        case Menu():
            return replace(control, options=tuple(option for option in control.options if option[0] in values))
        case TextBox() | FormulaBox():
            return Menu(control.setting, control.value, control.label, options=tuple((text, text) for text in values))
    return control
