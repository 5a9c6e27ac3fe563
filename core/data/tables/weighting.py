"""From a column of counts, importance weights or log-weights to the `sample_weight` of a fit."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Mask
from core.data.draws import are_counts
from core.data.tables.columns import NumberColumn
from core.data.tables.messages import quoted
from core.data.tables.roles import names_log_weights

WEIGHT_KINDS = ("counts", "importance", "log")


@dataclass(frozen=True, eq=False)
class Weights:
    """The weight of each picked row."""

    name: str  # of the column
    kind: str  # what the column was taken to hold: one of WEIGHT_KINDS
    values: Floats  # finite, and 0 or more; whole numbers mean counts, as they do to DyadicDensity
    note: str  # tells the user how the column was read


def weights_from(column: NumberColumn, rows: Mask, kind: str | None) -> Weights:
    """The weights of the rows in this mask. If no kind is given, the column's name and values decide it."""
    name = quoted(column.name)
    if kind not in (None, *WEIGHT_KINDS):
        raise ValueError(f"The kind of the weights must be one of {list(WEIGHT_KINDS)}; got {kind!r}.")
    if column.is_date:
        raise ValueError(f"{name} holds dates. Choose a column of numbers as the weights.")
    if kind == "log" or (kind is None and names_log_weights(column.name)):
        return _from_logarithms(column, rows)

    values = column.values[rows]
    _check_complete(name, values, "0")
    if negative := int((values < 0).sum()):
        raise ValueError(
            f"{name} is negative in {negative:,} of the rows, and a weight must be 0 or more. "
            "If it holds their logarithms, take it as log-weights on the page, or name it log_weight."
        )
    _check_some_weight(name, values > 0)
    if kind == "counts" and not are_counts(values):
        raise ValueError(f"{name} cannot hold counts, as not all are whole numbers. Take it as importance weights.")
    if not are_counts(values):
        return Weights(column.name, "importance", values, f"Took the weights in {name} as importance weights.")
    if kind == "importance":
        shares = values / values.sum()  # no longer whole, so that they are not taken for counts
        return Weights(column.name, kind, shares, f"Took the weights in {name} as importance weights.")
    return Weights(column.name, "counts", values, f"Took the weights in {name} as counts, as they are whole numbers.")


def _from_logarithms(column: NumberColumn, rows: Mask) -> Weights:
    name = quoted(column.name)
    logarithms = column.values.copy()
    logarithms[column.minus_infinite] = -np.inf
    logarithms = logarithms[rows]
    _check_complete(name, logarithms, "-inf")
    _check_some_weight(name, logarithms > -np.inf)
    with np.errstate(over="ignore"):
        values = np.exp(logarithms - logarithms.max())  # only the ratios matter, and these cannot overflow
    return Weights(column.name, "log", values, f"Took {name} as the natural logarithms of importance weights.")


def _check_complete(name: str, values: Floats, zero: str) -> None:
    """Leaving out rows for want of a weight would bias the fit, so that is left to the user."""
    if lacking := int(np.isnan(values).sum()):
        raise ValueError(
            f"{name} has no number in {lacking:,} of the rows. Give each a weight, or {zero} to ignore it."
        )


def _check_some_weight(name: str, is_positive: Mask) -> None:
    if not is_positive.any():
        raise ValueError(f"{name} gives every row a weight of zero. Choose another column as the weights.")
