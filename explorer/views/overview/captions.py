"""The two lines under the Overview's pictures: how large the error is, and whether one axis needs more detail."""

from collections.abc import Iterator

from explorer.description import colours, text
from explorer.description.panels import Content, Panel, recipe
from explorer.errors import UserError
from explorer.settings import Settings
from explorer.stages.checks import direction_of, in_words, sample_of
from explorer.stages.datasets import dataset_of, truth_of
from explorer.stages.estimators import Estimator, bias_share_of, error_of, estimator_of
from explorer.stages.fitting import Fit
from explorer.stages.origins import Origin
from explorer.stages.stopping import ROUNDING


def error_panel(s: Settings) -> Panel:
    estimator = estimator_of(s)
    return Panel("error", recipe(_error, estimator), reserve=(2, 2), slow=not isinstance(estimator, Fit))


def verdict_panel(origin: Origin) -> Panel:
    return Panel("verdict", recipe(_verdict, origin), reserve=(1.5, 1.5), slow=True)


def _error(estimator: Estimator) -> Iterator[Content]:
    """The error of the estimator on screen, split into bias and variance."""
    label = f"{estimator.title}: true error"
    if _is_rounding(estimator):
        yield Content(text=text.split_total(label, "0"))
        return
    error = f"{error_of(estimator):.3g}"
    is_exact = isinstance(estimator, Fit)
    if not is_exact:
        yield Content(text=text.split_total(label, error), progress=0)
    bias = round(bias_share_of(estimator), 2)
    parts = [("bias", bias, colours.GREEN), ("variance", 1 - bias, colours.PINK)]
    yield Content(text=text.split_total(label, error, parts, "" if is_exact else "(roughly)"))


def _is_rounding(estimator: Estimator) -> bool:
    """Whether the estimate is the truth, as it can be for a density that is constant on a dyadic cell."""
    truth = truth_of(estimator.origin)
    assert truth
    return (error_of(estimator) or 0) <= ROUNDING * truth.squared_norm


def _verdict(origin: Origin) -> Iterator[Content]:
    def saying(words: str, progress: float | None = None) -> Content:
        return Content(text=text.paragraph(f"Direction: {words}", "verdict"), progress=progress)

    dataset_of(origin)  # if there are no data, this fails as the other panels do
    try:
        sample_of(origin)
    except UserError as error:  # too few points, which spoils no picture
        yield saying(str(error))
        return
    job = direction_of(origin)
    for _ in job.progress():
        yield saying("Checking…", progress=0)
    yield saying(in_words(job.result().verdict, origin))
