"""`dyadic fit`: a DyadicDensity for some columns of a table."""

import json
import os
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from core import DyadicDensity
from core.arrays import Floats
from core.data import within_bounds
from core.data.tables import Picked, Table, read_table
from explorer.commands.fit_plot import Fitted, Look, save_plot, typed_ends
from explorer.commands.progress import progress
from explorer.stages.datasets import describe
from explorer.stages.limits import Range, typed_range


def fit(
    file: Path,
    *,
    columns: list[str] | None,
    weights: str | None,
    bounds: list[list[str]],
    as_json: bool,
    out: Path | None,
    plot: Path | None,
    look: Look,
) -> None:
    """`bounds` holds the typed ends of the first few columns."""
    _check_outputs(file, [path for path in (out, plot) if path])
    look.check(plot)
    with progress("Reading the table"):
        table = read_table(file, file.name)
        picked = table.pick(columns or table.default_columns_besides(*filter(None, [weights])))
        notes = [*table.notes, *([picked.message] if picked.left_out else [])]
        row_weights = None
        if weights:
            row_weights, note = _weights(table, picked, weights)
            notes = [*(other for other in notes if "--weights" not in other), note]
    edges = _ranges("--bounds", bounds, picked.names, picked.dates)
    limits = _ranges("--limits", look.limits, picked.names[:2], picked.dates[:2])
    values, row_weights = _within(edges, picked.values, row_weights)
    if beyond := len(picked.values) - len(values):
        notes.append(f"Left out {beyond:,} rows outside the bounds.")

    with progress(f"Fitting {len(values):,} rows"), warnings.catch_warnings(record=True) as cautions:
        frame = pd.DataFrame(values, columns=picked.names, copy=False)
        model = DyadicDensity(bounds=edges).fit(frame, sample_weight=row_weights)
    notes += [str(caution.message) for caution in cautions if issubclass(caution.category, UserWarning)]
    if out:
        model.save(out)
    if plot:
        with progress("Drawing"):
            fitted = Fitted(table, picked.names, picked.dates, bounds, values, model, weighted=bool(weights))
            save_plot(plot, fitted, look, limits)

    if as_json:
        summary = {"n": len(values), "columns": picked.names, "bounds": [[a.low, a.high] for a in model.axes_]}
        rest = {"scales": [axis.scale for axis in model.axes_], "left_out": picked.left_out + beyond, "notes": notes}
        print(json.dumps(summary | rest))
    else:
        axes = zip(picked.names, model.axes_, picked.dates, strict=True)
        lines = [f"  {name}: {describe(axis, date)}" for name, axis, date in axes]
        print(f"Fitted {len(values):,} rows of {table.name}.", *lines, *notes, sep="\n")


def _ranges(option: str, pairs: list[list[str]], names: tuple[str, ...], dates: tuple[bool, ...]) -> list[Range]:
    """One for each column, from the pairs of ends that came with an option."""
    if len(pairs) > len(names):
        raise ValueError(f"Give {option} at most once for each of these columns, in their order: {', '.join(names)}.")
    return [typed_range(*typed_ends(pairs, a), names[a], dates[a]) for a in range(len(names))]


def _within(bounds: list[Range], values: Floats, weights: Floats | None) -> tuple[Floats, Floats | None]:
    """The rows within the bounds, and their weights."""
    numbered = np.column_stack([values, np.arange(len(values), dtype=float)])
    kept = within_bounds(numbered, [*bounds, (None, None)])[:, -1].astype(np.int64)
    if not len(kept) and len(values):
        raise ValueError("No row lies within the bounds. Give --bounds once for each column, in the columns' order.")
    return values[kept], None if weights is None else weights[kept]


def _weights(table: Table, picked: Picked, name: str) -> tuple[Floats, str]:
    """The weight of each picked row, and a note on how they count."""
    weighted = table.pick([*picked.names, name])
    weights = weighted.values[:, -1]
    name = weighted.names[-1]
    if weighted.dates[-1]:
        raise ValueError(f"'{name}' holds dates. Give --weights a column of numbers.")
    if lacking := weighted.left_out - picked.left_out:
        raise ValueError(f"'{name}' has no number in {lacking:,} of the rows. Give each a weight, or 0 to ignore it.")
    kind = "counts, as they are whole numbers" if (weights % 1 == 0).all() else "importance weights"
    return weights, f"Took the weights in '{name}' as {kind}."


def _check_outputs(file: Path, outputs: list[Path]) -> None:
    if len({path.resolve() for path in (file, *outputs)}) <= len(outputs):
        raise ValueError("FILE, --out and --plot must be different files, or one would overwrite another.")
    for path in outputs:
        if path.is_dir() or not path.parent.is_dir():
            raise ValueError(f"Cannot write {path}: give a file's name, in a folder that exists.")
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise ValueError(f"Cannot write {path}: it is read-only, or no ordinary file. Give another name.")
        try:
            tempfile.TemporaryFile(dir=path.resolve().parent).close()
        except OSError as error:
            raise ValueError(f"Cannot write {path}: {error.strerror}. Choose a folder that you may write in.") from None
