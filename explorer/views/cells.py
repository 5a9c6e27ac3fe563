"""The panel that most views have: an estimate's cells over their sample, or its boxes if it has three columns."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from core import PiecewisePolynomial
from core.arrays import Floats
from core.partition import Partition
from explorer.description import text
from explorer.description.marks import Picture, Relief
from explorer.description.panels import Content, Panel, Recipe
from explorer.errors import UserError
from explorer.pictures.cells import cell_numbers, degree_boxes, highest_degrees, outlined, sample_dots
from explorer.pictures.cuboids import cuboids_of
from explorer.pictures.pieces import pieces_picture
from explorer.settings import Settings
from explorer.stages.datasets import dataset_of
from explorer.stages.origins import Origin
from explorer.stages.window import Window, window_of

# More cells than this, or more boxes in 3-D, would stall the browser and show nothing but outlines.
MAX_CELLS = 20_000
MAX_BOXES = 4096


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
    if origin.d == 3:
        return boxes_content(title, estimate, origin)
    check_drawable(estimate)
    dataset = dataset_of(origin)
    if origin.d == 1:
        picture = pieces_picture(title, estimate, origin, look.window[0], look.points)
        words = text.note(_size(estimate))
    else:
        marks = degree_boxes(estimate), sample_dots(dataset.points[: None if look.points else 0], look.window)
        picture = Picture(title, dataset.transforms, marks, window=look.window, zoom="xy")
        words = degree_key(estimate, " Dots are the sample." * look.points)
    if marked is not None:
        fields["marks"] = (*picture.marks, outlined(marked))
    return Content(replace(picture, **fields), words, numbers=partial(cell_numbers, estimate, dataset.transforms))


def boxes_content(
    title: str, estimate: PiecewisePolynomial, origin: Origin, marked: tuple[Floats, Floats] | None = None
) -> Content:
    """`marked` are the corners of a slice."""
    check_drawable(estimate, MAX_BOXES)
    transforms = dataset_of(origin).transforms
    picture = Relief(title, transforms, cuboids_of(estimate, marked))
    words = f"{_size(estimate)}. Percentages count the points in boxes of each shape. Emptier boxes are fainter."
    words += " The red frame is the slice." * bool(marked)
    return Content(picture, text.note(f"{words} Drag to turn."), numbers=partial(cell_numbers, estimate, transforms))


def check_drawable(estimate: PiecewisePolynomial, most: int = MAX_CELLS) -> None:
    if len(estimate) > most:
        raise UserError(f"{len(estimate):,} cells are too many to draw. Raise the penalty, or lower the depth J*.")


def degree_key(estimate: PiecewisePolynomial, dots: str, letters: str = "xy") -> str:
    """`dots` is a sentence on the sample, and `letters` are those of the two axes."""
    if not any(highest_degrees(estimate)):
        return text.note(f"{_size(estimate)}.{dots}")
    words = text.note(f"Colour is a cell's degree in {letters[0]} (across) and in {letters[1]} (up).{dots}")
    return beside_degree_colours(highest_degrees(estimate), words + text.note(_size(estimate)))


def beside_degree_colours(highest: tuple[int, ...], words: str) -> str:
    """Markup beside a table of the colours of all degrees up to these two."""
    key = text.degree_table([[""] * (highest[1] + 1)] * (highest[0] + 1), "key")
    return f'<div class="beside">{key}<div>{words}</div></div>'


def _size(estimate: PiecewisePolynomial) -> str:
    cells = text.counted(len(estimate), "cell")
    return f"{cells}, {text.counted(estimate.dimension, 'coefficient')}" if any(highest_degrees(estimate)) else cells
