"""Six questions about an estimate, answered from the sample alone. With one column, the two on direction fall away.

`direction` asks whether one axis needs more detail, and where. `fit` asks how far the cuts and the estimate hold up,
and `peaks` which bumps are real.
"""

from functools import partial

from explorer.description.panels import Panel, View, across, down, recipe
from explorer.settings import Settings
from explorer.stages.fitting import Fit
from explorer.stages.window import window_of
from explorer.views.check.direction import direction_content, where_content
from explorer.views.check.fit import cuts_content, residuals_content, rivals_content
from explorer.views.check.peaks import peaks_content
from explorer.views.sample import sample_view


def check_view(s: Settings) -> View:
    fit = Fit.of(s)
    window = window_of(s.zoom)
    one_column = fit.origin.d == 1
    plot = (
        partial(Panel, shape="chart", reserve=(3, 3)) if one_column else partial(Panel, shape="square", reserve=(8, 8))
    )
    cuts = plot("cuts", recipe(cuts_content, fit, window), csv="The cuts")
    residuals = plot("residuals", recipe(residuals_content, fit, window), csv="The residuals")
    rivals = Panel("rivals", recipe(rivals_content, fit), grow=1.15, reserve=(11, 11), csv="The held-out scores")
    peaks = Panel("peaks", recipe(peaks_content, fit.origin), reserve=(11, 11), csv="The peaks", slow=True)
    if one_column:
        return sample_view(s, across(down(cuts, residuals, grow=2), down(rivals, peaks, grow=1.15)))
    direction = Panel("direction", recipe(direction_content, fit.origin), reserve=(11, 11))
    where = plot("where", recipe(where_content, fit.origin, window))
    return sample_view(s, down(across(direction, rivals, peaks), across(where, cuts, residuals), row_if_two=True))
