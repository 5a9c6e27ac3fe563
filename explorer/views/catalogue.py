"""Which class draws which view."""

from collections.abc import Callable

from explorer.parts.controls import Controls
from explorer.views.approximation import Approximation
from explorer.views.comparison import Comparison
from explorer.views.contest import Contest
from explorer.views.overview import Overview
from explorer.views.penalty import PenaltyView
from explorer.views.risk import Risk
from explorer.views.selection import WhyThisCell
from explorer.views.view import View

_VIEWS = {"overview": Overview, "approximation": Approximation, "penalty": PenaltyView, "risk": Risk}
_MODES = {"why": WhyThisCell, "beat": Contest, "compare": Comparison}


def view_class(view: str, mode: str) -> Callable[[Controls], View]:
    return _MODES[mode] if view == "selection" else _VIEWS[view]
