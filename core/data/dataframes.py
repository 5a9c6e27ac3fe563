"""Every kind of data frame as a list of NumPy columns, for DyadicDensity and the page alike.

Narwhals knows the frames of pandas, polars, pyarrow and their kin. It does not know the tables whose columns are NumPy
arrays already: dicts, structured arrays and astropy's tables. A frame is never converted as a whole, since its columns
would then lose their types, and its dates would count in whatever unit they are stored in.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import narwhals.stable.v2 as nw
import numpy as np
from numpy.typing import NDArray


class FrameColumn(NamedTuple):
    name: Any  # as the frame has it, which need not be text
    values: NDArray[Any]  # dates are in UTC, and a masked array keeps its mask
    unit: str = ""  # the physical unit that the values carried
    categories: Sequence[Any] = ()  # those of a categorical column, if it gives them an order


def frame_columns(data: Any) -> list[FrameColumn] | None:
    """The columns of a frame, or None if `data` is no frame. A dict of numbers, or one record, is a frame of one row.

    >>> frame_columns({"height": [170, 182]})
    [FrameColumn(name='height', values=array([170, 182]), unit='', categories=())]
    """
    # Narwhals takes no frame that has two columns of one name, so these two kinds are given to it a column at a time.
    if nw.dependencies.is_pandas_like_dataframe(data):
        return [as_column(name, series) for name, series in data.items()]
    if nw.dependencies.is_pyarrow_table(data):
        return [as_column(name, series) for name, series in zip(data.column_names, data.columns, strict=True)]
    if is_series(data):
        return None
    if isinstance(data, Mapping) and not hasattr(data, "shape"):  # one kind of sparse matrix is a dict too
        return [as_column(name, values) for name, values in _aligned(data).items()]
    if fields := getattr(getattr(data, "dtype", None), "names", None):
        return [as_column(name, data[name]) for name in fields]

    frame = nw.from_native(data, pass_through=True)
    if isinstance(frame, nw.LazyFrame):
        frame = frame.collect()
    if not isinstance(frame, nw.DataFrame):
        if not hasattr(data, "__arrow_c_stream__"):
            return None
        frame = nw.from_arrow(data, backend="pyarrow")  # such as a batch of Arrow's records
    return [as_column(series.name, series) for series in frame.iter_columns()]


def is_series(data: Any) -> bool:
    """Whether `data` is one column of a frame that narwhals knows."""
    return isinstance(nw.from_native(data, series_only=True, pass_through=True), nw.Series)


def as_column(name: Any, values: Any) -> FrameColumn:
    """One column, from a series of any library, an array, a list or a single value."""
    if is_series(values):
        series = nw.from_native(values, series_only=True)
        unit = getattr(getattr(series.to_native(), "dtype", None), "units", "")  # as pint's columns in pandas have
        return FrameColumn(name, _as_numpy(series), str(unit), _categories(series))
    array = np.asarray(values)
    if np.ma.is_masked(values):
        array = np.ma.array(array, mask=np.ma.getmask(values))
    return FrameColumn(name, np.atleast_1d(array), physical_unit(values))


def physical_unit(values: Any) -> str:
    """The unit of a quantity of astropy, pint or unyt, or "" for anything else. A list has that of its first item."""
    if isinstance(values, list | tuple):
        return physical_unit(values[0]) if values else ""
    # To pandas, the `unit` of a date is its resolution, and that of a series is its entry of that label.
    if is_series(values) or isinstance(getattr(values, "unit", None), str):
        return ""
    unit = getattr(values, "unit", getattr(values, "units", None))
    return "" if unit is None or str(unit) == "dimensionless" else str(unit)


def row_labels(data: Any) -> Any:
    """The index of a frame or a series of pandas or its kin, or None for anything else."""
    is_indexed = nw.dependencies.is_pandas_like_dataframe(data) or nw.dependencies.is_pandas_like_series(data)
    return data.index if is_indexed else None


def _aligned(columns: Mapping[Any, Any]) -> Any:
    """A dict of pandas series is matched by their indexes, as pandas would match it."""
    if not columns or not all(map(nw.dependencies.is_pandas_series, columns.values())):
        return columns
    return nw.dependencies.get_pandas().DataFrame(columns)


def _as_numpy(series: nw.Series[Any]) -> NDArray[Any]:
    if series.dtype in (nw.Int128, nw.UInt128):  # NumPy has no such type
        return series.cast(nw.Float64).to_numpy()
    if series.dtype == nw.Categorical and series.implementation.is_pyarrow():
        # Arrow would turn each missing value of a categorical column into one of the categories.
        encoded = series.to_native()
        return encoded.cast(encoded.type.value_type).to_numpy()
    return series.to_numpy()


def _categories(series: nw.Series[Any]) -> Sequence[Any]:
    if isinstance(series.dtype, nw.Enum):
        return series.dtype.categories
    # The categories of polars have no order, and are shared among all its columns.
    if series.dtype == nw.Categorical and len(series) and not series.implementation.is_polars():
        return series.cat.get_categories().to_list()  # only the stable interface of narwhals keeps their order
    return ()
