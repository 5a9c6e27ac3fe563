"""Columns aligned with spaces, where only its position in the line says which column a value is in."""

import io
import re
from collections import Counter
from functools import lru_cache
from itertools import groupby, pairwise

import numpy as np

from core.data.tables.cell_kinds import MAYBE_COMMENT
from core.data.tables.limits import MAX_COLUMNS
from core.data.tables.written_rows import has_value


def quote_aligned(data: bytes, head: list[str]) -> bytes:
    """The text with quotes around the cells of each line that has a blank cell, or spaces inside one.

    It can then be split at spaces like any other. `head` holds its first lines.

    >>> text = "town    rain  sun\\nLe Mans   68  177\\nNice          272\\nPau      107  188\\nAix       58  280\\n"
    >>> quote_aligned(text.encode(), text.splitlines()).decode().splitlines()[1:4]
    ['"Le Mans" "68" "177"', '"Nice" "" "272"', '"Pau" "107" "188"']
    """
    rows = _rows_of_data(head)
    gutters = _gutters(rows)
    if not gutters:
        return data
    width = len(gutters) + 1
    words_in_rows = Counter(len(row.split()) for row in rows)
    words_in_titles = {len(line.lstrip("#%/ ").split()) for line in head if not _holds_value(line)}
    is_confirmed = width == words_in_rows.most_common(1)[0][0] or width in words_in_titles
    has_more_cells_than_bytes = width * data.count(b"\n") > len(data)  # quoting them all would blow the text up
    if not is_confirmed or has_more_cells_than_bytes:
        return data
    spans = list(pairwise([0, *gutters, None]))
    has_phrases = max(words_in_rows) > width

    @lru_cache(maxsize=2**10)  # short lines are costly for their size, but few of them differ
    def with_quotes(line: bytes) -> bytes:
        if (len(line.split()) == width and not has_phrases) or b'"' in line or b"\t" in line:
            return line
        text = line.decode()
        if MAYBE_COMMENT.match(text) or text.isspace() or _crosses(text, gutters):
            return line
        cells = [text[start:end].strip() for start, end in spans]
        return ('"' + '" "'.join(cells) + '"\n').encode()

    result = io.BytesIO()
    result.writelines(map(with_quotes, io.BytesIO(data)))
    return result.getvalue()


def _holds_value(line: str) -> bool:
    return has_value(line.split(maxsplit=MAX_COLUMNS))


def _crosses(line: str, gutters: list[int]) -> bool:
    return any(line[gutter : gutter + 1].strip() for gutter in gutters)


def _rows_of_data(head: list[str]) -> list[str]:
    """The longest run of lines with values."""
    lines = [line.rstrip() for line in head if line.strip() and not MAYBE_COMMENT.match(line)]
    return max((list(run) for has_values, run in groupby(lines, _holds_value) if has_values), key=len, default=[])


def _gutters(rows: list[str]) -> list[int]:
    """Where each gap starts that runs down through all the rows. Rows that were never padded align only by chance."""
    if not any("  " in row for row in rows) or any("\t" in row or '"' in row for row in rows):
        return []
    is_occupied = np.zeros(max(map(len, rows)), bool)
    for row in rows:
        for word in re.finditer(r"\S+", row):
            is_occupied[word.start() : word.end()] = True
    return (np.flatnonzero(is_occupied[:-1] & ~is_occupied[1:]) + 1).tolist()
