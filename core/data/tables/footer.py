"""Which of a table's last rows are no observations, but summaries such as a total, or closing remarks."""

import re
from collections.abc import Callable
from itertools import takewhile

from core.data.tables.cell_kinds import TEXT, kind_of
from core.data.tables.written_rows import Row, has_value

FOOTER_ROWS = 30  # a footer is sought among so many rows, which is more than any list of summary statistics
_LAST_ROWS = 3  # a summary that is not part of a block must be this near the end

# The labels in the group `ambiguous` may as well be a name or a code, as "Max" and "N" are.
SUMMARY = re.compile(
    r"((grand |sub-?)?(totals?|totale|totaal)|sum|summe|somme|suma|gesamt|mean|average|avg|median|mittelwert|moyenne"
    r"|promedio|minimum|maximum|count|variance|(st|std|standard)\W*(dev|deviation|err|error)|std|итого|среднее|合计|合計"
    r"|平均|(?P<ambiguous>min|max|n|s\.?[de]|sem|var|cv|range|mode|media|iqr|q[13]))( value)?\W*(\(.*\))?",
    re.IGNORECASE,
)


def summary_rows(rows: dict[int, Row], occurs_once: Callable[[int, str], bool]) -> list[int]:
    """The positions of the summaries among the last rows, which are given by their positions.

    `occurs_once(j, cell)` says whether no other row of the table has that cell in column j.
    """
    positions = list(rows)
    labels = {i: label for i in positions if (label := _summary_label(rows[i], occurs_once))}
    # In a closing block that is mostly summaries, even a row with an unknown or ambiguous label is one of them.
    for k, start in enumerate(positions):
        block = positions[k:]
        summaries = len(labels.keys() & block)
        if start in labels and summaries > 1:
            texts = sum(i not in labels and not has_value(rows[i]) for i in block)
            if 2 * (summaries + texts) > len(block):
                return block
    return [i for i in positions[-_LAST_ROWS:] if i in labels and not labels[i]["ambiguous"]]


def closing_words(rows: dict[int, Row]) -> list[int]:
    """The positions of the unbroken run of last rows that start with a word."""
    return list(takewhile(lambda i: kind_of(rows[i][0]) == TEXT, reversed(rows)))[::-1]


def _summary_label(row: Row, occurs_once: Callable[[int, str], bool]) -> re.Match[str] | None:
    """A label that other rows have too is a category, such as a rating of "Average"."""
    for j, cell in enumerate(row):
        label = SUMMARY.fullmatch(cell)
        if label and occurs_once(j, cell):
            return label
    return None
