"""The densities that constants are tuned on, and those that results are reported on, by dimension.

The held-out sets were fixed before any estimator was run on them. Never change them to suit a result, and never tune on
them.
"""

import zlib
from collections.abc import Callable
from math import inf, pi

import numpy as np

from core.arrays import Floats
from core.densities import GALLERY, Density
from core.densities.laws import Beta, Flat, Laplace, Normal, Wave, Weierstrass
from core.densities.shapes import Chain, Ellipsoid, Shape, box, flat, gaussian


def sample_of(density: Density, n: int, number: int) -> Floats:
    """The same sample in every run, with a seed of its own."""
    return density.sample(n, zlib.crc32(f"{density.name} {n} {number}".encode()))


def smooth(name: str, *parts: tuple[float, Shape]) -> Density:
    """An analytic density."""
    return Density(name, name, "", True, (inf,) * parts[0][1].d, parts)


def rough(name: str, *parts: tuple[float, Shape]) -> Density:
    """A density with a jump, a kink or a cusp."""
    return Density(name, name, "", False, None, parts)


def along(curve: Callable[[Floats], Floats], sd: float, weight: float = 1.0) -> list[tuple[float, Shape]]:
    """A point of a curve plus normal noise. The curve maps t in [0, 1] to x + iy, and t is uniform."""
    places = curve((np.arange(120) + 0.5) / 120)
    return [(weight, gaussian((z.real, z.imag), sd)) for z in places]


def arc(centre: complex, radius: float, start: float = 0.0, stop: float = 1.0) -> Callable[[Floats], Floats]:
    """The part of a circle from `start` to `stop`, which count whole turns."""
    return lambda t: centre + radius * np.exp(2j * pi * (start + (stop - start) * t))


def scattered(count: int, d: int, sds: tuple[float, float], seed: int) -> list[tuple[float, Shape]]:
    """Normal peaks of random places, widths and weights."""
    rng = np.random.default_rng(seed)
    return [(rng.uniform(1, 2), gaussian(rng.uniform(0.1, 0.9, d), rng.uniform(*sds))) for _ in range(count)]


def lattice(side: int, sd: float) -> list[tuple[float, Shape]]:
    """Equal normal peaks on a square lattice."""
    places = (np.arange(side) + 1) / (side + 1)
    return [(1, gaussian((x, y), sd)) for x in places for y in places]


def _by_dimension(*densities: Density) -> dict[int, list[Density]]:
    return {d: [density for density in densities if density.d == d] for d in (1, 2, 3)}


