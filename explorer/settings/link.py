"""Settings as the query of a link, and back."""

import math
from collections.abc import Iterable
from typing import Any
from urllib.parse import parse_qsl, urlencode

import param

from explorer.settings.declarations import DEFAULTS, Settings

_BOOLEANS = {"1": True, "true": True, "0": False, "false": False}


def to_query(settings: Settings) -> str:
    """The view, and the settings that differ from their defaults."""
    changed = {name: to_text(value) for name, value in settings.as_dict().items() if value != DEFAULTS[name]}
    return urlencode({"view": settings.view} | changed)


def from_query(query: str) -> tuple[dict[str, Any], list[str]]:
    """All the settings, and a complaint for each value that was not taken. One bad value spoils no other."""
    values, complaints = from_texts(parse_qsl(query))
    return DEFAULTS | values, complaints


def to_text(value: Any) -> str:
    """A value as a link spells it."""
    if value is None:
        return "auto"
    return str(int(value) if isinstance(value, bool) else value)


def from_texts(texts: Iterable[tuple[str, str]]) -> tuple[dict[str, Any], list[str]]:
    """The values of the named settings, and a complaint for each that was not taken."""
    values: dict[str, Any] = {}
    complaints = []
    for name, text in texts:
        if name not in DEFAULTS:
            # Bokeh's own arguments start like this.
            if not name.startswith("bokeh-"):
                complaints.append(f"The link's “{name[:40]}” is not a setting, and was ignored.")
            continue
        try:
            value = _parse(Settings.param[name], text)
            Settings(**{name: value})  # raises unless the value is allowed
            values[name] = value
        except (ValueError, KeyError, OverflowError):
            expected = _expected(Settings.param[name])
            complaints.append(f"The link's {name} = “{text[:40]}” was ignored: it must be {expected}.")
    return values, complaints


def _parse(parameter: param.Parameter, text: str) -> Any:
    if isinstance(parameter, param.Boolean):
        return _BOOLEANS[text.lower()]
    if not isinstance(parameter, param.Number):
        return text
    if text.lower() in ("auto", "none") and parameter.default is None:
        return None
    number = float(text)
    if math.isnan(number):
        raise ValueError(text)
    return int(number) if isinstance(parameter, param.Integer) and number.is_integer() else number


def _expected(parameter: Any) -> str:
    if isinstance(parameter, param.Boolean):
        return "1 or 0"
    if isinstance(parameter, param.Selector):
        return "one of " + ", ".join(parameter.objects)
    if isinstance(parameter, param.Number) and parameter.bounds:
        low, high = parameter.bounds
        return f"a {'whole ' if isinstance(parameter, param.Integer) else ''}number from {low:,} to {high:,}"
    return (parameter.metadata or {}).get("expected") or "as the page wrote it; copy the link again"
