"""The penalty of Proposition 5, in Section 3.3.

With Lambda = prod_l (r*_l + 1) and L = log(8 d Lambda), a model with cells m pays

    (1/n) sum_K sum_k (kappa_1 sigma2[K, k] + kappa_2 pi(k))
        + (|m| L / n) ((kappa_3 M2 + kappa_4 pi(r*)) Lambda + kappa_5 M1).

The first line charges each coefficient for its variance. The second charges each cell the same price, because a
partition with more cells was picked from more rivals, and so has had more chances to fit the noise.
"""

import math
from dataclasses import astuple, dataclass, fields
from numbers import Real

import numpy as np

from core.arrays import Floats
from core.estimation.moments import Moments

# A larger constant could make a cost overflow.
MAX_KAPPA = 1e100


@dataclass(frozen=True)
class Penalty:
    """The five constants κ₁ to κ₅ of the penalty in Proposition 5 of the paper. None may be negative.

    Parameters
    ----------
    k1 : float
        Each coefficient pays this many times its estimated variance.
    k2 : float
        Each coefficient also pays this times π(k) / n, which grows with its degrees k and ignores the data.
    k3, k4, k5 : float
        They set the price that each cell pays, whatever its degrees. They multiply the terms in M̂₂, in π(r*) and in
        M̂₁.

    Examples
    --------
    >>> Penalty(2, 0, 0.5, 0, 0).scaled(3)
    Penalty(k1=6.0, k2=0.0, k3=1.5, k4=0.0, k5=0.0)
    """

    k1: float
    k2: float
    k3: float
    k4: float
    k5: float

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if not isinstance(value, Real) or not 0 <= float(value) <= MAX_KAPPA:
                raise ValueError(
                    f"The penalty constant {field.name} must be a finite number from 0 to {MAX_KAPPA:g}; got {value!r}."
                )
            object.__setattr__(self, field.name, float(value))

    def scaled(self, factor: float) -> "Penalty":
        """The penalty with every constant multiplied by `factor`."""
        return Penalty(*(factor * kappa for kappa in astuple(self)))


def default_penalty(n: int, degree: tuple[int, ...]) -> Penalty:
    """The constants that `select` takes when given none, as `python -m benchmarks.calibration` finds them."""
    # Each axis is one more chance to mistake noise for a slope.
    k1 = 3.6 + 0.7 * len(degree)
    # The paper's term in kappa_3 grows with Lambda, much faster than a good price of a cell does.
    k3 = 0.15 / math.prod(r + 1 for r in degree)
    # A few points estimate sigma2 poorly. This factor matters only below about 100 points.
    small_sample_factor = 1 + 200 / n**2
    return Penalty(k1, 0, k3, 0, 0).scaled(small_sample_factor)


def cell_prices(moments: Moments, penalty: Penalty) -> Floats:
    """The terms in kappa_3, kappa_4 and kappa_5. Their sum is what every cell pays, whatever its degrees."""
    d = len(moments.degree)
    terms = math.prod(r + 1 for r in moments.degree)  # Lambda
    largest_pi = math.prod(2 * r + 1 for r in moments.degree)  # pi(r*)
    weight = math.log(8 * d * terms) / moments.n  # L / n
    prices = [penalty.k3 * moments.m2 * terms, penalty.k4 * largest_pi * terms, penalty.k5 * moments.m1]
    return weight * np.array(prices)
