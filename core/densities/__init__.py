"""Densities on the unit cube whose pdf is known and which can be sampled exactly."""

from core.densities.density import Density
from core.densities.gallery import GALLERY

__all__ = ["GALLERY", "Density"]
