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
from core.data.tables.cell_kinds import COMMENT, MAYBE_COMMENT
from core.data.tables.decoding import decode
from core.data.tables.directives import declared_names
from core.data.tables.heading import HEAD_ROWS, Heading, find_heading
from core.data.tables.messages import TableError, counted
from core.data.tables.numerals import plain_mark
from core.data.tables.ragged import split_ragged
from core.data.tables.raw_table import RawColumn, RawTable
from core.data.tables.separators import NO_SEPARATOR, SPACES, find_separator, split_head
from core.data.tables.written_rows import Row

# Python judges the first lines cell by cell, so they are limited in size, once they hold a few rows, and in number.
_HEAD_BYTES = 2**17
_FEWEST_HEAD_ROWS = 10
_HEAD_LINES = 10_000  # comments included
_LINE_BYTES = 2**20  # a longer line is no row of a table, even of one with the most columns allowed

_EXCEL_HINT = re.compile(r'"?sep=([\t -~])"?\s*$', re.IGNORECASE)
_END_COMMENT = re.compile(rb" #(?<=[^\n] #)[ a-z].*")
_PLAIN_TYPES: dict[str | None, pa.DataType] = {"": pa.int64(), ".": pa.float64()}  # by decimal mark


def read_delimited(data: bytes) -> RawTable:
    """The observations in a text file, as cells."""
    data, notes = decode(data)
    lines = _first_lines(data)
    hint = _EXCEL_HINT.match(lines[0]) if lines else None
    separator = hint[1] if hint else find_separator(lines)
    if separator == SPACES and (with_quotes := quote_aligned(data, lines)) != data:
        data = with_quotes
        lines = _first_lines(data)
        notes.append("Told the columns apart by their positions in the line.")

    rows, starts = split_head(["\n", *lines[1:]] if hint else lines, separator)
    heading = _heading(rows, lines, separator)
    lines_above = starts[heading.start]
    if separator == NO_SEPARATOR and any(re.search("[0-9][, ][0-9]", line) for line in lines[lines_above:]):
        notes.append("Read each line as one value; if it holds two, give the file a header with two names.")
    raw = RawTable(heading.names, [], range(0), notes + heading.notes, "line", separator)

    # The body is data[offset:]. It may be large, so it is copied only where it has to be changed.
    offset = len("".join(lines[:lines_above]).encode())
    has_text_column = len(heading.value_columns) != len(raw.names)  # there, a # may be part of the text
    if not has_text_column and data.find(b"#", offset) >= 0:
        data, comments = _END_COMMENT.subn(b"", data[offset:])
        offset = 0
        if comments:
            raw.notes.append(f"Skipped the comment at the end of {counted(comments, 'line')}.")
    if separator == SPACES:
        data = _single_spaced(data[offset:])
        offset = 0
    if len(data) == offset or not data.endswith(b"\n"):
        data += b"\n"

    first_line = lines_above + 1
    if columns := _split_regular(data, offset, raw, rows[heading.start :]):
        raw.columns = columns
        raw.row_numbers = np.arange(first_line, first_line + len(columns[0]), dtype=np.uint32)
        return keep_body(raw, heading)
    misfits = split_ragged(pa.py_buffer(data).slice(offset), first_line, raw)
    return keep_body(raw, heading, misfits)


def _heading(rows: list[Row], lines: list[str], separator: str) -> Heading:
    """In a file with directives, they name the columns, and no comment is a header."""
    declared = declared_names(lines)
    if declared is None:
        return find_heading(rows, separator == SPACES)
    uncommented = [[] if row and MAYBE_COMMENT.match(row[0]) else row for row in rows]
    heading = find_heading(uncommented, separator == SPACES)
    if any(heading.names) or max(declared, default=0) >= len(heading.names):
        return heading
    names = [declared.get(j, "") for j in range(len(heading.names))]
    return replace(heading, names=names, notes=["Took the names of the columns from the directives above them."])


def _first_lines(data: bytes) -> list[str]:
    """Enough lines to show the heading and some rows, however long the comments among them."""
    lines: list[str] = []
    rows = 0
    size = 0
    stream = io.BytesIO(data)
    for line in islice(stream, _HEAD_LINES):
        if len(line) > _LINE_BYTES:
            raise TableError(f"line {len(lines) + 1} is over a megabyte long. Write one observation on each line.")
        lines.append(line.decode())
        if not COMMENT.match(lines[-1]):
            rows += 1
            size += len(line)
        if rows == HEAD_ROWS or (size > _HEAD_BYTES and rows >= _FEWEST_HEAD_ROWS) or stream.tell() > 2 * _LINE_BYTES:
            break
    return lines


def _single_spaced(data: bytes) -> bytes:
    """The text with one space between fields, and none at the ends of a line. A regular expression is far slower."""
    data = data.replace(b"\t", b" ")
    while b"  " in data:
        data = data.replace(b"        ", b" ").replace(b"  ", b" ")
    return data.replace(b"\n ", b"\n").replace(b" \n", b"\n").strip(b" ")


def _split_regular(data: bytes, offset: int, raw: RawTable, sample: list[Row]) -> list[RawColumn] | None:
    """The columns as Arrow's fast reader splits them, or None unless every line is like the sample.

    Columns of plain numbers are converted on the way.
    """
    width = len(raw.names)
    line_count = data.count(b"\n", offset)
    is_mostly_blank = 2 * line_count * width > len(data)  # Arrow would make a full row of each blank line
    has_padded_quotes = b'"' in data and raw.separator.encode() + b' "' in data  # Arrow would not see these
    if is_mostly_blank or has_padded_quotes:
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
    return table.columns if len(table) == line_count else None
