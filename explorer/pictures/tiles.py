"""A triangle of small pictures within one unit square, so that any renderer draws it as a single plot.

The tile (i, j) has column i across and column j up, with i <= j. Those on the diagonal show one column alone.
"""

from collections.abc import Collection, Sequence

import numpy as np

from core.arrays import Floats
from explorer.description import colours
from explorer.description.marks import Boxes, Labels, Markers
from explorer.stages.tiling import TiledAxis
from explorer.stages.transforms import AxisTransform, places_of

Tile = tuple[int, int]

CLEAR = colours.translucent(colours.WHITE, 0)
# How far a badge stands from the corner of its tile, as a share of the whole side.
INSET = 0.019
BADGE = 17  # pixels across


class Triangle:
    """`frames` has each column's axis, which all its tiles share."""

    def __init__(self, frames: Sequence[AxisTransform]) -> None:
        self.frames = frames
        self.across = TiledAxis("", parts=tuple(frames))
        # The first column goes up in no tile.
        self.up = TiledAxis("", parts=(*frames[:0:-1], None))

    def in_tile(self, tile: Tile, places: Floats) -> Floats:
        """Where points of a tile's own unit square lie. Whatever is beyond the tile is laid on its edge."""
        column, row = tile
        x, y = places.clip(0, 1).T
        return np.column_stack([self.across.in_tile(column, x), self.up.in_tile(len(self.frames) - 1 - row, y)])

    def placed(self, tile: Tile, values: Floats) -> Floats:
        """The same for points in the data's units."""
        return self.in_tile(tile, places_of(values, tuple(self.frames[column] for column in tile)))

    def corners(self, tiles: Collection[Tile], x: float, y: float) -> Floats:
        """The same place in each of the tiles."""
        return np.vstack([np.empty((0, 2)), *(self.in_tile(tile, np.array([[x, y]])) for tile in tiles)])

    def boxes(
        self, tiles: Collection[Tile], fill: str = CLEAR, outline: str | None = None, weight: float = 0.5
    ) -> Boxes:
        return Boxes(self.corners(tiles, 0, 0), self.corners(tiles, 1, 1), [fill] * len(tiles), outline, weight)

    def badges(self, tiles: Collection[Tile], texts: Sequence[str], at_right: bool = False) -> tuple[Markers, Labels]:
        """In an upper corner of each tile, on a ground of their own, since cells may be of any colour."""
        places = self.corners(tiles, at_right, 1) + np.array([-INSET if at_right else INSET, -INSET])
        return Markers(places, [colours.MARK] * len(tiles), BADGE), Labels(places, texts, colours.WHITE)
