"""The empirical moments of the basis on every dyadic rectangle: all that selection needs to know about the points."""

import math
from dataclasses import dataclass

from core.arrays import Floats, Ints
from core.estimation.rectangles import count
from core.estimation.tabulation.plan import Plan, plan_for
from core.estimation.tabulation.traversal import filled_table, working_bytes

# A table that needs more than this is refused, since it could bring a laptop to a halt.
MEMORY_LIMIT = 5 * 2**30


@dataclass(frozen=True, eq=False, repr=False)
class Moments:
    """The table of a sample Y_1, ..., Y_n, as Section 3.3 defines it.

    `mean` and `square` have a row for each k <= r*, in C order, and a column for each rectangle K, as `rectangles`
    numbers them. The number of rows is called Lambda.
    """

    n: int
    degree: tuple[int, ...]  # r*
    depth: tuple[int, ...]  # J*, for each axis
    mean: Floats  # the mean of Phi_{K,k}(Y_i), which is the estimate's coefficient
    square: Floats  # the mean of Phi_{K,k}(Y_i)^2
    m1: float  # M1, a bound on the height of the estimate on any model
    m2: float  # M2, the largest entry of `square`

    @property
    def nbytes(self) -> int:
        return self.mean.nbytes + self.square.nbytes

    def variance(self, rectangles: Ints) -> Floats:
        """sigma2[k, K], the unbiased sample variance of Phi_{K,k}(Y_i), for the rectangles with these numbers."""
        return (self.square[:, rectangles] - self.mean[:, rectangles] ** 2) * self.n / (self.n - 1)


def tabulate(points: Floats, degree: tuple[int, ...], depth: tuple[int, ...], weights: Floats | None = None) -> Moments:
    """Steps 1 and 2 of Section 3.4, for (n, d) points in the unit cube. With `weights`, the means are weighted."""
    check_memory(degree, depth)
    table = filled_table(plan_for(degree, depth), points, weights)
    return Moments(len(points), degree, depth, table.mean, table.square, *table.maxima())


def memory_needed(degree: tuple[int, ...], depth: tuple[int, ...]) -> int:
    """The bytes that it takes to make the table and to search it. A sorted copy of the points comes on top."""
    terms = math.prod(r + 1 for r in degree)
    numbers_a_rectangle = 2 * terms + 3  # the two means for each k, and what the search keeps
    return 8 * numbers_a_rectangle * count(depth) + working_bytes(Plan(degree, depth))


def check_memory(degree: tuple[int, ...], depth: tuple[int, ...]) -> None:
    """Raise a ValueError, which says what would fit, if the table needs more than MEMORY_LIMIT."""
    if memory_needed(degree, depth) > MEMORY_LIMIT:
        fitting = [j for j in range(max(depth)) if memory_needed(degree, (j,) * len(depth)) <= MEMORY_LIMIT]
        remedy = f"Lower the depth J* to {fitting[-1]}, or lower" if fitting else "Use fewer axes, or lower"
        raise ValueError(
            f"The table for depths {depth} and degrees {degree} needs more memory than the limit of "
            f"{MEMORY_LIMIT / 2**30:g} GiB. {remedy} the degrees."
        )
