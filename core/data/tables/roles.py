"""What each column is for: a measurement, a key, the rows' weights, a sampler's bookkeeping, or groups.

The names decide where they are unmistakable. A name with an everyday meaning, such as "weight" or "step", needs the
support of its values or of the other columns. The patterns are matched against whole names in lower case.
"""

import re
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.data.tables.columns import LabelColumn, NumberColumn

_KEY = re.compile(r"unnamed: \d+|__index_level_\d+__|#|(row[ _.]?)?(names?|id|index|n[or]\.?|number)|row|obs|.*[ _.]id")

_OF_ROWS = r"(sampl(e|ing)|importance|survey|posterior|freq(uency)?|[pf])[ _.]?"
_WEIGHTS = re.compile(rf"{_OF_ROWS}(weights?|wg?t)|multiplicity")
_PERHAPS_WEIGHTS = re.compile(r"weights?|wg?ts?|w|counts?|freq(uency)?")
_LOG_WEIGHTS = re.compile(rf"\.?(log|ln)[ _.(-]?(?P<of_rows>{_OF_ROWS})?(weights?|wg?ts?|w)(\)|__)?|lw")

# Stan ends its own columns with two underscores, and R's posterior package starts its own with a dot.
_LOG_DENSITY = r"(minus|neg|-)?[ _]?(log|ln)[ _.]?(post(erior)?|lik(e|elihood)?|prob(ability)?|prior)([ _.\[].*)?"
_BOOKKEEPING = re.compile(rf"[^_].*__|\.(chain|iteration|draw)|{_LOG_DENSITY}")
_PERHAPS_LOG_DENSITY = re.compile(r"(minus|-)?(log|ln)[ _]?([lp]|density)|chi2")  # these are also measured
_PERHAPS_BOOKKEEPING = re.compile(
    r"chain|draw|iter(ation)?|step|sample|walker|lp|lprior|post(erior)?|prior|like(lihood)?|deviance|chi2__.*"
    r"|log_?(z|zerr|vol|l_birth)|n_?live|n_steps|step_?size|tree_?depth|diverg(ing|ent)|accept(ance)?(_rate)?"
)

# Numbers with more different values than this, such as ages, are a measurement rather than groups. Months just fit.
FEW_VALUES = 12
# Normalised weights that were rounded for the file still have a sum, or a mean, this near to 1.
_ROUNDING = 0.01


class Roles(NamedTuple):
    """The names of the columns of numbers or dates that have each role, in the table's order."""

    weights: tuple[str, ...]
    measurements: tuple[str, ...]
    # The axes for want of measurements: ambiguous columns, whose error says what to do, and then row counts.
    stand_ins: tuple[str, ...]


def find_roles(columns: list[NumberColumn], row_names: str | None) -> Roles:
    """`row_names` is the column, if any, that the file's layout marks as the names of the rows."""
    readable = [column for column in columns if not column.problem]
    names = [column.name.lower() for column in columns]
    has_log_density = any(_BOOKKEEPING.fullmatch(name) or _PERHAPS_LOG_DENSITY.fullmatch(name) for name in names)
    weights = [column.name for column in readable if _weighs(column, has_log_density)]

    # One doubtful name proves nothing, but a sampler writes several, or one beside its weights.
    doubtful = [name for name in names if _PERHAPS_BOOKKEEPING.fullmatch(name) or _PERHAPS_LOG_DENSITY.fullmatch(name)]
    is_chain = (
        any(map(_BOOKKEEPING.fullmatch, names))
        or any(map(names_log_weights, weights))
        or {"chain", "draw"} <= set(names)
        or bool(weights and has_log_density)
    )
    bookkeeping = [name for name in names if _BOOKKEEPING.fullmatch(name) or (is_chain and name in doubtful)]

    axes = [
        column
        for column in readable
        if column.name not in (*weights, row_names)
        and column.name.lower() not in bookkeeping
        and not _is_constant(column)
        and not _is_key(column)
    ]
    row_counts = [column.name for column in axes if _counts_rows(column)]
    measurements = [column.name for column in axes if column.name not in row_counts]
    ambiguous = [column.name for column in columns if column.problem]
    return Roles(tuple(weights), tuple(measurements), (*ambiguous, *row_counts))


def names_log_weights(name: str) -> bool:
    """Whether a column of this name, if it weighs the rows, holds the logarithms of the weights."""
    return bool(_LOG_WEIGHTS.fullmatch(name.lower()))


def can_group(column: NumberColumn | LabelColumn) -> bool:
    """Whether the column parts the rows into two or more groups, with at least two rows a group on average."""
    levels = column.labels if isinstance(column, LabelColumn) else column.levels(FEW_VALUES)
    return levels is not None and 2 <= len(levels) <= int(column.present().sum()) / 2


def _weighs(column: NumberColumn, has_log_density: bool) -> bool:
    """A plain "weight" or "log_weight" is as often a body's, so then the values or the other columns decide."""
    name = column.name.lower()
    if column.is_date:
        return False
    if logarithms := _LOG_WEIGHTS.fullmatch(name):
        # The logarithms of normalised weights, and nearly always those of likelihoods, are never positive.
        return bool(logarithms["of_rows"] or has_log_density or np.nanmax(column.values) <= 0)
    if not (_WEIGHTS.fullmatch(name) or _PERHAPS_WEIGHTS.fullmatch(name)):
        return False
    values = column.values[column.present()]
    if values.min() < 0:
        return False
    return bool(_WEIGHTS.fullmatch(name)) or has_log_density or _are_multiplicities(values) or _are_normalised(values)


def _are_multiplicities(values: Floats) -> bool:
    """Whether they are counts from 1, of which 1 occurs three times or more and no less often than 2."""
    return bool(values.min() == 1 and _are_whole(values) and (values == 1).sum() >= max(3, (values == 2).sum()))


def _are_normalised(values: Floats) -> bool:
    return bool(abs(values.sum() - 1) < _ROUNDING or abs(values.mean() - 1) < _ROUNDING)


def _is_constant(column: NumberColumn) -> bool:
    return bool(np.nanmin(column.values) == np.nanmax(column.values))


def _is_key(column: NumberColumn) -> bool:
    return not column.is_date and bool(_KEY.fullmatch(column.name.lower())) and _are_whole(column.values)


def _counts_rows(column: NumberColumn) -> bool:
    """Whether the values run 0, 1, 2, ... or 1, 2, 3, ..."""
    values = column.values
    if column.is_date or values[0] not in (0, 1) or values[-1] - values[0] != len(values) - 1:
        return False
    return bool((np.diff(values) == 1).all())


def _are_whole(values: Floats) -> bool:
    return bool((np.isnan(values) | (values == np.round(values))).all())
