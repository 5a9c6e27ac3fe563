"""What the tiles hold: the ensemble's curves and contours, or the paper's curves and cells.

Each kind works out a `frame` for a column and a `piece` for a tile and a layer, and then makes `marks` of the pieces.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from core.arrays import Floats
from explorer.description.controls import Gesture, setting_to
from explorer.description.marks import DegreeBoxes, Mark
from explorer.errors import UserError
from explorer.pictures import overlays
from explorer.pictures.cells import highest_degrees
from explorer.pictures.tiles import Tile, Triangle
from explorer.settings import AXES, DEFAULTS
from explorer.stages.datasets import dataset_of
from explorer.stages.fitting import Fit
from explorer.stages.framing import frame_of, mass_to_hold
from explorer.stages.groups import Layer, layers_of
from explorer.stages.origins import Tabular
from explorer.stages.outlines import ensemble_of, regions_of
from explorer.stages.pairs import Pairs
from explorer.stages.surfaces import centres, in_data_units
from explorer.stages.transforms import AxisTransform, values_at
from explorer.views.cells import MAX_CELLS

# A curve has about one place for each pixel of the widest tile.
CURVE_PLACES = centres(400)
# The share of a tile's height that its highest curve reaches.
CURVE_HEIGHT = 0.92

Pieces = Mapping[Layer, Mapping[Tile, Any]]


@dataclass(frozen=True)
class Contours:
    pairs: Pairs
    levels: tuple[float, ...]
    points: bool

    @property
    def title(self) -> str:
        rows = self.pairs.rows
        return f"Ensemble estimates by {rows.group}" if rows.compares_groups else "Ensemble estimates"

    def layers(self) -> list[Layer]:
        return layers_of(self.pairs.rows)

    def frame(self, column: int) -> AxisTransform:
        return frame_of(self.pairs.origin(column), mass_to_hold(self.levels))[0]

    def piece(self, tile: Tile, layer: Layer, triangle: Triangle) -> Any:
        """The heights of a curve. Or else the polygons for each level, and the dots."""
        origin = layer.of(self.pairs.origin(*dict.fromkeys(tile)))
        if origin.d == 1:
            return ensemble_of(origin).grid(triangle.frames[tile[0]].value(CURVE_PLACES))
        by_level = [
            [[triangle.placed(tile, ring) for ring in polygon] for polygon in polygons]
            for polygons in regions_of(origin, self.levels).by_level
        ]
        return by_level, triangle.placed(tile, self._dots(origin))

    def limits(self, tile: Tile, layer: Layer) -> tuple[str, ...]:
        """What the fit says of any limit that changed its result."""
        return ensemble_of(layer.of(self.pairs.origin(*dict.fromkeys(tile)))).limits_

    def marks(self, pieces: Pieces, triangle: Triangle) -> list[Mark]:
        regions = {}
        dots = {}
        for layer, tiles in pieces.items():
            found = [piece for (column, row), piece in tiles.items() if column != row]
            levels = range(len(self.levels))
            regions[layer] = [[polygon for by_level, _ in found for polygon in by_level[level]] for level in levels]
            dots[layer] = np.vstack([np.empty((0, 2)), *(places for _, places in found)])
        return [
            *overlays.dot_marks(dots, 3 if len(triangle.frames) <= 5 else 2),
            *overlays.region_marks(regions, self.levels),
            *_diagonal_marks(pieces, triangle),
            *overlays.legend_marks(list(pieces), self.levels),
        ]

    def opening(self, tile: Tile) -> Gesture:
        return _opening(self.pairs, tile, estimator="averaged", contours=True)

    def _dots(self, origin: Tabular) -> Floats:
        dataset = dataset_of(origin)
        assert dataset.values is not None
        return dataset.values[np.unique(dataset.rows) if self.points else []]


@dataclass(frozen=True)
class Cells:
    """`fit` has the method's settings for two columns, and its own data do not matter. Groups are taken together."""

    pairs: Pairs
    fit: Fit

    @property
    def title(self) -> str:
        return "The paper's estimates: selected cells and degrees"

    def layers(self) -> list[Layer]:
        return [Layer(self.pairs.rows.only, 0)]

    def frame(self, column: int) -> AxisTransform:
        return dataset_of(self.pairs.origin(column)).transforms[0]

    def piece(self, tile: Tile, layer: Layer, triangle: Triangle) -> Any:
        """The heights of a curve, or else the cells."""
        origin = self.pairs.origin(*dict.fromkeys(tile))
        family = replace(self.fit.family, origin=origin, degree=self.fit.family.degree[: origin.d])
        estimate = self.fit.within(family).estimate()
        transforms = dataset_of(origin).transforms
        if origin.d == 1:
            return in_data_units(estimate.grid, transforms, CURVE_PLACES)
        if len(estimate) > MAX_CELLS / len(self.pairs.pairs):
            raise UserError("There are too many cells for so small a picture. Raise the penalty.")
        lower, upper = (
            triangle.placed(tile, values_at(corners, transforms)) for corners in (estimate.lower, estimate.upper)
        )
        return DegreeBoxes(lower, upper, estimate.degrees, highest_degrees(estimate))

    def marks(self, pieces: Pieces, triangle: Triangle) -> list[Mark]:
        (tiles,) = pieces.values()
        found = [piece for (column, row), piece in tiles.items() if column != row]
        cells = DegreeBoxes(
            np.vstack([np.empty((0, 2)), *(boxes.lower for boxes in found)]),
            np.vstack([np.empty((0, 2)), *(boxes.upper for boxes in found)]),
            np.vstack([np.empty((0, 2), np.int64), *(boxes.degrees for boxes in found)]),
            self.fit.family.degree,
        )
        return [cells, *_diagonal_marks(pieces, triangle)]

    def opening(self, tile: Tile) -> Gesture:
        return _opening(self.pairs, tile, estimator="paper")


def _diagonal_marks(pieces: Pieces, triangle: Triangle) -> list[Mark]:
    """The curves of one tile share a scale."""
    curves: dict[Layer, list[Floats]] = {layer: [] for layer in pieces}
    for column in range(len(triangle.frames)):
        tile = column, column
        heights = {layer: tiles[tile] for layer, tiles in pieces.items() if tile in tiles}
        top = max(map(np.max, heights.values()), default=0) / CURVE_HEIGHT or 1
        for layer, curve in heights.items():
            curves[layer].append(triangle.in_tile(tile, overlays.closed_curve(CURVE_PLACES, curve / top)))
    return overlays.curve_marks(curves)


def _opening(pairs: Pairs, tile: Sequence[int], **display: Any) -> Gesture:
    """To the Overview of a tile's columns, on the automatic scales that the tile has."""
    columns = dict(zip(AXES, (pairs.names[column] for column in dict.fromkeys(tile)), strict=False))
    scales = {axis + kind: DEFAULTS[axis + kind] for axis in columns for kind in ("scale", "low", "high")}
    return setting_to(view="overview", single=len(columns) == 1, z="", **columns, **scales, **display)
