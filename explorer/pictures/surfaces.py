"""A surface over the square, as colours."""

from core.arrays import Floats
from explorer.description import colours
from explorer.description.colours import ColourScale
from explorer.description.marks import Field, Line, Picture
from explorer.stages.surfaces import SHARES, Surface, centres_in

QUANTITIES = {"density": "Density", "signed": "Difference", "plain": "Value"}


def surface_picture(surface: Surface) -> Picture:
    """It shows the part that the surface's last image covers."""
    window = surface.images[-1].window
    grid = surface.grid

    def sharper(count: int) -> Floats:
        return grid(*centres_in(window, count)) if grid else surface.images[-1].pixels

    field = Field(surface.images, ColourScale.of(surface), QUANTITIES[surface.kind], sharper)
    contours = [
        Line(points, colours.CONTOUR, f"{share:.0%} of the mass", dash, weight=0.65)
        for points, share, dash in zip(surface.contours(), SHARES, colours.CONTOUR_DASHES, strict=False)
    ]
    return Picture(surface.title, surface.transforms, (field, *contours), window=window, zoom="xy")
