"""The named densities that the page offers, on the square, on the line and in the cube.

GALLERY holds those on the square, and the page opens with its first. TEST_DENSITIES holds them all.
"""

from math import inf

from core.densities.laws import Beta, Flat, Laplace, Normal, Wave, Weierstrass
from core.densities.mixture import Density
from core.densities.shapes import Chain, Ellipsoid, box, flat, gaussian

_ON_THE_SQUARE = (
    Density(
        "landscape",
        "A hill and two walls",
        "The round hill gets square cells, and each wall gets long thin cells that lie along it.",
        smooth=False,
        smoothness=(inf, inf),
        parts=(
            (0.28, gaussian((0.69, 0.68), 0.085)),
            (0.24, Chain(Normal(0.17, 0.022), Beta(2, 2))),
            (0.2, Chain(Beta(2, 1, 0.25, 1), Normal(0.17, 0.024))),
            (0.28, flat(2)),
        ),
    ),
    Density(
        "uniform",
        "Uniform",
        "There is nothing to find, so a good penalty keeps one constant cell.",
        smooth=True,
        smoothness=(inf, inf),
        parts=((1, flat(2)),),
    ),
    Density(
        "bell",
        "Round bell",
        "It is equally smooth in every direction, so a few large cells of high degree are enough.",
        smooth=True,
        smoothness=(inf, inf),
        parts=((1, gaussian((0.5, 0.5), 0.15)),),
    ),
    Density(
        "rough-x",
        "Rough in x, smooth in y",
        "It wiggles at every scale along x and is a parabola along y, so the cells are tall and thin.",
        smooth=False,
        smoothness=(0.75, inf),
        parts=((1, Chain(Weierstrass(0.75, 0.37), Beta(2, 2))),),
    ),
    Density(
        "rough-y",
        "Smooth in x, rough in y",
        "It wiggles at every scale along y and is a parabola along x, so the cells are wide and flat.",
        smooth=False,
        smoothness=(inf, 0.75),
        parts=((1, Chain(Beta(2, 2), Weierstrass(0.75, 0.37))),),
    ),
    Density(
        "spike",
        "Spike on a plain",
        "Small cells gather around the spike, while the flat background keeps large ones.",
        smooth=True,
        smoothness=(inf, inf),
        parts=((0.92, flat(2)), (0.08, gaussian((0.3, 0.65), 0.025))),
    ),
    Density(
        "dyadic-steps",
        "Steps on dyadic lines",
        "Every jump lies where a cell can end, so a few constant cells leave no bias at all.",
        smooth=False,
        smoothness=(inf, inf),
        parts=(
            (0.4, flat(2)),
            (0.3, box((0, 0.5), (0.5, 1))),
            (0.2, box((0.5, 0.75), (0, 0.5))),
            (0.1, box((0.75, 1), (0.75, 0.875))),
        ),
    ),
    Density(
        "offset-steps",
        "Steps off dyadic lines",
        "No cell can end on these jumps, so ever thinner cells close in on them.",
        smooth=False,
        smoothness=(0.5, 0.5),
        parts=((0.4, flat(2)), (0.35, box((0, 1 / 3), (0.4, 1))), (0.25, box((0.6, 0.9), (0.15, 2 / 3)))),
    ),
    Density(
        "disc",
        "Disc",
        "Rectangles can follow a curved edge only by being small all along it.",
        smooth=False,
        smoothness=(0.5, 0.5),
        parts=((0.3, flat(2)), (0.7, Ellipsoid((0.48, 0.53), (0.31, 0.31)))),
    ),
    Density(
        "ridge",
        "Diagonal ridge",
        "This is the method's weak case: cuts run along the axes, so a diagonal needs many small cells.",
        smooth=True,
        smoothness=(inf, inf),
        parts=((0.15, flat(2)), (0.85, Chain(Beta(2, 2), lambda x: Normal(x, 0.05)))),
    ),
    Density(
        "chirp",
        "Chirp",
        "The waves shorten from left to right, and the cells narrow with them.",
        smooth=True,
        smoothness=(inf, inf),
        parts=((1, Chain(Wave(7, 0.8, power=2), Flat())),),
    ),
    Density(
        "boundary",
        "Mass at the boundary",
        "The density is highest at the edge, where a plain kernel estimate leaks mass and a polynomial does not.",
        smooth=True,
        smoothness=(inf, inf),
        parts=((0.65, Chain(Laplace(0, 0.12), Laplace(0, 0.4))), (0.35, Chain(Beta(3, 2), Laplace(1, 0.08)))),
    ),
    Density(
        "polynomial",
        "Piecewise polynomial",
        "It is one of the models, so enough points reveal its four cells and their degrees exactly.",
        smooth=False,
        smoothness=(inf, inf),
        parts=(
            (0.2, flat(2)),
            (0.4, Chain(Beta(2, 2, 0, 0.5), Beta(2, 1))),
            (0.22, Chain(Flat(0.5, 1), Beta(2, 2, 0, 0.5))),
            (0.12, Chain(Beta(1, 2, 0.5, 1), Flat(0.5, 0.75))),
            (0.06, box((0.5, 1), (0.75, 1))),
        ),
    ),
)

_ON_THE_LINE = (
    Density(
        "bell-1d",
        "1-D: a smooth bell",
        "It is smooth everywhere, so a few wide cells of high degree are enough.",
        smooth=True,
        smoothness=(inf,),
        parts=((1, gaussian((0.5,), 0.14)),),
    ),
    Density(
        "jump-1d",
        "1-D: a jump",
        "No cell can end on the jump, so ever narrower cells close in on it.",
        smooth=False,
        smoothness=(0.5,),
        parts=((0.45, flat(1)), (0.55, Chain(Beta(1, 2, 0.3, 1)))),
    ),
    Density(
        "spike-1d",
        "1-D: a spike",
        "The spike needs narrow cells, and the plain around it needs wide ones.",
        smooth=True,
        smoothness=(inf,),
        parts=((0.7, flat(1)), (0.3, gaussian((0.66,), 0.016))),
    ),
    Density(
        "chirp-1d",
        "1-D: a chirp",
        "The waves shorten from left to right, and the cells narrow with them.",
        smooth=True,
        smoothness=(inf,),
        parts=((1, Chain(Wave(7, 0.8, power=2))),),
    ),
)

_IN_THE_CUBE = (
    Density(
        "sheet",
        "3-D: a sheet",
        "It changes along z only, so the cells are slabs: thin in z, and wide in x and y.",
        smooth=True,
        smoothness=(inf, inf, inf),
        parts=((0.95, Chain(Flat(), Flat(), Normal(0.5, 0.035))), (0.05, flat(3))),
    ),
    Density(
        "tube",
        "3-D: a tube",
        "It changes along x and y but not along z, so the cells are rods that stand along z.",
        smooth=True,
        smoothness=(inf, inf, inf),
        parts=((0.95, Chain(Normal(0.5, 0.035), Normal(0.5, 0.035), Flat())), (0.05, flat(3))),
    ),
    Density(
        "ball",
        "3-D: a ball",
        "It changes equally along all three axes, so the cells around it are cubes.",
        smooth=True,
        smoothness=(inf, inf, inf),
        parts=((0.95, gaussian((0.5, 0.5, 0.5), 0.035)), (0.05, flat(3))),
    ),
)

CUBE_DENSITIES = {density.name: density for density in _IN_THE_CUBE}
GALLERY = {density.name: density for density in _ON_THE_SQUARE}
TEST_DENSITIES = GALLERY | {density.name: density for density in _ON_THE_LINE} | CUBE_DENSITIES
