"""The arguments that the library's drawing functions share, checked."""

from typing import Any

import numpy as np

from core.arrays import as_floats
from core.data import as_numbers
from explorer.stages.limits import Range


def as_shares(levels: Any) -> tuple[float, ...]:
    """The masses that contours hold, from the least up."""
    shares = np.unique(as_floats(levels, "levels"))
    if not ((shares > 0) & (shares < 1)).all():
        raise ValueError(f"levels are shares of the mass, between 0 and 1, such as (0.68, 0.95); got {levels!r}.")
    return tuple(shares.tolist())


def as_limits(limits: Any, d: int) -> list[Range]:
    """One (low, high) of numbers or None for each of d columns. With one column, the pair may stand alone."""
    if limits is None:
        return [(None, None)] * d
    try:
        is_bare_pair = d == 1 and len(limits) == 2
        pairs = [(None, None) if pair is None else pair for pair in ([limits] if is_bare_pair else limits)]
        ranges = [(_as_end(low), _as_end(high)) for low, high in pairs]
    except (TypeError, ValueError):
        ranges = []
    if len(ranges) != d:
        raise ValueError(
            f"limits must have one (low, high) of finite numbers, dates or None for each column, and this result has "
            f"{d}; got {limits!r}."
        )
    return ranges


def _as_end(end: Any) -> float | None:
    if end is None:
        return None
    value = as_numbers([np.datetime64(end) if isinstance(end, str) else end], "A limit").item()
    if not np.isfinite(value):
        raise ValueError(end)
    return value
