"""Recipes for a dataset: a test density, the mouse or a table.

Each knows `d`, its number of columns, and its `truth`: the recipe for its density, if that is known.
"""

from dataclasses import dataclass, field
from typing import ClassVar

from core.data.examples import EXAMPLES
from explorer.caching import Cache, OwnFile
from explorer.settings import Settings
from explorer.stages.tables import survey_of, table_in
from explorer.stages.truths import KnownDensity, known_density_of


@dataclass(frozen=True)
class Simulated:
    # This keeps a passing sample from crowding out what is on screen. Being first, it overrules the source's own cache.
    scratch: Cache | None = field(default=None, kw_only=True)
    source: KnownDensity
    n: int
    seed: int
    drops_z: bool = False

    @property
    def truth(self) -> KnownDensity | None:
        return None if self.drops_z else self.source

    @property
    def d(self) -> int:
        return self.source.d - self.drops_z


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
    # These two name a column, or are empty.
    weights: str = ""
    group: str = ""
    weight_kind: str | None = None  # None leaves it to the column's name and values
    only: str = ""  # the label of the one group that is kept, if any is

    @property
    def d(self) -> int:
        return len(self.columns)

    @property
    def compares_groups(self) -> bool:
        return bool(self.group) and not self.only

    @property
    def picking(self) -> dict[str, str]:
        """The arguments of `Table.pick` beside the columns."""
        arguments = {"weights": self.weights, "weight_kind": self.weight_kind, "group": self.group}
        return {name: value for name, value in arguments.items() if value}


Origin = Simulated | Sprayed | Tabular


def origin_of(s: Settings) -> Origin:
    """A test density stands in for a file that has not come yet."""
    if s.data == "drawn":
        return Sprayed(s.dabs)
    file = s.file if s.data == "file" else s.data if s.data in EXAMPLES else None
    if file is None:
        source = known_density_of(s)
        return Simulated(source, s.n, s.seed, drops_z=s.flat and source.d == 3)
    columns = [ColumnChoice(s.x, s.xscale, s.xlow, s.xhigh)]
    table = table_in(file)
    has_second = len(survey_of(table).usual_columns) > 1 and len({*table.names} - {s.weights, s.group}) > 1
    if (has_second or s.y) and not s.single:
        columns.append(ColumnChoice(s.y, s.yscale, s.ylow, s.yhigh))
        if s.z:
            columns.append(ColumnChoice(s.z, s.zscale, s.zlow, s.zhigh))
    weight_kind = s.weighting if s.weights and s.weighting != "auto" else None
    return Tabular(file, tuple(columns), s.weights, s.group, weight_kind, s.only if s.group else "")
