"""Splitting text whose lines differ in their number of fields.

Arrow's reader hands each such line to Python, at fifty times the cost of another. Here all lines cost the same, since
NumPy finds the ends of the fields in a whole block of bytes at once.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Ints, Mask
from core.data.tables.limits import FREE_ABSENT_CELLS, VALUE_BYTES
from core.data.tables.messages import TableError, counted, quoted
from core.data.tables.quotes import NEWLINE, SPACE, unquote
from core.data.tables.raw_table import RawTable, matching
from core.data.tables.separators import SPACES
from core.data.tables.written_rows import filled_length, has_value

_BLOCK_BYTES = 2**21  # twice the longest line that is allowed, and small enough for the masks to take little memory
# So many quoted fields of a block, and so many lines of each, are searched for rows, since that takes Python's time.
_MOST_FIELDS_INSPECTED = 200
_MOST_LINES_INSPECTED = 20
_QUOTE_FIX = 'Close or remove the quote; inside quoted text, write it twice ("").'


class _Block(NamedTuple):
    """A run of whole rows."""

    fields: pa.Array  # those of all the rows, one after another
    counts: Ints  # the number of fields in each row
    quoted_line_ends: int


def split_ragged(text: pa.Buffer, first_line: int, raw: RawTable) -> Mask:
    """Fill `raw` from text that starts at the given line. Returns the rows whose fields do not match the columns."""
    width = len(raw.names)
    named_width = filled_length(raw.names) or width
    chunks = []
    row_numbers = []
    misfits = []
    absent_cells = 0
    quoted_line_ends = 0
    first_row = first_line
    for block in _blocks(text, first_line, raw.separator):
        starts = block.counts.cumsum() - block.counts
        if block.quoted_line_ends:
            _refuse_swallowed_rows(block.fields, starts, first_row, raw)
        quoted_line_ends += block.quoted_line_ends
        numbers = np.arange(first_row, first_row + len(starts), dtype=np.uint32)
        first_row += len(starts)

        # The difference of two of these running totals counts the filled fields between them.
        fields = pc.ascii_trim_whitespace(block.fields)
        filled_before = np.append(0, (np.asarray(pc.binary_length(fields)) > 0).cumsum())
        is_filled = filled_before[starts + block.counts] > filled_before[starts]
        starts = starts[is_filled]
        counts = block.counts[is_filled]

        absent_cells += np.maximum(width - counts, 0).sum()
        if absent_cells > FREE_ABSENT_CELLS + len(text) // VALUE_BYTES:
            raise TableError(f"too many of its lines have fewer than {width} fields. Keep one table in the file.")
        has_surplus = filled_before[starts + counts] > filled_before[starts + np.minimum(counts, named_width)]
        # A short row is a misfit only between spaces, where nothing says which field is the absent one.
        misfits.append((counts != width) & (has_surplus | (raw.separator == SPACES)))
        row_numbers.append(numbers[is_filled])
        chunks.append([fields.take(pa.array(starts + j, mask=counts <= j)) for j in range(width)])

    raw.columns = [pa.chunked_array(column) for column in zip(*chunks, strict=True)]
    raw.row_numbers = np.concatenate(row_numbers)
    if quoted_line_ends:
        raw.notes.append(f"Quoted text runs on over {counted(quoted_line_ends, 'more line')}.")
        raw.row_noun = "row"
    return np.concatenate(misfits)


def _blocks(text: pa.Buffer, line: int, separator: str) -> Iterator[_Block]:
    rest = np.frombuffer(text, np.uint8)
    while len(rest):
        block = rest[:_BLOCK_BYTES].copy()
        is_quoted = unquote(block, ord(separator))
        is_newline = block == NEWLINE
        field_ends = np.flatnonzero((is_newline | (block == ord(separator))) & ~is_quoted)
        last_fields = np.flatnonzero(is_newline[field_ends])
        if not len(last_fields):
            raise TableError(f"a quote in line {line} is never closed, or the line is megabytes long. {_QUOTE_FIX}")
        field_ends = field_ends[: last_fields[-1] + 1]  # an unfinished row is left for the next block

        # With spaces for its separators, the block itself is the buffer of an Arrow array, and nothing is copied.
        block[field_ends] = SPACE
        offsets = np.append(0, field_ends + 1).astype(np.int32)
        fields = pa.StringArray.from_buffers(len(field_ends), pa.py_buffer(offsets), pa.py_buffer(block))
        size = offsets[-1]
        lines = int(is_newline[:size].sum())
        yield _Block(fields, np.diff(last_fields, prepend=-1), lines - len(last_fields))
        rest = rest[size:]
        line += lines


def _refuse_swallowed_rows(fields: pa.Array, starts: Ints, first_row: int, raw: RawTable) -> None:
    """Line ends in quotes must be part of a text, and not rows behind a stray quote."""
    width = len(raw.names)
    could_hold_row = np.asarray(pc.count_substring(fields, raw.separator)) >= width - 1
    for i in np.flatnonzero(could_hold_row & matching(fields, "\n"))[:_MOST_FIELDS_INSPECTED].tolist():
        text = fields[i].as_py().strip(" ")
        lines = text.split("\n", _MOST_LINES_INSPECTED)[:_MOST_LINES_INSPECTED]
        rows = [[cell.strip() for cell in line.split(raw.separator)] for line in lines]
        # Between two stray quotes in one column lie the end of a row and the start of another.
        rejoined = rows[0] + rows[1][1:]
        if any(len(row) == width and has_value(row) for row in [*rows[1:], rejoined]):
            line = first_row + np.searchsorted(starts, i, "right") - 1
            raise TableError(f"a quote in line {line} swallows the rows after it: {quoted(text)}. {_QUOTE_FIX}")
