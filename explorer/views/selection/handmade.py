"""A partition cut by hand, spelled depth first: "x" or "y" for a cut, "-" for a cell. "" is the whole square."""

from typing import NamedTuple

import numpy as np

from core.partition import Partition

# Each cut adds two letters to the link, which must stay short enough to send.
MAX_CUTS = 500


class Handmade(NamedTuple):
    """A partition with its spelling.

    Cell i is the letter at `places[i]`. The letters of its parent run from the start to the stop in `parents[i]`.
    """

    spelling: str
    partition: Partition
    places: list[int]
    parents: list[tuple[int, int]]

    def cut(self, cell: int, axis: int) -> str:
        place = self.places[cell]
        return f"{self.spelling[:place]}{'xy'[axis]}--{self.spelling[place + 1 :]}"

    def merged(self, cell: int) -> str:
        """The cell's parent as one cell, however its sibling was cut."""
        start, stop = self.parents[cell]
        return f"{self.spelling[:start]}-{self.spelling[stop:]}"


def read(spelling: str, max_depth: tuple[int, ...]) -> Handmade:
    """Cuts that `max_depth` no longer allows are undone, and a spelling that stops short is completed."""
    letters = iter(spelling)
    kept: list[str] = []
    cells = []
    places = []
    parents = []
    stops = {}

    def skip(subtrees: int) -> None:
        while subtrees:
            subtrees += -1 if next(letters, "-") == "-" else 1

    def visit(depth: list[int], index: list[int], parent: int) -> None:
        place = len(kept)
        axis = "xy".find(next(letters, "-"))
        if axis >= len(depth) or (axis >= 0 and depth[axis] == max_depth[axis]):
            skip(2)
            axis = -1
        kept.append("xy-"[axis])
        if axis < 0:
            cells.append((depth, index))
            places.append(place)
            parents.append(parent)
        else:
            for side in (0, 1):
                half_depth = depth.copy()
                half_index = index.copy()
                half_depth[axis] = depth[axis] + 1
                half_index[axis] = 2 * index[axis] + side
                visit(half_depth, half_index, place)
        stops[place] = len(kept)

    visit([0] * len(max_depth), [0] * len(max_depth), 0)
    partition = Partition(*map(np.array, zip(*cells, strict=True)))
    return Handmade("".join(kept), partition, places, [(parent, stops[parent]) for parent in parents])
