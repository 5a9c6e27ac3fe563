"""The ensemble's density of y given x, with its quantiles."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Floats
from core.cancelling import checkpoint
from explorer.caching import Stage
from explorer.stages.datasets import dataset_of
from explorer.stages.estimators import draws_in, fitted_model
from explorer.stages.origins import Origin
from explorer.stages.surfaces import CENTRES, Surface, centres, colour_range

# The quantiles that are drawn: the median, and the ends of the band that holds 80%.
BAND = (0.1, 0.5, 0.9)
BAND_PLACES = 96  # along the whole side, and again along the part in sight
# The data at an x are few if, at their density there, a tenth of the side would hold fewer independent draws than this.
FEW_DRAWS = 20


@dataclass(frozen=True, eq=False)
class Band:
    """At some `places` along x: the quantiles of y at the shares in BAND, and the draws in a tenth of the side."""

    places: Floats
    quantiles: Floats  # (places, 3), in the data's units; NaN where the density of x is zero
    draws: Floats

    @property
    def nbytes(self) -> int:
        return 2 * self.quantiles.nbytes


def conditional_surface(origin: Origin, log: bool | None) -> Surface:
    """Each column of pixels is a density of y, per unit of y."""
    model = fitted_model(origin)
    of_x = model.marginal(0)
    x, y = transforms = dataset_of(origin).transforms

    def grid(across: Floats, up: Floats) -> Floats:
        values = x.value(across)
        return model.grid(values, y.value(up)) / of_x.grid(values).clip(np.finfo(float).tiny)[:, None]

    pixels = grid(CENTRES, CENTRES)
    # The columns that have data set the colours.
    draws = _draws_near(origin, CENTRES)
    well_known = pixels[draws >= min(FEW_DRAWS, float(draws.max()) / 2)]
    low, high = colour_range(well_known, (replace(x, axis=None), y), log)
    return Surface(f"{y.short_name} given {x.short_name}", "density", pixels, low, high, transforms, grid=grid)


@Stage
def band_of(origin: Origin, span: tuple[float, float]) -> Band:
    """`span` is the part of the side that is in sight."""
    model = fitted_model(origin)
    start, stop = span
    steps = centres(BAND_PLACES)
    places = np.union1d(steps, start + (stop - start) * steps)
    quantiles = np.full((len(places), len(BAND)), np.nan)
    for row, value in enumerate(dataset_of(origin).transforms[0].value(places)):
        checkpoint()
        with suppress(ValueError):  # the density of x is zero there
            quantiles[row] = model.conditional({0: value}).quantile(BAND)
    return Band(places, quantiles, _draws_near(origin, places))


def _draws_near(origin: Origin, places: Floats) -> Floats:
    x = dataset_of(origin).transforms[0]
    on_side = fitted_model(origin).marginal(0).grid(x.value(places)) / x.jacobian(places)
    return draws_in(origin) * on_side / 10
