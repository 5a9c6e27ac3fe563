"""`dyadic fit --plot`: the first two fitted columns, as a figure or as a page."""

import re
import tempfile
from functools import partial
from pathlib import Path
from typing import NamedTuple

from core import DyadicDensity, select
from core.data import to_unit_cube
from core.data.tables import Picked
from core.saving import write_atomically
from explorer.caching import OwnFile
from explorer.settings import Settings, masses
from explorer.stages.framing import shown_frame
from explorer.stages.limits import Range, zoom_at
from explorer.stages.origins import ColumnChoice, Tabular


class Look(NamedTuple):
    """The options that shape the plot, as they were typed."""

    limits: list[list[str]]
    levels: str
    title: str | None
    alone: bool

    def check(self, plot: Path | None) -> None:
        if not plot and any(self):
            raise ValueError("--limits, --levels, --title and --alone shape a figure. Name its file with --plot.")
        if not re.fullmatch(masses.PATTERN, self.levels):
            raise ValueError(f"--levels must be {masses.EXPECTED}; got {self.levels!r}.")


class Sample(NamedTuple):
    """The `rows` that are fitted, which lie within the `bounds`. Those are as they were typed."""

    file: OwnFile
    rows: Picked
    bounds: list[list[str]]

    def origin(self, most_columns: int | None = None) -> Tabular:
        """The same rows, as the page's stages name them."""
        names = self.rows.names[:most_columns]
        columns = tuple(ColumnChoice(name, "auto", *typed_ends(self.bounds, a)) for a, name in enumerate(names))
        weights = self.rows.weights.name if self.rows.weights else ""
        return Tabular(self.file, columns, weights, self.rows.groups.name if self.rows.groups else "")


def typed_ends(pairs: list[list[str]], column: int) -> tuple[str, str]:
    """A column's two ends as the page takes them, which is empty where they are left to the data."""
    ends = pairs[column] if column < len(pairs) else ["", ""]
    low, high = ("" if end.lower() in ("auto", "none") else end.strip() for end in ends)
    return low, high


def save_plot(path: Path, sample: Sample, model: DyadicDensity, look: Look, limits: list[Range]) -> None:
    """Any other ending than a figure's gets a page.

    The paper's cells would be those of fewer rows than a weighted model has, so that model is drawn alone.
    """
    # Bokeh takes a second to import.
    from explorer.figures import FORMATS, save_figure

    names = sample.rows.names[:2]
    shown = model.marginal(range(len(names)))
    levels = masses.masses_in(look.levels) or None
    dates = sample.rows.dates[:2]
    save = partial(save_figure, names=names, dates=dates, contours=True, limits=limits, levels=levels, title=look.title)
    is_figure = path.suffix.lower().removeprefix(".") in FORMATS
    is_alone = look.alone or sample.rows.weights is not None
    if is_figure and is_alone:
        save(path, shown)
    elif is_figure:
        axes, points = to_unit_cube(sample.rows.values[:, :2], bounds=shown.bounds, names=names)
        save(path, select(points), shown, axes=axes, points=points)
    elif is_alone:
        with tempfile.TemporaryDirectory() as folder:
            save(figure := Path(folder, "figure.svg"), shown)
            svg = figure.read_text(encoding="utf-8")
        head = '<!DOCTYPE html><meta charset="utf-8"><title>Dyadic Explorer</title>'
        write_atomically(path, head + svg[svg.index("<svg") :])
    else:
        write_atomically(path, offline_page(sample, look, limits))


def page_settings(sample: Sample, look: Look) -> Settings:
    """The Overview of two columns or of one."""
    origin = sample.origin(most_columns=2)
    s = Settings(data="file", file=sample.file, single=origin.d == 1, weights=origin.weights, group=origin.group)
    for axis, column in zip("xy", origin.columns, strict=False):
        s = s.changed(**{axis: column.name, f"{axis}low": column.low, f"{axis}high": column.high})
    return s.changed(estimator="averaged", levels=look.levels, contours=bool(look.levels), title=look.title or "")


def offline_page(sample: Sample, look: Look, limits: list[Range]) -> bytes:
    # The page's libraries take seconds to import.
    from explorer.export import file_for

    s = page_settings(sample, look)
    return file_for(s.changed(zoom=zoom_at(limits, shown_frame(s))), "html")[1]
