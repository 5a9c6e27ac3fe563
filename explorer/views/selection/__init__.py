"""How the partition is chosen. Each `mode` is a view of its own, under the buttons that switch between them."""

from collections.abc import Callable
from dataclasses import replace

from explorer.description.controls import choices_for
from explorer.description.panels import Content, Panel, View, down, recipe
from explorer.settings import SETTING, Settings
from explorer.views.sample import up_to_two_columns
from explorer.views.selection.comparison import comparison
from explorer.views.selection.contest import contest
from explorer.views.selection.equal import equal_view
from explorer.views.selection.search import search_view
from explorer.views.selection.why import why_this_cell

_MODES: dict[str, Callable[[Settings], View]] = {
    "why": up_to_two_columns(why_this_cell),
    "equal": up_to_two_columns(equal_view),
    "beat": up_to_two_columns(contest),
    "search": up_to_two_columns(search_view),
    "compare": comparison,
}


def selection_view(s: Settings) -> View:
    view = _MODES[s.mode](s)
    modes = Panel("modes", recipe(_nothing), controls=(choices_for(SETTING.mode, s),))
    return replace(view, layout=down(modes, view.layout))


def _nothing() -> Content:
    return Content()
