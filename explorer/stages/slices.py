"""Functions on the cube, seen on one plane at a time. All slices of a function share their colours and contours."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from core import PiecewisePolynomial
from core.arrays import Floats
from core.slices import sliced
from explorer.caching import Stage
from explorer.settings import AXES, Settings
from explorer.stages.datasets import dataset_of
from explorer.stages.estimators import Estimate, Estimator
from explorer.stages.origins import origin_of
from explorer.stages.surfaces import (
    LEVEL_PLACES,
    Display,
    Surface,
    centres,
    colour_range,
    contour_levels,
    density_surface,
    difference,
    in_data_units,
)
from explorer.stages.ticks import round_up
from explorer.stages.transforms import Transforms

Item = TypeVar("Item")

# A slice shows the points that are at most this far from it, as a share of the cube's side.
REACH = 1 / 32
_VOXELS = [centres(LEVEL_PLACES[3])] * 3


@dataclass(frozen=True)
class Plane:
    """The part of the unit cube where one `axis` is at this `place`."""

    axis: int
    place: float

    @staticmethod
    def of(s: Settings) -> "Plane | None":
        """Only data with three columns are sliced."""
        return Plane(AXES.index(s.slice), s.at) if origin_of(s).d == 3 else None

    @property
    def corners(self) -> tuple[Floats, Floats]:
        """The lower and the upper one, each with shape (1, 3)."""
        return self.in_cube(np.zeros((1, 2))), self.in_cube(np.ones((1, 2)))

    def in_cube(self, points: Floats) -> Floats:
        return np.insert(points, self.axis, self.place, axis=1)

    def points_near(self, points: Floats) -> Floats:
        """Those within REACH, as places on the plane."""
        return np.delete(points[np.abs(points[:, self.axis] - self.place) <= REACH], self.axis, axis=1)

    def spelled(self, transforms: Transforms) -> str:
        """Where it is, in the data's units."""
        fixed = transforms[self.axis]
        return f"{fixed.short_name} = {fixed.spell(float(fixed.value(self.place)))}"


def on_plane(per_axis: Sequence[Item], plane: Plane | None) -> tuple[Item, ...]:
    """Of one item for each axis, those of the axes that lie in the plane, or all if there is none."""
    return tuple(item for axis, item in enumerate(per_axis) if plane is None or axis != plane.axis)


def slice_of(estimator: Estimator, show: str, display: Display, plane: Plane) -> Surface:
    """As `surface_of` is for two columns. The heights are those of the density on the cube."""
    dataset = dataset_of(estimator.origin)
    if dataset.density and show != "estimate":
        pdf = dataset.density.pdf
        surface = _cut("The true density", dataset.density, dataset.transforms, plane)
        surface = replace(surface, exact=lambda points: pdf(plane.in_cube(points)))
    else:
        surface = _cut(estimator.title, estimator.estimate(), dataset.transforms, plane)
    if show == "error":
        estimate = _cut(estimator.title, estimator.estimate(), dataset.transforms, plane)
        limit = _error_limit(estimator)
        surface = replace(difference(estimate, surface), low=-limit, high=limit)
    else:
        low, high = _colour_range(estimator, display.log)
        levels = _contour_levels(estimator, show, display.drawn_shares)
        surface = replace(surface, low=low, high=high, levels=levels, shares=display.shares)
    return replace(surface, title=f"{surface.title} at {plane.spelled(dataset.transforms)}")


@dataclass(frozen=True)
class _Slice:
    """Any function on the cube as one on the square, multiplied by a `factor`."""

    function: Estimate
    plane: Plane
    factor: float

    def grid(self, *axes: ArrayLike) -> Floats:
        axis = self.plane.axis
        return self.factor * self.function.grid(*axes[:axis], [self.plane.place], *axes[axis:]).squeeze(axis)


def _cut(title: str, function: Estimate, transforms: Transforms, plane: Plane) -> Surface:
    # The surface takes the plane's two axes to the data's units, and this does the same for the third.
    factor = float(transforms[plane.axis].jacobian(np.array([plane.place]))[0])
    flat: Estimate = _Slice(function, plane, factor)
    if isinstance(function, PiecewisePolynomial):
        pieces = sliced(function, plane.axis, plane.place)
        flat = replace(pieces, coefficients=factor * pieces.coefficients)
    return density_surface(title, flat, on_plane(transforms, plane), Display())


@Stage
def _colour_range(estimator: Estimator, log: bool | None) -> tuple[float, float]:
    """The truth sets it where it is known. A peak fills too little of a cube for a quantile to find, so it is kept."""
    dataset = dataset_of(estimator.origin)
    voxels = in_data_units((dataset.density or estimator.estimate()).grid, dataset.transforms, *_VOXELS)
    low, high = colour_range(voxels, dataset.transforms, log)
    return low, max(high, float(voxels.max()), 1.5 if dataset.density else 0)


@Stage
def _contour_levels(estimator: Estimator, show: str, shares: tuple[float, ...]) -> tuple[float, ...]:
    dataset = dataset_of(estimator.origin)
    function = dataset.density if dataset.density and show == "truth" else estimator.estimate()
    return contour_levels(shares, function, dataset.transforms)


@Stage
def _error_limit(estimator: Estimator) -> float:
    density = dataset_of(estimator.origin).density
    assert density
    largest = float(np.abs(estimator.estimate().grid(*_VOXELS) - density.grid(*_VOXELS)).max())
    return round_up(largest) if largest > 1e-12 else 1.0
