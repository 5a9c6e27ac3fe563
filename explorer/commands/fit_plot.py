"""`dyadic fit --plot`: the first two fitted columns, as a figure or as a page."""

import re
import tempfile
from functools import partial
from pathlib import Path
from typing import NamedTuple

from core import DyadicDensity, select
from core.arrays import Floats
from core.data import to_unit_cube
from core.data.tables import Table
from core.saving import write_atomically
from explorer.settings import Settings, masses
from explorer.stages.datasets import dataset_of
from explorer.stages.limits import Range, zoom_at
from explorer.stages.origins import origin_of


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


class Fitted(NamedTuple):
    """The model, and what it was fitted to. The `bounds` are as they were typed."""

    table: Table
    names: tuple[str, ...]
    dates: tuple[bool, ...]
    bounds: list[list[str]]
    values: Floats
    model: DyadicDensity
    weighted: bool


def typed_ends(pairs: list[list[str]], column: int) -> tuple[str, str]:
    """A column's two ends as the page takes them, which is empty where they are left to the data."""
    ends = pairs[column] if column < len(pairs) else ["", ""]
    low, high = ("" if end.lower() in ("auto", "none") else end.strip() for end in ends)
    return low, high


def save_plot(path: Path, fitted: Fitted, look: Look, limits: list[Range]) -> None:
    """Any other ending than a figure's gets a page.

    The paper's cells and the Overview know no weights, so a weighted model is drawn alone.
    """
    # Bokeh takes a second to import.
    from explorer.figures import FORMATS, save_figure

    names = fitted.names[:2]
    shown = fitted.model.marginal(range(len(names)))
    levels = masses.masses_in(look.levels) or None
    dates = fitted.dates[:2]
    save = partial(save_figure, names=names, dates=dates, contours=True, limits=limits, levels=levels, title=look.title)
    is_figure = path.suffix.lower().removeprefix(".") in FORMATS
    is_alone = look.alone or fitted.weighted
    if is_figure and is_alone:
        save(path, shown)
    elif is_figure:
        axes, points = to_unit_cube(fitted.values[:, :2], bounds=shown.bounds, names=names)
        save(path, select(points), shown, axes=axes, points=points)
    elif is_alone:
        with tempfile.TemporaryDirectory() as folder:
            save(figure := Path(folder, "figure.svg"), shown)
            svg = figure.read_text(encoding="utf-8")
        head = '<!DOCTYPE html><meta charset="utf-8"><title>Dyadic Explorer</title>'
        write_atomically(path, head + svg[svg.index("<svg") :])
    else:
        write_atomically(path, _page(fitted, look, limits))


def _page(fitted: Fitted, look: Look, limits: list[Range]) -> bytes:
    """The Overview of two columns or of one."""
    # The page's libraries take seconds to import.
    from explorer.caching import OwnFile
    from explorer.export import file_for

    names = fitted.names[:2]
    xlow, xhigh = typed_ends(fitted.bounds, 0)
    ylow, yhigh = typed_ends(fitted.bounds, 1)
    s = Settings(data="file", file=OwnFile(fitted.table), x=names[0], y=names[-1], single=len(names) == 1)
    s = s.changed(xlow=xlow, xhigh=xhigh, ylow=ylow, yhigh=yhigh, estimator="averaged")
    s = s.changed(levels=look.levels, contours=bool(look.levels), title=look.title or "")
    return file_for(s.changed(zoom=zoom_at(limits, dataset_of(origin_of(s)).transforms)), "html")[1]
