"""Recipes for a dataset: a test density, the mouse or a table.

Each knows `d`, its number of columns, and its `truth`: the density that it was drawn from, if that is known.
"""

from dataclasses import dataclass
from typing import ClassVar

from core.data.examples import EXAMPLES
from core.densities import TEST_DENSITIES, Density
from explorer.caching import Cache, OwnFile
from explorer.settings import Settings
from explorer.stages.tables import survey_of


@dataclass(frozen=True)
class Simulated:
    density: str
    n: int
    seed: int
    scratch: Cache | None = None  # keeps a passing sample from crowding out what other tabs are showing

    @property
    def truth(self) -> Density:
        return TEST_DENSITIES[self.density]

    @property
    def d(self) -> int:
        return self.truth.d


@dataclass(frozen=True)
class Sprayed:
    d: ClassVar[int] = 2
    truth: ClassVar[None] = None
    dabs: str


@dataclass(frozen=True)
class ColumnChoice:
    """As the user typed it. The defaults leave everything to the data."""

    name: str | None = None
    scale: str = "auto"
    low: str = ""
    high: str = ""


@dataclass(frozen=True)
class Tabular:
    truth: ClassVar[None] = None
    file: OwnFile | str  # or the name of an example
    columns: tuple[ColumnChoice, ...]

    @property
    def d(self) -> int:
        return len(self.columns)


Origin = Simulated | Sprayed | Tabular


def origin_of(s: Settings) -> Origin:
    """A test density stands in for a file that has not come yet."""
    if s.data == "drawn":
        return Sprayed(s.dabs)
    file = s.file if s.data == "file" else s.data if s.data in EXAMPLES else None
    if file is None:
        return Simulated(s.density, s.n, s.seed)
    columns = [ColumnChoice(s.x, s.xscale, s.xlow, s.xhigh)]
    has_second = not isinstance(file, OwnFile) or len(survey_of(file.table).usual_columns) > 1
    if (has_second or s.y) and not s.single:
        columns.append(ColumnChoice(s.y, s.yscale, s.ylow, s.yhigh))
    return Tabular(file, tuple(columns))
