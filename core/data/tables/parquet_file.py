"""Parquet, read a column at a time and measured as it unpacks.

Arrow's own account of each column's size is not asked for: if that is damaged, Arrow aborts the process.
"""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import parquet

from core.data.tables.limits import check_unpacked, check_width
from core.data.tables.messages import TableError
from core.data.tables.raw_table import RawColumn, RawTable, decoded

_BATCH_ROWS = 2**16
_TEXT_BATCH_ROWS = 2**8


def read_parquet(data: bytes) -> RawTable:
    file = _ParquetColumns(data)
    names = [field.name for field in file.fields]
    columns = [file.read(field, names[:j].count(field.name)) for j, field in enumerate(file.fields)]
    return RawTable(names, columns, range(1, file.rows + 1))


class _ParquetColumns:
    def __init__(self, data: bytes) -> None:
        self._plain = parquet.ParquetFile(pa.BufferReader(data))
        metadata, self.fields = self._plain.metadata, list(self._plain.schema_arrow)
        check_width(len(self.fields))
        leaves = [metadata.schema.column(j) for j in range(metadata.num_columns)]
        groups = [metadata.row_group(g) for g in range(metadata.num_row_groups)]
        self.rows = sum(group.num_rows for group in groups)
        # A run of equal values is stored in a few bytes even before compression, so the values are counted too.
        values = self.rows * sum(max(8, leaf.length) for leaf in leaves)
        self._size, self._packed = max(values, sum(group.total_byte_size for group in groups)), len(data)
        check_unpacked(self._size, self._packed)
        self._flat = {leaf.path for leaf in leaves if not leaf.max_repetition_level}
        texts = [leaf.path for leaf in leaves if leaf.physical_type == "BYTE_ARRAY"]
        self._coded = parquet.ParquetFile(pa.BufferReader(data), read_dictionary=texts)

    def read(self, field: pa.Field, namesakes: int) -> RawColumn:
        """The column of this field, which follows so many others of its name."""

        def batches(file: parquet.ParquetFile, rows: int) -> Iterator[pa.Array]:
            for batch in file.iter_batches(rows, columns=[field.name], use_threads=False):
                yield batch[batch.schema.get_all_field_indices(field.name)[namesakes]]  # "a.b" also brings a nested b

        if field.name not in self._flat or not self.rows:
            return pa.nulls(self.rows)
        if pa.types.is_floating(field.type) or pa.types.is_integer(field.type):
            column = self._numbers(batches(self._plain, _BATCH_ROWS))
        else:
            try:  # repeated text stays in its dictionary until its full length is known
                column = pa.chunked_array(map(self._measured, batches(self._coded, _BATCH_ROWS)))
            except OSError:  # text stored as differences has none, so it comes a little at a time
                column = pa.chunked_array(map(self._measured, batches(self._plain, _TEXT_BATCH_ROWS)))
        if len(column) != self.rows:
            raise TableError("it is damaged Parquet (its columns differ in length). Save or export it again.")
        return column if pa.types.is_dictionary(field.type) else decoded(column)  # a categorical keeps its order

    def _numbers(self, batches: Iterator[pa.Array]) -> pa.Array:
        """They go straight to their final place, so that they are never held twice."""
        values, done = np.empty(self.rows), 0
        for cells in batches:
            values[done : done + len(cells)] = np.asarray(cells.cast(pa.float64(), safe=False))
            done += len(cells)
        return pa.array(values[:done])

    def _measured(self, cells: pa.Array) -> pa.Array:
        if pa.types.is_dictionary(cells.type):
            self._size += pc.sum(pc.binary_length(cells.dictionary).take(cells.indices), min_count=0).as_py()
        elif not pa.types.is_primitive(cells.type):
            self._size += cells.nbytes
        check_unpacked(self._size, self._packed)
        return cells
