"""The peaks of a fit, each confirmed or not by sample splitting."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from numbers import Integral
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from core.arrays import Floats
from core.averaging import DyadicDensity, average
from core.data import Axis, Column, as_draws, as_rows, as_weights, cautious_size, cluster_effect, to_columns
from core.modes.dips import clearest_dip, p_value
from core.modes.hills import Grid, Hill, Landscape, Pass, find_passes
from core.modes.windows import Points

LEVEL = 0.05  # the chance of confirming any false peak
# By dimension, the level for dips that the whole sample both proposes and tests. Simulation set these, because the
# windows were fitted to its noise. In the plane, the allowances for ridges already make the test cautious.
SCAN_LEVELS = {1: 0.001, 2: 0.03}
# A dip is not tested if the fit that proposed it expects a larger p-value, so that it takes no power from the rest.
PROMISING = 0.35
FEWEST_DRAWS = 20  # fewer can confirm no dip
# By dimension, a column gets this many evenly spaced ticks, and as many at its quantiles, which find narrow peaks.
TICKS = {1: 2048, 2: 128}
STRIPES = 100_003  # so many across the frame that a draw's place in its stripe says nothing of its place in the law
ZOOM_TICKS = 33  # between the neighbours of a summit's node, to place the peak more precisely


@dataclass(frozen=True, eq=False)
class Peak:
    """A local maximum of the fitted density.

    Attributes
    ----------
    location : ndarray of shape (d,)
        Where it is, in the data's units.
    height : float
        The fitted density there.
    confirmed : bool
        Whether the sample shows a dip between it and a higher peak. False means that this sample cannot tell, and not
        that there is no peak. The highest peak is always confirmed, as it needs no dip.
    """

    location: Floats
    height: float
    confirmed: bool


class Sample(NamedTuple):
    """The rows as independent draws, with their ties spread as in a fit, and in an order of their own."""

    columns: list[Column]
    unit: Floats  # (n, d), in the unit cube
    points: Points
    design_effect: float  # by how much the draws may still overstate their number

    @property
    def effective_size(self) -> float:
        return self.points.effective_size / self.design_effect

    @property
    def steps(self) -> Floats:
        """Those of the columns' rounding."""
        return np.array([column.axis.step for column in self.columns])


def peaks(X: ArrayLike, *, sample_weight: ArrayLike | None = None, random_state: int = 0) -> list[Peak]:
    """The peaks of the density of one or two columns, and which of them the sample confirms.

    They are the peaks of `DyadicDensity`. One half of the sample proposes dips between peaks, the other half tests
    them, and then the halves swap. The whole sample can confirm a very clear dip too. If the truth has one hump or is
    flat, a second peak is confirmed in at most 5% of samples.

    Parameters
    ----------
    X : array-like of shape (n,), (n, 1) or (n, 2)
        One row for each observation, of numbers or dates. They may be rounded, and rows may be copies of others.
    sample_weight : array-like of shape (n,), optional
        Counts or importance weights, as for `DyadicDensity.fit`.
    random_state : int
        The seed of the split. Trying several until a peak is confirmed voids the 5%.

    Returns
    -------
    list of Peak
        The highest first, each with `location`, `height` and `confirmed`.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> X = np.append(rng.normal(10, 1, 700), rng.normal(16, 1, 300))
    >>> [round(peak.location[0]) for peak in peaks(X) if peak.confirmed]
    [10, 16]
    """
    _check(as_rows(X).shape[1], random_state)
    density = DyadicDensity().fit(X, sample_weight=sample_weight)
    return peaks_of(density, X, sample_weight=sample_weight, random_state=random_state)


def peaks_of(
    density: DyadicDensity, X: ArrayLike, *, sample_weight: ArrayLike | None = None, random_state: int = 0
) -> list[Peak]:
    """`peaks`, for a density that has already been fitted to these rows and weights."""
    _check(density.n_features_in_, random_state)
    sample = _sample(density, X, sample_weight)
    grid = Grid(tuple(_ticks(density, column) for column in range(density.n_features_in_)))
    heights = density.grid(*grid.ticks)
    passes = find_passes(grid, heights, least_mass=1 / sample.effective_size)
    summits = [int(heights.argmax()), *(pass_.lower.summit for pass_ in passes)]
    tops = {summit: _top(density, grid, summit) for summit in summits}
    summits.sort(key=lambda summit: -tops[summit][1])

    hills: list[Hill] = []
    if passes and len(sample.unit) >= FEWEST_DRAWS:
        in_first = _split(sample, random_state)
        hills += _confirmed_by_whole(sample, Landscape(grid, heights.ravel() * sample.effective_size), passes)
        hills += _confirmed_by_other_half(sample, in_first, grid)
        hills += _confirmed_by_other_half(sample, ~in_first, grid)
    confirmed = _one_for_each_hill(summits, hills)
    return [Peak(*tops[summit], summit in confirmed) for summit in summits]


def _split(sample: Sample, random_state: int) -> NDArray[np.bool_]:
    """A random half of the draws.

    The draws are sorted, so a seed alone would pick the same ranks in every sample of a size, and its chance clumps
    would always fall on the same part of a law. So they are first put in the order of their late digits.
    """
    by_late_digits = np.argsort(sample.unit.sum(axis=1) * STRIPES % 1, kind="stable")
    in_half = np.zeros(len(sample.unit), dtype=bool)
    in_half[np.random.default_rng(random_state).permutation(by_late_digits)[::2]] = True
    return in_half


