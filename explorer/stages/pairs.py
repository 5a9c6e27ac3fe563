"""The columns of the Pairs view, and what is found about each pair of them."""

import csv
import io
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations

from core.data import Dependence, measure_dependence
from core.data.tables import Table
from explorer.caching import Stage
from explorer.errors import UserError
from explorer.settings import Settings
from explorer.stages.checks import sample_of
from explorer.stages.groups import layers_of
from explorer.stages.origins import ColumnChoice, Tabular, origin_of
from explorer.stages.tables import table_in

# With more, the panels would be too small to read.
MOST_COLUMNS = 10
# The chance that any pair is called dependent, if none is.
FALSE_ALARMS = 0.05

# The places of two columns in `Pairs.names`: the one across, and the later one, which goes up.
Pair = tuple[int, int]


@dataclass(frozen=True)
class Pairs:
    """The `rows` have the table, its weights and its groups, and no columns."""

    rows: Tabular
    names: tuple[str, ...]

    @staticmethod
    def of(s: Settings) -> "Pairs | None":
        """None unless the data are a table."""
        origin = origin_of(s)
        if not isinstance(origin, Tabular):
            return None
        names = names_in(s.columns) or usual_names(table_in(origin.file), origin)
        return Pairs(replace(origin, columns=()), tuple(names[:MOST_COLUMNS]))

    @property
    def pairs(self) -> list[Pair]:
        """Row by row, from the top."""
        return sorted(combinations(range(len(self.names)), 2), key=lambda pair: pair[::-1])

    def origin(self, *columns: int) -> Tabular:
        """The same as the Overview's for these columns, so that the two views share all their work."""
        return replace(self.rows, columns=tuple(ColumnChoice(self.names[column]) for column in columns))


def usual_names(table: Table, origin: Tabular) -> list[str]:
    """The measurements. Those with only a few values, such as a year, are passed over if two others remain."""
    free = [name for name in table.measurements if name not in (origin.weights, origin.group)]
    continuous = [name for name in free if name not in table.group_names]
    return continuous if len(continuous) >= 2 else free


def names_in(columns: str) -> list[str]:
    """The setting `columns` is one line of CSV.

    >>> names_in(as_setting(["a", "b, c"]))
    ['a', 'b, c']
    """
    return list(dict.fromkeys(filter(None, next(csv.reader([columns]), []))))


def as_setting(names: Sequence[str]) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(names)
    return line.getvalue()


def with_column_ticked(s: Settings, column: str) -> Settings:
    """With the column added to those of the Pairs view, in the table's order, or taken from them."""
    pairs = Pairs.of(s)
    if pairs is None:
        return s
    chosen = {*pairs.names} ^ {column}
    if len(chosen) > MOST_COLUMNS:
        raise UserError(f"This view takes up to {MOST_COLUMNS} columns. Untick one first.")
    if len(chosen) < min(2, len(pairs.names)):
        raise UserError("This view needs two columns or more. Tick another first.")
    return s.changed(columns=as_setting([name for name in table_in(pairs.rows.file).names if name in chosen]))


@Stage
def dependence_of(origin: Tabular) -> Dependence:
    """Within the groups, if there are any. A group or a pair with too few points shows no dependence."""
    samples = []
    for layer in layers_of(origin):
        with suppress(UserError):
            samples.append(sample_of(layer.of(origin)).points)
    return measure_dependence(samples)


def dependent_pairs(pairs: Pairs) -> dict[Pair, float]:
    """The strength of each pair that is dependent beyond chance, after Bonferroni's correction; strongest first."""
    found = {pair: dependence_of(pairs.origin(*pair)) for pair in pairs.pairs}
    confirmed = {pair: strength for pair, (strength, p) in found.items() if p * len(found) < FALSE_ALARMS}
    return dict(sorted(confirmed.items(), key=lambda item: -item[1]))
