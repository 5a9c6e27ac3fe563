"""Functions on the square, ready to be drawn flat or in relief."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from contourpy import contour_generator
from scipy.ndimage import map_coordinates

from core import PiecewisePolynomial
from core.arrays import Floats
from core.contours import heights_holding
from core.partition import Partition
from explorer.caching import Stage
from explorer.settings import Settings
from explorer.settings.masses import masses_in
from explorer.stages.datasets import dataset_of
from explorer.stages.estimators import Estimate, Estimator, OnUnitCube
from explorer.stages.origins import Origin, origin_of
from explorer.stages.ticks import round_up
from explorer.stages.transforms import UNIT, Transforms, jacobians, values_at
from explorer.stages.truths import KnownDensity
from explorer.stages.window import WHOLE_SQUARE, Window

# Along a side of a surface: on the screen, and on paper, where this makes over 300 to the inch.
PIXELS = 256
PRINT_PIXELS = 1024
# The partition with the square as its only cell.
WHOLE = Partition(np.zeros((1, 2), np.int64), np.zeros((1, 2), np.int64))
# The shares of the mass that the contours hold, unless others are asked for.
SHARES = (0.5, 0.9)
# By the number of columns, the places along a side at which the mass above a level is added up.
# An odd number includes the middle of the cube.
LEVEL_PLACES = {1: 2**14, 2: PIXELS, 3: 65}
# Linear colours are hard to tell from zero below this share of the highest.
FAINT = 0.03
# Logarithmic colours span at most this many powers of ten, or the mass would get too few of them.
MOST_DECADES = 8
# A closed contour must hold at least this many points' worth of mass at its own level.
FEWEST_CIRCLED = 2


def centres(count: int) -> Floats:
    """The middles of so many equal parts of [0, 1]."""
    return (np.arange(count) + 0.5) / count


CENTRES = centres(PIXELS)


@dataclass(frozen=True)
class Display:
    """How a density is shown."""

    log: bool | None = False  # None takes logarithmic colours where linear ones would hide much of the mass
    contours: bool = False
    pixels: int = PIXELS  # along a side
    shares: tuple[float, ...] = SHARES  # of the mass within each contour

    @property
    def drawn_shares(self) -> tuple[float, ...]:
        return self.shares if self.contours else ()

    @staticmethod
    def of(s: Settings) -> "Display":
        """A test density's colours are linear unless asked, so that they stay put from one step to the next."""
        origin = origin_of(s)
        log = bool(s.logarithmic) if origin.truth else s.logarithmic
        # A curve has no switch for its contours.
        contours = bool(s.levels.strip()) if origin.d == 1 else s.contours
        return Display(log, contours, shares=masses_in(s.levels) or SHARES)


PLAIN = Display()


class Image(NamedTuple):
    pixels: Floats
    window: Window


