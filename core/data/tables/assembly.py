"""From the cells of the observations to a Table: what the columns are called, and which of them can be chosen."""

import unicodedata
from collections import Counter

from core.data.tables.column_reader import ColumnReader
from core.data.tables.columns import LabelColumn, NumberColumn
from core.data.tables.doubts import doubts
from core.data.tables.label_reader import read_labels
from core.data.tables.messages import TableError, counted, listed, one_line
from core.data.tables.raw_table import RawTable, empty
from core.data.tables.roles import can_group, find_roles
from core.data.tables.table import Table


def make_table(raw: RawTable, name: str) -> Table:
    """Name and read each column, find the columns' roles, and gather the notes of every step."""
    if not len(raw.row_numbers):
        why = "; ".join(raw.set_aside) or "check that it was saved or exported completely"
        raise TableError(f"it has no rows of data: {why}.")
    names = _unique_names(raw.names)
    reader = ColumnReader(raw.separator, raw.place)
    numeric = reader.read(dict(zip(names, raw.columns, strict=True)))

    columns: dict[str, NumberColumn | LabelColumn | None] = {}
    for given, unique, cells in zip(raw.names, names, raw.columns, strict=True):
        if unique in numeric:
            columns[unique] = numeric[unique]
        elif given or not empty(cells).all():  # an empty column with no name is a separator at the end of each line
            columns[unique] = read_labels(unique, cells)
    if not numeric:
        raise TableError(
            f"no column holds mostly numbers or dates (found {listed(list(columns) or names)}). "
            "Give it a table with a row for each observation and a column for each variable."
        )

    notes = [*raw.notes, *_notes_on_text(columns), *reader.notes]
    notes += [doubt for column in numeric.values() for doubt in doubts(column)]
    # R and pandas leave their column of row names unnamed. A column of dates there is still worth seeing.
    has_row_names = any(raw.names) and not raw.names[0] and names[0] in numeric and not numeric[names[0]].is_date
    roles = find_roles(list(numeric.values()), names[0] if has_row_names else None)
    rows = len(raw.row_numbers) + sum(raw.set_aside.values())
    return Table(name, rows, tuple(notes), columns, roles, tuple(raw.set_aside))


def _notes_on_text(columns: dict[str, NumberColumn | LabelColumn | None]) -> list[str]:
    text = {name: column for name, column in columns.items() if not isinstance(column, NumberColumn)}
    labels = [name for name, column in text.items() if column and can_group(column)]
    skipped = [name for name in text if name not in labels]
    notes = []
    if labels:
        notes.append(f"Read {listed(labels)} as labels, which can form groups.")
    if skipped:
        notes.append(f"Skipped {counted(len(skipped), 'column')} without numbers or dates: {listed(skipped)}.")
    return notes


def _unique_names(given: list[str]) -> list[str]:
    """A name for each column. A repeated one gets the first number that no other column has taken.

    >>> _unique_names(["x", "", "x", "x (2)"])
    ['x', 'Column 2', 'x (3)', 'x (2)']
    """
    wanted = [unicodedata.normalize("NFC", one_line(name)) or f"Column {j}" for j, name in enumerate(given, 1)]
    taken = set(wanted)
    copies = Counter[str]()
    names = []
    for name in wanted:
        copies[name] += 1
        while copies[name] > 1 and f"{name} ({copies[name]})" in taken:
            copies[name] += 1
        unique = name if copies[name] == 1 else f"{name} ({copies[name]})"
        taken.add(unique)
        names.append(unique)
    return names
