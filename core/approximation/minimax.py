"""The best polynomial in the sup norm, by exchanging reference points (the dual simplex method).

The unknowns are the coefficients and a bound t, to be made least under +-(value - polynomial) <= t at every node.
A reference is as many of those constraints as there are unknowns, held as equalities. Its t never exceeds the
best error, so it tells when to stop. Each pass offers it the worst node of every small tile of nodes.
"""

import numpy as np

from core.approximation.residuals import Samples
from core.approximation.rule import basis_at
from core.arrays import Floats, Ints
from core.cancelling import checkpoint
from core.compiled import kernel

GAP = 2e-3  # a cell is done when its error is this close to the bound
MAX_PASSES = 30
HAND = 6  # nodes searched for each exchange, for each coefficient
TILE = 4  # nodes along each axis


def minimax(samples: Samples, start: Floats) -> tuple[Floats, Floats]:
    """Each cell's best polynomial, and its largest residual. The values are at most one in size."""
    terms, cells = start.shape
    sizes = [len(axis.nodes) for axis in samples.rule]
    ranks = np.indices(sizes).reshape(len(sizes), -1)
    tile = np.asarray(np.ravel_multi_index(tuple(ranks // TILE), [-(-size // TILE) for size in sizes]))

    # The first reference is t >= 0 and coefficient >= -1. A slight cost on each coefficient prevents cycling.
    inverse = np.tile(np.eye(terms + 1), (cells, 1, 1))
    unknowns = np.tile(np.append(-np.ones(terms), 0.0), (cells, 1))
    prices = np.tile(np.append(1e-5 / terms * np.sqrt(np.arange(2, terms + 2) / terms), 1.0), (cells, 1))

    best, errors = start.copy(), np.full(cells, np.inf)
    active, trial = np.arange(cells), start
    for _ in range(MAX_PASSES):
        checkpoint()
        patches = samples.patches
        peaks = np.zeros((tile[-1] + 1, len(patches.cell)))
        worst = np.empty(peaks.shape, np.int64)
        _find_peaks(samples.residual(trial), tile, peaks, worst)
        error = samples.largest(peaks)
        better = error < errors[active]
        best[:, active[better]], errors[active[better]] = trial[:, better], error[better]
        going_on = errors[active] > unknowns[active, -1] * (1 + GAP)
        if not going_on.any():
            break

        patch = np.flatnonzero(going_on[patches.cell])
        patch = patch[np.argsort(patches.cell[patch], kind="stable")]
        node, patch = worst.T[patch].ravel(), patch.repeat(len(peaks))
        basis, values = basis_at(samples.positions(patch, node), patches.degree), samples.values[node, patch]
        samples, active = samples.of(going_on), active[going_on]
        ends = np.append(0, np.bincount(samples.patches.cell).cumsum() * len(peaks))
        _exchange_all(basis, values, ends, active, inverse, unknowns, prices)
        trial = np.ascontiguousarray(unknowns[active, :-1].T)
    return best, errors


@kernel
def _find_peaks(residual: Floats, tile: Ints, peaks: Floats, worst: Ints) -> None:
    for node in range(len(residual)):
        high, at, row = peaks[tile[node]], worst[tile[node]], residual[node]
        for patch in range(len(row)):
            size = abs(row[patch])
            at[patch] = node if size >= high[patch] else at[patch]
            high[patch] = max(high[patch], size)


@kernel
def _exchange_all(
    basis: Floats, values: Floats, ends: Ints, active: Ints, inverse: Floats, unknowns: Floats, prices: Floats
) -> None:
    """Cell active[i] is offered the nodes ends[i]:ends[i + 1], and takes in bad ones until none is left."""
    terms = len(basis)
    row, shares = np.ones(terms + 1), np.empty(terms + 1)
    for i, cell in enumerate(active):
        # Searching every node for each exchange is slow, so they are dealt into hands that take turns.
        x, hands = unknowns[cell], 1 + (ends[i + 1] - ends[i]) // (HAND * terms)
        dealt = [basis[:, ends[i] + hand : ends[i + 1] : hands].copy() for hand in range(hands)]
        clean = 0
        for turn in range(50 * (terms + 1) + 20 * hands):
            phi, residual = dealt[turn % hands], values[ends[i] + turn % hands : ends[i + 1] : hands].copy()
            for k in range(terms):
                coefficient = x[k]
                for j in range(len(residual)):
                    residual[j] -= coefficient * phi[k, j]
            node, size = 0, 0.0
            for j in range(len(residual)):
                if abs(residual[j]) > size:
                    node, size = j, abs(residual[j])
            clean = clean + 1 if size <= x[terms] * (1 + GAP / 4) else 0
            if clean == hands:
                break
            if clean == 0:
                for k in range(terms):
                    row[k] = phi[k, node] if residual[node] > 0 else -phi[k, node]
                _exchange(row, size - x[terms], inverse[cell], x, prices[cell], shares)


@kernel
def _exchange(row: Floats, excess: float, inverse: Floats, x: Floats, prices: Floats, shares: Floats) -> None:
    """Take in a constraint that x misses by `excess`. Column j of `inverse` moves x off constraint j alone."""
    shares[:] = 0.0
    for k in range(len(x)):
        weight = row[k]
        for j in range(len(x)):
            shares[j] += weight * inverse[k, j]
    largest = shares.max()
    # The constraint to let go is the first whose price would turn negative.
    out, price = 0, np.inf
    for j in range(len(x)):
        if shares[j] > 1e-7 * largest and prices[j] < price * shares[j]:
            out, price = j, prices[j] / shares[j]
    for k in range(len(x)):
        pivot = inverse[k, out] / shares[out]
        for j in range(len(x)):
            inverse[k, j] -= pivot * shares[j]
        inverse[k, out] = pivot
        x[k] += excess * pivot
        prices[k] = max(prices[k] - price * shares[k], 0.0)
    prices[out] = price
