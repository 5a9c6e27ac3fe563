"""The penalised estimator of Section 3.3, computed by the six steps of Section 3.4."""

from dataclasses import dataclass, field

from numpy.typing import ArrayLike

from core.arrays import MAX_DEGREE, Ints, PerAxis, as_points, per_axis
from core.estimation.degrees import degrees_up_to
from core.estimation.moments import Moments, tabulate
from core.estimation.penalty import Penalty, default_penalty
from core.estimation.rectangles import cells_of, numbers_of, theorem_depth
from core.estimation.search import Search
from core.partition import Partition
from core.piecewise import PiecewisePolynomial

# The paper assumes this many points.
MIN_POINTS = 4
# Memory runs out before either of these. They keep absurd settings from overflowing an integer or an array's shape.
MAX_DEPTH = 30
MAX_AXES = 24


@dataclass(frozen=True, eq=False)
class Selection:
    """The model that `select` chose, with the estimate on it.

    Attributes
    ----------
    estimate : PiecewisePolynomial
        The estimate of the density. It integrates to one, and can be negative in places.
    criterion : float
        The sum of the costs W(K, r) of its cells, which is the least that any model has.
    penalty : Penalty
        The constants that were used.
    """

    estimate: PiecewisePolynomial
    criterion: float
    penalty: Penalty
    moments: Moments = field(repr=False)

    @property
    def m1(self) -> float:
        """The paper's M̂₁, a bound on the height of the estimate on any model."""
        return self.moments.m1

    @property
    def m2(self) -> float:
        """The paper's M̂₂, the largest mean square of any basis function over the sample."""
        return self.moments.m2

    @property
    def max_depth(self) -> PerAxis:
        """The finest depth J* that was allowed, or one for each axis if they differ."""
        depth = self.moments.depth
        return depth[0] if len(set(depth)) == 1 else depth

    def with_penalty(self, penalty: Penalty) -> "Selection":
        """Select again under another penalty. This is faster than `select`, since the points are not read again.

        Parameters
        ----------
        penalty : Penalty
            The new constants.

        Returns
        -------
        Selection
            What `select` would give for the same points and settings with this penalty.

        Examples
        --------
        >>> import numpy as np
        >>> selection = select(np.random.default_rng(0).random((2000, 2)))
        >>> overfitted = selection.with_penalty(selection.penalty.scaled(0.05))
        >>> len(selection.estimate), overfitted.estimate.dimension > 100
        (1, True)
        """
        return select_from(self.moments, _checked(penalty))


def select(
    points: ArrayLike,
    *,
    max_degree: PerAxis = 3,
    max_depth: PerAxis | None = None,
    penalty: Penalty | None = None,
) -> Selection:
    """Estimate a density on the unit cube, choosing its cells and their degrees from the data.

    This is the estimator of Section 3 of the paper, exactly. Among all dyadic partitions, and all degrees on each cell,
    it finds those with the least penalised least-squares criterion. For data in their own units, or for the most
    accurate estimate, use `DyadicDensity`.

    Parameters
    ----------
    points : array-like of shape (n, d) or (n,)
        At least four independent observations, one a row, with every coordinate from 0 to 1.
    max_degree : int, or one for each axis
        The highest degree r* that a cell's polynomial may have, from 0 to 10. With 0, the estimate is a histogram.
    max_depth : int, or one for each axis, optional
        The depth J*, which is how often an axis may be halved. The default is that of Theorem 4, which leaves about
        log n points or more to each of the finest cells, on average.
    penalty : Penalty, optional
        The constants of the penalty. The default ones were calibrated by simulation.

    Returns
    -------
    Selection
        The chosen model. Its `estimate` is the density.

    Examples
    --------
    >>> import numpy as np
    >>> points = np.random.default_rng(0).random((2000, 2)) * [0.5, 1.0]
    >>> select(points).estimate.upper.tolist()
    [[0.5, 1.0], [1.0, 1.0]]
    """
    array = as_points(points)
    n, d = array.shape
    if n < MIN_POINTS or d > MAX_AXES:
        raise ValueError(
            f"select needs at least {MIN_POINTS} points with at most {MAX_AXES} axes; got {n} with {d}. "
            "Pass an (n, d) array, one row a point."
        )
    degree, depth, penalty = checked_settings(n, d, max_degree, max_depth, penalty)
    return select_from(tabulate(array, degree, depth), penalty)


def checked_settings(
    n: int, d: int, max_degree: PerAxis, max_depth: PerAxis | None, penalty: Penalty | None
) -> tuple[tuple[int, ...], tuple[int, ...], Penalty]:
    """Check the arguments of `select` for n points with d axes, and give r*, J* and the penalty with any defaults."""
    degree = per_axis(max_degree, d, "max_degree", MAX_DEGREE)
    if max_depth is None:
        max_depth = theorem_depth(n, degree)
    depth = per_axis(max_depth, d, "max_depth", MAX_DEPTH)
    if penalty is None:
        penalty = default_penalty(n, degree)
    return degree, depth, _checked(penalty)


def select_from(moments: Moments, penalty: Penalty) -> Selection:
    """Steps 3 to 6: from the table of a sample to its selected model and the estimate on it."""
    search = Search(moments, penalty)
    cells = search.cells()
    estimate = project(moments, cells_of(cells, moments.depth), search.degrees(cells))
    criterion = float(search.least_cost[0])  # Rectangle 0 is the cube.
    return Selection(estimate, criterion, penalty, moments)


def project(moments: Moments, partition: Partition, degrees: Ints) -> PiecewisePolynomial:
    """The projection estimator of Section 3.2, on the given cells with the given (cells, d) degrees."""
    is_kept = (degrees_up_to(moments.degree) <= degrees[:, None]).all(axis=2)
    coefficients = moments.mean[:, numbers_of(partition, moments.depth)].T * is_kept
    return PiecewisePolynomial(partition, degrees, coefficients.reshape(-1, *(r + 1 for r in moments.degree)))


def _checked(penalty: Penalty) -> Penalty:
    if not isinstance(penalty, Penalty):
        raise ValueError(f"penalty must be a Penalty(k1, k2, k3, k4, k5); got {penalty!r}.")
    return penalty
