"""Settings as the text of a step, for a lecturer to paste into a lesson file."""

import json
from collections.abc import Iterable

from explorer.settings import DEFAULTS, Settings, to_query

# A step gets these from its place in the lessons, or from whoever is looking at it.
_NOT_IN_A_STEP = ("lesson", "page", "answer", "whole", "present", "theme")


def step_text(s: Settings, panels: Iterable[str], controls: Iterable[str]) -> str:
    """Links and names hold only plain letters, for which TOML and JSON agree."""
    link = to_query(s.changed(**{name: DEFAULTS[name] for name in _NOT_IN_A_STEP}))
    keys = {"link": link, "panels": list(panels), "controls": list(controls), "text": "Say here what to look at."}
    return "[[steps]]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items())
