"""A DataFrame or an array, which takes the steps of a file from the typing of its columns on."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from core.data.tables.limits import check_width
from core.data.tables.messages import TableError
from core.data.tables.raw_table import RawColumn, RawTable


def read_memory(data: Any) -> RawTable:
    try:
        frame = pd.DataFrame(data)
    except (TypeError, ValueError):
        found = f"an array of shape {data.shape}" if hasattr(data, "shape") else f"a {type(data).__name__}"
        raise TableError(f"it is {found}. Pass a DataFrame or an (n, d) array, one row a point.") from None
    check_width(frame.shape[1])
    unnamed = isinstance(frame.columns, pd.RangeIndex)
    names = ["" if unnamed else str(name) for name in frame.columns]
    return RawTable(names, [_column(cells) for _, cells in frame.items()], range(len(frame)))


def _column(cells: pd.Series) -> RawColumn:
    if cells.dtype.kind in "iuf":
        return pa.array(cells.to_numpy(np.float64, copy=True, na_value=np.nan))
    if isinstance(cells.dtype, pd.CategoricalDtype):
        return pa.array(cells.cat.rename_categories(str))
    # Any other column may mix numbers, dates and words, as one of a file does.
    return pa.array(cells) if cells.dtype.kind == "M" else pa.array(cells.astype("string"))
