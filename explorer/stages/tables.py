"""A first look at a user's table: which columns to open it with, and what to say about the others."""

from itertools import combinations, islice
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from core.data.examples import EXAMPLES
from core.data.tables import Table
from core.estimation import MIN_POINTS
from explorer.caching import OwnFile, Stage

# How many pairs of columns are tried when the table's own choice gives no picture.
MOST_PAIRS = 50
# A note names at most this many constant columns.
MOST_NAMED = 5


class Survey(NamedTuple):
    usual_columns: tuple[str, ...]  # two, or one if no pair gives a picture
    notes: tuple[str, ...]


_surveys: WeakKeyDictionary[Table, Survey] = WeakKeyDictionary()


def table_in(file: OwnFile | str) -> Table:
    """The table of the user's file, or of the example with this name."""
    return file.table if isinstance(file, OwnFile) else _example_table(file)


@Stage
def _example_table(name: str) -> Table:
    return EXAMPLES[name].read()


def survey_of(table: Table) -> Survey:
    """This reads every column, the first time."""
    if table not in _surveys:
        _surveys[table] = _survey(table)
    return _surveys[table]


def _survey(table: Table) -> Survey:
    notes = []
    constant = [name for name in table.names if _is_constant(table, name)]
    if constant:
        named = ", ".join(f"“{name}”" for name in constant[:MOST_NAMED]) + ", …" * (len(constant) > MOST_NAMED)
        notes.append(f"Constant, and so with no density: {named}.")

    usual = table.default_columns
    if len(usual) == 2 and not _share_rows(table, usual):
        notes.append(f"“{usual[0]}” and “{usual[1]}” have too few rows in common to be shown together.")
        varying = [name for name in table.names if name not in constant]
        pairs = islice(combinations(varying, 2), MOST_PAIRS)
        usual = next((pair for pair in pairs if _share_rows(table, pair)), usual[:1])
    return Survey(usual, tuple(notes))


def _is_constant(table: Table, name: str) -> bool:
    try:
        return bool(np.ptp(table.pick([name]).values) == 0)
    except ValueError:  # the column says what is wrong with it when it is chosen
        return False


def _share_rows(table: Table, names: tuple[str, ...]) -> bool:
    try:
        return len(table.pick(names).values) >= MIN_POINTS
    except ValueError:
        return False
