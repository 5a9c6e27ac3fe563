"""Reaching a state of the page with no browser."""

import html
import re

from core.data.tables import table_of
from explorer.caching import OwnFile
from explorer.description.controls import setting_to
from explorer.gestures import after
from explorer.render.frames import Frame, rendered
from explorer.screens import screen_of
from explorer.settings import SETTING, VIEWS, Settings, from_query

# The start of a link to each view, and to each question of the Selection view.
EVERY_VIEW = [
    *(f"view={view}" for view in VIEWS if view != "selection"),
    *(f"view=selection&mode={mode}" for mode in SETTING.mode.objects),
]


def settings_of(link, file=None):
    values, complaints = from_query(link)
    assert complaints == []
    return Settings(file=file, **values)


def file_of(data, name="mine.csv"):
    return OwnFile(table_of(data, name))


def choosing(s, **values):
    """As the user does, one control after another."""
    for name, value in values.items():
        s = after(s, setting_to(**{name: value}))
    return s


def content(state, panel):
    """A panel's final content, at a link or at some settings."""
    s = settings_of(state) if isinstance(state, str) else state
    return next(found for found in screen_of(s).panels if found.name == panel).recipe.result()


def markup(state):
    screen = screen_of(settings_of(state) if isinstance(state, str) else state)
    return Frame(screen, {recipe: rendered(recipe.result()) for recipe in screen.recipes}).fields["markup"]


def words(text):
    """What can be read in some markup."""
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", text)).split())


def messages(state):
    return [words(found) for found in re.findall('<p class="message"[^>]*>(.*?)</p>', markup(state))]
