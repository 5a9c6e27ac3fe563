"""Choosing a cell: by a click, by the arrow keys or by sliders. The settings hold a point in it."""

from typing import Any

import numpy as np

from core.partition import Partition
from explorer.description.controls import Control, controls_for, setting_to
from explorer.settings import SETTING, Settings
from explorer.stages.origins import origin_of

Point = tuple[float, ...]
# The axis and the direction in which each key moves.
ARROWS = {"ArrowLeft": (0, -1), "ArrowRight": (0, 1), "ArrowDown": (1, -1), "ArrowUp": (1, 1)}


def chosen_point(s: Settings) -> Point:
    return (s.cx, s.cy)[: origin_of(s).d]


def point_sliders(s: Settings) -> tuple[Control, ...]:
    return controls_for(s, *(SETTING.cx, SETTING.cy)[: origin_of(s).d])


def cell_at(cells: Partition, point: Point) -> int:
    return int(cells.locate(np.array([point], float))[0])


def choosing_gestures(cells: Partition, point: Point) -> dict[str, Any]:
    """The fields of a picture in which a click chooses a cell, and an arrow key the neighbour on that side."""
    cell = cell_at(cells, point)
    centres = (cells.lower + cells.upper) / 2
    keys = {}
    for key, (axis, direction) in ARROWS.items():
        if axis >= len(point):
            continue
        beyond = list(point)
        beyond[axis] = (cells.upper if direction > 0 else cells.lower)[cell, axis] + direction * 1e-9
        if 0 < beyond[axis] < 1:
            centre = centres[cell_at(cells, tuple(beyond))].tolist()
            keys[key] = setting_to(**dict(zip(("cx", "cy"), centre, strict=False)), up=0)
    return {"hint": "click one", "click": {"name": "choose"}, "keys": keys}
