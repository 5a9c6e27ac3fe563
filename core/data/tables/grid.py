"""What the reader of each format hands over: the cells below the header, not yet interpreted."""

from dataclasses import dataclass, field
from typing import TypeAlias

import pyarrow as pa

from core.arrays import Ints

Cells: TypeAlias = pa.Array | pa.ChunkedArray


@dataclass
class Grid:
    names: list[str]  # one for each column, "" where it has none
    columns: list[Cells]  # null or "" in an empty cell
    notes: list[str] = field(default_factory=list)
    # How to tell the user where a row is.
    unit: str = "row"
    first: int = 1
    # Whether a row of empty cells is mere spacing, as in a sheet, or an observation with every value missing.
    has_spacing: bool = False
    separator: str = ""
    misfits: Ints | None = None  # rows whose fields cannot be matched to the columns

    def place(self, row: int) -> str:
        return f"{self.unit} {self.first + row}"
