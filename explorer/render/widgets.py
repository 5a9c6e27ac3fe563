"""Controls as plain HTML. `browser/controls.js` reads their data attributes, and sends the gestures."""

import json
import math
from bisect import bisect_left
from collections.abc import Iterable
from functools import lru_cache
from html import escape
from typing import Any, assert_never

from explorer.description import controls
from explorer.description.controls import Control, Gesture
from explorer.render.icons import icon
from explorer.settings import to_text
from explorer.stages.ticks import spell_number

# How many characters of a formula are quoted on each side of a mistake.
QUOTED = 12
PLAYER_BUTTONS = {
    "first": "First frame",
    "previous": "Previous frame",
    "play": "Play or pause",
    "next": "Next frame",
    "last": "Last frame",
}


def tag(name: str, inside: str = "", /, **attributes: Any) -> str:
    """`inside` is markup, and the attributes are escaped. One that is False or None is left out.

    >>> tag("a", "b", class_="c", data_name='"', hidden=True, title=None)
    '<a class="c" data-name="&quot;" hidden>b</a>'
    """
    spelled = ""
    for key, value in attributes.items():
        if value is not None and value is not False:
            spelled += " " + key.rstrip("_").replace("_", "-") + ("" if value is True else f'="{escape(str(value))}"')
    return f"<input{spelled}>" if name == "input" else f"<{name}{spelled}>{inside}</{name}>"


def button(inside: str, gesture: Gesture | None = None, **attributes: Any) -> str:
    return tag("button", inside, type="button", data_gesture=gesture and json.dumps(gesture), **attributes)


def icon_button(name: str, label: str, gesture: Gesture | None = None, **attributes: Any) -> str:
    return button(icon(name), gesture, class_=f"tool {name}", title=label, aria_label=label, **attributes)


def widgets(all_controls: Iterable[Control]) -> str:
    return "".join(map(widget, all_controls))


def widget(control: Control) -> str:
    match control:
        case controls.Button():
            inside = (icon(control.icon) if control.icon else "") + escape(control.label)
            style = "button primary" if control.primary else "button"
            return button(inside, control.gesture, class_=style, disabled=control.disabled)
        case controls.Fold():
            inside = tag("summary", escape(control.label)) + tag("div", widgets(control.controls), class_="stack")
            return tag("details", inside, class_="fold", data_key=control.label)
        case controls.FileChooser():
            chooser = tag("input", type="file", data_most_bytes=control.most_bytes)
            label = tag("label", chooser + escape(control.label), class_="button")
            return tag("div", label + tag("p", escape(control.help), class_="note"), class_="chooser", data_key="file")
        case controls.Slider():
            return _slider(control)
        case controls.Input():
            return _input(control)
        case _:
            assert_never(control)


def _input(control: controls.Input) -> str:
    common = {
        "data_setting": control.setting,
        "aria_label": control.label,
        "aria_description": control.help or None,
        "disabled": control.disabled,
    }
    caption = escape(control.label)
    match control:
        case controls.Player():
            return _player(control)
        case controls.Ticks():
            return _ticks(control)
        case controls.Choices():
            return _choices(control)
        case controls.Switch():
            box = tag("input", type="checkbox", role="switch", checked=bool(control.value), **common)
            return tag("label", box + caption, class_="switch", title=control.help or None, data_key=control.setting)
        case controls.Slider():
            caption += f": <b>{_spelled(control.value)}</b>"
            field = _range(control, common)
        case controls.FormulaBox():
            field = _formula_box(control, common)
        case controls.Menu():
            options = (
                tag("option", escape(words), value=value, selected=value == control.value)
                for value, words in control.options
            )
            field = tag("select", "".join(options), **common)
        case controls.TextBox():
            words = {"value": control.value or "", "placeholder": "automatic"}
            field = tag("input", type="text", **words, maxlength=control.longest, **common)
    if control.help:
        caption += tag("i", "i", class_="help", tabindex=-1, aria_hidden="true", data_help=control.help)
    return tag("div", tag("span", caption) + field, class_="field", data_key=control.setting)


