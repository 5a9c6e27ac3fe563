"""The cost of one cell, W(K, r) of Section 3.4.

    W(K, r) = sum_{k <= r} (-mean[K, k]^2 + kappa_1 sigma2[K, k] / n + kappa_2 pi(k) / n) + price

The first part is what the coefficient gains in fit, and the rest is the penalty. The price is the same for every cell.
Since sigma2 = (square - mean^2) n / (n - 1), each term is a mean^2 + b square + c[k].
"""

from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.compiled import in_parallel, kernel
from core.estimation.degrees import cumulative_sum_steps, dimensions
from core.estimation.moments import Moments
from core.estimation.penalty import Penalty, cell_prices
from core.lanes import LANES, aligned_empty, broadcast, if_less, load, load_masked, store, store_masked
from core.legendre import pi

# Costs closer than this, relative to their size, are a tie: far above rounding and far below sampling noise.
TIE = 1e-12
# A thread takes this many rectangles at a time, which is enough to hide the cost of handing out a job.
CHUNK = 2**15


class Costs(NamedTuple):
    """Each array has one entry for every rectangle K."""

    value: Floats  # W(K, r_K)
    degree_number: Ints  # the best degrees r_K, as `degrees` numbers them


def best_costs(moments: Moments, penalty: Penalty) -> Costs:
    """Step 3: the best degrees of every rectangle, and its cost with them. A tie goes to the smaller dimension."""
    b = penalty.k1 / (moments.n - 1)
    a = -1 - b
    c = penalty.k2 * pi(moments.degree).ravel() / moments.n
    c[0] += cell_prices(moments, penalty).sum()  # Every r has the term k = 0, so the price is paid just once.
    steps = cumulative_sum_steps(moments.degree)
    simplest_first = np.argsort(dimensions(moments.degree), kind="stable")
    rectangles = moments.mean.shape[1]
    costs = Costs(np.empty(rectangles), np.empty(rectangles, np.int32))

    def fill(first: int) -> None:
        chunk = slice(first, first + CHUNK)
        value = costs.value[chunk]
        degree_number = np.empty_like(value)  # Lanes hold only floats.
        scratch = aligned_empty(len(c), LANES)
        _best_costs(moments.mean, moments.square, a, b, c, steps, simplest_first, scratch, first, value, degree_number)
        costs.degree_number[chunk] = degree_number

    in_parallel(fill, range(0, rectangles, CHUNK))
    return costs


def cost_terms(moments: Moments, penalty: Penalty, rectangles: Ints) -> Floats:
    """W(K, r) taken apart, with shape (6, rectangles, Lambda): the fit, and then the five terms of the penalty."""
    terms = np.zeros((6, len(rectangles), len(moments.mean)))
    terms[0] = -(moments.mean[:, rectangles].T ** 2)
    terms[1] = penalty.k1 * moments.variance(rectangles).T / moments.n
    terms[2] = penalty.k2 * pi(moments.degree).ravel() / moments.n
    terms[3:, :, 0] = cell_prices(moments, penalty)[:, None]
    for r, one_less in cumulative_sum_steps(moments.degree):
        terms[..., r] += terms[..., one_less]
    return terms


@kernel
def _best_costs(
    mean: Floats,
    square: Floats,
    a: float,
    b: float,
    c: Floats,
    steps: Ints,
    simplest_first: Ints,
    w: Floats,
    first: int,
    value: Floats,
    degree_number: Floats,
) -> None:
    """Fill in `value` and `degree_number` for the rectangles from `first` on, with one rectangle in each lane.

    `mean` and `square` are the table, and `a`, `b` and `c` the factors in the formula above. `steps` are those of the
    cumulative sum over k <= r, and `simplest_first` lists every r by its dimension. `w` is room for every W(K, r).
    """
    for i in range(0, len(value), LANES):
        left = len(value) - i
        for k in range(len(c)):
            mean_phi = load_masked(mean, (k, first + i), left)
            mean_phi_squared = load_masked(square, (k, first + i), left)
            store(w, (k, 0), a * mean_phi * mean_phi + b * mean_phi_squared + c[k])
        for step in range(len(steps)):
            r = steps[step, 0]
            one_less = steps[step, 1]
            store(w, (r, 0), load(w, (r, 0)) + load(w, (one_less, 0)))

        least = load(w, (0, 0))
        chosen = broadcast(0)
        constant = load_masked(mean, (0, first + i), left)
        tie = TIE * (constant * constant + abs(least))
        for rank in range(1, len(simplest_first)):
            r = simplest_first[rank]
            cost = load(w, (r, 0))
            to_beat = least - tie
            least = if_less(cost, to_beat, cost, least)
            chosen = if_less(cost, to_beat, broadcast(r), chosen)
        store_masked(value, (i,), least, left)
        store_masked(degree_number, (i,), chosen, left)
