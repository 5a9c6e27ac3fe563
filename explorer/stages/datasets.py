"""The points in the unit cube, with all that the page can say about them."""

from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any

import numpy as np

from core.arrays import Floats, Ints
from core.data import Axis, repeated_share, sprayed, thinned_to_unit_cube, to_unit_cube
from core.data.examples import EXAMPLES
from core.data.tables import Groups, Table
from core.densities import Density
from core.estimation import MIN_POINTS, Truth
from explorer.caching import OwnFile, Stage
from explorer.errors import judging_input
from explorer.settings import AXES
from explorer.stages import weighting
from explorer.stages.limits import typed_range
from explorer.stages.origins import ColumnChoice, Origin, Simulated, Sprayed, Tabular
from explorer.stages.tables import survey_of, table_in
from explorer.stages.ticks import spell_date
from explorer.stages.transforms import UNIT, UNIT_CUBE, AxisTransform, Transforms
from explorer.stages.truths import KnownDensity

# If a smaller share of the rows are copies, they hardly change the cells, and get no warning.
FEW_COPIES = 0.05


@dataclass(frozen=True, eq=False)
class Dataset:
    points: Floats  # (n, d), in the unit cube
    about: str
    density: Density | None = None
    transforms: Transforms = UNIT
    # For a table only.
    table: Table | None = None
    values: Floats | None = None  # the rows, in the data's units
    weights: Floats | None = None  # of the rows
    groups: Groups | None = None  # of the rows
    # The row of each point. The points have equal weights, so a weighted row may give several, or none.
    rows: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    overrides: dict[str, Any] = field(default_factory=dict)  # the user's choices, as arguments of DyadicDensity
    has_copies: bool = False
    facts: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def nbytes(self) -> int:
        arrays = self.points, self.values, self.weights, self.groups.codes if self.groups else None, self.rows
        return sum(array.nbytes for array in arrays if array is not None)


@Stage
def dataset_of(origin: Origin) -> Dataset:
    match origin:
        case Simulated():
            return _sampled(origin)
        case Sprayed():
            return Dataset(sprayed(origin.dabs), "Drag over the cells to spray points, and watch the cells follow.")
    dataset = _from_table(origin)
    if isinstance(origin.file, OwnFile) or origin.picking:
        return dataset
    example = EXAMPLES[origin.file]
    return replace(dataset, about=f"{example.title}. {example.shows}")


def table_behind(origin: Tabular) -> Table:
    return table_in(origin.file)


def table_facts(origin: Tabular) -> list[str]:
    """What there is to say of the table, whichever columns are shown."""
    if not isinstance(origin.file, OwnFile):
        return [EXAMPLES[origin.file].credit]
    table = origin.file.table
    return [*table.notes_besides(*table.evident_weights), *survey_of(table).notes]


def column_names(origin: Tabular) -> list[str]:
    """The chosen columns. One that is left open is the usual one, or another if that is taken."""
    table = table_behind(origin)
    is_own = isinstance(origin.file, OwnFile)
    usual = list(survey_of(table).usual_columns if is_own else EXAMPLES[str(origin.file)].columns)
    names = [column.name or "" for column in origin.columns]
    for axis, name in enumerate(names):
        candidates = [*usual[axis:], *usual, *table.measurements, *table.names]
        taken = [*names, origin.weights, origin.group]
        names[axis] = name or next((other for other in candidates if other not in taken), usual[0])
    return names


def truth_of(origin: Origin) -> Truth | None:
    return known_truth(origin.truth) if origin.truth else None


@Stage
def known_truth(known: KnownDensity) -> Truth:
    return Truth(known.density())


def check_table(table: Table) -> None:
    """Raise if the table gives no picture."""
    _from_table(Tabular(OwnFile(table), tuple(map(ColumnChoice, survey_of(table).usual_columns))))


def describe(axis: Axis, date: bool) -> str:
    return f"{axis.scale}, {spell_date(axis.low)} to {spell_date(axis.high)}" if date else axis.description


def _sampled(origin: Simulated) -> Dataset:
    density = origin.source.density()
    points = density.sample(origin.n, origin.seed)
    if origin.drops_z:
        return Dataset(points[:, :2].copy(), f"{density.title}. Only x and y of each point are kept.")
    return Dataset(points, f"{density.title}. {density.shows}", density, UNIT_CUBE[: density.d])


@judging_input()
def _from_table(origin: Tabular) -> Dataset:
    table = table_behind(origin)
    picked = table.pick(column_names(origin), **origin.picking)
    for (axis, name), (other_axis, other_name) in combinations(zip(AXES, picked.names, strict=False), 2):
        if name == other_name:
            raise ValueError(f"“{name}” is both {axis} and {other_axis}. Choose another column, or fewer columns.")
    columns = origin.columns
    bounds = [typed_range(c.low, c.high, picked.names[a], picked.dates[a]) for a, c in enumerate(columns)]
    overrides: dict[str, Any] = {"bounds": bounds, "scale": [None if c.scale == "auto" else c.scale for c in columns]}

    chosen = picked.of_group(origin.only) if origin.only else picked
    kept = chosen.within(bounds)
    values = kept.values
    if len(values) < MIN_POINTS:
        subject = f"the group “{origin.only}”" if origin.only else f"“{table.name}”"
        raise ValueError(f"The page needs at least {MIN_POINTS} rows within the bounds; {subject} has {len(values)}.")
    warnings = [picked.message] if picked.left_out else []
    if len(values) < len(chosen.values):
        warnings.append(f"Left out {len(chosen.values) - len(values):,} rows outside your bounds.")

    about = f"{table.name}: {len(values):,} rows" + f" of the group “{origin.only}”" * bool(origin.only)
    if kept.weights is None:
        rows: Ints = np.arange(len(values))
        axes, points = to_unit_cube(values, names=picked.names, **overrides)
        about += weighting.ignored_in_brief(origin)
    else:
        rows = weighting.rows_of_points(kept.weights)
        axes, points = thinned_to_unit_cube(values, kept.weights.values, names=picked.names, **overrides)
        about += weighting.in_brief(kept.weights)
    if (copies := repeated_share(values[rows])) > FEW_COPIES:
        warnings.append(
            f"{copies:.0%} of the rows are copies of others, as in a Markov chain or a resample. The paper's estimator "
            "takes rows as independent, and may mistake copies for detail. The ensemble estimate "
            "allows for them, and the checks count them once."
        )

    transforms = tuple(map(AxisTransform, picked.names, axes, picked.dates))
    facts = weighting.facts(kept.weights, len(rows)) if kept.weights else []
    facts += [f"{side.name}: {describe(axis, side.date)}." for side, axis in zip(transforms, axes, strict=True)]
    if any(picked.dates):
        facts.append("A density over dates is per second.")
    return Dataset(
        points,
        about + ".",
        transforms=transforms,
        table=table,
        values=values,
        weights=kept.weights.values if kept.weights else None,
        groups=kept.groups,
        rows=rows,
        overrides=overrides,
        has_copies=copies > FEW_COPIES,
        facts=(*facts, *table_facts(origin)),
        warnings=tuple(warnings),
    )
