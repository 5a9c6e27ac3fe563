"""Peaks as marks, as a sentence, and as a table of numbers."""

from collections.abc import Sequence

import numpy as np

from core.arrays import Floats
from core.modes import Peak
from explorer.description import colours
from explorer.description.marks import Markers
from explorer.description.panels import Numbers
from explorer.description.text import counted
from explorer.stages.transforms import Transforms, places_of

MOST_NAMED = 3  # the places of more peaks than this would not make a sentence


def places_of_peaks(peaks: Sequence[Peak], transforms: Transforms) -> Floats:
    return places_of(np.array([peak.location for peak in peaks]), transforms)


def peak_marks(peaks: Sequence[Peak], places: Floats) -> tuple[Markers, ...]:
    """A large red dot for each confirmed peak, and a small white one for each of the others."""
    is_confirmed = np.array([peak.confirmed for peak in peaks])
    confirmed = places[is_confirmed]
    others = places[~is_confirmed]
    marks = (
        Markers(others, [colours.WHITE] * len(others), 8, outline=colours.BLACK, label="Peak: cannot tell"),
        Markers(confirmed, [colours.MARK] * len(confirmed), 12, outline=colours.WHITE, label="Confirmed peak"),
    )
    return tuple(mark for mark in marks if len(mark.points))


def key_in_words(peaks: Sequence[Peak]) -> str:
    confirmed = sum(peak.confirmed for peak in peaks)
    words = "Red: the highest peak." if confirmed == 1 else f"Red: {confirmed:,} confirmed peaks."
    if others := len(peaks) - confirmed:
        words += f" White: {others:,} unconfirmed, which means that this sample cannot tell."
    return words


def verdict_in_words(peaks: Sequence[Peak], transforms: Transforms) -> str:
    confirmed = [peak for peak in peaks if peak.confirmed]
    places = _places_in_words(confirmed[:MOST_NAMED], transforms)
    if len(peaks) == 1:
        return f"The estimate has one peak, at {places}. A second may be too faint for this sample to show."
    if len(confirmed) == 1:
        words = f"The sample confirms no peak beside the highest, at {places}."
    elif len(confirmed) <= MOST_NAMED:
        words = f"The sample confirms {len(confirmed)} peaks, at {places}."
    else:
        words = f"The sample confirms {len(confirmed):,} peaks, the highest at {places}."
    if others := len(peaks) - len(confirmed):
        verb = "is" if others == 1 else "are"
        words += f" {counted(others, 'other bump')} {verb} unconfirmed, which means that this sample cannot tell."
    return words


def peak_numbers(peaks: Sequence[Peak], transforms: Transforms) -> Numbers:
    places = places_of_peaks(peaks, transforms)
    return {
        **{side.heading("xy"[axis]): side.for_table(places[:, axis]) for axis, side in enumerate(transforms)},
        "density": [peak.height for peak in peaks],
        "confirmed": [peak.confirmed for peak in peaks],
    }


def _places_in_words(peaks: Sequence[Peak], transforms: Transforms) -> str:
    """Such as "x = 1 and 2", or "(x, y) = (1, 3) and (2, 4)"."""

    def together(parts: list[str]) -> str:
        return parts[0] if len(parts) == 1 else f"({', '.join(parts)})"

    *others, last = (
        together([side.spell(value) for side, value in zip(transforms, peak.location, strict=True)]) for peak in peaks
    )
    return f"{together([side.short_name for side in transforms])} = {', '.join(others)}{' and ' * bool(others)}{last}"
