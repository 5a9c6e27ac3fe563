"""Functions on the unit square to try the algorithm on.

Those of known smoothness are built from the Weierstrass series

    W_sigma(t) = sum_j 2^(-j sigma) cos(2^j pi t + phase_j),

which has smoothness sigma in every L_p, everywhere, and no more.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from core.arrays import Floats, as_points
from core.compiled import kernel

# The series has this many terms. Its last one is finer than any cell that a run of 100,000 cells reaches.
OCTAVES = 14
# Summing the series at every point would be slow, so it is interpolated in a table with this many intervals.
TABLE_SIZE = 2**17
# The series fade away from this place on each axis, which lies on no dyadic line.
CENTRE = 0.6


@dataclass(frozen=True)
class KnownFunction:
    title: str
    shows: str  # a sentence on what the function teaches
    function: Callable[[Floats], Floats]
    smoothness: tuple[float, float] | None  # sigma, or None where no single sigma describes the function
    degree: tuple[int, int]  # the r to try first


@cache
def _weierstrass_table(sigma: float) -> Floats:
    """W_sigma at the ends of the table's intervals, and one step past t = 1. The phases j^2 keep the peaks apart."""
    t = np.arange(TABLE_SIZE + 2) / TABLE_SIZE
    return np.sum([2 ** ((1 - j) * sigma) * np.cos(2**j * np.pi * t + j * j) for j in range(1, OCTAVES + 1)], axis=0)


@kernel
def _sum_and_fading(
    tables: tuple[Floats, Floats], amplitudes: Floats, fading_rates: Floats, points: Floats
) -> tuple[Floats, Floats]:
    """At each point, the sum of the two series times their amplitudes, and the logarithm of a Gaussian factor.

    The first three arguments have one entry an axis.
    """
    total = np.zeros(len(points))
    log_factor = np.zeros(len(points))
    for axis, table in enumerate(tables):
        for i in range(len(points)):
            t = points[i, axis]
            left = int(t * TABLE_SIZE) if 0 <= t <= 1 else 0
            interpolated = table[left] + (t * TABLE_SIZE - left) * (table[left + 1] - table[left])
            total[i] += amplitudes[axis] * interpolated
            log_factor[i] -= fading_rates[axis] * (t - CENTRE) ** 2
    return total, log_factor


def _landscape(title: str, shows: str, sigma: tuple[float, float], degree: int) -> KnownFunction:
    """W_sigma_1(x) + W_sigma_2(y), faded by a smooth factor so that the cells vary in size."""
    # The smoother axis also varies less, so that cells matched to sigma beat squares from the first steps on.
    is_rougher = np.array(sigma) < max(sigma)
    amplitudes = np.where(is_rougher, 1.0, 0.25)
    fading_rates = np.where(is_rougher, 12.0, 1.0)

    def function(points: Floats) -> Floats:
        tables = _weierstrass_table(sigma[0]), _weierstrass_table(sigma[1])
        total, log_factor = _sum_and_fading(tables, amplitudes, fading_rates, as_points(points, 2))
        return total * np.exp(log_factor)

    return KnownFunction(title, shows, function, sigma, (degree, degree))


def _two_waves(points: Floats) -> Floats:
    return np.sin(2 * points[:, 0]) + np.sin(5 * points[:, 1])


def _cusp(points: Floats) -> Floats:
    distance = np.hypot(points[:, 0] - 0.3, points[:, 1] - 0.6)
    return 1 - np.sqrt(np.sqrt(distance))


def _spike(points: Floats) -> Floats:
    x, y = points.T
    exponent = ((x - 0.7) ** 2 + (y - 0.35) ** 2) / (2 * 0.01**2)
    return x * y / 4 + np.exp(-np.minimum(exponent, 100))  # An exponential that underflows is slow.


def _figure_1(points: Floats) -> Floats:
    """A different constant on each of the 14 cells of the paper's Figure 1, which is drawn on a square of side 32."""
    x, y = 32 * points.T
    in_lower_half = np.searchsorted([4, 8, 16, 24], x)  # cells 0 to 4
    in_upper_half = 5 + np.searchsorted([8, 16, 20, 22, 24], x)  # cells 5 to 10
    cell = np.where(y <= 16, in_lower_half, in_upper_half)
    # Cells 8 and 9 are cut again at y = 24, and the lower part of cell 9 once more at x = 23.
    cell[(cell == 8) & (y > 24)] = 11
    cell[(cell == 9) & (y > 24)] = 12
    cell[(cell == 9) & (x > 23)] = 13
    return (5 * cell % 14) / 13  # Neighbours get values that are far apart.


FUNCTIONS: dict[str, KnownFunction] = {
    "ridges": _landscape(
        "Ridges: σ₂ = 3σ₁",
        "It is three times as smooth in y as in x, so tall thin cells beat squares.",
        (0.8, 2.4),
        2,
    ),
    "terraces": _landscape(
        "Terraces: σ₁ = 4σ₂",
        "It is four times as smooth in x as in y, so the best cells are wide and flat.",
        (2.4, 0.6),
        2,
    ),
    "furrows": _landscape(
        "Furrows: σ₂ = 2σ₁",
        "It is twice as smooth in y as in x, so x is cut twice for each cut in y.",
        (0.75, 1.5),
        1,
    ),
    "dunes": _landscape(
        "Dunes: σ₁ = 1.5σ₂",
        "The two axes differ only a little, and so does the rate from that of squares.",
        (1.5, 1.0),
        1,
    ),
    "hills": _landscape(
        "Hills: σ₁ = σ₂",
        "Neither axis is smoother, so squares are the matched cells.",
        (1.25, 1.25),
        1,
    ),
    "two-waves": KnownFunction(
        "Two waves",
        "sin 2x + sin 5y is smooth, so the degrees set the rate: r = (0, 1) can use σ = (1, 2) and no more.",
        _two_waves,
        (1.0, 2.0),
        (0, 1),
    ),
    "cusp": KnownFunction(
        "A cusp",
        "It is singular at one point, which slows a uniform grid everywhere but costs the algorithm few cells.",
        _cusp,
        None,
        (2, 2),
    ),
    "spike": KnownFunction(
        "A narrow spike",
        "The algorithm finds a spike a fiftieth of the square wide and spends all its cells there.",
        _spike,
        None,
        (1, 1),
    ),
    "figure-1": KnownFunction(
        "The paper's Figure 1",
        "A step function on 14 cells, which r = 0 and σ₂ = 2σ₁ recover exactly.",
        _figure_1,
        (0.4, 0.8),
        (0, 0),
    ),
}
