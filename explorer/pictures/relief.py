"""A surface in three dimensions. Each cell has its own vertices, so jumps are gaps and not walls.

A faint skirt hangs from the rim of each cell to zero, which shows where the cell stands and how high.
"""

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats, Ints
from core.indices import all_indices
from core.partition import Partition
from explorer.description.colours import ColourScale
from explorer.description.marks import Mesh, Relief, Terrain
from explorer.pictures.surfaces import QUANTITIES
from explorer.stages.surfaces import Surface
from explorer.stages.window import WHOLE_SQUARE, Window

# The mesh has about this many squares along a side of the window, and at least one in each cell.
SQUARES = 64
# As a share of a cell's side: how far its outer vertices lie inside it.
INSET = 1e-6
# A jump is drawn as a gap if it is above this share of the colour scale.
NOTICEABLE = 1 / 20
# After this many bisections, the rise of a slope is a 64th of what it was.
BISECTIONS = 6


def relief_of(surface: Surface) -> Relief:
    """The surface in relief, over the part of the square that is in sight."""
    window = surface.images[-1].window
    points, triangles = mesh(surface.cells, window)
    heights = surface.at(points)
    vertices = np.column_stack([points, heights])
    scale = ColourScale.of(surface)
    shades = scale.stretched(heights)
    solid = Mesh(vertices, triangles[~_torn(surface, points, heights, triangles)], shades)
    tops, corners, walls = skirts(vertices, triangles)
    faint = Mesh(corners, walls, shades[tops])
    return Relief(surface.title, surface.transforms, Terrain(solid, faint, scale, QUANTITIES[surface.kind]), window)


def mesh(cells: Partition, window: Window = WHOLE_SQUARE) -> tuple[Floats, Ints]:
    """Vertices just inside each cell's part of the window, and triangles that never join two cells."""
    start, stop = np.transpose(window)
    lower = cells.lower.clip(start, stop)
    sides = cells.upper.clip(start, stop) - lower
    squares = np.ceil(SQUARES * sides / (stop - start)).astype(np.int64)
    all_points = []
    all_triangles = []
    count = 0
    # Cells with the same numbers of squares are meshed together, with two triangles a square.
    for nx, ny in np.unique(squares[squares.all(axis=1)], axis=0):
        group = (squares == (nx, ny)).all(axis=1)
        local = (all_indices((nx + 1, ny + 1)) / (nx, ny)).clip(INSET, 1 - INSET)
        points = (lower[group, None] + local * sides[group, None]).reshape(-1, 2)
        corner = count + np.arange(len(points)).reshape(-1, nx + 1, ny + 1)[:, :-1, :-1].reshape(-1, 1)
        all_points.append(points)
        all_triangles += [corner + np.array([0, ny + 1, ny + 2]), corner + np.array([0, ny + 2, 1])]
        count += len(points)
    return np.concatenate(all_points), np.concatenate(all_triangles)


def skirts(vertices: Floats, triangles: Ints) -> tuple[Ints, Floats, Ints]:
    """Walls from the rim of a mesh down to zero. The rim is made of the edges that belong to a single triangle.

    Returns the mesh's vertex above each corner of the walls, those corners, and the walls' triangles.
    """
    edges = np.sort(triangles[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2), axis=1)
    _, first, uses = np.unique(edges @ [len(vertices), 1], return_index=True, return_counts=True)
    tops, rim = np.unique(edges[first[uses == 1]], return_inverse=True)
    # The corners are the tops and then their feet, so the foot of a is a + len(tops).
    a, b = rim.reshape(-1, 2).T
    panels = np.concatenate([[a, b, b + len(tops)], [a, b + len(tops), a + len(tops)]], axis=1).T
    return np.tile(tops, 2), np.vstack([vertices[tops], vertices[tops] * [1, 1, 0]]), panels


def _torn(surface: Surface, points: Floats, heights: Floats, triangles: Ints) -> NDArray[np.bool_]:
    """The triangles across a jump of the truth. Bisection makes a slope's rise vanish, but not a jump's."""
    order = np.take_along_axis(triangles, heights[triangles].argsort(axis=1), axis=1)
    noticeable = NOTICEABLE * (surface.high - surface.low)
    torn = heights[order[:, 2]] - heights[order[:, 0]] > noticeable
    low = points[order[torn, 0]]
    high = points[order[torn, 2]]
    level = (heights[order[torn, 0]] + heights[order[torn, 2]]) / 2
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        above = (surface.at(middle) > level)[:, None]
        low = np.where(above, low, middle)
        high = np.where(above, middle, high)
    torn[torn] = surface.at(high) - surface.at(low) > noticeable
    return torn
