"""Densities on the unit cube whose pdf is known and which can be sampled exactly.

`laws` on an interval make `shapes` on the cube, a `mixture` of those is a `Density`, and `gallery` names some.
"""

from core.densities.gallery import CUBE_DENSITIES, GALLERY, TEST_DENSITIES
from core.densities.mixture import Density

__all__ = ["CUBE_DENSITIES", "GALLERY", "TEST_DENSITIES", "Density"]
