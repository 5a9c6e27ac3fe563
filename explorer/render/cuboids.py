"""The corners, faces and edges of boxes in space, which both the page and a paper figure draw."""

import numpy as np

from core.arrays import Floats
from core.indices import all_indices
from explorer.description.marks import Cuboids

# Corner 4i + 2j + k of a box is at the upper end of x if i is 1, of y if j is, and of z if k is.
_CORNERS = all_indices((2, 2, 2))
# Each goes round anticlockwise, seen from outside.
FACES = np.array([[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]])
EDGES = np.array([[corner, corner | step] for step in (1, 2, 4) for corner in range(8) if not corner & step])
# Boxes are drawn this much smaller on each side, or less if they are thin, so that two neighbours look like two.
GAP = 0.004


def corners_of(lower: Floats, upper: Floats) -> Floats:
    """With shape (boxes, 8, 3)."""
    return np.where(_CORNERS, upper[:, None], lower[:, None])


def corners_drawn(boxes: Cuboids) -> Floats:
    """Boxes with no fill keep their size, as a gap would double each of their edges."""
    cells = boxes.cells
    gap = np.minimum(GAP, (cells.upper - cells.lower) / 10) * (boxes.opacities > 0)[:, None]
    return corners_of(cells.lower + gap, cells.upper - gap)
