"""Parquet and npy, whose columns come with their types."""

import io
import math

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.lib import format as npy

from core.data.tables.grid import Cells, Grid
from core.data.tables.limits import check_unpacked, check_width
from core.data.tables.messages import TableError


def read_parquet(data: bytes) -> Grid:
    from pyarrow import parquet

    metadata = parquet.read_metadata(pa.BufferReader(data))
    fields = list(metadata.schema.to_arrow_schema())
    check_width(len(fields))
    leaves = [metadata.schema.column(j) for j in range(metadata.num_columns)]
    groups = [metadata.row_group(g) for g in range(metadata.num_row_groups)]
    chunks = [(leaf, group.column(j)) for group in groups for j, leaf in enumerate(leaves)]
    # A run of equal values is stored in a few bytes even before compression, so the values are counted too.
    size = sum(max(chunk.total_uncompressed_size, chunk.num_values * max(8, leaf.length)) for leaf, chunk in chunks)
    check_unpacked(max(size, 8 * metadata.num_rows * len(fields)))
    # Repeated text stays in its dictionary until its full length is known.
    texts = [leaf.path for leaf in leaves if leaf.physical_type == "BYTE_ARRAY"]
    columns = parquet.ParquetFile(pa.BufferReader(data), read_dictionary=texts).read(use_threads=False).columns
    for j, column in enumerate(columns):
        if pa.types.is_dictionary(column.type):
            size += sum(
                pc.sum(pc.binary_length(c.dictionary).take(c.indices), min_count=0).as_py() for c in column.chunks
            )
            check_unpacked(size)
            columns[j] = column.cast(column.type.value_type)
    return Grid([field.name for field in fields], columns)


def read_npy(data: bytes) -> Grid:
    stream = io.BytesIO(data)
    read_header = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
    shape, _, dtype = read_header(stream)
    if dtype.hasobject:
        raise TableError("it holds Python objects, which are never unpickled. Save array.astype(float) instead.")
    if math.prod(shape) * max(dtype.itemsize, 1) > len(data) - stream.tell():
        raise TableError(f"it is too short for the shape {shape} in its header. Save or copy it again.")
    if len(shape) not in ((1,) if dtype.names else (1, 2)) or 0 in shape:
        raise TableError(f"its array has shape {shape}. Save one of shape (n, d), with a row for each observation.")
    check_width(len(dtype.names) if dtype.names else math.prod(shape[1:]))
    stream.seek(0)
    array = npy.read_array(stream, allow_pickle=False)
    if array.dtype.names:
        return Grid(list(array.dtype.names), [_column(array[name]) for name in array.dtype.names])
    array = array.reshape(len(array), -1)
    rows, width = array.shape
    if rows <= 3 and width > 3 * rows + 1:
        raise TableError(f"its array has shape {shape}, which looks transposed. Save array.T, one row a point.")
    return Grid([""] * width, [_column(values) for values in array.T])


def _column(values: np.ndarray) -> Cells:
    if values.ndim == 1 and values.dtype.kind in "iuf":
        return pa.array(values.astype(np.float64))
    if values.ndim == 1 and values.dtype.kind == "M":
        return pa.array(values.astype("datetime64[us]"))
    if values.ndim == 1 and values.dtype.kind in "US":
        return pa.array(np.char.decode(values, "utf-8", "replace") if values.dtype.kind == "S" else values.tolist())
    return pa.nulls(len(values))
