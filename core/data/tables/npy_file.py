"""NumPy's npy files, whose header is checked before any array is made."""

import io
import math

from numpy.lib import format as npy

from core.data.tables.limits import MAX_COLUMNS, check_width
from core.data.tables.messages import TableError
from core.data.tables.numpy_columns import as_cells
from core.data.tables.raw_table import RawTable

_HEADER_BYTES = 128 * MAX_COLUMNS  # room for a long name and a type for each field of a record
_FEW_ROWS = 3  # an array with so few rows, and several times as many columns, holds a variable in each row


def read_npy(data: bytes) -> RawTable:
    _check_header(data)
    array = npy.read_array(io.BytesIO(data), allow_pickle=False, max_header_size=_HEADER_BYTES)
    row_numbers = range(1, len(array) + 1)
    if array.dtype.names:
        return RawTable(list(array.dtype.names), [as_cells(array[name]) for name in array.dtype.names], row_numbers)
    columns = array.reshape(len(array), -1).T
    if len(array) <= _FEW_ROWS and len(columns) > 3 * len(array) + 1:
        raise TableError(f"its array has shape {array.shape}, which looks transposed. Save array.T, one row a point.")
    return RawTable([""] * len(columns), [as_cells(values) for values in columns], row_numbers)


def _check_header(data: bytes) -> None:
    stream = io.BytesIO(data)
    is_first_version = npy.read_magic(stream) == (1, 0)
    # Later versions give the header's length in these four bytes, and so allow gigabytes.
    if not is_first_version and int.from_bytes(data[8:12], "little") > _HEADER_BYTES:
        raise TableError(f"its header is too long for the limit of {MAX_COLUMNS:,} columns. Keep only those you need.")
    read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
    shape, _, dtype = read_header(stream, max_header_size=_HEADER_BYTES)
    if dtype.hasobject:
        raise TableError("it holds Python objects, which are never unpickled. Save array.astype(float) instead.")
    if math.prod(shape) * max(dtype.itemsize, 1) > len(data) - stream.tell():
        raise TableError(f"it is too short for the shape {shape} in its header. Save or copy it again.")
    if len(shape) not in ((1,) if dtype.names else (1, 2)) or 0 in shape:
        raise TableError(f"its array has shape {shape}. Save one of shape (n, d), with a row for each observation.")
    check_width(len(dtype.names) if dtype.names else math.prod(shape[1:]))
