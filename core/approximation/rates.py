"""The rates of Sections 2.3 and 3.2, and their conditions. On D cells, the error falls like D^(-H(sigma) / d)."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from core.approximation.levels import as_smoothness
from core.arrays import MAX_DEGREE, PerAxis, per_axis


def harmonic_mean(smoothness: Sequence[float]) -> float:
    """H(sigma), the harmonic mean of the smoothness along the axes.

    >>> harmonic_mean((1, 3))
    1.5
    """
    return float(1 / np.mean(1 / as_smoothness(smoothness)))


def rate(smoothness: Sequence[float]) -> float:
    """H(sigma) / d. By Theorem 1, the error falls like the number of cells to minus this power."""
    return harmonic_mean(smoothness) / len(smoothness)


def minimax_rate(smoothness: Sequence[float]) -> float:
    """2H / (d + 2H). No density estimator's worst squared error falls faster than n to minus this power.

    >>> minimax_rate((2,))
    0.8
    """
    return 2 * rate(smoothness) / (1 + 2 * rate(smoothness))


def usable_smoothness(smoothness: Sequence[float] | None, degree: Sequence[int]) -> tuple[float, ...]:
    """The smoothness that polynomials of degree r can profit from, which is at most r + 1. None means no limit."""
    sigma = smoothness or [np.inf] * len(degree)
    return tuple(float(min(s, r + 1)) for s, r in zip(sigma, degree, strict=True))


def rate_holds(smoothness: Sequence[float], p: float, q: float) -> bool:
    """Whether smoothness measured in L_p gives the rate in L_q. Theorem 1 needs H(sigma) / d > max(1/p - 1/q, 0)."""
    if not (p > 0 and q >= 1):
        raise ValueError(f"p must be positive and q at least 1; got p = {p!r} and q = {q!r}.")
    # The inequality is strict, and rounding must not decide a case of equality.
    return rate(smoothness) * (1 - 1e-12) > max(1 / p - 1 / q, 0)


def degree_suffices(smoothness: Sequence[float], degree: PerAxis) -> tuple[bool, ...]:
    """For each axis l, whether sigma_l < r_l + 1, as the theorems assume."""
    sigma = as_smoothness(smoothness)
    degrees = np.array(per_axis(degree, len(sigma), "degree", MAX_DEGREE))
    return tuple((sigma < degrees + 1).tolist())


def fitted_slope(cell_counts: ArrayLike, errors: ArrayLike) -> float:
    """The log-log slope of an error curve, to compare with a rate. It is NaN with fewer than two positive errors.

    The first third of the curve, on the log scale, is left out, since a rate describes what happens with many cells.

    >>> round(fitted_slope([1, 4, 16, 64], [1, 1 / 2, 1 / 4, 1 / 8]), 9)
    -0.5
    """
    errors = np.asarray(errors, float)
    is_positive = errors > 0
    x = np.log(np.asarray(cell_counts, float)[is_positive])
    y = np.log(errors[is_positive])
    if len(x) < 2:
        return float("nan")
    # The curve is read at evenly spaced places. Its own points crowd at the end, and would decide the slope alone.
    even_x = np.linspace((2 * x[0] + x[-1]) / 3, x[-1], 100)
    slope, _ = np.polyfit(even_x, np.interp(even_x, x, y), 1)
    return float(slope)