@dataclass(frozen=True, eq=False)
class Surface:
    """A function as the plots take it."""

    title: str
    kind: str  # "density", whose negative values are marked; "signed", around zero; or "plain"
    pixels: Floats  # [i, j] at the centre of the i-th pixel along x and the j-th along y
    low: float  # the ends of the colour scale, which is logarithmic for a density whose `low` is above zero
    high: float
    transforms: Transforms = UNIT
    cells: Partition = WHOLE  # where it may jump
    exact: Callable[[Floats], Floats] | None = None
    levels: tuple[float, ...] = ()  # of the contours, one for each of the `shares` of the mass
    shares: tuple[float, ...] = SHARES
    sample_size: int = 0  # that an estimate was made from, where that is known
    grid: Callable[[Floats, Floats], Floats] | None = None  # gives pixels at any places
    close_up: Image | None = None  # finer pixels, over the part in sight

    @property
    def images(self) -> list[Image]:
        """From the back to the front."""
        return [Image(self.pixels, WHOLE_SQUARE), *filter(None, [self.close_up])]

    @property
    def log(self) -> bool:
        return self.kind == "density" and self.low > 0

    @property
    def edges(self) -> list[float]:
        """Just under the levels, so that a plateau at a level is inside, whichever way its values were rounded."""
        return [level * (1 - 1e-6) for level in self.levels]

    def at(self, points: Floats) -> Floats:
        """The values at (n, 2) points: exact if they can be, and otherwise interpolated between the pixels."""
        if self.exact:
            return self.exact(points)
        pixels, window = self.images[-1]
        start, stop = np.transpose(window)
        return map_coordinates(
            pixels, ((points - start) / (stop - start)).T * len(pixels) - 0.5, order=1, mode="nearest"
        )

    def contours(self) -> list[Floats]:
        """For each level, the (n, 2) points of its lines, with a row of NaN between two lines."""
        if not self.levels:
            return []
        pixels, window = self.images[-1]
        x, y = centres_in(window, len(pixels))
        tracer = contour_generator(x, y, pixels.T, line_type="Separate")
        contours = []
        for level in self.edges:
            lines = [np.asarray(line) for line in tracer.lines(level)]
            kept = [line for line in lines if not self._is_speck(line, level)]
            # A small sample's widest contour lies so low that it passes for a speck, and must not vanish.
            apart = [np.vstack([[np.nan, np.nan], line]) for line in kept or lines]
            contours.append(np.vstack([np.empty((0, 2)), *apart])[1:])
        return contours

    def _is_speck(self, line: Floats, level: float) -> bool:
        if not self.sample_size or (line[0] != line[-1]).any():
            return False
        return is_speck(values_at(line, self.transforms), level, self.sample_size)


def is_speck(loop: Floats, level: float, sample_size: int) -> bool:
    """Whether a closed contour, in the data's units, is so small that it only circles a point or so of the sample."""
    x, y = (loop - loop[0]).T
    area = abs(np.dot(x[:-1], y[1:]) - np.dot(x[1:], y[:-1])) / 2
    return bool(area * level * sample_size < FEWEST_CIRCLED)


def signed_limit(pixels: Floats) -> float:
    """The end of a colour scale around zero. A few extreme pixels may pass it.

    It is a round number, so that the scale holds still during a drag.
    """
    sizes = np.abs(pixels)
    # If nearly all the pixels are zero but for rounding, the largest sets the scale.
    for size in np.quantile(sizes[::3, ::3], 0.995), sizes.max():
        if size > 1e-12:
            return round_up(float(size))
    return 1.0


def in_data_units(grid: Callable[..., Floats], transforms: Transforms, *places: Floats) -> Floats:
    """A density on the unit cube, at a grid of places, as a density in the data's units."""
    return grid(*places) * jacobians(transforms, *places)


def highest_colour(origin: Origin | None, pixels: Floats) -> float:
    """The truth sets the scale where it is known, so that all its estimates share one."""
    if origin and origin.truth:
        return max(1.5, float(_true_pixels(origin.truth, PIXELS).max()))
    return float(f"{np.quantile(pixels, 0.999):.2g}") or float(pixels.max()) or 1.0


def surface_of(estimator: Estimator, show: str, display: Display = PLAIN) -> Surface:
    """The "estimate", the "truth" or the "error". Without a true density, it is always the estimate."""
    origin = estimator.origin
    if show == "estimate" or not origin.truth:
        dataset = dataset_of(origin)
        surface = density_surface(estimator.title, estimator.estimate(), dataset.transforms, display, origin)
        return replace(surface, sample_size=len(dataset.points))
    density = origin.truth.density()
    true_pixels = _true_pixels(origin.truth, display.pixels)
    truth = Surface("The true density", "density", true_pixels, 0, 1, exact=density.pdf, grid=density.grid)
    if show == "truth":
        return _displayed(truth, density, display, origin)
    return difference(surface_of(estimator, "estimate", Display(pixels=display.pixels)), truth)


def difference(estimate: Surface, truth: Surface) -> Surface:
    """The estimate less the truth, on a colour scale around zero."""
    error = estimate.pixels - truth.pixels
    limit = signed_limit(error)
    functions = {"exact": _minus(estimate.exact, truth.exact), "grid": _minus(estimate.grid, truth.grid)}
    title = f"{estimate.title} − truth"
    return Surface(title, "signed", error, -limit, limit, truth.transforms, estimate.cells, **functions)


