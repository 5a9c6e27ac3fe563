"""Functions on the square, ready to be drawn flat or in relief."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import map_coordinates

from core import PiecewisePolynomial
from core.arrays import Floats
from core.partition import Partition
from explorer.state.results import Results
from explorer.state.rulers import UNIT, Rulers, round_up

PIXELS = 256
CENTRES = (np.arange(PIXELS) + 0.5) / PIXELS
WHOLE = Partition(np.zeros((1, 2), np.int64), np.zeros((1, 2), np.int64))
NAMES = {"paper": "The paper's estimate", "averaged": "Averaged over shifted grids", "kernel": "Kernel estimate"}


@dataclass(frozen=True, eq=False)
class Surface:
    title: str
    kind: str  # "density", whose negative values are marked; "signed", around zero; or "plain"
    pixels: Floats  # [i, j] at (CENTRES[i], CENTRES[j])
    low: float  # the ends of the colour scale
    high: float
    rulers: Rulers = UNIT
    cells: Partition = WHOLE  # where it may jump
    exact: Callable[[Floats], Floats] | None = None

    def at(self, points: Floats) -> Floats:
        if self.exact:
            return self.exact(points)
        return map_coordinates(self.pixels, points.T * PIXELS - 0.5, order=1, mode="nearest")


def signed_limit(pixels: Floats) -> float:
    """A round number, so that the scale holds still during a drag. A few extreme pixels may pass it."""
    sizes = np.abs(pixels)
    return round_up(next((float(s) for s in (np.quantile(sizes[::3, ::3], 0.995), sizes.max()) if s > 1e-12), 1.0))


def in_data_units(grid: Callable[..., Floats], rulers: Rulers, x: Floats, y: Floats) -> Floats:
    return grid(x, y) * np.outer(rulers[0].jacobian(x), rulers[1].jacobian(y))


def true_pixels(results: Results) -> Floats | None:
    density = results.source.density
    return results.cached("pixels", ("density",), lambda: density.grid(CENTRES, CENTRES)) if density else None


def highest_colour(results: Results, pixels: Floats) -> float:
    """The truth sets the scale where it is known, so that all its estimates share one."""
    truth = true_pixels(results)
    if truth is None:
        return float(f"{np.quantile(pixels, 0.999):.2g}") or float(pixels.max()) or 1.0
    return max(1.5, float(truth.max()))


def estimated_surface(results: Results) -> Surface:
    """What the settings `estimator` and `show` ask for. Without a true density, that is always the estimate."""
    name, density, rulers = results.settings.estimator, results.source.density, results.source.rulers
    show, truth = results.settings.show, true_pixels(results)
    if density and truth is not None and show == "truth":
        return Surface("The true density", "density", truth, 0, highest_colour(results, truth), exact=density.pdf)
    estimate = results.estimate if name == "paper" else getattr(results, name)
    pixels = in_data_units(estimate.grid, rulers, CENTRES, CENTRES)
    piecewise = isinstance(estimate, PiecewisePolynomial)
    cells = estimate.partition if piecewise else WHOLE
    if density and truth is not None and show == "error":
        limit = signed_limit(pixels - truth)
        error = (lambda points: estimate(points) - density.pdf(points)) if piecewise else None
        return Surface(f"{NAMES[name]} − truth", "signed", pixels - truth, -limit, limit, rulers, cells, error)

    def exact(points: Floats) -> Floats:
        return estimate(points) * rulers[0].jacobian(points[:, 0]) * rulers[1].jacobian(points[:, 1])

    high = highest_colour(results, pixels)
    return Surface(NAMES[name], "density", pixels, 0, high, rulers, cells, exact if piecewise else None)
