"""A closer look at the chosen rectangle of the square: its points, and slices through the chosen point."""

from dataclasses import replace

import numpy as np

from core import PiecewisePolynomial
from core.arrays import Floats
from explorer.description import colours
from explorer.description.marks import Line, Mark, Picture
from explorer.description.text import counted
from explorer.pictures.cells import sample_dots
from explorer.pictures.charts import at_heights, linear_axis, rule, rules
from explorer.pictures.surfaces import surface_picture
from explorer.stages.datasets import Dataset, dataset_of
from explorer.stages.origins import Origin
from explorer.stages.surfaces import Surface, centres, highest_colour, in_data_units

# One polynomial is smooth, and its picture is small.
PLACES = centres(128)


def inside_cell(origin: Origin, alone: PiecewisePolynomial, count: int) -> Picture:
    """The cell fills the picture."""
    dataset = dataset_of(origin)
    lower = alone.lower[0]
    upper = alone.upper[0]

    def grid(*places: Floats) -> Floats:
        in_square = (low + along * (high - low) for low, high, along in zip(lower, upper, places, strict=True))
        return in_data_units(alone.grid, dataset.transforms, *in_square)

    pixels = grid(PLACES, PLACES)
    sides = tuple(transform.within(lower[axis], upper[axis]) for axis, transform in enumerate(dataset.transforms))
    surface = Surface(counted(count, "point"), "density", pixels, 0, highest_colour(origin, pixels), sides, grid=grid)
    points = dataset.points
    for axis in (0, 1):
        column = points[:, axis]
        points = points[((column > lower[axis]) | (lower[axis] == 0)) & (column <= upper[axis])]
    picture = surface_picture(surface)
    dots = sample_dots((points - lower) / (upper - lower), colour=colours.WHITE)
    return replace(picture, marks=(*picture.marks, dots), zoom="own")


def slice_through(dataset: Dataset, estimate: PiecewisePolynomial, point: tuple[float, ...], axis: int) -> Picture:
    """Along `axis`, with the edges of the cells dotted."""
    along = np.linspace(0, 1, 1025)[1:]
    places = [along if other == axis else np.array([point[other]]) for other in (0, 1)]
    cells = estimate.partition.locate(np.column_stack(np.broadcast_arrays(*places)).astype(float))
    jumps = np.flatnonzero(np.diff(cells)) + 1
    heights = in_data_units(estimate.grid, dataset.transforms, *places).ravel()
    truth = dataset.density.grid(*places).ravel() if dataset.density else heights
    vertical = linear_axis("", [heights, truth])

    marks: list[Mark] = [rules(along[jumps - 1], dash="dotted"), rule(point[axis], colours.MARK, weight=1.25)]
    if dataset.density:
        marks.append(Line(at_heights(along, truth, vertical), colours.BLUE, "Truth", "dashed", 1.25, reading="Truth"))
    broken = np.insert(at_heights(along, heights, vertical), jumps, np.nan, axis=0)
    marks.append(Line(broken, colours.ORANGE, "Estimate", weight=1.25, reading="Estimate"))
    fixed = dataset.transforms[1 - axis]
    title = f"Slice at {'yx'[axis]} = {fixed.spell(float(fixed.value(point[1 - axis])))}"
    return Picture(title, (dataset.transforms[axis], vertical), tuple(marks), "chart")
