"""CSV, TSV and whitespace tables. The first lines decide the layout; Arrow then cuts up every line."""

import io
import re
from contextlib import suppress
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from core.data.tables.cells import is_value
from core.data.tables.decoding import decode
from core.data.tables.grid import Cells, Grid
from core.data.tables.layout import HEAD_ROWS, Row, find_layout, used, usual_rows
from core.data.tables.limits import MAX_SHEET_CELLS, check_width
from core.data.tables.messages import TableError, counted, quoted
from core.data.tables.numerals import plain_mark
from core.data.tables.separators import NONE, SPACES, find_separator, split, split_head

_HEAD_BYTES = 2**17
_BLOCK_BYTES = 2**22
_QUOTE_FIX = 'Close or remove the quote; inside quoted text, write it twice ("").'


def read_delimited(data: bytes) -> Grid:
    data, notes = decode(data)
    lines = _first_lines(data)
    declared = re.match(r'"?sep=([\t -~])"?\s*$', lines[0], re.IGNORECASE) if lines else None  # Excel's hint
    separator = declared[1] if declared else find_separator(lines)
    rows, starts = split_head(["\n", *lines[1:]] if declared else lines, separator)
    check_width(max(map(len, usual_rows(rows)), default=0))
    layout = find_layout(rows, separator == SPACES)
    width = max(len(layout.names), layout.width)
    check_width(width)
    if separator == NONE and any(re.search("[0-9][, ][0-9]", line) for line in lines[starts[layout.start] :]):
        notes.append("Read each line as one value; if it holds two, give the file a header with two names.")

    above = starts[layout.start]
    body, count = _body(data, len("".join(lines[:above]).encode()), separator)
    if count * width > max(MAX_SHEET_CELLS, 2 * len(data)):
        raise TableError(f"most of its {count:,} lines have far fewer than {width} fields. Keep one table in the file.")
    names = layout.names + [""] * (width - len(layout.names))
    grid = Grid(names, [], notes + layout.notes, "line", above + 1, has_spacing=True, separator=separator)
    if count:
        grid.columns = _cut_clean(body, grid, rows[layout.start :]) or _cut_ragged(body, grid)
        if len(grid.columns[0]) < count:
            _check_quotes(grid, count)
    return grid


def _first_lines(data: bytes) -> list[str]:
    lines: list[str] = []
    size = 0
    for line in islice(io.BytesIO(data), HEAD_ROWS):
        if len(line) > _BLOCK_BYTES // 4:
            raise TableError(f"line {len(lines) + 1} is over a megabyte long. Write one observation on each line.")
        lines.append(line.decode())
        size += len(line)
        if size > _HEAD_BYTES and len(lines) >= 10:
            break
    return lines


def _body(data: bytes, offset: int, separator: str) -> tuple[pa.Buffer, int]:
    """The text from `offset` on, spaced as Arrow needs it, and its number of lines."""
    if separator == SPACES:
        data, offset = data[offset:].replace(b"\t", b" "), 0
        while b"  " in data:
            data = data.replace(b"  ", b" ")
        data = data.replace(b"\n ", b"\n").replace(b" \n", b"\n").strip(b" ")
    elif b'"' in data and (gap := separator.encode() + b' "') in data:
        # Arrow sees a quote only straight after the separator. One that closes a field must stay as it is.
        opening = re.escape(gap) + rb'(?=[^"\n]*"[ ]*(?:' + re.escape(separator.encode()) + rb"|\n|$))"
        data, offset = re.sub(opening, separator.encode() + b'"', data[offset:]), 0
    if len(data) > offset and not data.endswith(b"\n"):
        data += b"\n"
    return pa.py_buffer(data).slice(offset), data.count(b"\n", offset)


