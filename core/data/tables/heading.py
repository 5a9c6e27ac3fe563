"""Where the table starts, and what its columns are called.

The heading is all that stands above the data. Any of its parts may be absent:

    Weather at the pier       titles
    Interval,60               details, which have the form "label, value"
    time,wind,rain            the header
    UTC,m/s,mm                descriptions: units, types or formats

`head` judges each row, and this file draws the conclusions and writes the notes.
"""

from dataclasses import dataclass

from core.data.tables.cell_kinds import COMMENT, MAYBE_COMMENT, MISSING, STARTS_WITH_NUMBER, is_value, kind_of
from core.data.tables.head import Head
from core.data.tables.limits import check_width
from core.data.tables.messages import TableError, counted, quoted
from core.data.tables.written_rows import Row, filled_length, has_value, typical_rows

MOST_TITLES = 300  # lines above the header, comments apart
# The heading is found from this many rows, among which the data must outnumber the titles.
HEAD_ROWS = 2 * MOST_TITLES + 10


@dataclass(frozen=True)
class Heading:
    names: Row  # one for each column, "" where it has none
    start: int  # the first row of data
    value_columns: list[int]  # those that hold numbers or dates
    notes: list[str]
    numbers_above: int  # how many of the rows that were skipped above it start with a number


def find_heading(rows: list[Row], spaced: bool = False) -> Heading:
    """The heading of a table from its first rows, which were split at spaces if `spaced`."""
    comments = _comments(rows)
    typical = typical_rows([row for i, row in enumerate(rows) if i not in comments]) or typical_rows(rows)
    if not typical:
        raise TableError("it is empty, or holds only comments. Check that it was saved or exported completely.")
    width = len(typical[0])
    check_width(width)
    head = Head(rows, typical, comments)
    header = head.find_header(spaced)
    if header is None:
        return _without_header(rows, head, width)

    names = head.rows[header]
    check_width(len(names))
    notes = _notes_on_titles(rows[:header])
    if has_value(names):
        notes.append(f"Took {quoted(' '.join(names))} as the column names.")
    start = header + 1
    while head.is_description(start):
        notes.append(f"Took {quoted(' '.join(rows[start]))}, below the header, as units or formats.")
        start += 1

    data = [row for i, row in enumerate(rows[start:], start) if i not in comments and has_value(row)]
    longer_than_header = sum(filled_length(row) > len(names) for row in data)
    if 2 * longer_than_header > len(data):
        if next_header := head.next_header(start):  # the longer rows belong to a second table
            return find_heading(rows[:next_header], spaced)
        _check_row_names(names, data, width)
        names = ["", *names]
        notes.append("The header is one name short, so the first column is taken as row names.")
    names = names + [""] * (width - len(names))
    return Heading(names, start, list(head.value_kinds), notes, _count_rows_of_numbers(rows[:header]))


def _without_header(rows: list[Row], head: Head, width: int) -> Heading:
    start = head.first_value
    while start and head.lacks_all_values(start - 1):
        start -= 1
    notes = [*_notes_on_titles(rows[:start]), "Found no header, so the columns are numbered."]
    return Heading([""] * width, start, list(head.value_kinds), notes, _count_rows_of_numbers(rows[:start]))


def _check_row_names(names: Row, data: list[Row], width: int) -> None:
    """A header may be shorter than its rows only as R writes it, without a name for the column of row names."""
    first_cells_differ = len({row[0] for row in data}) == len(data)
    rows_are_whole = min(map(len, data)) >= width
    if not (len(names) == width - 1 and first_cells_differ and rows_are_whole):
        raise TableError(
            f"the header {quoted(' '.join(names))} has {counted(len(names), 'name')}, but the rows have {width} "
            "fields. Name every column, and put quotes around values that hold the separator."
        )


def _comments(rows: list[Row]) -> set[int]:
    """The rows that start with a comment's mark, unless the mark may be part of a label beside values, as in #12."""
    marked = {i for i, row in enumerate(rows) if row and MAYBE_COMMENT.match(row[0]) and kind_of(row[0]) != MISSING}
    if not marked:
        return marked
    others = typical_rows([row for i, row in enumerate(rows) if i not in marked])
    first_column_has_values = 2 * sum(is_value(row[0]) for row in others) > len(others)
    return {i for i in marked if COMMENT.match(rows[i][0]) or first_column_has_values or not has_value(rows[i])}


def _notes_on_titles(rows: list[Row]) -> list[str]:
    titles = [" ".join(row) for row in rows if any(row)]
    return [f"Skipped {counted(len(titles), 'line')} above the table, from {quoted(titles[0])}."] if titles else []


def _count_rows_of_numbers(rows: list[Row]) -> int:
    return sum(bool(row and STARTS_WITH_NUMBER.match(row[0])) for row in rows)