def _formula_box(box: controls.FormulaBox, common: dict[str, Any]) -> str:
    """Under a text that cannot be read, the part around the mistake is quoted with its place marked."""
    plain = {"spellcheck": "false", "autocapitalize": "off", "autocomplete": "off"}
    invalid = str(box.mistake is not None).lower()
    markup = tag("textarea", escape(box.value), rows=3, maxlength=2000, aria_invalid=invalid, **plain, **common)
    if box.mistake is not None:
        start = max(box.mistake - QUOTED, 0)
        stop = box.mistake + 1 + QUOTED
        before = "…" * (start > 0) + box.value[start : box.mistake]
        marked = box.value[box.mistake : box.mistake + 1] or " "
        after = box.value[box.mistake + 1 : stop] + "…" * (stop < len(box.value))
        markup += tag("p", escape(before) + tag("mark", escape(marked)) + escape(after), class_="mistake")
        markup += tag("p", escape(box.reason), class_="note reason")
    rules = "".join(tag("p", escape(rule), class_="note") for rule in box.rules)
    return markup + tag("details", tag("summary", "How to write one") + rules, class_="fold", data_key="rules")


@lru_cache(1024)
def _slider(slider: controls.Slider) -> str:
    """Every frame has a dozen, with up to forty stops each, and all but one are as they were."""
    return _input(slider)


def _spelled(value: float | None) -> str:
    return "automatic" if value is None else spell_number(value)


def _range(slider: controls.Slider, common: dict[str, Any]) -> str:
    """A link or a click can set a value between two stops. The handle then rests on the nearer."""

    def distance(stop: float | None) -> float:
        if stop == slider.value:
            return -1
        return math.inf if stop is None or slider.value is None else abs(stop - slider.value)

    place = slider.stops.index(min(slider.stops, key=distance))
    stops = " ".join(map(to_text, slider.stops))
    spelled = _spelled(slider.value)
    return tag(
        "input",
        type="range",
        max=len(slider.stops) - 1,
        value=place,
        aria_valuetext=spelled,
        data_stops=stops,
        **common,
    )


def _choices(choices: controls.Choices) -> str:
    buttons = (
        button(
            escape(words),
            controls.setting_to(**{choices.setting: value}),
            aria_pressed=str(value == choices.value).lower(),
        )
        for value, words in choices.options
    )
    about = {"aria_label": choices.label, "title": choices.help or None}
    return tag("div", "".join(buttons), class_="choices", role="group", data_key=choices.setting, **about)


def _ticks(ticks: controls.Ticks) -> str:
    buttons = (
        button(
            escape(words),
            {"name": "tick", ticks.setting: value},
            role="checkbox",
            aria_checked=str(value in ticks.value).lower(),
            title=words,
        )
        for value, words in ticks.options
    )
    return tag("div", "".join(buttons), class_="checklist", role="group", aria_label=ticks.label)


def _player(player: controls.Player) -> str:
    off = player.end == 0
    buttons = [icon_button(name, label, data_move=name, disabled=off) for name, label in PLAYER_BUTTONS.items()]
    # The style sheet shows one of the two icons.
    buttons[2] = buttons[2].replace("</svg>", "</svg>" + icon("pause"))
    steps = player.steps or range(player.end + 1)
    place = bisect_left(steps, player.value)
    slider = tag("input", type="range", max=len(steps) - 1, value=place, aria_label=player.label, disabled=off)
    timing: dict[str, Any]
    timing = {"data_interval": player.interval, "data_stride": player.stride, "data_none_is_end": player.none_is_end}
    timing["data_steps"] = " ".join(map(str, player.steps)) or None
    inside = "".join(buttons) + slider
    return tag("div", inside, class_="player", data_key=player.setting, data_player=player.setting, **timing)
