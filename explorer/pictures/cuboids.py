"""A partition of the cube as boxes in space, coloured by their shape. The fuller a box is, the more solid it looks."""

import numpy as np

from core import PiecewisePolynomial
from core.arrays import Floats, Ints
from core.contours import heights_holding
from core.partition import Partition
from explorer.description import colours
from explorer.description.marks import Cuboids
from explorer.pictures.cells import cell_integrals

SHAPES = {"Slabs": colours.GREEN, "Rods": colours.PINK, "Cubes": colours.YELLOW}
SLAB, ROD, CUBE = range(3)
# The opacities of boxes. The emptier ones must not hide the full ones behind them.
SOLID = 1.0
TRANSLUCENT = 0.16
OUTLINED = 0.0
# A box is solid if its mean density is clearly above that of the uniform law, which is 1.
DENSE = 1.05
# Below this mean density, only a box's edges are drawn.
NEARLY_EMPTY = 0.5


def shapes_of(cells: Partition) -> Ints:
    """A cube has no side over twice another. Else a rod's middle side is nearer its shortest, and a slab's is not."""
    longest, middle, shortest = np.sort(cells.depth, axis=1).T
    return np.select([shortest - longest <= 1, shortest - middle < middle - longest], [CUBE, ROD], SLAB)


def cuboids_of(density: PiecewisePolynomial, marked: tuple[Floats, Floats] | None = None) -> Cuboids:
    """The key says how much of the mass lies in each shape."""
    cells = density.partition
    shapes = shapes_of(cells)
    masses = cell_integrals(density)
    heights = masses / cells.volume
    # Only the core of the mass is solid, as a solid box hides those behind it.
    solid_from = max(float(heights_holding(0.5, heights, masses)) / 3, DENSE)
    opacities = np.select([heights >= solid_from, heights >= NEARLY_EMPTY], [SOLID, TRANSLUCENT], OUTLINED)
    shares = np.bincount(shapes, masses, len(SHAPES))
    key = {f"{name} {share:z.0%}": colour for (name, colour), share in zip(SHAPES.items(), shares, strict=True)}
    return Cuboids(cells, np.array(list(SHAPES.values()))[shapes], opacities, key, marked)
