"""The pictures of what the library returns."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from core import DyadicDensity, PiecewisePolynomial, Refinement, Selection
from core.arrays import Floats
from core.data import Axis
from explorer.description.marks import Picture
from explorer.pictures.results import cells_picture, density_picture, refinement_pictures
from explorer.pictures.surfaces import surface_picture
from explorer.stages.estimators import Averaged, Estimate, Kernel, OnUnitCube
from explorer.stages.fitting import Fit
from explorer.stages.surfaces import Display, density_surface, zoomed
from explorer.stages.transforms import AxisTransform, Transforms
from explorer.stages.window import WHOLE_SQUARE, Window

Result = Selection | Refinement | DyadicDensity


def transforms_of(
    result: Result, axes: Sequence[Axis] = (), names: Sequence[str] = (), dates: Sequence[bool] = ()
) -> Transforms:
    """Whatever is not given comes from the result, if it knows. Raises unless the result can be drawn."""
    if isinstance(result, DyadicDensity):
        if not hasattr(result, "axes_"):
            raise ValueError("This DyadicDensity is not fitted yet. Call fit first.")
        d = len(result.axes_)
        axes = [*axes] or result.axes_
        names = [*names] or getattr(result, "feature_names_in_", ())
    elif isinstance(result, Selection | Refinement):
        d = (result.estimate if isinstance(result, Selection) else result.result).degrees.shape[1]
    else:
        raise ValueError(f"Only a Selection, a Refinement or a DyadicDensity is drawn; got {type(result).__name__}.")
    if d > 2:
        remedy = " Choose them with marginal, as in density.marginal([0, 1])." * isinstance(result, DyadicDensity)
        raise ValueError(f"A picture shows one or two columns, and this result has {d}.{remedy}")
    if any(len(given) not in (0, d) for given in (axes, names, dates)):
        raise ValueError(f"axes, names and dates must each have one entry a column, and this result has {d}.")
    columns = zip_longest([*names] or "xy"[:d], axes, dates)
    return tuple(AxisTransform(str(name), axis, bool(date)) for name, axis, date in columns)


def pictures_of(
    result: Result,
    transforms: Transforms,
    display: Display,
    other: Any = None,
    points: Floats | None = None,
    step: int | None = None,
    window: Window = WHOLE_SQUARE,
) -> list[Picture]:
    """`other` is a DyadicDensity or a kernel estimate to show with a selection's cells."""
    if isinstance(result, Refinement):
        pictures = refinement_pictures(result, len(result.steps) if step is None else step, display.pixels)
        return [replace(picture, window=window) for picture in pictures]
    cells = result.estimate if isinstance(result, Selection) else None
    densities = dict(_titled(density, transforms) for density in (cells or result, other) if density is not None)
    if len(transforms) == 1:
        return [density_picture(transforms[0], densities, cells, points, display, window[0])]
    surface = density_surface(*densities.popitem(), transforms, display)
    if points is not None:
        surface = replace(surface, sample_size=surface.sample_size or len(points))
    density = surface_picture(zoomed(surface, window))
    return [density] if cells is None else [cells_picture(cells, transforms, points, window), density]


def notebook_plot(result: Result) -> Any:
    from explorer.render.notebook import plotted

    transforms = transforms_of(result)
    display = Display(log=None, contours=isinstance(result, DyadicDensity) and len(transforms) == 2)
    return plotted(pictures_of(result, transforms, display))


def _titled(density: Any, transforms: Transforms) -> tuple[str, Estimate]:
    if isinstance(density, DyadicDensity):
        return Averaged.title, OnUnitCube(density, transforms)
    return Fit.title if isinstance(density, PiecewisePolynomial) else Kernel.title, density
