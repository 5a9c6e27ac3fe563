"""Excel workbooks, through calamine."""

import io
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from core.data.tables.assembly import make_table
from core.data.tables.body import keep_body
from core.data.tables.heading import HEAD_ROWS, find_heading
from core.data.tables.limits import check_width
from core.data.tables.messages import TableError, listed, quoted
from core.data.tables.raw_table import RawColumn, RawTable
from core.data.tables.table import Table
from core.data.tables.workbook_size import check_workbook

_VISIBLE_SHEET = (SheetTypeEnum.WorkSheet, SheetVisibleEnum.Visible)


def read_workbook(data: bytes, name: str) -> Table:
    """The first visible sheet with two usable columns, or failing that with one."""
    check_workbook(data)
    tables = []
    failures = []
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
        sheets = [sheet.name for sheet in book.sheets_metadata if (sheet.typ, sheet.visible) == _VISIBLE_SHEET]
        for sheet in sheets:
            try:
                raw = _split(book.get_sheet_by_name(sheet))
                if others := [other for other in sheets if other != sheet]:
                    raw.notes.insert(0, f"Read sheet {quoted(sheet)}; to read {listed(others)}, move it to the front.")
                tables.append(make_table(raw, name))
            except TableError as error:
                failures.append(f"in sheet {quoted(sheet)}, {error}")
            if tables and len(tables[-1].names) > 1 and tables[-1].rows > 1:
                return tables[-1]
    if tables:
        return max(tables, key=lambda table: table.rows)
    raise TableError(failures[0] if failures else "it has no visible sheet. Unhide the one with the data.")


def _split(sheet: Any) -> RawTable:
    check_width(sheet.width)
    rows = sheet.to_python()
    heading = find_heading([[_text(cell) for cell in row] for row in rows[:HEAD_ROWS]])
    columns = [_column([row[j] for row in rows[heading.start :]]) for j in range(len(heading.names))]
    row_numbers = sheet.start[0] + 1 + np.arange(heading.start, len(rows))  # calamine starts at the first filled row
    return keep_body(RawTable(heading.names, columns, row_numbers, heading.notes), heading)


def _text(cell: object) -> str:
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell).strip()


def _column(cells: Sequence[object]) -> RawColumn:
    """Floats if the column holds nothing else, and otherwise text, which is then read as that of a CSV file is."""
    if cells.count("") == len(cells):
        return pa.nulls(len(cells), pa.float64())
    if all(type(cell) in (float, int) or cell == "" for cell in cells):
        return pa.array([None if cell == "" else cell for cell in cells], pa.float64())
    return pa.array([_unmarked(cell) if isinstance(cell, float) else str(cell) for cell in cells], pa.string())


def _unmarked(number: float) -> str:
    """A true number among text, written so that it reads the same whatever the text's decimal mark.

    >>> _unmarked(1.234), _unmarked(-1.5e-7)
    ('1234e-3', '-15e-8')
    """
    mantissa, _, exponent = repr(number).partition("e")
    whole, point, fraction = mantissa.partition(".")
    return f"{whole}{fraction}e{int(exponent or 0) - len(fraction)}" if point else repr(number)
