"""A caller's values as floats, however a library spells them. Dates become seconds, and what is missing NaN."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from core.arrays import Floats, as_floats, check_unmasked
from core.data.dataframes import FrameColumn, frame_columns, physical_unit


def as_numbers(values: Any, name: str, seconds: bool = True) -> Floats:
    """An array of the same shape. A date counts the seconds since 1970 in UTC, and a duration is in seconds too.

    Without `seconds`, they count in the unit of their own dtype, as they did for the models of format 1.

    >>> as_numbers(np.array(["1970-01-02", "NaT"], "M8[D]"), "The dates").tolist()
    [86400.0, nan]
    """
    if (columns := frame_columns(values)) is not None:
        return stacked(columns, name, seconds)
    if sparse.issparse(values):
        raise ValueError(f"{name} must not be a sparse matrix. Call its toarray().")
    if unit := physical_unit(values):
        _warn_of_units(name, unit)
    return _floats(values, name, seconds)


def stacked(columns: list[FrameColumn], name: str, seconds: bool = True) -> Floats:
    """The columns of a frame as one (n, d) array."""
    shapes = {column.values.shape for column in columns}
    if len(shapes) != 1 or columns[0].values.ndim != 1:
        raise ValueError(f"{name} must have columns of one length, with one value a row; got shapes {sorted(shapes)}.")
    if units := [f"{column.unit} in {column.name!r}" for column in columns if column.unit]:
        _warn_of_units(name, ", ".join(units))
    return np.column_stack([_floats(column.values, f"Column {column.name!r}", seconds) for column in columns])


def _warn_of_units(name: str, units: str) -> None:
    warnings.warn(
        f"{name} came with units ({units}), which were dropped and not converted. Give the data, the bounds and all "
        "later points in the same units, and as plain numbers to avoid this warning.",
        stacklevel=3,
    )


def _floats(values: Any, name: str, seconds: bool) -> Floats:
    check_unmasked(values, name)
    try:
        numbers = _with_times_in_seconds(np.asarray(values)) if seconds else values
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must be an array of real numbers or dates ({error}).") from None
    return as_floats(numbers, name)


def _with_times_in_seconds(array: NDArray[Any]) -> NDArray[Any]:
    if array.dtype.kind in "mM":
        return _seconds(array)
    if array.dtype != object or not array.size:
        return array
    columns = array.reshape(len(np.atleast_1d(array)), -1).T
    return np.column_stack([_from_objects(column) for column in columns]).reshape(array.shape)


def _seconds(times: NDArray[Any]) -> Floats:
    if np.datetime_data(times.dtype)[0] in ("Y", "M"):  # these have no fixed length
        times = times.astype(f"{times.dtype.kind}8[s]")
    durations = times - np.datetime64(0, "s") if times.dtype.kind == "M" else times
    return durations / np.timedelta64(1, "s")


def _from_objects(column: NDArray[Any]) -> NDArray[Any]:
    import pandas as pd  # slow to import, and plain arrays do without it

    missing = pd.isna(column)
    present = column[~missing]
    match pd.api.types.infer_dtype(present):
        case "datetime" | "datetime64" | "date":
            present = _seconds(pd.to_datetime(present, utc=True).tz_localize(None).to_numpy())
        case "timedelta" | "timedelta64":
            present = _seconds(pd.to_timedelta(present).to_numpy())
        case "period":
            present = _seconds(pd.PeriodIndex(present).to_timestamp().to_numpy())
    numbers = np.full(len(column), np.nan)
    numbers[~missing] = present
    return numbers
