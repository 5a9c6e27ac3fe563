"""Limits: the part of a picture that is in sight, in the data's units. Unlike bounds, they change no estimate."""

import math
from collections.abc import Sequence
from datetime import UTC, datetime

import numpy as np

from explorer.errors import UserError
from explorer.stages.transforms import Transforms
from explorer.stages.window import WHOLE_SQUARE, Window

# The lowest and the highest value of one column. None leaves that end as it is.
Range = tuple[float | None, float | None]
# The page's boxes for the limits, in the order of a window's four numbers. They are no settings, but edit the zoom.
LIMIT_BOXES = ("xfrom", "xto", "yfrom", "yto")

SECONDS_A_DAY = 86_400
# The decimals of a place in a window, which is as many as a link's zoom may have.
DIGITS = 12
# The page rounds the ends of a frame when it spells them, so a limit this little beyond an end is taken for that end.
SLACK = 1e-3


def typed_range(low: str, high: str, name: str, date: bool) -> Range:
    """Two numbers or ISO dates as the user typed them. An empty text is None."""
    start = _typed_value(low, date)
    stop = _typed_value(high, date)
    # A day with no time of day, as the highest value, includes all of that day.
    if date and stop is not None and len(high.strip()) <= len("2024-12-31"):
        stop += SECONDS_A_DAY - 1
    if start is not None and stop is not None and start >= stop:
        raise UserError(f"The lowest value of “{name}” must be below its highest. Correct one, or leave it empty.")
    return start, stop


def window_at(limits: Sequence[Range], transforms: Transforms, window: Window = WHOLE_SQUARE) -> Window:
    """The `window` with its ends moved to these limits, one pair for each column. It may pass the unit square."""
    spans = list(window)
    for axis, ((low, high), transform) in enumerate(zip(limits, transforms[:2], strict=False)):
        start, stop = window[axis]
        # Rounding outwards keeps a tick that lies on the limit.
        if low is not None:
            start = math.floor(transform.place(low) * 10**DIGITS - 0.5) / 10**DIGITS
        if high is not None:
            stop = math.ceil(transform.place(high) * 10**DIGITS + 0.5) / 10**DIGITS
        if stop - start < 10 ** (3 - DIGITS):
            ends = " to ".join(map(transform.spell, transform.value([start, stop])))
            raise UserError(f"The limits of “{transform.short_name}” must rise, and they would go from {ends}.")
        spans[axis] = start, stop
    return spans[0], spans[1]


def zoom_at(limits: Sequence[Range], transforms: Transforms, window: Window = WHOLE_SQUARE) -> str:
    """The result of `window_at` as a link's `zoom`. Limits beyond the frame are refused."""
    moved = window_at(limits, transforms, window)
    for (start, stop), transform in zip(moved, transforms, strict=False):
        if start < -SLACK or stop > 1 + SLACK or stop <= 0 or start >= 1:
            ends = " to ".join(map(transform.spell, transform.value([0, 1])))
            remedy = " Its bounds can widen that." if transform.axis else ""
            raise UserError(
                f"The page frames “{transform.short_name}” from {ends}, so give limits within that.{remedy}"
            )
    zoom = "_".join(np.format_float_positional(end, DIGITS, trim="-") for end in np.clip(moved, 0, 1).ravel())
    return "" if zoom == "0_1_0_1" else zoom


def with_typed_limit(window: Window, box: str, text: str, transforms: Transforms) -> str:
    """The zoom after `text` is typed in one of the LIMIT_BOXES. An empty text goes back to the frame's end."""
    axis, end = divmod(LIMIT_BOXES.index(box), 2)
    ends = np.array(window)
    ends[axis, end] = end
    limits: list[Range] = [(None, None)] * len(transforms)
    if axis < len(transforms):
        low, high = ("", text) if end else (text, "")
        limits[axis] = typed_range(low, high, transforms[axis].name, transforms[axis].date)
    return zoom_at(limits, transforms, (tuple(ends[0]), tuple(ends[1])))


def spelled_limits(window: Window, transforms: Transforms) -> dict[str, str]:
    """What the LIMIT_BOXES show. Those at the frame's ends are empty."""
    texts = [
        "" if place == end else transform.spell(float(transform.value(place)))
        for span, transform in zip(window, transforms, strict=False)
        for end, place in enumerate(span)
    ]
    return dict(zip(LIMIT_BOXES, texts, strict=False))


def limits_of(window: Window, transforms: Transforms) -> list[Range]:
    """The inverse of `window_at`, rounded to a millionth of each range."""
    limits: list[Range] = []
    for span, transform in zip(window, transforms, strict=False):
        low, high = transform.value(span).tolist()
        # On a bent axis, one end can need far more digits than the other.
        steps = np.abs(transform.value(np.add(span, 1e-6 * np.ptp(span))) - [low, high])
        decimals = np.ceil(-np.log10(steps.clip(1e-300))).astype(int).tolist()
        limits.append((round(low, decimals[0]), round(high, decimals[1])))
    return limits


def _typed_value(text: str, date: bool) -> float | None:
    if not text.strip():
        return None
    try:
        if not date:
            return float(text) if math.isfinite(float(text)) else None
        moment = datetime.fromisoformat(text.strip())
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    except ValueError:
        example = "a date like 2024-12-31" if date else "a number like -1.5"
        raise UserError(f"“{text}” is not {example}. Correct it, or leave it empty.") from None
