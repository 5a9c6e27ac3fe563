"""Is that bump real?"""

from collections.abc import Iterator

from core.modes import LEVEL
from explorer.description import text
from explorer.description.controls import Button, setting_to
from explorer.description.panels import Content
from explorer.pictures.peaks import peak_numbers, verdict_in_words
from explorer.stages.datasets import dataset_of
from explorer.stages.estimators import draws_in
from explorer.stages.origins import Origin
from explorer.stages.peaks import peaks_in


def peaks_content(origin: Origin) -> Iterator[Content]:
    heading = text.heading("Is that bump real?")
    dataset = dataset_of(origin)
    transforms = dataset.transforms
    yield Content(text=heading + text.progress_bar(0), progress=0)
    peaks = peaks_in(origin)
    method = f"These are the ensemble's peaks. Chance alone confirms a second in at most {LEVEL:.0%} of samples."
    if dataset.values is not None and draws_in(origin) < len(dataset.values) / 2:
        cause = "Uneven weights or repeats" if dataset.weights is not None else "Repeats"
        method += f" {cause} make the rows count as only {draws_in(origin):,.0f} draws."
    yield Content(
        text=heading + text.paragraph(verdict_in_words(peaks, transforms)) + text.note(method),
        controls=(Button("See the peaks", setting_to(view="overview", estimator="averaged", show="peaks")),),
        numbers=lambda: peak_numbers(peaks, transforms),
    )
