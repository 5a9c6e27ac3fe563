"""The panel that most views have: an estimate's cells over their sample, for one column or two."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from core import PiecewisePolynomial
from core.partition import Partition
from explorer.description import text
from explorer.description.marks import Picture
from explorer.description.panels import Content, Panel, Recipe
from explorer.errors import UserError
from explorer.pictures.cells import cell_numbers, degree_boxes, highest_degrees, outlined, sample_dots
from explorer.pictures.pieces import pieces_picture
from explorer.settings import Settings
from explorer.stages.datasets import dataset_of
from explorer.stages.origins import Origin
from explorer.stages.window import Window, window_of

MAX_CELLS = 20_000


@dataclass(frozen=True)
class Look:
    """How cells are shown: the part in sight, and whether the sample is."""

    window: Window
    points: bool

    @staticmethod
    def of(s: Settings) -> "Look":
        return Look(window_of(s.zoom), s.points or s.data == "drawn")


def cells_panel(name: str, recipe: Recipe, d: int, csv: str = "Cells", **fields: Any) -> Panel:
    if d == 1:
        return Panel(name, recipe, "chart", csv=csv, **fields)
    return Panel(name, recipe, "square", reserve=(5.6, 8), csv=csv, **fields)


def cells_content(
    title: str,
    estimate: PiecewisePolynomial,
    origin: Origin,
    look: Look,
    marked: Partition | None = None,
    **fields: Any,
) -> Content:
    """`fields` are further fields of the picture, such as its gestures."""
    if len(estimate) > MAX_CELLS:
        raise UserError(f"{len(estimate):,} cells are too many to draw. Raise the penalty, or lower the depth J*.")
    dataset = dataset_of(origin)
    if origin.d == 1:
        picture = pieces_picture(title, estimate, origin, look.window[0], look.points)
        words = text.note(_size(estimate))
    else:
        marks = degree_boxes(estimate), sample_dots(dataset.points[: None if look.points else 0], look.window)
        picture = Picture(title, dataset.transforms, marks, window=look.window, zoom="xy")
        words = _degree_key(estimate, look.points)
    if marked is not None:
        fields["marks"] = (*picture.marks, outlined(marked))
    return Content(replace(picture, **fields), words, numbers=partial(cell_numbers, estimate, dataset.transforms))


def _degree_key(estimate: PiecewisePolynomial, has_dots: bool) -> str:
    dots = " Dots are the sample." * has_dots
    highest_x, highest_y = highest_degrees(estimate)
    if highest_x == highest_y == 0:
        return text.note(f"{_size(estimate)}.{dots}")
    key = text.degree_table([[""] * (highest_y + 1)] * (highest_x + 1), "key")
    words = text.note(f"Colour is a cell's degree in x (across) and in y (up).{dots}") + text.note(_size(estimate))
    return f'<div class="beside">{key}<div>{words}</div></div>'


def _size(estimate: PiecewisePolynomial) -> str:
    cells = text.counted(len(estimate), "cell")
    return f"{cells}, {text.counted(estimate.dimension, 'coefficient')}" if any(highest_degrees(estimate)) else cells
