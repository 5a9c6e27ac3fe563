"""Densities on the unit cube whose pdf is known and which can be sampled exactly.

Read `laws` first, which are on the unit interval. `shapes` combines them into laws on the cube. `mixture` defines a
`Density` as a weighted sum of shapes, and `gallery` lists those that the page offers.
"""

from core.densities.gallery import CUBE_DENSITIES, GALLERY, TEST_DENSITIES
from core.densities.mixture import Density

__all__ = ["CUBE_DENSITIES", "GALLERY", "TEST_DENSITIES", "Density"]
