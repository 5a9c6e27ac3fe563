"""The points in the unit cube, with all that the page can say about them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from typing import Any

from core.arrays import Floats
from core.data import Axis, repeated_share, sprayed, to_unit_cube, within_bounds
from core.data.examples import EXAMPLES
from core.data.tables import Table
from core.densities import TEST_DENSITIES, Density
from core.estimation import MIN_POINTS, Truth
from explorer.caching import OwnFile, Stage
from explorer.stages.origins import ColumnChoice, Origin, Simulated, Sprayed, Tabular
from explorer.stages.rulers import UNIT, Ruler, Rulers
from explorer.stages.ticks import spell_date

FEW_COPIES = 0.05


@dataclass(frozen=True, eq=False)
class Dataset:
    points: Floats  # (n, d), in the unit cube
    about: str
    density: Density | None = None
    rulers: Rulers = UNIT
    # For a table only.
    table: Table | None = None
    values: Floats | None = None  # the points in the data's units
    overrides: dict[str, Any] = field(default_factory=dict)  # the user's choices, as arguments of DyadicDensity
    has_copies: bool = False
    facts: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def nbytes(self) -> int:
        return self.points.nbytes + (0 if self.values is None else self.values.nbytes)


@Stage
def dataset_of(origin: Origin) -> Dataset:
    match origin:
        case Simulated():
            density = TEST_DENSITIES[origin.density]
            return Dataset(
                density.sample(origin.n, origin.seed), f"{density.title}. {density.shows}", density, UNIT[: density.d]
            )
        case Sprayed():
            return Dataset(
                sprayed(origin.dabs), "Drag over the left square to spray points, and watch the cells follow."
            )
        case Tabular(OwnFile(table=table)):
            return _as_chosen(table, origin.columns, table.default_columns)
    example = EXAMPLES[str(origin.file)]
    dataset = _as_chosen(_example_table(str(origin.file)), origin.columns, example.columns)
    return replace(dataset, about=f"{example.title}. {example.shows}", facts=(*dataset.facts, example.credit))


def truth_of(origin: Origin) -> Truth | None:
    return known_truth(origin.density) if isinstance(origin, Simulated) else None


@Stage
def known_truth(density: str) -> Truth:
    return Truth(TEST_DENSITIES[density])


def check_table(table: Table) -> None:
    """Raise if the table gives no picture."""
    _from_table(table, [ColumnChoice(name) for name in table.default_columns])


def describe(axis: Axis, date: bool) -> str:
    return f"{axis.scale}, {spell_date(axis.low)} to {spell_date(axis.high)}" if date else axis.description


@Stage
def _example_table(name: str) -> Table:
    return EXAMPLES[name].read()


def _as_chosen(table: Table, columns: Sequence[ColumnChoice], usual: Sequence[str]) -> Dataset:
    """A choice that gives no picture falls back on the `usual` columns, with a warning."""
    usual = [usual[0], usual[-1]][: len(columns)]
    try:
        return _from_table(table, [replace(c, name=c.name or name) for c, name in zip(columns, usual, strict=True)])
    except ValueError as error:
        dataset = _from_table(table, [ColumnChoice(name) for name in usual])
        return replace(dataset, warnings=(f"{error} The automatic columns and axes are shown.", *dataset.warnings))


def _from_table(table: Table, columns: Sequence[ColumnChoice]) -> Dataset:
    picked = table.pick([str(column.name) for column in columns])
    bounds = [(_bound(c.low, date), _bound(c.high, date)) for c, date in zip(columns, picked.dates, strict=True)]
    overrides: dict[str, Any] = {"bounds": bounds, "scale": [None if c.scale == "auto" else c.scale for c in columns]}

    values = within_bounds(picked.values, bounds)
    if len(values) < MIN_POINTS:
        raise ValueError(
            f"The page needs at least {MIN_POINTS} rows within the bounds; “{table.name}” has {len(values)}."
        )
    warnings = [picked.message] if picked.left_out else []
    if len(values) < len(picked.values):
        warnings.append(f"Left out {len(picked.values) - len(values):,} rows outside your bounds.")
    if (copies := repeated_share(values)) > FEW_COPIES:
        warnings.append(
            f"{copies:.0%} of the rows are copies of others, as in a Markov chain or a resample. The paper's estimator "
            "takes rows as independent, and may mistake copies for detail. The ensemble estimate "
            "allows for them, and the checks count them once."
        )

    axes, points = to_unit_cube(values, names=picked.names, **overrides)
    rulers = tuple(map(Ruler, picked.names, axes, picked.dates))
    facts = [f"{ruler.name}: {describe(axis, ruler.date)}." for ruler, axis in zip(rulers, axes, strict=True)]
    return Dataset(
        points,
        f"{table.name}: {len(points):,} rows.",
        rulers=rulers,
        table=table,
        values=values,
        overrides=overrides,
        has_copies=copies > FEW_COPIES,
        facts=(*facts, *table.notes),
        warnings=tuple(warnings),
    )


def _bound(text: str, date: bool) -> float | None:
    if not text.strip():
        return None
    try:
        if not date:
            return float(text) if math.isfinite(float(text)) else None
        moment = datetime.fromisoformat(text.strip())
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    except ValueError:
        example = "a date like 2024-12-31" if date else "a number like -1.5"
        raise ValueError(f"The bound “{text}” is not {example}. Correct it, or leave it empty.") from None
