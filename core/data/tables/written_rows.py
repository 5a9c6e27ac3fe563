"""The first rows of a file as lists of trimmed text, from which its separator and its heading are judged."""

from collections import Counter

from core.data.tables.cell_kinds import COMMENT, NO_READING, is_value

Row = list[str]


def filled_length(row: Row) -> int:
    """The length of a row without its trailing empty cells."""
    return next((j + 1 for j in reversed(range(len(row))) if row[j]), 0)


def has_value(row: Row) -> bool:
    """Whether any cell holds a number or a date."""
    return any(map(is_value, filter(None, row)))


def are_names(row: Row) -> bool:
    """Whether the filled cells could name columns: all differ, and none is a failed reading such as "<0.5"."""
    names = [cell for cell in row if cell]
    return len(set(names)) == len(names) and not any(map(NO_READING.fullmatch, names))


def typical_rows(rows: list[Row]) -> list[Row]:
    """The rows that look like data: they hold a value, and have the most common number of fields."""
    uncommented = [row for row in rows if row and not COMMENT.match(row[0])]
    candidates = list(filter(has_value, uncommented)) or list(filter(any, uncommented))
    widths = Counter(map(len, candidates))
    commonest = max(widths, key=lambda width: (widths[width], width), default=0)
    return [row for row in candidates if len(row) == commonest]
