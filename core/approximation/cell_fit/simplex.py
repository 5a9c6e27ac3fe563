"""The linear programme of a minimax fit, solved by the dual simplex method. This is the exchange algorithm of Stiefel.

The unknowns are x = (c, t): the polynomial's coefficients c, and a bound t on its residual. The programme is

    minimise t, subject to  sign * (value - basis . c) <= t  at every node, for both signs.

A *reference* is a set of as many constraints as there are unknowns, which are held as equalities and so determine x.
Each *exchange* takes a violated constraint into the reference and lets another go. The bound t rises with each, and it
never exceeds the least possible error. So t also tells how far from the best a polynomial is.
"""

from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.compiled import kernel

# Each exchange searches only a block of the nodes, which is partial pricing. A block has this many nodes for each term.
BLOCK_NODES_A_TERM = 6
# Each coefficient has a slight cost of its own, which prevents the exchanges from cycling. These add up to about this.
PERTURBATION = 1e-5
# A pivot must be at least this share of the largest candidate, or dividing by it would magnify rounding.
SMALLEST_PIVOT = 1e-7


class References(NamedTuple):
    """The state of the method, with one entry a cell. A is the matrix of the reference's constraints, A x >= b."""

    inverse: Floats  # (cells, terms + 1, terms + 1): the inverse of A
    solution: Floats  # (cells, terms + 1): x, with t last
    multipliers: Floats  # (cells, terms + 1): the dual variables, which are never negative

    @classmethod
    def initial(cls, cells: int, terms: int) -> "References":
        """The constraints t >= 0 and c_k >= -1. The best polynomial obeys them if the values are at most 1 in size."""
        solution = np.append(-np.ones(terms), 0.0)
        # A is the identity, so the multipliers are the costs of the unknowns.
        costs = np.append(PERTURBATION / terms * np.sqrt(np.arange(2, terms + 2) / terms), 1.0)
        return cls(np.tile(np.eye(terms + 1), (cells, 1, 1)), np.tile(solution, (cells, 1)), np.tile(costs, (cells, 1)))


@kernel
def solve(
    basis: Floats,
    values: Floats,
    start: Ints,
    cells: Ints,
    gap: float,
    inverse: Floats,
    solution: Floats,
    multipliers: Floats,
) -> None:
    """Make exchanges until no node's residual is above t (1 + gap), in each of some cells.

    `basis` has the shape (terms, nodes) and `values` the shape (nodes,). The nodes start[i]:start[i + 1] belong to cell
    number cells[i]. The last three arguments are the `References` of all the cells, and are updated in place.
    """
    terms = len(basis)
    constraint = np.ones(terms + 1)  # The coefficient of t is always 1.
    scratch = np.empty(terms + 1)
    for i, cell in enumerate(cells):
        x = solution[cell]
        first = start[i]
        stop = start[i + 1]
        # Block b holds every node whose number is b modulo `blocks`, so each block is spread over the whole cell.
        blocks = 1 + (stop - first) // (BLOCK_NODES_A_TERM * terms)
        block_bases = [basis[:, first + block : stop : blocks].copy() for block in range(blocks)]
        satisfied_blocks = 0  # in a row
        max_searches = 50 * (terms + 1) + 20 * blocks  # This only guards against a search that stalls.
        for search in range(max_searches):
            block = search % blocks
            block_basis = block_bases[block]
            residual = values[first + block : stop : blocks].copy()
            for k in range(terms):
                coefficient = x[k]
                for j in range(len(residual)):
                    residual[j] -= coefficient * block_basis[k, j]

            worst = 0
            largest = 0.0
            for j in range(len(residual)):
                if abs(residual[j]) > largest:
                    worst = j
                    largest = abs(residual[j])

            if largest <= x[terms] * (1 + gap):
                satisfied_blocks += 1
                if satisfied_blocks == blocks:
                    break
            else:
                satisfied_blocks = 0
                for k in range(terms):
                    constraint[k] = block_basis[k, worst] if residual[worst] > 0 else -block_basis[k, worst]
                _exchange(constraint, largest - x[terms], inverse[cell], x, multipliers[cell], scratch)


@kernel
def _exchange(
    constraint: Floats, violation: float, inverse: Floats, x: Floats, multipliers: Floats, combination: Floats
) -> None:
    """One pivot: take in the `constraint`, a new row of A, which x misses by `violation`.

    `inverse`, `x` and `multipliers` are one cell's, and are updated in place. `combination` is room to work in.
    """
    # Write the new row as a combination of the reference's rows.
    combination[:] = 0.0
    for k in range(len(x)):
        entry = constraint[k]
        for j in range(len(x)):
            combination[j] += entry * inverse[k, j]

    # The ratio test: as the new multiplier grows from zero, the constraint whose multiplier reaches zero first leaves.
    largest = -np.inf
    for entry in combination:  # The method `max` would take numba as long to compile as the rest of this kernel.
        largest = max(largest, entry)
    smallest_pivot = SMALLEST_PIVOT * largest
    leaving = 0
    new_multiplier = np.inf
    for j in range(len(x)):
        if combination[j] > smallest_pivot and multipliers[j] < new_multiplier * combination[j]:
            leaving = j
            new_multiplier = multipliers[j] / combination[j]

    # The column `leaving` of the inverse is the direction that moves x off that constraint and keeps all the others.
    for k in range(len(x)):
        direction = inverse[k, leaving] / combination[leaving]
        for j in range(len(x)):
            inverse[k, j] -= direction * combination[j]
        inverse[k, leaving] = direction
        x[k] += violation * direction
        multipliers[k] = max(multipliers[k] - new_multiplier * combination[k], 0.0)
    multipliers[leaving] = new_multiplier
