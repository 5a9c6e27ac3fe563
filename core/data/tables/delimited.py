"""CSV, TSV and whitespace tables. The first lines decide the separator and the heading, then every line is split."""

import io
import re
from dataclasses import replace
from itertools import islice

import numpy as np
import pyarrow as pa
from pyarrow import csv

from core.data.tables.aligned import quote_aligned
from core.data.tables.body import keep_body
from core.data.tables.cell_kinds import COMMENT, MARKED
from core.data.tables.decoding import decode
from core.data.tables.directives import declared_names
from core.data.tables.heading import HEAD_ROWS, Heading, Row, find_heading
from core.data.tables.messages import TableError, counted
from core.data.tables.numerals import plain_mark
from core.data.tables.ragged import split_ragged
from core.data.tables.raw_table import RawColumn, RawTable
from core.data.tables.separators import NONE, SPACES, find_separator, split_head

_HEAD_BYTES = 2**17
_LINE_BYTES = 2**20
_HEAD_COMMENTS = 10_000
_PLAIN_TYPES: dict[str | None, pa.DataType] = {"": pa.int64(), ".": pa.float64()}  # by decimal mark


def read_delimited(data: bytes) -> RawTable:
    data, notes = decode(data)
    lines = _first_lines(data)
    declared = re.match(r'"?sep=([\t -~])"?\s*$', lines[0], re.IGNORECASE) if lines else None  # Excel's hint
    separator = declared[1] if declared else find_separator(lines)
    if separator == SPACES and (mended := quote_aligned(data, lines)) != data:
        data, lines = mended, _first_lines(mended)
        notes.append("Told the columns apart by their positions in the line.")
    rows, starts = split_head(["\n", *lines[1:]] if declared else lines, separator)
    heading = _heading(rows, lines, separator)
    above = starts[heading.start]
    if separator == NONE and any(re.search("[0-9][, ][0-9]", line) for line in lines[above:]):
        notes.append("Read each line as one value; if it holds two, give the file a header with two names.")

    raw = RawTable(heading.names, [], range(0), notes + heading.notes, "line", separator)
    offset = len("".join(lines[:above]).encode())
    # Where a column holds text, a # may be part of it.
    if len(heading.value_columns) == len(raw.names) and data.find(b"#", offset) >= 0:
        (data, remarks), offset = re.subn(rb" #(?<=[^\n] #)[ a-z].*", b"", data[offset:]), 0
        raw.notes += [f"Skipped the comment at the end of {counted(remarks, 'line')}."] if remarks else []
    if separator == SPACES:
        data, offset = _single_spaced(data[offset:]), 0
    if len(data) == offset or not data.endswith(b"\n"):
        data += b"\n"

    if columns := _split_regular(data, offset, raw, rows[heading.start :]):
        raw.columns, raw.numbers = columns, np.arange(above + 1, above + 1 + len(columns[0]), dtype=np.uint32)
        return keep_body(raw, heading)
    misfits = split_ragged(pa.py_buffer(data).slice(offset), above + 1, raw)
    return keep_body(raw, heading, misfits)


def _heading(rows: list[Row], lines: list[str], separator: str) -> Heading:
    """In a file with directives, they name the columns, and no comment is a header."""
    declared = declared_names(lines)
    if declared is None:
        return find_heading(rows, separator == SPACES)
    heading = find_heading([[] if row and MARKED.match(row[0]) else row for row in rows], separator == SPACES)
    if any(heading.names) or max(declared, default=0) >= len(heading.names):
        return heading
    names = [declared.get(j, "") for j in range(len(heading.names))]
    return replace(heading, names=names, notes=["Took the names of the columns from the directives above them."])


def _first_lines(data: bytes) -> list[str]:
    """Enough lines to show the heading and some rows, however long the comments among them."""
    lines: list[str] = []
    rows = size = 0
    stream = io.BytesIO(data)
    for line in islice(stream, _HEAD_COMMENTS):
        if len(line) > _LINE_BYTES:
            raise TableError(f"line {len(lines) + 1} is over a megabyte long. Write one observation on each line.")
        lines.append(line.decode())
        if not COMMENT.match(lines[-1]):
            rows, size = rows + 1, size + len(line)
        if rows == HEAD_ROWS or (size > _HEAD_BYTES and rows >= 10) or stream.tell() > 2 * _LINE_BYTES:
            break
    return lines


def _single_spaced(data: bytes) -> bytes:
    data = data.replace(b"\t", b" ")
    while b"  " in data:
        data = data.replace(b"        ", b" ").replace(b"  ", b" ")
    return data.replace(b"\n ", b"\n").replace(b" \n", b"\n").strip(b" ")


def _split_regular(data: bytes, offset: int, raw: RawTable, sample: list[Row]) -> list[RawColumn] | None:
    """The short way: the columns, those of plain numbers already converted, if every line is like the sample."""
    width, count = len(raw.names), data.count(b"\n", offset)
    # Arrow would make a full row of each blank line, and sees a quote only straight after the separator.
    if 2 * count * width > len(data) or (b'"' in data and raw.separator.encode() + b' "' in data):
        return None
    marks = [plain_mark([row[j] for row in sample if j < len(row) and row[j]]) for j in range(width)]
    types = {str(j): _PLAIN_TYPES.get(mark, pa.string()) for j, mark in enumerate(marks)}
    try:
        table = csv.read_csv(
            pa.BufferReader(pa.py_buffer(data).slice(offset)),
            csv.ReadOptions(column_names=list(types), block_size=4 * _LINE_BYTES, use_threads=False),
            csv.ParseOptions(delimiter=raw.separator, newlines_in_values=True, ignore_empty_lines=False),
            csv.ConvertOptions(column_types=types, null_values=[""], check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    return table.columns if len(table) == count else None
