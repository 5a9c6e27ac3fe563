"""Users' tables, read as people save them.

A reader for each format (`delimited`, `workbook`, `binary`) cuts a file into a `Grid` of cells, with `layout` to find
the header. `columns` reads the cells as `numerals` or `dates` and makes the `Table`.
"""

from core.data.tables.limits import MAX_UNPACKED_BYTES, MAX_UPLOAD_BYTES
from core.data.tables.reading import read_table
from core.data.tables.table import Picked, Table

__all__ = ["MAX_UNPACKED_BYTES", "MAX_UPLOAD_BYTES", "Picked", "Table", "read_table"]
