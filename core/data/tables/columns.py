"""From a grid of cells to a Table: which rows count, what the columns are called, and which two to start with."""

import re
import unicodedata

import numpy as np
import pyarrow.compute as pc

from core.data.tables.grid import Cells, Grid
from core.data.tables.messages import TableError, counted, listed, one_line, quoted
from core.data.tables.table import Column, Table
from core.data.tables.values import ColumnReader, is_text

_TOTAL = re.compile(r"(grand )?(totals?|totale|totaal|sum|summe|gesamt|mean|average|итого|合计|合計)\W*", re.IGNORECASE)
_INDEX = re.compile(
    r"unnamed: \d+|__index_level_\d+__|#|(row[ _.]?)?(names?|id|index|n[or]\.?|number)|row|obs|.*[ _.]id"
)
_NO_DATA_CODES = (-999, -9999, -99999, -999.9, -999.99)


def make_table(grid: Grid, name: str) -> Table:
    notes = list(grid.notes)
    blank = _blank_rows(grid)
    rows = len(blank) - int(blank.sum())
    if not rows:
        raise TableError("it has no rows of data. Check that it was saved or exported completely.")
    if inner := int(blank[blank.argmin() : len(blank) - blank[::-1].argmin()].sum()):
        notes.append(f"Skipped {counted(inner, 'blank row')}.")
    keep, set_aside = _rows_to_keep(grid, ~blank)

    names = _unique_names(grid.names)
    kept = None if keep.all() else np.flatnonzero(keep)
    cells = dict(zip(names, grid.columns if kept is None else (c.filter(keep) for c in grid.columns), strict=True))
    reader = ColumnReader(grid.separator, lambda row: grid.place(row if kept is None else kept[row]))
    columns = reader.read(cells)
    usable = {column.name for column in columns}
    # An empty column with no name is only a separator at the end of each line.
    text = [
        n
        for n, given in zip(names, grid.names, strict=True)
        if n not in usable and (given or not _empty(cells[n]).all())
    ]
    if not columns:
        raise TableError(
            f"no column holds mostly numbers or dates (found {listed(text or names)}). "
            "Give it a table with a row for each observation and a column for each variable."
        )
    if text:
        notes.append(f"Skipped {counted(len(text), 'column')} without numbers or dates: {listed(text)}.")
    notes += reader.notes + _warnings(columns)
    row_names = names[0] if any(grid.names) and not grid.names[0] else None
    defaults = _default_columns(columns, row_names)
    return Table(name, rows, defaults, tuple(notes), tuple(columns), tuple(text), tuple(set_aside))


def _empty(cells: Cells) -> np.ndarray:
    if is_text(cells):
        return np.asarray(pc.or_(pc.equal(cells, ""), pc.utf8_is_space(cells)).fill_null(True))
    return np.asarray(cells.is_null())


def _blank_rows(grid: Grid) -> np.ndarray:
    blank = np.full(len(grid.columns[0]) if grid.columns else 0, grid.has_spacing)
    for cells in grid.columns:
        if blank.any():
            blank &= _empty(cells)
    if grid.misfits is not None:
        blank[grid.misfits] = False
    return blank


def _rows_to_keep(grid: Grid, filled: np.ndarray) -> tuple[np.ndarray, list[str]]:
    """The rows that are observations, and why the other filled ones are not."""
    keep, reasons = filled.copy(), []
    if grid.misfits is not None and len(grid.misfits):
        keep[grid.misfits] = False
        where = ", ".join(grid.place(row) for row in grid.misfits[:3])
        reasons.append(f"the number of fields is wrong in {counted(len(grid.misfits), 'row')} ({where})")
    for row in np.flatnonzero(keep)[1:][-3:].tolist() if grid.has_spacing else ():
        for cells in filter(is_text, grid.columns):
            label = cells[row].as_py() or ""
            # A label that other rows have too is a category, such as a rating of "Average".
            if keep[row] and _TOTAL.fullmatch(label.strip()) and pc.sum(pc.equal(cells, label)).as_py() == 1:
                keep[row] = False
                reasons.append(f"{grid.place(row)} is a summary ({quoted(label)})")
    return keep, reasons


def _unique_names(given: list[str]) -> list[str]:
    wanted = [unicodedata.normalize("NFC", one_line(name)) or f"Column {j}" for j, name in enumerate(given, 1)]
    reserved = set(wanted)
    names: dict[str, None] = {}
    for name in wanted:
        unique, copy = name, 1
        while unique in names or (copy > 1 and unique in reserved):
            copy += 1
            unique = f"{name} ({copy})"
        names[unique] = None
    return list(names)


def _warnings(columns: list[Column]) -> list[str]:
    """Values that were read as they stand, but may not be observations."""
    notes = []
    for column in columns:
        if column.problem or column.is_date:
            continue
        name, values = quoted(column.name), column.values
        if (lowest := np.nanmin(values)) in _NO_DATA_CODES:
            notes.append(f"{name} holds {lowest:g}, read as a number; if it means no data, replace it with NA.")
        with np.errstate(over="ignore", invalid="ignore"):
            if len(values) > 4 and values[-1] > np.fmax.reduce(values[:-1]) and _is_sum(values[-1], values[:-1]):
                notes.append(f"The last value of {name} is the sum of the others; if it is a total, delete it.")
    return notes


def _is_sum(total: float, values: np.ndarray) -> bool:
    return bool(np.isclose(total, values.sum(where=~np.isnan(values)), rtol=1e-6, atol=0))


def _default_columns(columns: list[Column], row_names: str | None) -> tuple[str, ...]:
    """The first two measurements; for want of them, an ambiguous column (whose error says what to do) or a count."""

    def rank(column: Column) -> int:
        values = column.values
        if column.problem:
            return 1
        if np.nanmin(values) == np.nanmax(values):
            return 3
        if column.is_date:
            return 0
        if column.name == row_names or (_INDEX.fullmatch(column.name.lower()) and _is_key(values)):
            return 3
        return 2 if values[0] in (0, 1) and np.array_equal(values, values[0] + np.arange(len(values))) else 0

    ranks = {column.name: rank(column) for column in columns}
    best = sorted((name for name in ranks if ranks[name] < 3), key=ranks.__getitem__)[:2] or list(ranks)[:2]
    return tuple(name for name in ranks if name in best)


def _is_key(values: np.ndarray) -> bool:
    return bool((np.isnan(values) | (values == np.round(values))).all())
