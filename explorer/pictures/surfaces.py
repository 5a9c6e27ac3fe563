"""A surface over the square as colours, and the contours of a density."""

from collections.abc import Sequence

import numpy as np

from core.arrays import Floats
from explorer.description import colours
from explorer.description.colours import ColourScale
from explorer.description.marks import Field, Line, Picture
from explorer.settings.masses import spell_mass
from explorer.stages.surfaces import Surface, centres_in

QUANTITIES = {"density": "Density", "signed": "Difference", "plain": "Value"}


def surface_picture(surface: Surface) -> Picture:
    """The surface as colours with its contours, over the part of the square that is in sight."""
    window = surface.images[-1].window
    grid = surface.grid

    def sharper(count: int) -> Floats:
        return grid(*centres_in(window, count)) if grid else surface.images[-1].pixels

    field = Field(surface.images, ColourScale.of(surface), QUANTITIES[surface.kind], sharper)
    contours = [
        _contour(points, colours.CONTOUR, surface.shares, number) for number, points in enumerate(surface.contours())
    ]
    return Picture(surface.title, surface.transforms, (field, *contours), window=window, zoom="xy")


def interval_lines(trace: Floats, levels: Sequence[float], shares: Sequence[float]) -> list[Line]:
    """The contours of a curve, whose `trace` holds places and heights: a frame on each interval above a level."""
    places, heights = trace[~np.isnan(trace[:, 1])].T
    lines = []
    for number, level in enumerate(levels):
        changes = np.flatnonzero(np.diff(heights >= level, prepend=False, append=False))
        starts = places[changes[::2]]
        stops = places[changes[1::2] - 1]
        x = np.column_stack([starts, starts, stops, stops, np.full(len(starts), np.nan)])
        y = np.tile([0, level, level, 0, np.nan], len(starts))
        lines.append(_contour(np.column_stack([x.ravel(), y]), colours.GREEN, shares, number))
    return lines


def contours_in_words(shares: Sequence[float], whole: str = "the mass") -> str:
    """A sentence that tells the contours apart.

    >>> contours_in_words([0.68, 0.95])
    'Lines hold 68% and 95% (dashed) of the mass.'
    """
    dashes = map(colours.contour_dash, range(len(shares)))
    *others, last = (
        spell_mass(share) + f" ({dash})" * (dash != "solid") for share, dash in zip(shares, dashes, strict=True)
    )
    return f"Lines hold {', '.join(others)}{' and ' * bool(others)}{last} of {whole}."


def _contour(points: Floats, colour: str, shares: Sequence[float], number: int) -> Line:
    return Line(points, colour, f"{spell_mass(shares[number])} of the mass", colours.contour_dash(number), weight=0.65)
