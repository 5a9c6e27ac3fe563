"""The checks of a sample. They take long, so they run in short spells, and any tab can resume one."""

import threading
import time
from collections.abc import Iterator
from typing import Generic, TypeVar

import numpy as np

from core.cancelling import checkpoint
from core.checking import Anisotropy, Direction, Sample, Stepwise, check_direction, independent_sample
from core.compiled import on_one_core
from explorer.caching import Stage
from explorer.errors import judging_input
from explorer.stages.datasets import dataset_of
from explorer.stages.origins import Origin
from explorer.stages.ticks import spell_roughly

Result = TypeVar("Result")

# In seconds. Between two spells, the page shows its progress and other work gets a turn.
SPELL = 0.15
# Below this, fine stripes can go unseen, and the other axis be named for a slope.
FEW_POINTS = 3000


class Job(Generic[Result]):
    """A check under way. It stays in the cache, so tabs with the same sample share what has been done."""

    def __init__(self, work: Stepwise[Result], sample: Sample) -> None:
        self._work = work
        self._lock = threading.Lock()
        # The sample, a part of it under study, and what the steps have left.
        self.nbytes = 2 * sample.nbytes + 2**21

    def progress(self) -> Iterator[float]:
        """Work until it is done, giving the share done before each spell."""
        while not self._work.finished:
            yield self._work.done / self._work.total
            with self._lock, on_one_core():
                start = time.monotonic()
                while not self._work.finished and time.monotonic() < start + SPELL:
                    checkpoint()
                    self._work.advance()

    def result(self) -> Result:
        with self._lock:
            return self._work.result()


@Stage
@judging_input()
def sample_of(origin: Origin) -> Sample:
    """The points that the checks may take for independent. A row that is repeated counts once."""
    dataset = dataset_of(origin)
    if dataset.values is None or not dataset.has_copies:
        return independent_sample(dataset.points)
    # The points have their ties spread out, so copies can be told only from the values.
    _, firsts = np.unique(dataset.values[dataset.rows], axis=0, return_index=True)
    return independent_sample(dataset.points[firsts])


@Stage
def direction_of(origin: Origin) -> Job[Direction]:
    """This check uses the default settings whatever the sliders say, as its rate of false alarms is known for those."""
    sample = sample_of(origin)
    return Job(check_direction(sample), sample)


def in_words(verdict: Anisotropy, origin: Origin) -> str:
    """The verdict on the direction, with the columns' names and how sure it is."""
    if verdict.axis is None:
        return "This sample cannot tell that either axis needs the finer resolution overall."
    transforms = dataset_of(origin).transforms
    finer = transforms[verdict.axis]
    coarser = transforms[1 - verdict.axis]
    power = 1 if verdict.axis == 0 else -1
    low, ratio, high = sorted(value**power for value in (verdict.ratio, *verdict.interval))
    words = (
        f"{finer.short_name} needs {ratio:,.1f} times the resolution of {coarser.short_name} "
        f"(between {low:,.1f} and {high:,.1f})"
    )
    if finer.axis is None:
        words += "."
    elif finer.is_linear and coarser.is_linear and not (finer.date or coarser.date):
        # A round cloud in an oblong frame looks oblong, so the frames' own ratio is taken out again.
        spans = float(np.ptp(coarser.value([0, 1])) / np.ptp(finer.value([0, 1])))
        words += (
            f", within these frames. Per unit of each column, the ratio is {spell_roughly(ratio * spans)} "
            f"({spell_roughly(low * spans)} to {spell_roughly(high * spans)})."
        )
    else:
        words += ", within these frames and scales."
    if len(sample_of(origin).points) < FEW_POINTS:
        words += " So few points show only coarse detail, and finer detail may lean the other way."
    return words