TUNING = _by_dimension(
    smooth("bell-1d", (1, gaussian([0.46], 0.13))),
    smooth("three-modes-1d", (4, gaussian([0.22], 0.07)), (2, gaussian([0.52], 0.03)), (4, gaussian([0.77], 0.09))),
    smooth("spike-1d", (8, Chain(Beta(2, 3))), (2, gaussian([0.71], 0.01))),
    smooth("chirp-1d", (1, Chain(Wave(6, 0.7, power=2)))),
    rough("steps-1d", (4, flat(1)), (4, box((0.13, 0.41))), (2, box((0.69, 0.77)))),
    rough("tent-1d", (1, Chain(Laplace(0.39, 0.11)))),
    rough("ramps-1d", (6, Chain(Beta(2, 1, 0.06, 0.58))), (4, Chain(Beta(1.5, 1.5, 0.64, 0.97)))),
    rough("wiggles-1d", (1, Chain(Weierstrass(0.75, 0.37)))),
    *GALLERY.values(),
    smooth("pair", (6, gaussian((0.36, 0.42), (0.12, 0.1), 0.4)), (4, gaussian((0.69, 0.67), (0.07, 0.11), -0.3))),
    smooth(
        "four-modes",
        (3, gaussian((0.27, 0.3), 0.08)),
        (2, gaussian((0.7, 0.24), (0.1, 0.05), 0.5)),
        (4, gaussian((0.58, 0.68), (0.14, 0.11), -0.4)),
        (1, gaussian((0.2, 0.79), 0.04)),
    ),
    rough("tent", (1, Chain(Laplace(0.43, 0.13), Laplace(0.59, 0.19)))),
    rough("wedge", (1, flat(2)), (4, Chain(Beta(2, 1, 0.08, 0.91), lambda x: Flat(0.11, 0.12 + 0.83 * x)))),
    smooth("bell-3d", (1, gaussian((0.47, 0.54, 0.51), (0.15, 0.13, 0.17)))),
    smooth("pair-3d", (6, gaussian((0.35, 0.4, 0.6), 0.12, 0.4)), (4, gaussian((0.7, 0.66, 0.3), 0.09))),
    smooth("corner-3d", (1, Chain(Laplace(0, 0.25), Beta(2, 3), Laplace(1, 0.4)))),
    smooth("waves-3d", (1, Chain(Wave(2.6, 0.7), Beta(2, 2), Flat()))),
    rough("box-3d", (4, flat(3)), (6, box((0.14, 0.61), (0.3, 0.86), (0.21, 0.7)))),
    rough("ball-3d", (3, flat(3)), (7, Ellipsoid((0.52, 0.46, 0.55), (0.36, 0.36, 0.36)))),
    rough("tent-3d", (1, Chain(Laplace(0.42, 0.16), Laplace(0.6, 0.22), Beta(2, 1)))),
    rough("wiggles-3d", (1, Chain(Beta(2, 2), Weierstrass(1.25, 0.21), Normal(0.55, 0.25)))),
)

