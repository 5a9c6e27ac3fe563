"""Everything that a tab can be asked to show: the `declarations`, made of a few `kinds`, and the `link` to them."""

from explorer.settings.declarations import (
    AXES,
    DEFAULT_DEGREE,
    DEFAULTS,
    DEGREES,
    KAPPAS,
    LAST_VISIT,
    MAX_DEGREE,
    MAX_DEPTH,
    SETTING,
    VIEWS,
    Settings,
)
from explorer.settings.kinds import AUTOMATIC, Setting
from explorer.settings.link import from_query, from_texts, to_query, to_text

__all__ = [
    "AUTOMATIC",
    "AXES",
    "DEFAULTS",
    "DEFAULT_DEGREE",
    "DEGREES",
    "KAPPAS",
    "LAST_VISIT",
    "MAX_DEGREE",
    "MAX_DEPTH",
    "SETTING",
    "VIEWS",
    "Setting",
    "Settings",
    "from_query",
    "from_texts",
    "to_query",
    "to_text",
]
