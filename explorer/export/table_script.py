"""The lines of a saved script that read a table and pick its rows. Users' text enters them only through `repr`."""

from collections.abc import Sequence

import numpy as np

from core.data.tables import LabelColumn, NumberColumn
from explorer.caching import OwnFile
from explorer.stages.datasets import column_names, dataset_of
from explorer.stages.groups import layers_of
from explorer.stages.origins import Tabular
from explorer.stages.pairs import Pairs


def points(origin: Tabular) -> list[str]:
    """They end with `axes` and `points`, for the paper's estimator."""
    group = f".of_group({origin.only!r})" if origin.only else ""
    lines = [*_picking(origin), f"rows = picked{group}.within(overrides['bounds'])", "values = rows.values"]
    if not origin.weights:
        return [*lines, "from core.data import to_unit_cube", "axes, points = to_unit_cube(values, **overrides)"]
    return [
        *lines,
        "from core.data import thinned_to_unit_cube",
        "# The paper's estimator needs equal weights, so its points are drawn from the rows by weight.",
        "axes, points = thinned_to_unit_cube(values, rows.weights.values, **overrides)",
    ]


def ensemble(origin: Tabular, overrides: str = "**overrides") -> str:
    """An expression for the ensemble estimate of `rows`."""
    weights = ", sample_weight=rows.weights.values" if origin.weights else ""
    return f"core.DyadicDensity({overrides}).fit(rows.values{weights})"


def every_group(origin: Tabular) -> list[str]:
    labels = [layer.label for layer in layers_of(origin)]
    fitting = [
        "rows = picked.of_group(label).within(overrides['bounds'])",
        f"densities[label] = {ensemble(origin)}",
    ]
    return ["import core", *_picking(origin), "densities = {}", *_looping([f"for label in {labels!r}:"], fitting)]


def every_pair(pairs: Pairs) -> list[str]:
    origin = pairs.rows
    loops = ["for names in [*combinations(columns, 1), *combinations(columns, 2)]:"]
    rows = _pick("names", origin)
    key = "names"
    if origin.group:
        loops.append(f"for label in {[layer.label for layer in layers_of(origin)]!r}:")
        rows += ".of_group(label)"
        key += ", label"
    return [
        "import core",
        "from itertools import combinations",
        *_table(origin, pairs.names),
        f"columns = {list(pairs.names)!r}",
        "densities = {}",
        *_looping(loops, [f"rows = {rows}", f"densities[{key}] = {ensemble(origin, '')}"]),
    ]


def _looping(loops: list[str], body: list[str]) -> list[str]:
    """As on the page, one fit that fails spoils no other."""
    guarded = [
        "try:",
        *("    " + line for line in body),
        "except ValueError as error:",
        "    print('Left out:', error)",
    ]
    nested = ["    " * depth + loop for depth, loop in enumerate(loops)]
    return [*nested, *("    " * len(loops) + line for line in guarded)]


def _picking(origin: Tabular) -> list[str]:
    dataset = dataset_of(origin)
    names = [transform.name for transform in dataset.transforms]
    return [
        *_table(origin, column_names(origin)),
        f"overrides = {dataset.overrides!r}",
        f"picked = {_pick(repr(names), origin)}",
    ]


def _pick(names: str, origin: Tabular) -> str:
    arguments = "".join(f", {name}={value!r}" for name, value in origin.picking.items())
    return f"table.pick({names}{arguments})"


def _table(origin: Tabular, names: Sequence[str]) -> list[str]:
    if not isinstance(origin.file, OwnFile):
        return ["from core.data.examples import EXAMPLES", f"table = EXAMPLES[{origin.file!r}].read()"]
    table = origin.file.table
    if not origin.file.in_memory:
        imports = ["from pathlib import Path", "from core.data.tables import read_table"]
        return [*imports, f"table = read_table(Path({table.name!r}), {table.name!r})"]
    # A notebook's table is in no file, so the script carries the columns that it needs.
    columns = [table.column(name) for name in dict.fromkeys([*names, origin.weights, origin.group]) if name]
    return [
        "import pandas as pd",
        "from math import inf, nan",
        "from core.data.tables import table_of",
        "frame = pd.DataFrame()",
        *(f"frame[{column.name!r}] = {_spelled(column)}" for column in columns),
        f"table = table_of(frame, {table.name!r})",
    ]


def _spelled(column: NumberColumn | LabelColumn) -> str:
    if isinstance(column, LabelColumn):
        return f"pd.Categorical.from_codes({column.codes.tolist()!r}, {list(column.labels)!r})"
    values = column.values.copy()
    values[column.minus_infinite] = -np.inf
    return f"pd.to_datetime({values.tolist()!r}, unit='s')" if column.is_date else repr(values.tolist())
