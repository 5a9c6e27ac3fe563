"""Excel workbooks, through calamine."""

import io
from collections.abc import Sequence
from typing import Any

import pyarrow as pa
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from core.data.tables.columns import make_table
from core.data.tables.grid import Cells, Grid
from core.data.tables.layout import HEAD_ROWS, find_layout
from core.data.tables.limits import check_width
from core.data.tables.messages import TableError, listed, quoted
from core.data.tables.table import Table
from core.data.tables.workbook_size import check_workbook

_VISIBLE_SHEET = (SheetTypeEnum.WorkSheet, SheetVisibleEnum.Visible)


def read_workbook(data: bytes, name: str) -> Table:
    """The first visible sheet with two usable columns, or failing that with one."""
    check_workbook(data)
    tables, failures = [], []
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
        sheets = [s.name for s in book.sheets_metadata if (s.typ, s.visible) == _VISIBLE_SHEET]
        for sheet in sheets:
            try:
                grid = _grid(book.get_sheet_by_name(sheet))
                if others := [other for other in sheets if other != sheet]:
                    grid.notes.insert(0, f"Read sheet {quoted(sheet)}; to read {listed(others)}, move it to the front.")
                tables.append(make_table(grid, name))
            except TableError as error:
                failures.append(f"in sheet {quoted(sheet)}, {error}")
            if tables and len(tables[-1].names) > 1 and tables[-1].rows > 1:
                return tables[-1]
    if tables:
        return max(tables, key=lambda table: table.rows)
    raise TableError(failures[0] if failures else "it has no visible sheet. Unhide the one with the data.")


def _grid(sheet: Any) -> Grid:
    check_width(sheet.width)
    rows = sheet.to_python()
    layout = find_layout([[_text(cell) for cell in row] for row in rows[:HEAD_ROWS]])
    columns = [_column(cells) for cells in zip(*rows[layout.start :], strict=True)]
    first = sheet.start[0] + layout.start + 1
    return Grid(layout.names or [""] * layout.width, columns, layout.notes, first=first, has_spacing=True)


def _text(cell: object) -> str:
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell).strip()


def _column(cells: Sequence[object]) -> Cells:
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
