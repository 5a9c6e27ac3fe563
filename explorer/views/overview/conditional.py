"""How does y change with x? The ensemble's density of y given x, with its median and an 80% band."""

from dataclasses import replace

import numpy as np

from explorer.description import colours, text
from explorer.description.marks import Boxes, Field, Line
from explorer.description.panels import Content, Numbers
from explorer.pictures.surfaces import surface_picture
from explorer.stages.conditionals import FEW_DRAWS, Band, band_of, conditional_surface
from explorer.stages.limits import spelled_limits
from explorer.stages.origins import Origin
from explorer.stages.surfaces import zoomed
from explorer.stages.transforms import Transforms
from explorer.stages.window import Window

# A translucent veil lies wherever the draws are fewer than each of these, so the picture fades by degrees.
VEILS = np.geomspace(FEW_DRAWS, FEW_DRAWS / 10, 8)
VEIL = "#b4b4b438"


def conditional_content(origin: Origin, log: bool | None, window: Window) -> Content:
    surface = zoomed(conditional_surface(origin, log), window)
    band = band_of(origin, window[0])
    x, y = surface.transforms
    low, median, high = (np.column_stack([band.places, y.place(values)]) for values in band.quantiles.T)
    veils = _veils(band)
    marks = (
        Line(np.vstack([low, [np.nan, np.nan], high]), colours.CONTOUR, "80% band", "dashed", 0.75),
        Line(median, colours.MARK, "Median", weight=1.25),
        veils,
    )
    picture = surface_picture(surface)
    (field,) = picture.marks
    assert isinstance(field, Field)
    field = replace(field, quantity=f"Density of {y.short_name}, by the ensemble estimate")
    words = f"The ensemble's median, and a dashed band that holds 80% of {y.short_name} at each {x.short_name}."
    if len(veils.lower):
        words += " It fades where there are few data."
    return Content(
        replace(picture, marks=(field, *marks)),
        text.note(words),
        numbers=lambda: _numbers(band, surface.transforms),
        automatic={"logarithmic": surface.log, **spelled_limits(window, surface.transforms)},
        has_legend=False,
    )


def _veils(band: Band) -> Boxes:
    """One box for each run of places under each of the VEILS."""
    edges = np.concatenate([[0], (band.places[1:] + band.places[:-1]) / 2, [1]])
    runs = [np.flatnonzero(np.diff(band.draws < least, prepend=False, append=False)) for least in VEILS]
    starts, stops = edges[np.concatenate(runs)].reshape(-1, 2).T
    lower = np.column_stack([starts, np.zeros_like(starts)])
    upper = np.column_stack([stops, np.ones_like(stops)])
    return Boxes(lower, upper, [VEIL] * len(starts), label="Few data")


def _numbers(band: Band, transforms: Transforms) -> Numbers:
    x, y = transforms
    known = ~np.isnan(band.quantiles[:, 1])
    quantiles = {
        f"{name} of {y.heading('y')}": y.for_table(y.place(values))
        for name, values in zip(("10% quantile", "median", "90% quantile"), band.quantiles[known].T, strict=True)
    }
    return {x.heading("x"): x.for_table(band.places[known]), **quantiles, "few data": band.draws[known] < FEW_DRAWS}
