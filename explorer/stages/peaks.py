"""The peaks of the ensemble estimate, and which of them the sample confirms."""

from core.modes import Peak, peaks_of
from explorer.caching import Stage
from explorer.errors import judging_input
from explorer.stages.datasets import dataset_of
from explorer.stages.estimators import fitted_model
from explorer.stages.origins import Origin


@Stage
@judging_input()
def peaks_in(origin: Origin) -> list[Peak]:
    """Just what `core.peaks` gives for these rows, within the user's bounds."""
    dataset = dataset_of(origin)
    rows = dataset.points if dataset.values is None else dataset.values
    return peaks_of(fitted_model(origin), rows, sample_weight=dataset.weights)
