"""A partition of the square, coloured by each cell's degrees or by a number."""

import math

import numpy as np

from core import PiecewisePolynomial, Refinement
from core.arrays import Floats
from core.partition import Partition
from explorer.description import colours
from explorer.description.colours import ColourScale
from explorer.description.marks import Boxes, DegreeBoxes, Dots, ShadedBoxes
from explorer.description.panels import Numbers
from explorer.settings import AXES
from explorer.stages.transforms import Transforms
from explorer.stages.window import WHOLE_SQUARE, Window

# More dots would hide the colours under them.
MOST_DOTS = 2_000
# A scale of errors spans at most this many powers of ten, below which they are rounding.
MOST_DECADES = 12


def highest_degrees(function: PiecewisePolynomial) -> tuple[int, ...]:
    """The r* that it was fitted with, which its cells need not reach."""
    return tuple(size - 1 for size in function.coefficients.shape[1:])


def cell_integrals(function: PiecewisePolynomial) -> Floats:
    """For an estimate, these are the shares of the points that lie in each cell."""
    return function.coefficients.reshape(len(function), -1)[:, 0] * np.sqrt(function.partition.volume)


def degree_boxes(estimate: PiecewisePolynomial) -> DegreeBoxes:
    """The cells, coloured by their degrees."""
    return DegreeBoxes(estimate.lower, estimate.upper, estimate.degrees, highest_degrees(estimate))


def sample_dots(
    points: Floats, window: Window = WHOLE_SQUARE, colour: str = colours.BLACK, most: int = MOST_DOTS
) -> Dots:
    """The sample as dots, thinned evenly to at most `most`. A zoom shows up to as many again of those in sight."""
    shown = evenly_thinned(points, most)
    if window != WHOLE_SQUARE and len(points) > most:
        start, stop = np.transpose(window)
        outside = ((shown < start) | (shown > stop)).any(axis=1)
        inside = ((start <= points) & (points <= stop)).all(axis=1)
        shown = np.vstack([shown[outside], evenly_thinned(points[inside], most)])
    return Dots(shown, colour)


def outlined(cells: Partition) -> Boxes:
    """The mark of the cell that the text speaks of. With one column, it takes the whole height."""
    if cells.depth.shape[1] == 1:
        lower = np.insert(cells.lower, 1, 0.004, axis=1)
        upper = np.insert(cells.upper, 1, 0.996, axis=1)
        return Boxes(lower, upper, [colours.MARK + "0d"] * len(cells), colours.MARK, 1.25)
    return Boxes(cells.lower, cells.upper, [colours.MARK + "00"] * len(cells), colours.MARK, 1.75)


def next_to_split(run: Refinement, step: int) -> Partition:
    """The cell that the next step splits, or no cell at the end of the run."""
    cells = run.at(step).partition
    if step >= len(run.steps):
        return cells[[]]
    return cells[np.flatnonzero((cells.lower == run.steps[step].lower).all(axis=1))]


def refinement_boxes(run: Refinement, step: int, by: str = "error") -> ShadedBoxes:
    """The cells after `step` splits, coloured by "error" or "level" on a scale that holds for the whole run."""
    cells = run.at(step).partition
    errors = run.local_errors(step)
    levels = run.levels(step)
    if by == "level":
        deepest = max(int(run.levels(len(run.steps)).max()), 1)
        labels = tuple((float(level), str(level)) for level in range(0, deepest + 1, 1 + deepest // 7))
        scale = ColourScale(colours.MAGNITUDE, 0, deepest, 0, labels=labels)
        return ShadedBoxes(cells.lower, cells.upper, levels.astype(float), scale, "Level", {"Error": errors})
    largest = run.steps[0].error if run.steps else float(errors.max()) or 1
    smallest = run.steps[-1].error if run.steps else largest
    top = math.ceil(math.log10(largest))
    bottom = max(math.floor(math.log10(smallest)) - 1, top - MOST_DECADES)
    scale = ColourScale(colours.MAGNITUDE, 0, 10.0**top, 0, faintest=10.0**bottom)
    return ShadedBoxes(cells.lower, cells.upper, errors, scale, "Error on the cell", {"Level": levels})


def cell_numbers(function: PiecewisePolynomial, transforms: Transforms, letters: str = AXES) -> Numbers:
    """A row a cell: its bounds in the data's units, its degrees, its integral and its coefficients."""
    columns: dict[str, object] = {}
    for axis, transform in enumerate(transforms):
        name = transform.heading(letters[axis])
        columns[f"lower {name}"] = transform.for_table(function.lower[:, axis])
        columns[f"upper {name}"] = transform.for_table(function.upper[:, axis])
        columns[f"degree {name}"] = function.degrees[:, axis]
    coefficients = function.coefficients.reshape(len(function), -1)
    columns["integral"] = cell_integrals(function)
    for orders, column in zip(np.ndindex(function.coefficients.shape[1:]), coefficients.T, strict=True):
        columns[f"coefficient {' '.join(map(str, orders))}"] = column
    return columns


def evenly_thinned(points: np.ndarray, most: int) -> np.ndarray:
    """At most so many of the rows, taken at equal steps, so that a sorted sample keeps its shape."""
    return points[np.linspace(0, len(points) - 1, min(len(points), most)).astype(int)]
