"""The files that Save offers."""

import csv
import os
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from core.data.tables import Table
from core.saving import write_atomically
from explorer.caching import OwnFile
from explorer.description.marks import Camera, Relief
from explorer.description.panels import Content, Group, Panel, Recipe, recipe
from explorer.description.screen import Screen
from explorer.errors import UserError
from explorer.export.offline import offline_page
from explorer.export.script import script_for
from explorer.figures import FORMATS, figure_file
from explorer.gestures import opened
from explorer.screens import screen_of
from explorer.settings import Settings
from explorer.stages.estimators import model_of
from explorer.stages.origins import origin_of
from explorer.stages.truths import own_density_of
from explorer.stages.window import Window


def save_view(
    path: str | os.PathLike[str],
    link: str,
    table: Table | None = None,
    *,
    density: Callable[..., Any] | None = None,
    cameras: Mapping[str, Sequence[float]] | None = None,
) -> None:
    """Save the view that a link of the page names, with no server and no browser.

    Parameters
    ----------
    path : str or path
        Its ending chooses the file: .pdf, .svg or .png for a figure, .gif for an animation of the view's Player,
        .html for an offline page, and .csv for the numbers of the view's first panel that has any.
    link : str
        A copied link, or only its query.
    table : Table, optional
        What `read_table` returned, for a link with `data=file`.
    density : callable, optional
        The function that was given to `explorer.app`, for a link with `density=own`.
    cameras : dict, optional
        How pictures in 3-D are turned, which no link says. For a panel's name, such as "boxes", it has the elevation
        and the azimuth in degrees, and the zoom. The usual camera is (33, -120, 1).
    """
    s, complaints = opened(link.rpartition("?")[2], OwnFile(table) if table else None, own_density_of(density))
    if complaints:
        raise UserError(complaints[0])
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in (*FORMATS, "gif", "html", "csv"):
        raise UserError(f"A view's file must end in .pdf, .svg, .png, .gif, .html or .csv; got {os.fspath(path)!r}.")
    write_atomically(path, file_for(s, kind, cameras=cameras)[1])


def file_for(
    s: Settings,
    kind: str,
    pictures: Collection[str] | None = None,
    windows: Mapping[str, Window] | None = None,
    cameras: Mapping[str, Sequence[float]] | None = None,
) -> tuple[str, bytes]:
    """The name and the content of a file. `kind` is a figure's format, or a key of the screen's `files`.

    A figure or an animation has only the `pictures` named, if any are. By their panels' names, `windows` are those of
    pictures that zoom by themselves, and `cameras` those of pictures in three dimensions.
    """

    def screen_as_seen(settings: Settings) -> Screen:
        screen = screen_of(settings)
        return replace(screen, layout=_as_seen(screen.layout, windows or {}, cameras or {}))

    screen = screen_as_seen(s)
    if kind in FORMATS:
        panels = [panel for panel in screen.panels if panel.shape != "text"]
        chosen = [panel for panel in panels if pictures is None or panel.name in pictures]
        return f"dyadic-figure.{kind}", _figure(chosen, kind, s.title or None)
    if kind == "html":
        return "dyadic-explorer.html", offline_page(s, screen_as_seen).encode()
    if kind == "gif":
        # Matplotlib is slow to import.
        from explorer.export.animation import animation

        return "dyadic-animation.gif", animation(s, screen_as_seen, pictures)
    if kind == "model":
        return "dyadic-model.json", model_of(origin_of(s)).to_json().encode()
    if kind == "script":
        return "dyadic_script.py", script_for(s, cameras or {}).encode()
    for panel in screen.panels:
        if panel.csv and kind in ("csv", f"csv:{panel.name}"):
            return f"dyadic-{panel.name}.csv", _numbers(panel).encode()
    raise UserError("This view has no such numbers to save.")


def _as_seen(group: Group, windows: Mapping[str, Window], cameras: Mapping[str, Sequence[float]]) -> Group:
    """With each picture zoomed and turned as it is in the browser."""
    parts: list[Panel | Group] = []
    for part in group.parts:
        if isinstance(part, Group):
            parts.append(_as_seen(part, windows, cameras))
        elif part.name in windows:
            parts.append(replace(part, recipe=recipe(_zoomed, part.recipe, tuple(map(tuple, windows[part.name])))))
        elif part.name in cameras:
            parts.append(replace(part, recipe=recipe(_turned, part.recipe, Camera(*cameras[part.name]))))
        else:
            parts.append(part)
    return replace(group, parts=tuple(parts))


def _zoomed(drawing: Recipe, window: Any) -> Content:
    content = drawing.result()
    return replace(content, picture=replace(content.picture, window=window)) if content.picture else content


def _turned(drawing: Recipe, camera: Camera) -> Content:
    content = drawing.result()
    picture = content.picture
    return replace(content, picture=replace(picture, camera=camera)) if isinstance(picture, Relief) else content


def _figure(panels: list[Panel], ending: str, title: str | None) -> bytes:
    pictures = []
    for panel in panels:
        picture = _content(panel).picture
        assert picture
        pictures.append(picture)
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
