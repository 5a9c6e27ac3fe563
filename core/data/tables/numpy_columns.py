"""A NumPy array as a column of cells, whether it comes from an npy file or from a frame."""

from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from core.arrays import Mask
from core.data.tables.raw_table import RawColumn

_ARROW_TIME_UNITS = ("s", "ms", "us", "ns")


def as_cells(values: NDArray[Any]) -> RawColumn:
    """A masked value is an empty cell. So is every value of a type that no column can hold, such as complex."""
    kind = values.dtype.kind
    if values.ndim != 1 or kind not in "iufbMmSUTO":
        return pa.nulls(len(values))
    mask = np.ma.getmaskarray(values) if np.ma.is_masked(values) else None
    values = np.asarray(values)
    if kind in "iuf":
        values = values.astype(np.float64)  # always a copy, so the caller may go on changing the array
    elif kind in "Mm":
        unit = np.datetime_data(values.dtype)[0]
        values = values.astype(f"{kind}8[{unit if unit in _ARROW_TIME_UNITS else 's'}]")
        mask = np.isnat(values) if mask is None else mask | np.isnat(values)
    elif kind == "S":
        values = np.char.decode(values, "utf-8", "replace")
    return _from_objects(values.astype(object), mask) if kind in "SUTO" else pa.array(values, mask=mask)


def _from_objects(values: NDArray[Any], mask: Mask | None) -> RawColumn:
    """Objects of one plain type keep it. Others are written out, and then read as the cells of a text file are."""
    try:
        return pa.array(values, mask=mask, from_pandas=True)
    except (pa.ArrowException, OverflowError, TypeError, ValueError):
        texts = ["" if value is None else str(value).encode(errors="replace").decode() for value in values]
        return pa.array(np.array(texts, object), pa.string(), mask=mask)
