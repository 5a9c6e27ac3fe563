"""The files that Save offers."""

import csv
import os
from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path

import pandas as pd

from core.data.tables import Table
from core.saving import write_atomically
from explorer.caching import OwnFile
from explorer.description.panels import Content, Panel
from explorer.errors import UserError
from explorer.export.offline import offline_page
from explorer.export.script import script_for
from explorer.figures import FORMATS, figure_file
from explorer.gestures import opened
from explorer.screens import screen_of
from explorer.settings import Settings
from explorer.stages.estimators import model_of
from explorer.stages.origins import origin_of
from explorer.stages.window import Window


def save_view(path: str | os.PathLike[str], link: str, table: Table | None = None) -> None:
    """Save the view that a link of the page names, with no server and no browser.

    Parameters
    ----------
    path : str or path
        Its ending chooses the file: .pdf, .svg or .png for a figure, .html for an offline page, and .csv for the
        numbers of the view's first panel that has any.
    link : str
        A copied link, or only its query.
    table : Table, optional
        What `read_table` returned, for a link with `data=file`.
    """
    s, complaints = opened(link.rpartition("?")[2], OwnFile(table) if table else None)
    if complaints:
        raise UserError(complaints[0])
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in (*FORMATS, "html", "csv"):
        raise UserError(f"A view's file must end in .pdf, .svg, .png, .html or .csv; got {os.fspath(path)!r}.")
    write_atomically(path, file_for(s, kind)[1])


def file_for(
    s: Settings, kind: str, pictures: Collection[str] | None = None, windows: Mapping[str, Window] | None = None
) -> tuple[str, bytes]:
    """The name and the content of a file. `kind` is a figure's format, or a key of the screen's `files`.

    A figure has only the `pictures` named, if any are. `windows` are those of pictures that zoom by themselves.
    """
    screen = screen_of(s)
    if kind in FORMATS:
        panels = [panel for panel in screen.panels if panel.shape != "text"]
        chosen = [panel for panel in panels if pictures is None or panel.name in pictures]
        return f"dyadic-figure.{kind}", _figure(chosen, kind, windows or {}, s.title or None)
    if kind == "html":
        return "dyadic-explorer.html", offline_page(screen).encode()
    if kind == "model":
        return "dyadic-model.json", model_of(origin_of(s)).to_json().encode()
    if kind == "script":
        return "dyadic_script.py", script_for(s).encode()
    for panel in screen.panels:
        if panel.csv and kind in ("csv", f"csv:{panel.name}"):
            return f"dyadic-{panel.name}.csv", _numbers(panel).encode()
    raise UserError("This view has no such numbers to save.")


def _figure(panels: list[Panel], ending: str, windows: Mapping[str, Window], title: str | None) -> bytes:
    pictures = []
    for panel in panels:
        picture = _content(panel).picture
        assert picture
        pictures.append(replace(picture, window=windows.get(panel.name, picture.window)))
    if not pictures:
        raise UserError("A figure needs at least one picture.")
    return figure_file(pictures, ending, title)


def _numbers(panel: Panel) -> str:
    numbers = _content(panel).numbers
    assert numbers
    # The byte-order mark makes Excel read UTF-8.
    return "\ufeff" + pd.DataFrame(numbers()).to_csv(index=False, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")


def _content(panel: Panel) -> Content:
    content = panel.recipe.result()
    if content.failure:
        raise UserError(content.failure)
    return content
