"""Parquet, read a column at a time and measured as it unpacks.

Arrow's own account of each column's size is not asked for: if that is damaged, Arrow aborts the process.
"""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import parquet

from core.data.tables.limits import VALUE_BYTES, check_unpacked, check_width
from core.data.tables.messages import TableError
from core.data.tables.raw_table import RawColumn, RawTable, decoded

# The size is checked after each batch. Text that has no dictionary may be long in every row, so its batches are small.
_BATCH_ROWS = 2**16
_TEXT_BATCH_ROWS = 2**8


def read_parquet(data: bytes) -> RawTable:
    file = _ParquetColumns(data)
    names = [field.name for field in file.fields]
    columns = [file.read(field, names[:j].count(field.name)) for j, field in enumerate(file.fields)]
    return RawTable(names, columns, range(1, file.rows + 1))


class _ParquetColumns:
    """The columns of a file, with a running total of the memory that they take."""

    def __init__(self, data: bytes) -> None:
        self._plain = parquet.ParquetFile(pa.BufferReader(data))
        self.fields = list(self._plain.schema_arrow)
        check_width(len(self.fields))
        metadata = self._plain.metadata
        leaves = [metadata.schema.column(j) for j in range(metadata.num_columns)]  # a nested field has several
        groups = [metadata.row_group(g) for g in range(metadata.num_row_groups)]
        self.rows = sum(group.num_rows for group in groups)

        # A run of equal values is stored in a few bytes even before compression, so the values are counted too.
        size_of_values = self.rows * sum(max(VALUE_BYTES, leaf.length) for leaf in leaves)
        self._size = max(size_of_values, sum(group.total_byte_size for group in groups))
        self._packed = len(data)
        check_unpacked(self._size, self._packed)

        self._flat = {leaf.path for leaf in leaves if not leaf.max_repetition_level}  # neither lists nor records
        texts = [leaf.path for leaf in leaves if leaf.physical_type == "BYTE_ARRAY"]
        self._with_dictionaries = parquet.ParquetFile(pa.BufferReader(data), read_dictionary=texts)

    def read(self, field: pa.Field, namesakes: int) -> RawColumn:
        """The column of this field. `namesakes` is the number of earlier fields that have the same name."""

        def batches(file: parquet.ParquetFile, rows: int) -> Iterator[pa.Array]:
            for batch in file.iter_batches(rows, columns=[field.name], use_threads=False):
                yield batch[batch.schema.get_all_field_indices(field.name)[namesakes]]  # "a.b" also brings a nested b

        if field.name not in self._flat or not self.rows:
            return pa.nulls(self.rows)
        if pa.types.is_floating(field.type) or pa.types.is_integer(field.type):
            column = self._numbers(batches(self._plain, _BATCH_ROWS))
        else:
            try:  # repeated text stays in its dictionary until its full length is known
                column = pa.chunked_array(map(self._measured, batches(self._with_dictionaries, _BATCH_ROWS)))
            except OSError:  # text stored as differences has none, so it comes a little at a time
                column = pa.chunked_array(map(self._measured, batches(self._plain, _TEXT_BATCH_ROWS)))
        if len(column) != self.rows:
            raise TableError("it is damaged Parquet (its columns differ in length). Save or export it again.")
        return column if pa.types.is_dictionary(field.type) else decoded(column)  # a categorical keeps its order

    def _numbers(self, batches: Iterator[pa.Array]) -> pa.Array:
        """The batches as one array of floats. Each goes straight to its place, so that none is held twice."""
        values = np.empty(self.rows)
        done = 0
        for cells in batches:
            values[done : done + len(cells)] = np.asarray(cells.cast(pa.float64(), safe=False))
            done += len(cells)
        return pa.array(values[:done])

    def _measured(self, cells: pa.Array) -> pa.Array:
        """The cells, once the room that their text takes when it is written out has been added and checked."""
        if pa.types.is_dictionary(cells.type):
            self._size += pc.sum(pc.binary_length(cells.dictionary).take(cells.indices), min_count=0).as_py()
        elif not pa.types.is_primitive(cells.type):
            self._size += cells.nbytes
        check_unpacked(self._size, self._packed)
        return cells
