"""The points in the unit cube, with all that the page can say about them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any

from core.arrays import Floats
from core.data import Axis, repeated_share, sprayed, to_unit_cube, within_bounds
from core.data.examples import EXAMPLES
from core.data.tables import Table
from core.densities import Density
from core.estimation import MIN_POINTS, Truth
from explorer.caching import OwnFile, Stage
from explorer.errors import judging_input
from explorer.settings import AXES
from explorer.stages.limits import typed_range
from explorer.stages.origins import ColumnChoice, Origin, Simulated, Sprayed, Tabular
from explorer.stages.tables import survey_of
from explorer.stages.ticks import spell_date
from explorer.stages.transforms import UNIT, UNIT_CUBE, AxisTransform, Transforms
from explorer.stages.truths import KnownDensity

FEW_COPIES = 0.05


@dataclass(frozen=True, eq=False)
class Dataset:
    points: Floats  # (n, d), in the unit cube
    about: str
    density: Density | None = None
    transforms: Transforms = UNIT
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
            return _sampled(origin)
        case Sprayed():
            return Dataset(sprayed(origin.dabs), "Drag over the cells to spray points, and watch the cells follow.")
    dataset = _from_table(table_behind(origin), origin.columns, column_names(origin))
    if isinstance(origin.file, OwnFile):
        return replace(dataset, facts=(*dataset.facts, *survey_of(origin.file.table).notes))
    example = EXAMPLES[origin.file]
    return replace(dataset, about=f"{example.title}. {example.shows}", facts=(*dataset.facts, example.credit))


def table_behind(origin: Tabular) -> Table:
    return origin.file.table if isinstance(origin.file, OwnFile) else _example_table(origin.file)


def column_names(origin: Tabular) -> list[str]:
    """The chosen columns. One that is left open is the usual one, or another if that is taken."""
    table = table_behind(origin)
    is_own = isinstance(origin.file, OwnFile)
    usual = list(survey_of(table).usual_columns if is_own else EXAMPLES[str(origin.file)].columns)
    names = [column.name or "" for column in origin.columns]
    for axis, name in enumerate(names):
        candidates = [*usual[axis:], *usual, *table.names]
        names[axis] = name or next((other for other in candidates if other not in names), usual[0])
    return names


def truth_of(origin: Origin) -> Truth | None:
    return known_truth(origin.truth) if origin.truth else None


@Stage
def known_truth(known: KnownDensity) -> Truth:
    return Truth(known.density())


def check_table(table: Table) -> None:
    """Raise if the table gives no picture."""
    names = survey_of(table).usual_columns
    _from_table(table, [ColumnChoice()] * len(names), names)


def describe(axis: Axis, date: bool) -> str:
    return f"{axis.scale}, {spell_date(axis.low)} to {spell_date(axis.high)}" if date else axis.description


def _sampled(origin: Simulated) -> Dataset:
    density = origin.source.density()
    points = density.sample(origin.n, origin.seed)
    if origin.drops_z:
        return Dataset(points[:, :2].copy(), f"{density.title}. Only x and y of each point are kept.")
    return Dataset(points, f"{density.title}. {density.shows}", density, UNIT_CUBE[: density.d])


@Stage
def _example_table(name: str) -> Table:
    return EXAMPLES[name].read()


@judging_input()
def _from_table(table: Table, columns: Sequence[ColumnChoice], names: Sequence[str]) -> Dataset:
    picked = table.pick(names)
    for (axis, name), (other_axis, other_name) in combinations(zip(AXES, picked.names, strict=False), 2):
        if name == other_name:
            raise ValueError(f"“{name}” is both {axis} and {other_axis}. Choose another column, or fewer columns.")
    bounds = [typed_range(c.low, c.high, picked.names[a], picked.dates[a]) for a, c in enumerate(columns)]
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
    transforms = tuple(map(AxisTransform, picked.names, axes, picked.dates))
    facts = [
        f"{transform.name}: {describe(axis, transform.date)}." for transform, axis in zip(transforms, axes, strict=True)
    ]
    if any(picked.dates):
        facts.append("A density over dates is per second.")
    return Dataset(
        points,
        f"{table.name}: {len(points):,} rows.",
        transforms=transforms,
        table=table,
        values=values,
        overrides=overrides,
        has_copies=copies > FEW_COPIES,
        facts=(*facts, *table.notes),
        warnings=tuple(warnings),
    )
