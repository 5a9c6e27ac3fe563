"""The arguments of a fitted DyadicDensity's methods: checked against its model, and put in the order of its columns."""

from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats, grid_axes
from core.averaging.model.model import Model
from core.data import Axis, as_numbers, as_rows, matched_points, onto_edges


def columns_of_points(model: Model, X: ArrayLike) -> list[Floats]:
    """For each axis, the coordinates of the points."""
    d = len(model.axes)
    rows = as_rows(matched_points(X, "The points", d, model.names, model.seconds))
    if rows.shape[1] != d:
        raise ValueError(f"The points must have shape (n, {d}), as in fit; got {rows.shape}.")
    return [_onto_edges(axis, x) for axis, x in zip(model.axes, rows.T, strict=True)]


def grid_ticks(model: Model, axes: Sequence[ArrayLike]) -> list[Floats]:
    """For each axis, the coordinates of the grid's nodes."""
    ticks = grid_axes([as_numbers(axis, "A grid axis", model.seconds) for axis in axes], len(model.axes))
    return [_onto_edges(axis, x) for axis, x in zip(model.axes, ticks, strict=True)]


def unit_box(model: Model, lower: ArrayLike, upper: ArrayLike) -> tuple[list[float], list[float]]:
    """The two corners of a box, on the unit scale."""
    d = len(model.axes)
    low, high = (matched_points(corner, "A corner", d, model.names, model.seconds).ravel() for corner in (lower, upper))
    if not (low.shape == high.shape == (d,) and (low <= high).all()):
        raise ValueError(
            f"lower and upper must each hold {d} numbers, with lower <= upper and no NaN; got {lower!r} and {upper!r}."
        )
    ends = np.array([axis.to_unit([start, stop]) for axis, start, stop in zip(model.axes, low, high, strict=True)])
    return ends[:, 0].tolist(), ends[:, 1].tolist()


def positions(model: Model, columns: Any) -> list[int]:
    """The positions of one column or of several, each given by its name or its position."""
    asked = list(columns) if np.iterable(columns) and not isinstance(columns, str) else [columns]
    found = [_position(model, column) for column in asked]
    if not found or len(set(found)) < len(found):
        raise ValueError(f"A marginal needs at least one column, and none twice; got {columns!r}.")
    return found


def unit_values(model: Model, given: Mapping[Any, Any]) -> dict[int, float]:
    """The given value of each column on the unit scale, by the column's position."""
    if not hasattr(given, "items") or not len(given):
        raise ValueError(f"given must be a dict from columns to their values, such as {{0: 1.5}}; got {given!r}.")
    fixed = {}
    for column, value in given.items():
        position = _position(model, column)
        if position in fixed:
            raise ValueError(f"A column is given twice in {given!r}.")
        axis = model.axes[position]
        name = f"The value of column {column!r}"
        x = _onto_edges(axis, as_numbers([value], name, model.seconds).ravel())
        if len(x) != 1 or not np.isfinite(x[0]):
            raise ValueError(f"{name} must be one finite number or date; got {value!r}.")
        if not axis.allows(x)[0]:
            raise ValueError(f"{name} must be within its hard edges, {axis.floor} to {axis.ceiling}; got {value!r}.")
        fixed[position] = float(axis.to_unit(x)[0])
    return fixed


def sample_size(n: int, n_samples: int | None) -> int:
    """The number of points to draw, which has two names."""
    if n_samples is not None and n not in (1, n_samples):
        raise ValueError(f"n and n_samples are two names for one number; got {n!r} and {n_samples!r}.")
    size = n if n_samples is None else n_samples
    if not isinstance(size, Integral) or size < 0:
        raise ValueError(f"n must be a whole number, 0 or more; got {size!r}.")
    return size


def _position(model: Model, column: object) -> int:
    names = model.names or ()
    d = len(model.axes)
    if isinstance(column, str) and column in names:
        return names.index(column)
    if isinstance(column, Integral) and not isinstance(column, bool) and -d <= int(column) < d:
        return int(column) % d
    raise ValueError(f"There is no column {column!r}. Choose from {[*range(d), *names]}.")


def _onto_edges(axis: Axis, x: Floats) -> Floats:
    return onto_edges(x, (axis.floor, axis.ceiling), axis.high - axis.low)