def _one_for_each_hill(summits: list[int], hills: list[Hill]) -> list[int]:
    """The highest of the summits, and then the highest on each hill that has none yet. `summits` are highest first.

    Each hill holds a true peak. The hills come from three fits, so several may hold the same one.
    """
    chosen = summits[:1]
    for summit in summits[1:]:
        if any(summit in hill.nodes and not np.isin(chosen, hill.catchment).any() for hill in hills):
            chosen.append(summit)
    return chosen


def _check(d: int, random_state: int) -> None:
    if d not in TICKS:
        raise ValueError(f"Peaks are found in one or two columns; got {d}. Choose the columns to look at.")
    if not isinstance(random_state, Integral) or random_state < 0:
        raise ValueError(f"random_state must be a whole number, 0 or more; got {random_state!r}.")


def _sample(density: DyadicDensity, X: ArrayLike, sample_weight: ArrayLike | None) -> Sample:
    rows = as_rows(X)
    weights = None
    if sample_weight is not None:
        weights = as_weights(sample_weight, len(rows))
        rows, weights = rows[weights > 0], weights[weights > 0]
    draws = as_draws(rows, weights)
    most_draws = cautious_size(rows, weights)
    columns, weights = to_columns(draws, density.bounds, density.scale, ())
    unit = np.column_stack([column.unit for column in columns])
    order = np.lexsort(unit.T)
    unit = unit[order]
    places = np.column_stack([column.axis.from_unit(u) for column, u in zip(columns, unit.T, strict=True)])
    points = Points(places, np.ones(len(unit)) if weights is None else weights[order])
    return Sample(columns, unit, points, max(cluster_effect(draws.rows), points.effective_size / most_draws))


def _ticks(density: DyadicDensity, column: int) -> Floats:
    count = TICKS[density.n_features_in_]
    axis = density.axes_[column]
    even = axis.from_unit(np.linspace(0, 1, count))
    quantiles = density.marginal(column).quantile((np.arange(count) + 0.5) / count)
    return np.union1d(even, np.clip(quantiles, axis.low, axis.high))


def _top(density: DyadicDensity, grid: Grid, summit: int) -> tuple[Floats, float]:
    """The location and height of the maximum beside a node."""
    indices = np.unravel_index(summit, grid.shape)
    neighbours = [x[max(int(i) - 1, 0) : i + 2] for x, i in zip(grid.ticks, indices, strict=True)]
    zoom = Grid(tuple(np.union1d(x, np.linspace(x[0], x[-1], ZOOM_TICKS)) for x in neighbours))
    heights = density.grid(*zoom.ticks)
    return zoom.places[heights.argmax()].copy(), float(heights.max())


def _confirmed_by_other_half(sample: Sample, proposing: NDArray[np.bool_], grid: Grid) -> Iterator[Hill]:
    """The hills on both sides of each dip that one half proposes and the other confirms."""
    heights = _fitted_heights(sample, proposing, grid)
    draws = sample.effective_size / 2
    fit = Landscape(grid, heights.ravel() * draws)
    held_out = sample.points.where(~proposing)
    tests = []
    for pass_ in find_passes(grid, heights, least_mass=1 / draws):
        dip = clearest_dip(pass_, fit, sample.steps)
        if dip.promise < PROMISING:
            tests.append((p_value(dip, fit, held_out, sample.points, sample.design_effect), pass_))

    # Holm's procedure, at half the level for each half.
    tests.sort(key=lambda test: test[0])
    for rejected, (p, pass_) in enumerate(tests):
        if p > LEVEL / 2 / (len(tests) - rejected):
            break
        yield from (pass_.lower, pass_.higher)


def _confirmed_by_whole(sample: Sample, fit: Landscape, passes: list[Pass]) -> Iterator[Hill]:
    """The hills on both sides of each dip that is too clear to come from a search of the same points (a scan test).

    Half of a sample may be too small to propose every dip, above all where there are many.
    """
    points = sample.points
    level = SCAN_LEVELS[len(sample.columns)]
    for pass_ in passes:
        dip = clearest_dip(pass_, fit, sample.steps)
        if dip.promise < PROMISING:
            # A window that holds this share of the sample could have been laid in about 1 / share separate places.
            share = min(side.window.contents(points).weights.sum() for side in dip.sides) / points.weights.sum()
            if p_value(dip, fit, points, points, sample.design_effect) < level * share:
                yield from (pass_.lower, pass_.higher)


def _fitted_heights(sample: Sample, chosen: NDArray[np.bool_], grid: Grid) -> Floats:
    """The density of the chosen draws on the grid, in the data's units."""
    axes: list[Axis] = [column.axis for column in sample.columns]
    grains = [column.grain for column in sample.columns]
    estimate = average(sample.unit[chosen], sample.points.weights[chosen], grains, axes, sample.design_effect)
    heights = estimate.grid(*(axis.to_unit(x).clip(0, 1) for axis, x in zip(axes, grid.ticks, strict=True)))
    return heights * reduce(np.multiply.outer, map(Axis.jacobian, axes, grid.ticks))
