"""Figures as files."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from core.arrays import as_points
from core.data import Axis
from core.saving import write_atomically
from explorer.description.marks import Picture, Relief
from explorer.figures.arguments import as_limits, as_shares
from explorer.figures.results import Result, pictures_of, transforms_of
from explorer.stages.limits import window_at
from explorer.stages.surfaces import PRINT_PIXELS, Display

FORMATS = ("pdf", "svg", "png")


def save_figure(
    path: str | os.PathLike[str],
    result: Result,
    other: Any = None,
    *,
    axes: Sequence[Axis] = (),
    names: Sequence[str] = (),
    dates: Sequence[bool] = (),
    points: ArrayLike | None = None,
    step: int | None = None,
    log: bool | None = None,
    contours: bool = False,
    limits: Any = None,
    levels: ArrayLike | None = None,
    title: str | None = None,
) -> None:
    """Draw a result of one or two columns as a figure for a paper.

    Parameters
    ----------
    path : str or path
        Its ending chooses the file: .pdf, .svg or .png.
    result : Selection, Refinement or DyadicDensity
        A Selection is drawn as its cells beside a density. A DyadicDensity is drawn alone.
    other : DyadicDensity or kernel estimate, optional
        The density to show with a selection's cells, in place of its own.
    axes, points : optional
        What `to_unit_cube` returned, for a Selection.
    names, dates : sequence, optional
        The columns' names, and whether each holds dates.
    step : int, optional
        The step of a Refinement, by default the last.
    log : bool, optional
        Whether the density's scale is logarithmic. By default it is where a linear one would hide much of the mass.
    contours : bool
        Whether to draw the contours that hold 50% and 90% of the mass of two columns.
    limits : sequence of (low, high), optional
        The part to show of each column, in the data's units. None, for a pair or for one end, keeps the frame's.
        The estimate and its contours stay the same.
    levels : sequence of float, optional
        Draw the contours that hold these shares of the mass instead, such as (0.68, 0.95). With one column, they mark
        the shortest intervals that do.
    title : str, optional
        It replaces the title of a single picture, and stands above several. An empty title leaves a single picture
        with none.
    """
    ending = Path(path).suffix.lower().removeprefix(".")
    if ending not in FORMATS:
        raise ValueError(f"A figure's name must end in .pdf, .svg or .png; got {os.fspath(path)!r}.")
    transforms = transforms_of(result, axes, names, dates)
    sample = None if points is None else as_points(points, len(transforms))
    ranges = as_limits(limits, len(transforms))
    transforms = tuple(transform.reaching(*ends) for transform, ends in zip(transforms, ranges, strict=True))
    display = Display(log, contours and len(transforms) == 2, PRINT_PIXELS)
    if levels is not None:
        display = Display(log, True, PRINT_PIXELS, as_shares(levels))
    pictures = pictures_of(result, transforms, display, other, sample, step, window_at(ranges, transforms))
    write_atomically(path, figure_file(pictures, ending, title))


def figure_file(pictures: Sequence[Picture | Relief], ending: str, title: str | None = None) -> bytes:
    """The pictures side by side, in one of FORMATS. A `title` replaces that of one picture, or stands above several."""
    from explorer.render.paper import printed

    if title is not None and len(pictures) == 1:
        return printed([replace(pictures[0], title=str(title))], ending)
    return printed(pictures, ending, str(title or ""))