def _cut(
    body: pa.Buffer, separator: str, types: list[pa.DataType], ragged: dict[int, str] | None = None
) -> list[Cells]:
    """The columns. Rows of another width are an error, unless there is `ragged` to keep them in, by their index."""

    def keep(row: csv.InvalidRow) -> str:
        assert ragged is not None
        ragged[row.number - 1] = row.text
        return "skip"

    names = [str(j) for j in range(len(types))]
    return csv.read_csv(
        pa.BufferReader(body),
        csv.ReadOptions(column_names=names, block_size=_BLOCK_BYTES, use_threads=False),  # threads lose row numbers
        csv.ParseOptions(
            delimiter=separator,
            newlines_in_values=True,
            ignore_empty_lines=False,
            invalid_row_handler=None if ragged is None else keep,
        ),
        csv.ConvertOptions(column_types=dict(zip(names, types, strict=True)), null_values=[""], check_utf8=False),
    ).columns


def _cut_clean(body: pa.Buffer, grid: Grid, sample: list[Row]) -> list[Cells] | None:
    """The columns, those of plain numbers already converted; None if any line departs from the sample."""
    marks = [plain_mark([row[j] for row in sample if j < len(row) and row[j]]) for j in range(len(grid.names))]
    types = [pa.int64() if mark == "" else pa.float64() if mark == "." else pa.string() for mark in marks]
    with suppress(pa.ArrowInvalid):
        return _cut(body, grid.separator, types)
    return None


def _cut_ragged(body: pa.Buffer, grid: Grid) -> list[Cells]:
    """The columns as text. A row of another width is mended where that is safe, and else entered as a misfit."""
    width = len(grid.names)
    ragged: dict[int, str] = {}
    try:
        columns = _cut(body, grid.separator, [pa.string()] * width, ragged)
    except pa.ArrowInvalid:
        raise TableError(f"a quote is never closed, or a line is megabytes long. {_QUOTE_FIX}") from None
    if not ragged:
        return columns
    mended, misfits, short = [], [], []
    for i, text in ragged.items():
        _refuse_swallowed(text, i, grid)
        row = next(iter(split([text], grid.separator)[0]), [text])
        # Between spaces, nothing says which field is the absent one.
        if used(row) > (used(grid.names) or width) or (grid.separator == SPACES and any(row)):
            misfits.append(i)
        elif len(row) < width and any(row):
            short.append(i)
        mended.append(row)
    if short:
        where = f"{counted(len(short), 'row')}, from {grid.place(short[0])}"
        grid.notes.append(f"Took the last fields as empty where there were too few ({where}).")
    grid.misfits = np.array(misfits, np.int64)
    is_ragged = np.zeros(len(columns[0]) + len(ragged), bool)
    is_ragged[list(ragged)] = True
    order = np.where(is_ragged, len(columns[0]) + is_ragged.cumsum(), (~is_ragged).cumsum()) - 1
    extra = (pa.array([row[j] if j < len(row) else "" for row in mended], pa.string()) for j in range(width))
    return [pa.chunked_array([*old.chunks, new]).take(order) for old, new in zip(columns, extra, strict=True)]


def _check_quotes(grid: Grid, lines: int) -> None:
    """Account for the lines that are no rows: they must be text in quotes, and not rows behind a stray quote."""
    for column in grid.columns:
        if pa.types.is_string(column.type):
            rows = np.flatnonzero(np.asarray(pc.match_substring(column, "\n")))
            for i, text in zip(rows.tolist(), column.take(rows).to_pylist(), strict=True):
                _refuse_swallowed(text, i, grid)
    grid.notes.append(f"Quoted text runs on over {counted(lines - len(grid.columns[0]), 'more line')}.")
    grid.unit = "row"


def _refuse_swallowed(text: str, row: int, grid: Grid) -> None:
    if "\n" not in text:
        return
    width = len(grid.names)
    lines = [line.split(grid.separator) for line in text.split("\n", 20)[:20]]
    # Between two stray quotes in one column lie the end of a row and the start of another.
    for cells in [*lines[1:], lines[0] + lines[1][1:]]:
        if len(cells) == width and any(is_value(cell.strip()) for cell in cells):
            raise TableError(f"a quote in {grid.place(row)} swallows the rows after it: {quoted(text)}. {_QUOTE_FIX}")
