"""Users' tables, read as people and programs save them.

`pipeline` runs the steps. Read them in its order:

1. Unpack: `unpacking`, within the `limits`.
2. Decode: `decoding`, with `code_pages` to guess an encoding.
3. Split into a `raw_table`: `delimited` (with `separators`, `aligned`, `ragged`), `workbook`, `parquet_file`,
   `npy_file` or `in_memory`.
4. Find the table among the lines: `heading` says where it starts, and `body` which rows belong to it.
5. Type the columns: `column_reader` (with `numerals`, `dates`) or `label_reader` makes the `columns`.
6. Make the `table`, in `assembly`: `roles` tells measurements from keys, weights and groups, and `doubts` notes codes.
7. Pick rows from it: they are `picked`, with the weights that `weighting` makes.

Outside this package, import only the names below.
"""

from core.data.tables.columns import LabelColumn, NumberColumn
from core.data.tables.limits import MAX_UPLOAD_BYTES
from core.data.tables.picked import Groups, Picked
from core.data.tables.pipeline import read_table, table_of
from core.data.tables.table import Table
from core.data.tables.weighting import WEIGHT_KINDS, Weights

__all__ = [
    "MAX_UPLOAD_BYTES",
    "WEIGHT_KINDS",
    "Groups",
    "LabelColumn",
    "NumberColumn",
    "Picked",
    "Table",
    "Weights",
    "read_table",
    "table_of",
]
