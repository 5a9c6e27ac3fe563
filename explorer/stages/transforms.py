"""Plots are drawn on the unit square. An axis transform says what a side of it means in the data's units."""

import math
import re
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np

from core.arrays import Floats
from core.data import Axis
from explorer.stages.ticks import LETTER, multiples, room, round_dates, round_numbers, spell_date, spell_round

# A longer name is cut, so that it fits along an axis.
LONGEST_NAME = 40


def without_tex(text: str) -> str:
    """Bokeh would read a text between TeX's delimiters as a formula; a word joiner breaks them unseen."""
    return re.sub(r"([$\\])", "\\1\u2060", text)


@dataclass(frozen=True)
class AxisTransform:
    """The map between a *place* along a side of a picture, from 0 to 1, and a *value* in the data's units."""

    name: str
    axis: Axis | None = None  # None where the data already lie in [0, 1]
    date: bool = False
    window: tuple[float, float] = (0.0, 1.0)  # the part of the axis that fills the side
    tick_values: tuple[float, ...] | None = None  # a chart's own ticks; None leaves them to the part in sight

    @property
    def short_name(self) -> str:
        return self.name if len(self.name) <= LONGEST_NAME else self.name[: LONGEST_NAME - 1].rstrip() + "…"

    @property
    def label(self) -> str:
        return without_tex(self.short_name)

    @property
    def is_linear(self) -> bool:
        gaps = np.diff(self.value(np.linspace(0, 1, 65)))
        return bool(gaps.max() < 1.001 * gaps.min())

    def within(self, low: float, high: float) -> "AxisTransform":
        """With this part of the axis filling the side."""
        return replace(self, window=(low, high))

    def reaching(self, low: float | None, high: float | None) -> "AxisTransform":
        """The same on the side itself. Past its ends the scale goes on bending, as far as these values."""
        axis = self.axis
        if axis is None or axis.is_linear:
            return self
        ends = [end for end in (low, high) if end is not None and (axis.scale != "log" or end > axis.centre)]
        wider = replace(axis, low=min([axis.low, *ends]), high=max([axis.high, *ends]))
        start, stop = wider.to_unit(self.value([0, 1])).tolist()
        return replace(self, axis=wider, window=(start, stop))

    def value(self, place: Any) -> Floats:
        low, high = self.window
        unit = low + np.asarray(place) * (high - low)
        return unit if self.axis is None else self.axis.from_unit(unit)

    def place(self, value: Any) -> Floats:
        low, high = self.window
        return ((value if self.axis is None else self.axis.to_unit(value)) - low) / (high - low)

    def jacobian(self, place: Floats) -> Floats:
        """What turns a density on the unit square into one in the data's units."""
        low, high = self.window
        return (np.ones_like(place) if self.axis is None else self.axis.jacobian(self.value(place))) / (high - low)

    def spell(self, value: float) -> str:
        """A value as text, with enough digits to tell places on this axis apart."""
        if self.date:
            return spell_date(value)
        low, high = self.value([0.25, 0.75])
        # A large offset takes more digits.
        return f"{value:z.{4 + int(np.log10(max(1, min(abs(low), abs(high)) / (high - low))))}g}"

    def heading(self, letter: str) -> str:
        """For a CSV file. A spreadsheet may run a heading that starts with a user's "=", so our own letter leads."""
        return letter if self.axis is None else f"{letter}: {self.name}"

    def for_table(self, places: Floats) -> Floats | list[str]:
        """The values at these places, with dates spelled out."""
        values = self.value(places)
        return [spell_date(value) for value in values] if self.date else values

    def ticks(self, low: float = 0, high: float = 1) -> dict[float, str]:
        """The places of round values, with their labels, when this part of the side is in sight."""
        if self.tick_values is not None:
            places = self.place(np.array(self.tick_values)).tolist()
            labels = map(spell_round, self.tick_values)
            return {place: label for place, label in zip(places, labels, strict=True) if low <= place <= high}
        if self.axis is None and self.window == (0, 1) and high - low >= 0.5:
            # Dyadic ticks fall on the cuts, but finer ones than these have too many digits.
            step = 2.0 ** math.ceil(math.log2((high - low) / 5))
            return {place: spell_round(place) for place in multiples(step, low, high)}
        edges = self.value(np.linspace(low, high, 41))
        offers = round_dates(edges[0], edges[-1]) if self.date else round_numbers(edges)
        ticks: dict[float, str] = {}
        shares = (self.place(np.array(list(offers))) - low) / (high - low)
        for share, text in zip(shares.tolist(), offers.values(), strict=True):
            # A long label at the far end would be cut off.
            fits = 0 <= share <= min(1, 1 + LETTER * (3 - len(text)) / 2)
            if fits and all(abs(share - other) >= room(text, label) for other, label in ticks.items()):
                ticks[share] = text
        return {low + share * (high - low): text for share, text in sorted(ticks.items())}


Transforms = tuple[AxisTransform, ...]
UNIT_CUBE: Transforms = AxisTransform("x"), AxisTransform("y"), AxisTransform("z")
UNIT = UNIT_CUBE[:2]


def values_at(places: Floats, transforms: Transforms) -> Floats:
    """(n, d) places as points in the data's units."""
    return np.column_stack(list(map(AxisTransform.value, transforms, places.T)))


def places_of(values: Floats, transforms: Transforms) -> Floats:
    """The inverse of `values_at`."""
    return np.column_stack(list(map(AxisTransform.place, transforms, values.T)))


def jacobians(transforms: Transforms, *places: Floats) -> Floats:
    """The product of the axes' Jacobians, on the grid of these places."""
    factors = [transform.jacobian(along) for transform, along in zip(transforms, places, strict=True)]
    return reduce(np.multiply.outer, factors)
