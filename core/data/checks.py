"""Checking a caller's columns, weights, bounds and scales."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats
from core.data.coercion import as_numbers
from core.data.mapping import SCALES

MAX_COLUMNS = 4  # the number of dyadic rectangles grows exponentially with the number of columns
# Magnitudes stay where their ratios cannot overflow.
LARGEST = 1e100
SMALLEST_SPREAD = 1e-100


def as_rows(data: ArrayLike) -> Floats:
    """`data` as an (n, d) array without NaN; shape (n,) means one column."""
    array = as_numbers(data, "The data")
    if array.ndim == 1:
        array = array[:, None]
    if array.ndim != 2 or array.shape[1] == 0:
        raise ValueError(f"The data must have shape (n, d), one row a point; got shape {array.shape}.")
    if array.size and np.isnan(array.min()):
        rows = np.flatnonzero(np.isnan(array).any(axis=1))
        raise ValueError(
            f"The data hold NaN in {len(rows)} of {len(array)} rows, first in row {rows[0]}. "
            "Leave out the rows with missing values."
        )
    return array


def check_shape(rows: Floats) -> None:
    """Refuse too many columns, or too few rows, for a density."""
    n, d = rows.shape
    if d > max(n, 2) and 0 < n <= MAX_COLUMNS:
        raise ValueError(f"The data have {n} rows and {d} columns, and look transposed. Pass X.T: one row a point.")
    if d > MAX_COLUMNS:
        raise ValueError(f"The data have {d} columns, too many for a density. Choose at most {MAX_COLUMNS} columns.")
    if n < 2:
        raise ValueError(f"A density needs at least 2 rows; got {n}. Pass an (n, d) array, one row a point.")


def as_weights(sample_weight: ArrayLike, n: int) -> Floats:
    """One finite, non-negative weight for each of n rows, from that many or from one number."""
    weights = as_numbers(sample_weight, "The weights")
    if weights.shape not in ((), (n,)):
        raise ValueError(f"The weights must be one number for each of the {n} rows; got shape {weights.shape}.")
    weights = np.broadcast_to(weights, n)
    for fault, faulty in ("NaN", np.isnan(weights)), ("infinite", np.isinf(weights)), ("negative", weights < 0):
        if faulty.any():
            raise ValueError(
                f"The weights are {fault} in {faulty.sum()} of {n} rows, first in row {faulty.argmax()}. "
                "A weight must be a finite number, 0 or more."
            )
    return weights


def check_weighted_rows(weights: Floats) -> None:
    """Refuse weights that leave too few rows for a density."""
    if np.count_nonzero(weights) < 2:
        but = " but one" if weights.any() else ""
        raise ValueError(f"The weights are all zero{but}. A density needs at least 2 rows with a weight above zero.")


def check_column(ordered: Floats, name: str, bounds: tuple[float, float], scale: str | None) -> None:
    """Refuse a sorted column that has no density, or that contradicts the user's bounds or scale."""
    least = float(ordered[0])
    greatest = float(ordered[-1])
    if math.isinf(least) or math.isinf(greatest):
        raise ValueError(f"{name} holds infinity. Leave out those rows.")
    if least == greatest:
        raise ValueError(f"{name} is constant (always {least:g}), so it has no density. Leave it out.")
    if max(-least, greatest) > LARGEST or greatest - least < SMALLEST_SPREAD:
        raise ValueError(f"{name} runs from {least:g} to {greatest:g}, too extreme to compute with. Change its units.")
    outside = len(ordered) - ordered.searchsorted(bounds[1], "right") + ordered.searchsorted(bounds[0])
    if outside:
        least_text, greatest_text, low, high = _told_apart(least, greatest, *bounds)
        raise ValueError(
            f"{name} runs from {least_text} to {greatest_text}, with {outside} of {len(ordered)} values outside its "
            f"bounds ({low}, {high}). Widen the bounds, or leave out those rows."
        )
    if scale == "log" and (least <= 0 or -math.inf < bounds[0] <= 0):
        raise ValueError(f"{name} needs values and bounds above 0 for a log scale. Use the scale 'asinh' instead.")


def _told_apart(*numbers: float) -> list[str]:
    """The numbers as text: briefly, unless different ones would then look the same."""
    brief = [f"{number:g}" for number in numbers]
    return brief if len(set(brief)) >= len(set(numbers)) else [repr(number) for number in numbers]


def as_bounds(bounds: Any, d: int) -> list[tuple[float, float]]:
    """One (low, high) an axis, infinite where the choice is left open."""
    try:
        pairs = [None] * d if bounds is None else list(bounds)
        if d == 1 and len(pairs) == 2:  # a lone pair needs no list around it
            pairs = [pairs]
        ends = [(None, None) if pair is None else pair for pair in pairs]
        result = [(_end(low, -math.inf), _end(high, math.inf)) for low, high in ends]
    except (TypeError, ValueError):
        result = []
    are_in_order = all(low < high for low, high in result)
    are_too_large = any(LARGEST < abs(end) < math.inf for pair in result for end in pair)
    if len(result) != d or not are_in_order or are_too_large:
        raise ValueError(
            f"bounds must be one (low, high) with low < high for each of the {d} columns, with None for a pair or an "
            f"end that should be chosen from the data; got {bounds!r}."
        )
    return result


def _end(given: Any, otherwise: float) -> float:
    return otherwise if given is None else float(as_numbers(given, "A bound"))


def as_scales(scale: Any, d: int) -> list[str | None]:
    """One name an axis, None where the choice is left open."""
    scales = list(scale) if np.iterable(scale) and not isinstance(scale, str) else [scale] * d
    if len(scales) != d or not all(s is None or (isinstance(s, str) and s in SCALES) for s in scales):
        raise ValueError(
            f"scale must be None or in {list(SCALES)}, once or for each of the {d} columns; got {scale!r}."
        )
    return scales
