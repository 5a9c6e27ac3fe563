"""The views. Each is a pure function from the settings to a `View`, and knows no other.

`sample` and `cells` hold what the views of a sample share. `selection/equal.py` is a short one to read first.
"""

from collections.abc import Callable

from explorer.description.panels import View
from explorer.settings import Settings
from explorer.views.approximation import approximation_view
from explorer.views.check import check_view
from explorer.views.overview import overview
from explorer.views.pairs import pairs_view
from explorer.views.penalty import penalty_view
from explorer.views.risk import risk_view
from explorer.views.sample import up_to_two_columns
from explorer.views.selection import selection_view

_VIEWS: dict[str, Callable[[Settings], View]] = {
    "overview": overview,
    "pairs": pairs_view,
    "selection": selection_view,
    "check": up_to_two_columns(check_view),
    "approximation": approximation_view,
    "penalty": penalty_view,
    "risk": risk_view,
}


def view_of(s: Settings) -> View:
    return _VIEWS[s.view](s)
