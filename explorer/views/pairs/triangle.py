"""The picture of the Pairs view. Its tiles appear one by one, and then the marks on those worth a closer look."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import Any

import numpy as np

from explorer.description import colours, text
from explorer.description.controls import setting_to
from explorer.description.marks import Line, Picture, Regions, Targets
from explorer.description.panels import Content
from explorer.errors import UserError
from explorer.pictures.tiles import CLEAR, Tile, Triangle
from explorer.stages.checks import direction_of
from explorer.stages.groups import Layer
from explorer.stages.pairs import dependence_of, dependent_pairs
from explorer.stages.transforms import AxisTransform
from explorer.views.pairs.contents import Cells, Contours

# How many of the most dependent pairs are marked.
MOST_MARKED = 3
# For the axis that needs the finer resolution.
ARROWS = "↔", "↕"
WAITING = colours.translucent(colours.GREY, 0.13)
# A little wider than the tiles, whose outlines would be cut in half.
WINDOW = (-0.003, 1.003), (-0.003, 1.003)
# So many troubles are spelled out, and the rest are counted.
MOST_WARNINGS = 3


def triangle_content(contents: Contours | Cells, marked: bool) -> Iterator[Content | None]:
    pairs = contents.pairs
    if len(pairs.names) < 2:
        raise UserError("This view needs two columns or more. Choose them under Columns.")
    frames = []
    for column, name in enumerate(pairs.names):
        try:
            frames.append(contents.frame(column))
        except UserError:  # its tiles will say so
            frames.append(AxisTransform(name, tick_values=()))
        yield None

    drawing = _Drawing(contents, Triangle(frames))
    for tile in list(drawing.waiting):
        yield drawing.content()
        drawing.fill(tile)
    if not any(drawing.pieces.values()):
        raise UserError(drawing.warnings()[0])
    if not marked:
        yield drawing.content(is_final=True)
        return

    yield drawing.content()
    for pair in pairs.pairs:
        dependence_of(pairs.origin(*pair))
        yield None
    drawing.most_dependent = list(dependent_pairs(pairs))[:MOST_MARKED]
    for pair in pairs.pairs:
        yield drawing.content("Checking the directions…")
        with suppress(UserError):  # too few points confirm no direction
            job = direction_of(pairs.origin(*pair))
            yield from (None for _ in job.progress())
            if (axis := job.result().verdict.axis) is not None:
                drawing.directions[pair] = ARROWS[axis]
    yield drawing.content("" if drawing.directions else "No pair has a confirmed direction.", is_final=True)


class _Drawing:
    """All that has been worked out so far."""

    def __init__(self, contents: Contours | Cells, triangle: Triangle) -> None:
        self._contents = contents
        self._triangle = triangle
        self._columns = range(len(triangle.frames))
        self._tiles = [(column, column) for column in self._columns] + contents.pairs.pairs
        self._troubles: dict[tuple[str, str], list[Tile]] = defaultdict(list)
        self._limits: dict[Tile, str] = {}
        self._targets = self._clicks()
        self.waiting = list(self._tiles)
        self.pieces: dict[Layer, dict[Tile, Any]] = {layer: {} for layer in contents.layers()}
        self.most_dependent: list[Tile] = []
        self.directions: dict[Tile, str] = {}

    def fill(self, tile: Tile) -> None:
        for layer, tiles in self.pieces.items():
            try:
                tiles[tile] = self._contents.piece(tile, layer, self._triangle)
                if isinstance(self._contents, Contours) and (limits := self._contents.limits(tile, layer)):
                    self._limits[tile] = limits[0]
            except UserError as error:
                self._troubles[layer.label, str(error)].append(tile)
        self.waiting.remove(tile)

    def content(self, words: str = "", is_final: bool = False) -> Content:
        triangle = self._triangle
        ranks = [str(rank + 1) for rank in range(len(self.most_dependent))]
        marks = (
            triangle.boxes(self.waiting, fill=WAITING),
            *self._contents.marks(self.pieces, triangle),
            triangle.boxes(self._tiles, outline=colours.GREY),
            triangle.boxes(self.most_dependent, outline=colours.MARK, weight=1),
            *triangle.badges(self.most_dependent, ranks),
            *triangle.badges(self.directions, list(self.directions.values()), at_right=True),
            *self._legend(),
        )
        axes = triangle.across, triangle.up
        picture = Picture(
            self._contents.title, axes, marks, "grid", WINDOW, hint="Click a panel to open it", click=self._targets
        )
        progress = None if is_final else 1 - len(self.waiting) / len(self._tiles)
        return Content(picture, text.note(words), warnings=self.warnings(), progress=progress)

    def warnings(self) -> tuple[str, ...]:
        warnings = []
        for (label, reason), tiles in self._troubles.items():
            where = self._name(tiles[0]) if len(tiles) == 1 else f"{len(tiles)} panels"
            who = f"The group “{label}” is not" if label else "Nothing is"
            warnings.append(f"{who} drawn in {where}. {reason}")
        if len(warnings) > MOST_WARNINGS:
            warnings[MOST_WARNINGS:] = ["Other panels have gaps too. Open one to see why."]
        if self._limits:
            (tile, limit), *others = self._limits.items()
            more = f" Limits also apply in {text.counted(len(others), 'other panel')}." if others else ""
            warnings.append(f"In {self._name(tile)}: {limit}{more}")
        return tuple(warnings)

    def _name(self, tile: Tile) -> str:
        return "the panel of " + " and ".join(f"“{self._contents.pairs.names[c]}”" for c in dict.fromkeys(tile))

    def _legend(self) -> tuple[Regions, Line]:
        """Empty marks, whose labels explain the numbers and the arrows once there are any."""
        dependent = "Most dependent" if self.most_dependent else ""
        directed = f"{' '.join(ARROWS)} Confirmed direction" if self.directions else ""
        return Regions((), colours.MARK, 0, label=dependent), Line(np.empty((0, 2)), CLEAR, directed)

    def _clicks(self) -> Targets:
        """A click above the diagonal changes nothing."""
        places = list(product(self._columns, self._columns))
        gestures = [self._contents.opening(tile) if tile in self._tiles else setting_to() for tile in places]
        return Targets(self._triangle.corners(places, 0.5, 0.5), gestures)
