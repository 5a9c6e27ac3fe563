"""The mesh of a surface in 3-D."""

import numpy as np
import pytest

from explorer.pictures.relief import mesh, skirts
from explorer.views.selection import handmade


def test_the_mesh_covers_each_cell_and_joins_none():
    cells = handmade.read("yx-y--y--", (5, 5)).partition
    points, triangles = mesh(cells)
    owners = cells.locate(points)[triangles]
    assert (owners == owners[:, :1]).all()
    areas = np.abs(np.linalg.det(points[triangles[:, 1:]] - points[triangles[:, :1]])) / 2
    np.testing.assert_allclose(np.bincount(owners[:, 0], areas), cells.volume, rtol=1e-5)


def test_skirts_hang_from_the_rim_of_each_cell_and_nowhere_else():
    cells = handmade.read("yx-y--y--", (5, 5)).partition
    points, triangles = mesh(cells)
    heights = 1.0 + np.arange(len(cells))
    _, corners, panels = skirts(np.column_stack([points, heights[cells.locate(points)]]), triangles)
    sides = corners[panels[:, 1:]] - corners[panels[:, :1]]
    area = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1).sum() / 2
    assert area == pytest.approx(2 * (cells.upper - cells.lower).sum(axis=1) @ heights, rel=1e-5)