def density_surface(
    title: str, estimate: Estimate, transforms: Transforms, display: Display, origin: Origin | None = None
) -> Surface:
    """An estimate on the unit square, as a density in the data's units."""
    places = centres(display.pixels)
    grid = partial(in_data_units, estimate.grid, transforms)
    surface = Surface(title, "density", grid(places, places), 0, 1, transforms, grid=grid)
    if isinstance(estimate, PiecewisePolynomial):

        def exact(points: Floats) -> Floats:
            return estimate(points) * transforms[0].jacobian(points[:, 0]) * transforms[1].jacobian(points[:, 1])

        surface = replace(surface, cells=estimate.partition, exact=exact)
    if isinstance(estimate, OnUnitCube):
        surface = replace(surface, sample_size=estimate.model.n_samples_)
    return _displayed(surface, estimate, display, origin)


def contour_levels(shares: tuple[float, ...], estimate: Estimate, transforms: Transforms) -> tuple[float, ...]:
    """The heights, in the data's units, above which these shares of the mass lie."""
    if not shares:
        return ()
    if isinstance(estimate, OnUnitCube):
        return tuple(heights_holding(shares, estimate.heights_at_draws).tolist())
    places = [centres(LEVEL_PLACES[len(transforms)])] * len(transforms)
    return _levels(shares, in_data_units(estimate.grid, transforms, *places), transforms)


def zoomed(surface: Surface, window: Window, origin: Origin | None = None) -> Surface:
    """With a close-up of the window. Where that finds a peak that the whole missed, the colours reach higher."""
    if window == WHOLE_SQUARE or not surface.grid:
        return surface
    pixels = surface.grid(*centres_in(window, len(surface.pixels)))
    higher = surface.kind == "density" and pixels.max() > surface.high
    high = max(surface.high, highest_colour(origin, pixels)) if higher else surface.high
    return replace(surface, close_up=Image(pixels, window), high=high)


def colour_range(
    pixels: Floats, transforms: Transforms, log: bool | None, origin: Origin | None = None
) -> tuple[float, float]:
    """The ends of a density's colour scale, which is logarithmic if the lower is above zero.

    Where the truth is known, it sets them. If `log` is None, the colours are logarithmic when linear ones would leave a
    tenth of the mass too faint to see.
    """
    if origin and origin.truth:
        pixels = _true_pixels(origin.truth, PIXELS)
    high = highest_colour(origin, pixels)
    if log is False:
        return 0, high
    level_90, level_99 = _levels((0.9, 0.99), pixels, transforms)
    if log is None and level_90 >= FAINT * high:
        return 0, high
    high = round_up(max(high, float(pixels.max())))
    faintest = np.clip(level_99, high / 10**MOST_DECADES, high / 100)
    return float(10 ** np.floor(np.log10(faintest))), high


def centres_in(window: Window, count: int) -> list[Floats]:
    """The middles of so many pixels along each side of the window."""
    return [low + centres(count) * (high - low) for low, high in window]


def _minus(function: Callable[..., Floats] | None, other: Callable[..., Floats] | None) -> Any:
    """The difference of two functions, or None if either is missing."""
    return function and other and (lambda *places: function(*places) - other(*places))


def _displayed(density: Surface, estimate: Estimate, display: Display, origin: Origin | None) -> Surface:
    """With its colour scale and its contours."""
    low, high = colour_range(density.pixels, density.transforms, display.log, origin)
    levels = contour_levels(display.drawn_shares, estimate, density.transforms)
    return replace(density, low=low, high=high, levels=levels, shares=display.shares)


def _levels(shares: tuple[float, ...], pixels: Floats, transforms: Transforms) -> tuple[float, ...]:
    masses = pixels / jacobians(transforms, *map(centres, pixels.shape))
    return tuple(heights_holding(shares, pixels, masses).tolist())


@Stage
def _true_pixels(known: KnownDensity, count: int) -> Floats:
    return known.density().grid(centres(count), centres(count))
