"""A data frame or an array, which takes the steps of a file from the typing of its columns on."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from core.data.dataframes import FrameColumn, as_column, frame_columns, is_series, physical_unit
from core.data.tables.limits import check_width
from core.data.tables.messages import TableError, quoted
from core.data.tables.numpy_columns import as_cells
from core.data.tables.raw_table import RawColumn, RawTable, is_text


def read_memory(data: Any) -> RawTable:
    columns = _columns(data)
    check_width(len(columns))
    lengths = {len(column.values) for column in columns}
    if len(lengths) > 1:
        raise TableError(f"its columns have from {min(lengths):,} to {max(lengths):,} rows. Give them all one length.")
    are_numbered = [column.name for column in columns] == list(range(len(columns)))
    names = ["" if are_numbered else str(column.name) for column in columns]
    notes = [
        f"Read {quoted(name) if name else f'column {j}'} in units of {quoted(column.unit)}."
        for j, (name, column) in enumerate(zip(names, columns, strict=True), 1)
        if column.unit
    ]
    return RawTable(names, [_cells(column) for column in columns], range(max(lengths, default=0)), notes)


def _columns(data: Any) -> list[FrameColumn]:
    if is_series(data):
        return [as_column(getattr(data, "name", None) or 0, data)]
    if (columns := frame_columns(data)) is not None:
        return columns
    try:
        frame = pd.DataFrame(data)  # an array, or a list of rows
    except (TypeError, ValueError):
        found = f"an array of shape {data.shape}" if hasattr(data, "shape") else f"a {type(data).__name__}"
        raise TableError(f"it is {found}. Pass a DataFrame or an (n, d) array, one row a point.") from None
    return [as_column(name, series)._replace(unit=physical_unit(data)) for name, series in frame.items()]


def _cells(column: FrameColumn) -> RawColumn:
    cells = as_cells(column.values)
    if not len(column.categories) or not is_text(cells):
        return cells
    categories = pa.array(np.array([str(category) for category in column.categories], object), cells.type)
    return pa.DictionaryArray.from_arrays(pc.index_in(cells, categories), categories)
