"""What the reader of each format hands over: the cells below the header, not yet interpreted."""

from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Mask

RawColumn: TypeAlias = pa.Array | pa.ChunkedArray


@dataclass
class RawTable:
    names: list[str]  # one for each column, "" where it has none
    columns: list[RawColumn]  # null or "" in an empty cell
    row_numbers: np.ndarray | range  # as the user would count in the file
    notes: list[str] = field(default_factory=list)
    row_noun: str = "row"  # what those numbers count: "row" or "line"
    separator: str = ""  # that of a text file
    # How many rows of the table are no observations, and are no longer in the columns, for each reason.
    set_aside: dict[str, int] = field(default_factory=dict)

    def place(self, row: int) -> str:
        """Where the user finds the row, such as "line 7"."""
        return f"{self.row_noun} {self.row_numbers[row]}"


def is_text(cells: RawColumn) -> bool:
    return cells.type in (pa.string(), pa.large_string())


def decoded(cells: RawColumn) -> RawColumn:
    """The cells themselves, or those of a categorical column with each category written out."""
    return cells.cast(cells.type.value_type) if pa.types.is_dictionary(cells.type) else cells


def matching(cells: RawColumn, pattern: str) -> Mask:
    """Which cells are text in which the regular expression is found. Arrow reads it in the syntax of RE2."""
    if not is_text(cells):
        return np.zeros(len(cells), bool)
    return np.asarray(pc.match_substring_regex(cells, pattern).fill_null(False))


def empty(cells: RawColumn) -> Mask:
    """Which cells are null, or hold nothing but spaces."""
    if is_text(cells):
        return np.asarray(pc.or_(pc.equal(cells, ""), pc.utf8_is_space(cells)).fill_null(True))
    return np.asarray(cells.is_null())
