"""`dyadic fit`: a DyadicDensity for some columns of a table."""

import json
import os
import warnings
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from core import DyadicDensity
from core.data.tables import Picked, read_table
from core.saving import check_writable
from explorer.caching import OwnFile
from explorer.commands.fit_groups import group_models, model_paths, save_group_plot
from explorer.commands.fit_plot import Look, Sample, save_plot, typed_ends
from explorer.commands.progress import progress
from explorer.stages.datasets import describe
from explorer.stages.limits import Range, typed_range


class Report(NamedTuple):
    """What was fitted, as the fields of the JSON summary and as lines of text."""

    fields: dict[str, Any]
    lines: list[str]
    notes: list[str]


def fit(
    file: Path,
    *,
    columns: list[str] | None,
    weights: str | None,
    group: str | None,
    bounds: list[list[str]],
    as_json: bool,
    out: Path | None,
    plot: Path | None,
    look: Look,
) -> None:
    """`bounds` holds the typed ends of the first few columns."""
    _check_outputs(file, [out, plot])
    look.check(plot)
    with progress("Reading the table"):
        table = read_table(file, file.name)
        taken = [name for name in (weights, group) if name]
        names = columns or table.default_columns_besides(*taken)
        picked = table.pick(names, weights=weights or None, group=group or None)
    edges = _ranges("--bounds", bounds, picked.names, picked.dates)
    limits = _ranges("--limits", look.limits, picked.names[:2], picked.dates[:2])
    rows = picked.within(edges)
    beyond = len(picked.values) - len(rows.values)
    if beyond and not len(rows.values):
        raise ValueError("No row lies within the bounds. Give --bounds once for each column, in the columns' order.")

    notes = list(table.notes_besides(*table.evident_weights) if weights else table.notes)
    if picked.left_out:
        notes.append(picked.message)
    if picked.weights:
        notes.append(picked.weights.note)
    if beyond:
        notes.append(f"Left out {beyond:,} rows outside the bounds.")

    sample = Sample(OwnFile(table), rows, bounds)
    if rows.groups:
        paths = model_paths(out, rows.groups.labels) if out else {}
        _check_outputs(file, [*paths.values(), plot])
        report = _fit_each_group(sample, paths, plot, look, limits)
    else:
        report = _fit_all_rows(sample, edges, out, plot, look, limits)

    if as_json:
        ending = {"left_out": picked.left_out + beyond, "notes": notes + report.notes}
        print(json.dumps({"n": len(rows.values), "columns": rows.names} | report.fields | ending))
    else:
        print(f"Fitted {len(rows.values):,} rows of {table.name}.", *report.lines, *notes, *report.notes, sep="\n")


def _fit_all_rows(
    sample: Sample, edges: list[Range], out: Path | None, plot: Path | None, look: Look, limits: list[Range]
) -> Report:
    rows = sample.rows
    with progress(f"Fitting {len(rows.values):,} rows"), warnings.catch_warnings(record=True) as cautions:
        frame = pd.DataFrame(rows.values, columns=rows.names, copy=False)
        model = DyadicDensity(bounds=edges).fit(frame, sample_weight=rows.weights.values if rows.weights else None)
    notes = [str(caution.message) for caution in cautions if issubclass(caution.category, UserWarning)]
    if out:
        model.save(out)
    if plot:
        with progress("Drawing"):
            save_plot(plot, sample, model, look, limits)
    return Report(_axis_fields(model), _axis_lines(model, rows), notes)


def _fit_each_group(
    sample: Sample, paths: dict[str, Path], plot: Path | None, look: Look, limits: list[Range]
) -> Report:
    """`paths` has the file for each group's model, if they are to be saved."""
    groups = sample.rows.groups
    assert groups
    # Each group's own limits are among the notes, with its label.
    with progress(f"Fitting {len(groups.labels):,} groups"), warnings.catch_warnings(action="ignore"):
        models, notes = group_models(sample, groups.labels)
    sizes = dict(zip(groups.labels, groups.sizes.tolist(), strict=True))
    summaries = []
    lines = []
    for label, model in models.items():
        summary = {"label": label, "n": sizes[label]} | _axis_fields(model)
        heading = f"  {groups.name} = {label}: {sizes[label]:,} rows"
        if paths:
            model.save(paths[label])
            summary["model"] = str(paths[label])
            heading += f", saved as {paths[label]}"
        summaries.append(summary)
        lines += [heading, *("  " + line for line in _axis_lines(model, sample.rows))]
    if plot:
        with progress("Drawing"), warnings.catch_warnings(action="ignore"):
            notes += save_group_plot(plot, sample, look, limits)
    return Report({"groups": summaries}, lines, notes)


def _axis_fields(model: DyadicDensity) -> dict[str, Any]:
    return {"bounds": [[axis.low, axis.high] for axis in model.axes_], "scales": [axis.scale for axis in model.axes_]}


def _axis_lines(model: DyadicDensity, rows: Picked) -> list[str]:
    axes = zip(rows.names, model.axes_, rows.dates, strict=True)
    return [f"  {name}: {describe(axis, date)}" for name, axis, date in axes]


def _ranges(option: str, pairs: list[list[str]], names: tuple[str, ...], dates: tuple[bool, ...]) -> list[Range]:
    """One for each column, from the pairs of ends that came with an option."""
    if len(pairs) > len(names):
        raise ValueError(f"Give {option} at most once for each of these columns, in their order: {', '.join(names)}.")
    return [typed_range(*typed_ends(pairs, a), names[a], dates[a]) for a in range(len(names))]


def _check_outputs(file: Path, wanted: list[Path | None]) -> None:
    outputs = [path for path in wanted if path]
    if len({path.resolve() for path in (file, *outputs)}) <= len(outputs):
        raise ValueError("FILE, --out and --plot must be different files, or one would overwrite another.")
    for path in outputs:
        if path.is_dir() or not path.parent.is_dir():
            raise ValueError(f"Cannot write {path}: give a file's name, in a folder that exists.")
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise ValueError(f"Cannot write {path}: it is read-only, or no ordinary file. Give another name.")
        try:
            check_writable(path.resolve().parent)
        except OSError as error:
            raise ValueError(f"Cannot write {path}: {error.strerror}. Choose a folder that you may write in.") from None
