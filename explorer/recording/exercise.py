"""“Try to beat it” without a server. Its partitions are far too many to record, but a score is a sum over cells.

So every dyadic rectangle is listed once, with its misfit and its penalty. The view's own picture is drawn of all of
them together, and `browser/exercise.js` keeps those of its rows that belong to the student's cells.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from core.estimation import equal_cells
from core.partition import Partition
from explorer.description import marks
from explorer.description.controls import Control
from explorer.errors import UserError
from explorer.render.frames import named_part, rendered
from explorer.render.glyphs import LABEL_ROOM, degree_labels, layers_of, packed
from explorer.settings import Settings
from explorer.stages.fitting import Fit, depth_of, explain
from explorer.stages.window import WHOLE_SQUARE
from explorer.views.cells import Look, cells_content
from explorer.views.selection.contest import ABOVE, FULL, MATCHED, TINY_GAP
from explorer.views.selection.handmade import MAX_CUTS

# The browser keeps these settings for itself.
LOCAL = ("mine", "cx", "cy")
# By the number of columns, the finest depth whose rectangles can all be drawn.
DEEPEST = {1: 12, 2: 6}


@dataclass(frozen=True, eq=False)
class Exercise:
    """`name` is that of the table among the `parts`."""

    name: str
    parts: Mapping[str, str]


def is_cutting(control: Control) -> bool:
    return getattr(control, "gesture", {}).get("name") == "cut"


def is_local(control: Control) -> bool:
    return control.setting in LOCAL


def check_exercise(s: Settings) -> None:
    """Raises a UserError if cells cannot be cut by hand in a recording of these settings."""
    fit = Fit.of(s)
    deepest = DEEPEST.get(fit.origin.d)
    # With three columns, the view itself says that it has no cells to cut.
    if deepest is not None and depth_of(fit.family) > deepest:
        raise UserError(f"Its cells are too fine to be cut by hand without a server. Add J={deepest} to its “link”.")


def exercise_of(s: Settings) -> Exercise:
    check_exercise(s)
    return _exercise(Fit.of(s), Look.of(s).points)


@lru_cache(8)
def _exercise(fit: Fit, with_sample: bool) -> Exercise:
    explanation = explain(fit)
    rectangles = _all_rectangles(depth_of(fit.family), fit.origin.d)
    estimate = explanation.fit(rectangles)
    content = cells_content("", estimate, fit.origin, Look(WHOLE_SQUARE, with_sample), marked=rectangles)
    assert isinstance(content.picture, marks.Picture)
    drawn = rendered(content)
    tallies = np.array([explanation.tally(rectangles[[number]]) for number in range(len(rectangles))])
    table: dict[str, Any] = {
        "lower": [packed(side) for side in rectangles.lower.T],
        "upper": [packed(side) for side in rectangles.upper.T],
        "halves": [packed(halves, "i4") for halves in _halves(rectangles)],
        "misfit": packed(tallies[:, 0]),
        "penalty": packed(tallies[:, 1]),
        "coefficients": packed((estimate.degrees + 1).prod(axis=1), "i4"),
        "best": explanation.tally(fit.estimate().partition).score,
        "mostCuts": MAX_CUTS,
        "words": {"above": ABOVE, "tiny": TINY_GAP, "matched": MATCHED, "full": FULL},
        "axes": drawn.plot and drawn.plot["axes"],
        "layers": _layers(content.picture, rectangles),
    }
    name, text = named_part(table)
    axes = {axis["values"] for axis in table["axes"]}
    return Exercise(name, {name: text} | {axis: drawn.parts[axis] for axis in axes})


def _all_rectangles(deepest: int, d: int) -> Partition:
    """They overlap, so this is a partition only in its form. The first is the whole square."""
    grids = [equal_cells(depth) for depth in np.ndindex((deepest + 1,) * d)]
    return Partition(np.vstack([grid.depth for grid in grids]), np.vstack([grid.index for grid in grids]))


def _numbers_by_centre(rectangles: Partition) -> dict[tuple[float, ...], int]:
    """No two dyadic rectangles have the same centre."""
    centres = (rectangles.lower + rectangles.upper) / 2
    return {tuple(centre): number for number, centre in enumerate(centres.tolist())}


def _halves(rectangles: Partition) -> list[list[int]]:
    """For each axis, the numbers of each rectangle's two halves, one after the other. They are -1 where it has none."""
    numbers = _numbers_by_centre(rectangles)
    centres = (rectangles.lower + rectangles.upper) / 2
    sides = rectangles.upper - rectangles.lower
    halves = []
    for along in np.eye(centres.shape[1]):
        both = np.stack([centres - along * sides / 4, centres + along * sides / 4], axis=1).reshape(-1, len(along))
        halves.append([numbers.get(tuple(centre), -1) for centre in both.tolist()])
    return halves


def _layers(picture: marks.Picture, rectangles: Partition) -> list[dict[str, Any]]:
    """Each layer, with the rectangle that owns each of its rows. That of the last mark is for the chosen cell alone."""
    layers = []
    for mark in picture.marks:
        (layer,) = layers_of(replace(picture, marks=(mark,)))
        layers.append({"layer": layer, "owners": _owners(mark, rectangles), "isMark": mark is picture.marks[-1]})
    boxes = [mark for mark in picture.marks if isinstance(mark, marks.DegreeBoxes)]
    for mark, layer in zip(boxes, degree_labels(picture), strict=True):
        layers.append({"layer": layer, "owners": mark.labelled(picture.window, LABEL_ROOM)[0].tolist()})
    return layers


def _owners(mark: marks.Mark, rectangles: Partition) -> list[int] | None:
    """None for a mark that is the same for all partitions, and -1 for a row that none of them shows."""
    match mark:
        case marks.DegreeBoxes() | marks.DegreePieces() | marks.Boxes():
            return list(range(len(rectangles)))
        case marks.Segments():
            # A rule stands at the left edge of every cell but the first.
            return [number if left > 0 else -1 for number, left in enumerate(mark.start[:, 0].tolist(), 1)]
        case marks.Labels():
            numbers = _numbers_by_centre(rectangles)
            return [numbers[(middle,)] for middle in mark.points[:, 0].tolist()]
    return None
