"""Measuring how smooth a function is, by how fast its error falls on ever finer uniform grids (Section 2.3)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from core.approximation.cell_fit.best_polynomials import Fitter
from core.approximation.evaluation import Function, evaluate
from core.approximation.levels import as_smoothness, level_depths, subdivide, whole_cubes
from core.arrays import MAX_DEGREE, Floats, Ints, PerAxis, per_axis

# The smoothness along an axis is read on 2^LINE_DEPTH lines parallel to it.
LINE_DEPTH = 5
# Each line is cut into 2^depth equal pieces, for each of these depths. Coarser pieces do not show the rate yet.
GRID_DEPTHS = np.arange(4, 9)
# An estimate is at least this, since a smoothness must be positive.
LEAST_SMOOTHNESS = 0.05


class LinearErrors(NamedTuple):
    """Entry k of each array is for the uniform grid of level k."""

    cell_counts: Ints
    errors: Floats


def linear_errors(
    function: Function, *, degree: PerAxis, smoothness: Sequence[float], q: float = 2, max_cells: int = 4096
) -> LinearErrors:
    """The paper's e_k in L_q, which is the best error on the grid of all the rectangles of level k.

    The arguments are those of `approximate`. Every level whose grid has at most `max_cells` cells is measured.
    """
    depths = level_depths(smoothness)
    d = depths.shape[1]
    fitter = Fitter.checked(function, d, degree, q)
    if not max_cells >= 1:
        raise ValueError(f"max_cells must be one or more; got {max_cells!r}.")
    depths = depths[depths.sum(axis=1) <= np.log2(max_cells)]
    cells, level = subdivide(whole_cubes(d, len(depths)), depths)
    _, cell_errors = fitter(cells)
    errors = [_norm(cell_errors[level == k], q) for k in range(len(depths))]
    return LinearErrors(np.bincount(level), np.array(errors))


def seminorm(errors: ArrayLike, smoothness: Sequence[float], p_prime: float = np.inf) -> float:
    """The paper's N: the l_p' norm of the sequence 2^(k min(sigma)) e_k, from the linear errors e_0, e_1, ...

    Only finitely many errors are given, so this is a lower bound. It keeps growing with them if sigma is too large.

    >>> seminorm([1.0, 0.75, 0.25], (1, 2))
    1.5
    """
    if not p_prime > 0:
        raise ValueError(f"p_prime must be positive; got {p_prime!r}.")
    errors = np.asarray(errors, float)
    levels = np.arange(len(errors))
    return _norm(2 ** (levels * as_smoothness(smoothness).min()) * errors, p_prime)


def estimate_smoothness(function: Function, *, degree: Sequence[int], q: float = 2) -> tuple[float, ...]:
    """Estimate a function's smoothness along each axis, from how fast the error falls on lines along that axis.

    Parameters
    ----------
    function : callable
        It takes an array of (n, d) points in the unit cube and returns their (n,) values.
    degree : sequence of int
        One degree for each axis. Polynomials of degree r cannot show more smoothness than r + 1.
    q : float
        The errors are measured in the norm of exponent q.

    Returns
    -------
    tuple of float
        A `smoothness` to pass to `approximate`.

    Examples
    --------
    >>> sigma = estimate_smoothness(lambda points: np.sin(points).sum(axis=1), degree=(0, 1))
    >>> np.round(sigma, 1).tolist()
    [1.0, 2.0]
    """
    if not np.iterable(degree) or len(degree) == 0:
        raise ValueError(f"degree must have one entry an axis, such as (2, 2); got {degree!r}.")
    degrees = per_axis(degree, len(degree), "degree", MAX_DEGREE)
    pieces, grid = subdivide(whole_cubes(1, len(GRID_DEPTHS)), LINE_DEPTH + GRID_DEPTHS[:, None])
    sigma = []
    for axis, r in enumerate(degrees):
        fitter = Fitter.checked(_along_lines(function, len(degrees), axis), 1, r, q)
        coefficients, piece_errors = fitter(pieces)
        errors = np.array([_norm(piece_errors[grid == k], q) for k in range(len(GRID_DEPTHS))])
        function_size = np.linalg.norm(coefficients[grid == 0])
        is_only_rounding = errors.min() <= 1e-12 * function_size
        decay = np.inf if is_only_rounding else -np.polyfit(GRID_DEPTHS, np.log2(errors), 1)[0]
        sigma.append(float(np.clip(decay, LEAST_SMOOTHNESS, r + 1)))
    return tuple(sigma)


def _along_lines(function: Function, d: int, axis: int) -> Function:
    """A function of one variable: the given one along some lines parallel to `axis`, laid end to end on [0, 1]."""
    lines = 2**LINE_DEPTH
    # A Latin hypercube spreads the lines evenly along every other axis.
    rng = np.random.default_rng(0)
    strata = np.column_stack([rng.permutation(lines) for _ in range(d)])
    anchors = (strata + rng.random((lines, d))) / lines

    def end_to_end(t: Floats) -> Floats:
        position, line = np.modf(t[:, 0] * lines)
        points = anchors.take(line.astype(int), axis=0)
        points[:, axis] = position
        return evaluate(function, points)

    return end_to_end


def _norm(sizes: Floats, q: float) -> float:
    """The l_q norm of numbers that are not negative. Dividing by the largest keeps their powers from underflowing."""
    largest = sizes.max()
    return float(largest * np.linalg.norm(sizes / largest, q)) if largest else 0.0