HELD_OUT = _by_dimension(
    smooth("normal-1d", (1, gaussian([0.56], 0.1))),
    smooth("bimodal-1d", (55, gaussian([0.33], 0.085)), (45, gaussian([0.68], 0.06))),
    smooth("claw-1d", (5, gaussian([0.49], 0.15)), *((1, gaussian([0.33 + 0.08 * k], 0.016)) for k in range(5))),
    smooth("skewed-1d", (1, Chain(Beta(2, 9)))),
    smooth("decay-1d", (7, Chain(Laplace(0, 0.16))), (3, gaussian([0.62], 0.08))),
    rough("blocks-1d", (2, flat(1)), (3, box((0.09, 0.28))), (1, box((0.44, 0.47))), (4, box((0.57, 0.93)))),
    rough("peaks-1d", (6, Chain(Laplace(0.29, 0.06))), (4, Chain(Laplace(0.73, 0.025)))),
    rough("sawtooth-1d", *((1, Chain(Beta(2, 1, 0.04 + 0.31 * k, 0.35 + 0.31 * k))) for k in range(3))),
    rough("cliff-1d", (7, Chain(Beta(1, 3, 0.22, 1))), (3, gaussian([0.6], 0.17))),
    rough("fractal-1d", (1, Chain(Weierstrass(0.55, 0.71)))),
    smooth("tilted-normal", (1, gaussian((0.53, 0.46), (0.14, 0.11), 0.6))),
    smooth("two-normals", (1, gaussian((0.31, 0.62), 0.09)), (1, gaussian((0.67, 0.39), 0.09))),
    smooth(
        "three-normals",
        (45, gaussian((0.34, 0.33), (0.11, 0.08), 0.5)),
        (35, gaussian((0.68, 0.57), (0.07, 0.13), -0.4)),
        (20, gaussian((0.3, 0.73), 0.06)),
    ),
    smooth(
        "five-scales",
        (40, gaussian((0.52, 0.48), 0.19)),
        (25, gaussian((0.29, 0.35), 0.08)),
        (17, gaussian((0.71, 0.66), (0.05, 0.07))),
        (12, gaussian((0.66, 0.27), (0.06, 0.035), 0.4)),
        (6, gaussian((0.35, 0.72), 0.025)),
    ),
    smooth("banana", (1, Chain(Normal(0.51, 0.16), lambda x: Normal(0.28 + 2.2 * (x - 0.51) ** 2, 0.06)))),
    smooth("skewed", (1, Chain(Beta(2, 7), Beta(5, 3)))),
    smooth("ripples", (1, Chain(Wave(2.3, 0.7), Wave(1.4, 0.5)))),
    smooth("decay", (7, Chain(Laplace(1, 0.2), Normal(0.42, 0.22))), (3, gaussian((0.33, 0.69), (0.1, 0.08)))),
    smooth("river", (1, flat(2)), (4, Chain(Normal(0.47, 0.35), lambda x: Normal(0.52 + 0.21 * np.sin(7 * x), 0.08)))),
    rough(
        "blocks",
        (25, flat(2)),
        (35, box((0.11, 0.46), (0.18, 0.57))),
        (25, box((0.37, 0.88), (0.66, 0.83))),
        (15, box((0.71, 0.84), (0.09, 0.43))),
    ),
    rough(
        "ellipses",
        (2, flat(2)),
        (5, Ellipsoid((0.39, 0.61), (0.29, 0.19))),
        (3, Ellipsoid((0.73, 0.29), (0.13, 0.21))),
    ),
    rough("slanted-band", (1, flat(2)), (3, Chain(Flat(), lambda x: Flat(0.61 - 0.53 * x, 0.89 - 0.53 * x)))),
    rough(
        "peaks",
        (6, Chain(Laplace(0.31, 0.09), Laplace(0.36, 0.07))),
        (4, Chain(Laplace(0.72, 0.05), Laplace(0.67, 0.11))),
    ),
    rough("dome", (1, flat(2)), (6, Ellipsoid((0.54, 0.47), (0.4, 0.33), power=0.5))),
    rough("cliff", (7, Chain(Beta(1, 3, 0.29, 1), Normal(0.55, 0.18))), (3, gaussian((0.35, 0.4), 0.2))),
    rough("cross", (4, flat(2)), (3, box((0.41, 0.45), (0.07, 0.94))), (3, Chain(Beta(2, 2), Flat(0.66, 0.72)))),
    rough("fractal", (1, Chain(Weierstrass(0.6, 0.71), Weierstrass(1.2, 0.18)))),
    rough(
        "tiles",
        (3, flat(2)),
        (3, box((0.25, 0.5), (0, 0.75))),
        (4, Chain(Beta(2, 1, 0.5, 1), Flat(0.5, 1))),
    ),
    smooth("tilted-normal-3d", (1, gaussian((0.52, 0.45, 0.56), (0.14, 0.12, 0.13), 0.5))),
    smooth(
        "three-normals-3d",
        (4, gaussian((0.31, 0.35, 0.38), 0.1)),
        (4, gaussian((0.66, 0.6, 0.57), (0.11, 0.14, 0.1), -0.3)),
        (2, gaussian((0.36, 0.71, 0.73), 0.07)),
    ),
    smooth("skewed-3d", (1, Chain(Beta(2, 5), Beta(4, 3), Laplace(0, 0.3)))),
    smooth("sheet-3d", (1, Chain(Beta(2, 2), Normal(0.46, 0.24), lambda x, y: Normal(0.3 + 0.7 * x * y, 0.1)))),
    rough(
        "blocks-3d",
        (3, flat(3)),
        (4, box((0.09, 0.53), (0.16, 0.59), (0.35, 0.92))),
        (3, box((0.58, 0.9), (0.43, 0.85), (0.11, 0.46))),
    ),
    rough("ellipsoid-3d", (1, flat(3)), (3, Ellipsoid((0.46, 0.55, 0.48), (0.41, 0.29, 0.34)))),
    rough("cliff-3d", (1, Chain(Beta(1, 3, 0.27, 1), Normal(0.54, 0.19), Laplace(0.44, 0.2)))),
    rough("slab-3d", (1, flat(3)), (3, Chain(Flat(), Beta(2, 2), lambda x, _: Flat(0.13 + 0.37 * x, 0.48 + 0.37 * x)))),
)

