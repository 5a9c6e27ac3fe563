"""`dyadic fit`: a DyadicDensity for some columns of a table."""

import json
import os
import tempfile
import warnings
from functools import partial
from pathlib import Path

import pandas as pd

from core import DyadicDensity, select
from core.arrays import Floats
from core.data import to_unit_cube
from core.data.tables import Picked, Table, read_table
from core.saving import write_atomically
from explorer.commands.progress import progress
from explorer.stages.datasets import describe


def fit(
    file: Path, columns: list[str] | None, weights: str | None, as_json: bool, out: Path | None, plot: Path | None
) -> None:
    _check_outputs(file, [path for path in (out, plot) if path])
    with progress("Reading the table"):
        table = read_table(file, file.name)
        picked = table.pick(columns or table.default_columns_besides(*filter(None, [weights])))
        notes = [*table.notes, *([picked.message] if picked.left_out else [])]
        row_weights = None
        if weights:
            row_weights, note = _weights(table, picked, weights)
            notes = [*(other for other in notes if "--weights" not in other), note]
    with progress(f"Fitting {len(picked.values):,} rows"), warnings.catch_warnings(record=True) as cautions:
        frame = pd.DataFrame(picked.values, columns=picked.names, copy=False)
        model = DyadicDensity().fit(frame, sample_weight=row_weights)
    notes += [str(caution.message) for caution in cautions if issubclass(caution.category, UserWarning)]
    if out:
        model.save(out)
    if plot:
        with progress("Drawing"):
            _plot(plot, table, picked, model, weighted=bool(weights))

    if as_json:
        summary = {"n": len(picked.values), "columns": picked.names, "bounds": [[a.low, a.high] for a in model.axes_]}
        rest = {"scales": [axis.scale for axis in model.axes_], "left_out": picked.left_out, "notes": notes}
        print(json.dumps(summary | rest))
    else:
        axes = zip(picked.names, model.axes_, picked.dates, strict=True)
        lines = [f"  {name}: {describe(axis, date)}" for name, axis, date in axes]
        print(f"Fitted {len(picked.values):,} rows of {table.name}.", *lines, *notes, sep="\n")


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


def _plot(path: Path, table: Table, picked: Picked, model: DyadicDensity, weighted: bool) -> None:
    """The first two columns. Any other ending than a figure's gets a page.

    The paper's cells and the Overview know no weights, so a `weighted` model is drawn alone.
    """
    # Bokeh takes a second to import.
    from explorer.figures import FORMATS, save_figure

    names = picked.names[:2]
    dates = picked.dates[:2]
    shown = model.marginal(range(len(names)))
    save = partial(save_figure, names=names, dates=dates, contours=True)
    is_figure = path.suffix.lower().removeprefix(".") in FORMATS
    if is_figure and weighted:
        save(path, shown)
    elif is_figure:
        axes, points = to_unit_cube(picked.values[:, :2], names=names)
        save(path, select(points), shown, axes=axes, points=points)
    elif weighted:
        with tempfile.TemporaryDirectory() as folder:
            save(figure := Path(folder, "figure.svg"), shown)
            svg = figure.read_text(encoding="utf-8")
        head = '<!DOCTYPE html><meta charset="utf-8"><title>Dyadic Explorer</title>'
        write_atomically(path, head + svg[svg.index("<svg") :])
    else:
        write_atomically(path, _page(table, names))


def _page(table: Table, names: tuple[str, ...]) -> bytes:
    """The Overview of two columns or of one."""
    # The page's libraries take seconds to import.
    from explorer.caching import OwnFile
    from explorer.export import file_for
    from explorer.settings import Settings

    columns = {"x": names[0], "y": names[-1], "single": len(names) == 1}
    return file_for(Settings(data="file", file=OwnFile(table), estimator="averaged", **columns), "html")[1]
