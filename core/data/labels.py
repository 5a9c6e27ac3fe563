"""What the labels on a caller's input mean: the names of its columns, and the index of its rows."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from core.arrays import Floats
from core.data.coercion import as_numbers, stacked
from core.data.dataframes import FrameColumn, as_column, frame_columns, row_labels


def named_numbers(data: Any, what: str) -> tuple[Floats, tuple[str, ...] | None]:
    """The data as floats, and the names of their columns if they are a frame whose names are all text."""
    columns = frame_columns(data)
    if columns is None:
        return as_numbers(data, what), None
    return stacked(columns, what), _names(columns)


def matched_points(points: Any, what: str, d: int, names: Sequence[str] | None, seconds: bool) -> Floats:
    """Points for a fit of d columns, as floats. A lone point becomes one row.

    If both the points and the fit have names, the columns are matched by name, and any others are ignored.

    >>> matched_points({"y": 2, "note": "first", "x": 1}, "The points", 2, ["x", "y"], seconds=True).tolist()
    [[1.0, 2.0]]
    """
    if isinstance(points, list) and points and _has_labels(points[0], names or ()):
        return np.vstack([matched_points(point, what, d, names, seconds) for point in points])
    columns = _labelled_point(points, names or ()) or frame_columns(points)
    if columns is None:
        is_one_point = np.shape(points) in ((), (d,))
        return as_numbers([points] if is_one_point else points, what, seconds)
    given = _names(columns)
    if names and given and given != tuple(names):
        if any(given.count(name) != 1 for name in names) or len(set(names)) < len(names):
            raise ValueError(f"{what} must have each column of fit once, {list(names)}; got {list(given)}.")
        columns = [columns[given.index(name)] for name in names]
    return stacked(columns, what, seconds)


def warn_of_other_order(data: Any, sample_weight: Any) -> None:
    """Weights go with rows by position, as in scikit-learn, which surprises whoever counts on pandas to align them."""
    rows = row_labels(data)
    weights = row_labels(sample_weight)
    if rows is None or weights is None or rows.nlevels != weights.nlevels or rows.equals(weights):
        return
    if rows.isin(weights).all() and weights.isin(rows).all():
        warnings.warn(
            "The index of the weights is in another order than that of the rows, and they were matched by position. "
            "To match them by label, pass weights.loc[X.index]. If position is meant, pass weights.to_numpy().",
            stacklevel=3,
        )


def _has_labels(point: Any, names: Sequence[str]) -> bool:
    return isinstance(point, Mapping) or _labelled_point(point, names) is not None


def _labelled_point(point: Any, names: Sequence[str]) -> list[FrameColumn] | None:
    """A series or a named tuple as a frame of one row, if any of its labels is among two or more names.

    With one name, a series holds many points rather than one, and its labels are those of rows.
    """
    labels = getattr(point, "_fields", None) if isinstance(point, tuple) else row_labels(point)
    if labels is None or len(names) < 2 or getattr(point, "ndim", 1) != 1 or not any(name in labels for name in names):
        return None
    return [as_column(str(label), value) for label, value in zip(labels, point, strict=True)]


def _names(columns: list[FrameColumn]) -> tuple[str, ...] | None:
    are_text = all(isinstance(column.name, str) for column in columns)
    return tuple(str(column.name) for column in columns) if columns and are_text else None