# The held-out densities that a mixture of a few normal laws describes exactly, which favours the ensemble.
NORMAL_MIXTURES = {
    "normal-1d",
    "bimodal-1d",
    "claw-1d",
    "tilted-normal",
    "two-normals",
    "three-normals",
    "five-scales",
    "tilted-normal-3d",
    "three-normals-3d",
}

# Curved, ringed and many-peaked shapes, which no few normal laws fit.
TUNING_SHAPES = [
    smooth("circle", *along(arc(0.5 + 0.5j, 0.3), 0.04)),
    smooth("thick-circle", *along(arc(0.48 + 0.51j, 0.24), 0.075)),
    smooth("moons", *along(arc(0.38 + 0.46j, 0.24, 0, 0.5), 0.035), *along(arc(0.62 + 0.56j, 0.24, 0.5, 1), 0.035)),
    smooth("snail", *along(lambda t: 0.5 + 0.5j + (0.06 + 0.33 * t) * np.exp(10j * t), 0.03)),
    smooth("boomerang", (1, Chain(Normal(0.45, 0.17), lambda x: Normal(0.75 - 2.6 * (x - 0.5) ** 2, 0.045)))),
    smooth("fan", (1, Chain(Beta(3, 2), lambda x: Normal(0.2 + 0.4 * x, 0.015 + 0.14 * x**2)))),
    smooth("nine-peaks", *lattice(3, 0.05)),
    smooth("fifteen-peaks", *scattered(15, 2, (0.025, 0.055), 1)),
    smooth("lopsided", (1, Chain(Beta(6, 2), Beta(3, 6)))),
    rough("cap", (1, flat(2)), (8, Ellipsoid((0.48, 0.52), (0.36, 0.42), power=0.7))),
    rough(
        "cusps", (1, Chain(Laplace(0.65, 0.07), Laplace(0.3, 0.1))), (1, Chain(Laplace(0.3, 0.1), Laplace(0.7, 0.06)))
    ),
    smooth("ten-peaks-1d", *scattered(10, 1, (0.008, 0.025), 2)),
    smooth("waves-1d", (1, Chain(Wave(5.5, 0.8)))),
]
HELD_OUT_SHAPES = [
    smooth("ring", *along(arc(0.51 + 0.49j, 0.32), 0.05)),
    smooth(
        "oval", *along(lambda t: 0.5 + 0.5j + (0.36 * np.cos(2 * pi * t) + 0.2j * np.sin(2 * pi * t)) * 1j**0.4, 0.03)
    ),
    smooth("two-rings", *along(arc(0.5 + 0.5j, 0.37), 0.033, 2), *along(arc(0.5 + 0.5j, 0.16), 0.033)),
    smooth("horseshoe", *along(arc(0.5 + 0.45j, 0.28, -0.1, 0.6), 0.06)),
    smooth("spiral", *along(lambda t: 0.5 + 0.5j + 0.4 * np.sqrt(t) * np.exp(-13j * np.sqrt(t)), 0.028)),
    smooth("wave", (1, Chain(Beta(2, 2), lambda x: Normal(0.5 + 0.25 * np.sin(11 * x), 0.06)))),
    smooth("funnel", (1, Chain(Normal(0.5, 0.15), lambda x: Normal(0.5, 0.05 * np.exp(4 * (x - 0.5)))))),
    smooth("eight-peaks", *((1, gaussian((z.real, z.imag), 0.045)) for z in arc(0.5 + 0.5j, 0.33)(np.arange(8) / 8))),
    smooth("sixteen-peaks", *lattice(4, 0.04)),
    smooth("twenty-peaks", *scattered(20, 2, (0.02, 0.06), 7)),
    smooth("twelve-peaks-1d", *scattered(12, 1, (0.006, 0.03), 8)),
    smooth("comb-1d", *((1, gaussian([0.15 + 0.1 * k], 0.022)) for k in range(8))),
]
