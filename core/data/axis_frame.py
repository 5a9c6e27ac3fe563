"""The frame of a column: the interval that is mapped to [0, 1], on a given scale.

The frame leaves a margin past each extreme value. Outliers that would cramp the other values are compressed into a
strip at its end, by a `Squeeze`. Every rule looks only at differences between values, so it ignores units and offsets.
That is why a margin may reach past a natural edge at zero, to be trimmed later.

Arrays of two numbers hold the lower end's value and then the upper end's.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from core.arrays import Floats
from core.data.edges import Bounds
from core.data.frame_rules import FrameRules
from core.data.mapping import Axis, Squeeze

OUTWARD = np.array([-1, 1])
# A value is an outlier if it lies this many widths of the bulk beyond the bulk.
OUTLYING = 2.0
# The gap between the extreme value and the one this many places in shows how thin a tail is.
TAIL_POINTS = 7
# The limit on a margin shrinks as the sample grows, but stays between these two shares of the span.
WIDEST_MARGINS = 0.06, 0.5


class OrderStatistics(NamedTuple):
    """The values of a column that decide its frame."""

    extreme: Floats
    bulk: Floats  # the ends of what is left without the outer 2%, or without up to three values of a small sample
    inner: Floats  # TAIL_POINTS places in from the extreme
    quartiles: Floats

    @classmethod
    def of(cls, ordered: Floats, extremes: Bounds) -> "OrderStatistics":
        n = len(ordered)
        trimmed = max(n // 50, min(3, (n + 4) // 10))

        def from_both_ends(place: int) -> Floats:
            return ordered[[place, n - 1 - place]]

        return cls(
            extreme=np.array(extremes),
            bulk=from_both_ends(trimmed),
            inner=from_both_ends(min(TAIL_POINTS, n - 1)),
            quartiles=from_both_ends(n // 4),
        )

    @property
    def width(self) -> float:
        """The width of the bulk, or the whole range if the bulk is a single value."""
        return float(np.ptp(self.bulk) or np.ptp(self.extreme))


def framed(raw: Axis, ordered: Floats, bounds: Bounds, rules: FrameRules, may_squeeze: bool) -> Axis:
    """The axis `raw`, which runs from one extreme to the other, with its frame.

    Each end gets the user's bound, or else a margin and perhaps a squeeze. `ordered` is the sorted column.
    """
    summary = OrderStatistics(*map(raw.on_scale, OrderStatistics.of(ordered, (raw.low, raw.high))))
    is_open = np.isinf(bounds)
    has_outliers = may_squeeze & is_open & (OUTWARD * (summary.extreme - summary.bulk) > OUTLYING * summary.width)
    last = np.where(has_outliers, _last_ordinary_values(raw, ordered, summary), summary.extreme)
    span = last[1] - last[0]

    starts = last + OUTWARD * rules.before_outliers * span
    room = rules.for_outliers * span
    # A squeeze must save room. It may not, if a bound at the other end has made the span wide.
    has_outliers &= OUTWARD * (summary.extreme - starts) > 2 * room

    low, high = np.where(is_open, _ends_with_margins(raw, summary, span, len(ordered), rules), bounds).tolist()
    ends = raw.on_scale([low, high])
    below, above = (_squeeze(raw, starts[side], ends[side], room) if has_outliers[side] else None for side in (0, 1))
    return replace(raw, low=low, high=high, below=below, above=above)


def _last_ordinary_values(raw: Axis, ordered: Floats, summary: OrderStatistics) -> Floats:
    """On the scale, the outermost values within half the bulk's width of the bulk."""
    lower, upper = raw.off_scale(summary.bulk + OUTWARD * summary.width / 2)
    first = ordered.searchsorted(lower)
    last = ordered.searchsorted(upper, "right") - 1
    return raw.on_scale(ordered[[first, last]])


def _ends_with_margins(raw: Axis, summary: OrderStatistics, span: float, n: int, rules: FrameRules) -> Floats:
    """In the data's units. A margin is wide where the tail is thin, and there is none where the data touch an edge."""
    gaps = np.abs(summary.extreme - summary.inner)
    widest = span * np.clip(rules.widest / math.sqrt(n), *WIDEST_MARGINS)
    # For a flat law, this is the gap as a share of the whole range. It is larger if the tail is thinner than the
    # middle.
    thinness = gaps / (2 * np.ptp(summary.quartiles) or span)
    margins = np.minimum(gaps * (rules.at_an_edge + rules.fade * thinness.clip(max=1) ** 2), widest)
    low, high = raw.off_scale(summary.extreme + OUTWARD * margins)
    # The way to the scale and back may round inwards.
    low = raw.floor if raw.low <= raw.floor else min(low, raw.low)
    high = raw.ceiling if raw.high >= raw.ceiling else max(high, raw.high)
    return np.array([low, high])


def _squeeze(raw: Axis, start: float, end: float, room: float) -> Squeeze:
    """The squeeze that fits the stretch from start to end, on the scale, into the room.

    Its softness solves softness * log(1 + distance / softness) = room, and is sought as a multiple s of the room.
    """
    distance = abs(end - start)
    softness = room * brentq(lambda s: s * math.log1p(distance / (room * s)) - 1, 1e-4, 10)
    return Squeeze(float(raw.off_scale(start)), float(softness))
