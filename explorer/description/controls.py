"""Controls, and the gestures that they make. A gesture can only change the settings; `explorer.gestures` says how."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import param

from explorer.settings import AUTOMATIC, Setting, Settings, to_text

# Plain data for the browser to send back: a "name", and the arguments that go with it.
Gesture = Mapping[str, Any]


def setting_to(**values: Any) -> Gesture:
    """The gesture that gives settings these values."""
    return {"name": "set", "values": {name: to_text(value) for name, value in values.items()}}


@dataclass(frozen=True)
class Input:
    """A control that shows and changes one setting."""

    setting: str
    value: Any
    label: str
    help: str = ""
    disabled: bool = False


@dataclass(frozen=True)
class Slider(Input):
    stops: tuple[float | None, ...] = ()  # None stands for "automatic"


@dataclass(frozen=True)
class Menu(Input):
    options: tuple[tuple[str, str], ...] = ()  # each value, with its words


@dataclass(frozen=True)
class Choices(Menu):
    """A menu with all its options in sight."""


@dataclass(frozen=True)
class Ticks(Menu):
    """Any number of the options can be chosen. The `value` is a tuple of them."""


@dataclass(frozen=True)
class Switch(Input):
    pass


@dataclass(frozen=True)
class TextBox(Input):
    longest: int = 40


@dataclass(frozen=True)
class FormulaBox(Input):
    """`mistake` is the place in the text where it cannot be read, for this `reason`. `rules` say how to write one."""

    mistake: int | None = None
    reason: str = ""
    rules: tuple[str, ...] = ()


@dataclass(frozen=True)
class Player(Input):
    """It runs through the steps from 0 to `end`, `stride` of them every `interval` milliseconds."""

    interval: int = 500
    stride: int = 1
    end: int = 0
    # The last step is then spelled as None, which stays the last when their number changes.
    none_is_end: bool = False
    # Otherwise the first steps change the picture most, and a selection of the steps has more of them.
    is_steady: bool = False
    steps: tuple[int, ...] = ()  # the only ones that it stops at, if it is recorded


@dataclass(frozen=True)
class Button:
    """A lesson shows it if its step names the `setting`."""

    label: str
    gesture: Gesture
    setting: str = ""
    primary: bool = False
    disabled: bool = False
    icon: str = ""


@dataclass(frozen=True)
class FileChooser:
    label: str
    help: str
    most_bytes: int
    setting: str = "file"


@dataclass(frozen=True)
class Fold:
    """Rare controls, out of sight until they are asked for."""

    label: str
    controls: tuple["Control", ...]
    setting: str = ""


Control = Input | Button | FileChooser | Fold


def control_for(setting: Setting, s: Settings, **fields: Any) -> Input | Button:
    """The usual control for a setting of this kind. `fields` replace those that come from its declaration."""
    if setting.name == "seed":
        return Button(setting.label, {"name": "resample"}, "seed", icon="dice")
    fields = _declared(setting, s) | fields
    if isinstance(setting, param.Boolean):
        return Switch(**fields)
    if isinstance(setting, param.Selector):
        fields.setdefault("options", _options(setting))
        return Menu(**fields)
    if isinstance(setting, param.Number):
        return Slider(stops=tuple(None if stop == AUTOMATIC else stop for stop in setting.metadata["stops"]), **fields)
    return TextBox(**fields)


def controls_for(s: Settings, *settings: Setting) -> tuple[Control, ...]:
    return tuple(control_for(setting, s) for setting in settings)


def choices_for(setting: Setting, s: Settings) -> Choices:
    return Choices(options=_options(setting), **_declared(setting, s))


def menu_for(setting: Setting, s: Settings, value: str, names: Iterable[str]) -> Menu:
    """A menu of names that are known only from the data. An empty one reads "none"."""
    options = tuple((name, name or "none") for name in dict.fromkeys([*names, value]))
    return Menu(setting.name, value, setting.label, setting.doc, options=options)


def player_for(setting: Setting, s: Settings, interval: int, **fields: Any) -> Player:
    return Player(interval=interval, **_declared(setting, s), **fields)


def unfolded(controls: Iterable[Control]) -> list[Control]:
    """The controls, with each fold replaced by those in it."""
    nested = (unfolded(control.controls) if isinstance(control, Fold) else [control] for control in controls)
    return [control for group in nested for control in group]


def completed(control: Control, automatic: Mapping[str, Any], limits: Mapping[str, int]) -> Control:
    """The control with what only the results can tell: the value that None stands for, and the highest that applies."""
    if isinstance(control, Fold):
        return replace(control, controls=tuple(completed(inner, automatic, limits) for inner in control.controls))
    if not isinstance(control, Input):
        return control
    value = automatic.get(control.setting) if control.value is None else control.value
    limit = limits.get(control.setting)
    if isinstance(control, Player):
        return replace(control, value=min(value or 0, limit or 0), end=limit or 0)
    if isinstance(control, Slider) and limit is not None:
        stops = tuple(stop for stop in control.stops if stop is None or stop <= limit)
        return replace(control, value=min(value or 0, limit), stops=stops)
    return replace(control, value=value)


def _declared(setting: Setting, s: Settings) -> dict[str, Any]:
    return {"setting": setting.name, "value": getattr(s, setting.name), "label": setting.label, "help": setting.doc}


def _options(setting: Setting) -> tuple[tuple[str, str], ...]:
    return tuple((value, words) for words, value in setting.get_range().items())
