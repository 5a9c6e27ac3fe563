"""Users' tables, read as people and programs save them.

`pipeline` runs the steps. Read them in its order:

1. Unpack: `unpacking`, within the `limits`.
2. Decode text: `decoding`, with `code_pages` to guess an encoding.
3. Split the file into the cells of a `raw_table`. Each format has a reader of its own.
   - Text: `delimited`, which asks `separators`, `aligned` and `directives` about the first lines. Arrow splits a
     regular text, and `ragged` with `quotes` splits any other.
   - xlsx: `workbook`, once `workbook_size` has found it safe to open.
   - Parquet, npy and frames: `parquet_file`, `npy_file` and `in_memory`. The last two share `numpy_columns`.
4. In a text or a sheet, find the table among the other rows. `heading` and `head` say where it starts, from the first
   `written_rows` and their `cell_kinds`. `body` and `footer` say which rows below that are observations.
5. Give each column a type: `column_reader` (with `numerals` and `dates`) or `label_reader` makes the `columns`.
6. Make the `table`, in `assembly`. `roles` tells measurements from keys, weights and groups, and `doubts` notes values
   that may be codes for "no data".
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
