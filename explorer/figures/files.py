"""Figures as files."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from core.arrays import as_points
from core.data import Axis
from core.saving import write_atomically
from explorer.description.marks import Picture, Relief
from explorer.figures.results import Result, pictures_of, transforms_of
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
) -> None:
    """Draw a Selection, a Refinement or a DyadicDensity of one or two columns as PDF, SVG or PNG, by `path`'s ending.

    `other` is a DyadicDensity or a kernel estimate to show with a selection's cells. `axes` and `points` are what
    `to_unit_cube` returned; `names` and `dates` are the columns' names and whether they hold dates. `step` is of a
    refinement, by default the last. `log` takes a logarithmic scale for the density, by default where a linear one
    would hide much of the mass. `contours` hold 50% and 90% of the mass.
    """
    ending = Path(path).suffix.lower().removeprefix(".")
    if ending not in FORMATS:
        raise ValueError(f"A figure's name must end in .pdf, .svg or .png; got {os.fspath(path)!r}.")
    transforms = transforms_of(result, axes, names, dates)
    sample = None if points is None else as_points(points, len(transforms))
    pictures = pictures_of(result, transforms, Display(log, contours, PRINT_PIXELS), other, sample, step)
    write_atomically(path, figure_file(pictures, ending))


def figure_file(pictures: Sequence[Picture | Relief], ending: str) -> bytes:
    """The pictures side by side, in one of FORMATS."""
    from explorer.render.paper import printed

    return printed(pictures, ending)
