"""Columns of text, booleans or categories to labels, which take two bytes a row however long they are."""

import re
import unicodedata

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.data.tables.columns import MOST_LABELS, NO_LABEL, TOP_ROWS, LabelColumn
from core.data.tables.messages import one_line
from core.data.tables.raw_table import RawColumn, decoded, is_text

# These are fewer than the spellings of a missing number, since "none", "unknown", "-" or "ND" may well name a group.
_MISSING = frozenset(["", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NaT", "NULL", "null", r"\N", "."])


def read_labels(name: str, cells: RawColumn) -> LabelColumn | None:
    """The column as labels, or None if it has none, has more than MOST_LABELS, or is of another type."""
    categories = _categories(cells)
    cells = decoded(cells)
    if pa.types.is_boolean(cells.type):
        cells = pc.if_else(cells, "True", "False")
    if not is_text(cells) or len(cells[:TOP_ROWS].unique()) > MOST_LABELS + 1:  # one of them may be the empty cell
        return None
    spellings = cells.unique()
    if len(spellings) > MOST_LABELS + 1:
        return None

    # Only the different spellings are tidied, so the cost in Python does not grow with the rows.
    tidy = [_tidied(spelling or "") for spelling in spellings.to_pylist()]
    found = set(tidy) - _MISSING
    if not found:
        return None
    in_order = dict.fromkeys([*map(_tidied, categories), *sorted(found, key=_natural_order)])
    labels = tuple(label for label in in_order if label in found)
    code_of = {label: code for code, label in enumerate(labels)}
    codes = np.array([code_of.get(label, NO_LABEL) for label in tidy], np.int16)
    return LabelColumn(name, labels, codes[np.asarray(pc.index_in(cells, spellings))])


def _categories(cells: RawColumn) -> list[str]:
    """The first categories that a categorical column of text declares, in their order."""
    if not pa.types.is_dictionary(cells.type) or not len(cells):
        return []
    declared = getattr(cells, "chunks", [cells])[0].dictionary
    return declared[:MOST_LABELS].drop_null().to_pylist() if is_text(declared) else []


def _tidied(spelling: str) -> str:
    return unicodedata.normalize("NFC", one_line(spelling))


def _natural_order(label: str) -> tuple[str, str]:
    """A key that ignores case and puts "Plot 2" before "Plot 10", by padding each number with zeros."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), label.casefold()), label
