"""The ensemble estimator for data in their own units, in the manner of scikit-learn."""

import math
import os
import warnings
from collections.abc import Mapping
from numbers import Real
from pathlib import Path
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, DensityMixin
from sklearn.utils.validation import check_is_fitted

from core.arrays import Floats, as_floats
from core.averaging import arguments
from core.averaging.estimate import average
from core.averaging.model import model_file
from core.averaging.model.model import Model, on_axes
from core.averaging.model.patches import Patchwork
from core.averaging.model.quantiles import quantiles
from core.contours import heights_holding
from core.data import (
    as_bounds,
    as_draws,
    as_rows,
    as_scales,
    as_weights,
    check_shape,
    check_weighted_rows,
    cluster_effect,
    few_draws_warnings,
    implied_bounds,
    implied_scale,
    named_numbers,
    to_columns,
    warn_of_other_order,
)
from core.saving import write_atomically

LEVEL_DRAWS = 2**18  # with so many draws, the mass above a level is right to about 0.001
LEAST_MASS = 1e-280  # dividing by less, to normalise a conditional density, would lose digits to underflow


class DyadicDensity(DensityMixin, BaseEstimator):
    """A density estimate of one to four columns that needs no tuning.

    It is an ensemble of the paper's estimator on shifted and rotated grids, a mixture of normal laws or a Student law,
    and a kernel estimate. The data choose their weights, and it looks closer wherever the data have fine detail.

    Parameters
    ----------
    bounds : sequence of (low, high), optional
        One pair for each column. They are hard edges: the density is zero outside them, and `fit` refuses rows outside
        them. None, for a pair or for one end, leaves the choice to the data.
    scale : {"linear", "log", "asinh"}, or one for each column, optional
        The scale on which a column is smoothed. None leaves the choice to the data. The density is always in the
        data's own units.

    Attributes
    ----------
    axes_ : tuple
        One axis for each column, with a `description` of what was chosen.
    bounds_ : ndarray of shape (d, 2)
        The frame: the range of each column, with its margins.
    n_samples_ : int
        The number of rows fitted, without those of weight zero.
    n_features_in_ : int
        The number of columns, d.
    feature_names_in_ : ndarray of shape (d,)
        The names of the columns, if they had names.
    limits_ : tuple of str
        The warnings that `fit` gave about the limits of the estimate.

    Examples
    --------
    >>> X = np.random.default_rng(0).normal([10, 0], [2, 1], (5000, 2))
    >>> density = DyadicDensity().fit(X)
    >>> round(density.probability([8, -np.inf], [12, np.inf]), 1)
    0.7
    >>> density.marginal(1).pdf([0.0]).round(1).tolist()
    [0.4]
    """

    # Under scikit-learn's metadata routing, weights reach both methods unless the user asks otherwise.
    __metadata_request__fit: ClassVar = {"sample_weight": True}
    __metadata_request__score: ClassVar = {"sample_weight": True}

    def __init__(self, *, bounds: Any = None, scale: Any = None) -> None:
        self.bounds = bounds
        self.scale = scale

    def fit(self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None) -> Self:
        """Estimate the density of the rows of X.

        Parameters
        ----------
        X : array-like or data frame of shape (n, d) or (n,)
            One row for each observation, and one to four columns of numbers or dates. A frame may be one of pandas,
            polars, pyarrow or astropy, a structured array or a dict of columns.
        y : None
            Ignored. It is there for scikit-learn.
        sample_weight : array-like of shape (n,), optional
            Weights that are all whole numbers are counts: a row of weight k is that row k times. Any others are
            importance weights, of which only the ratios matter. Weights go with rows by position, not by label.

        Returns
        -------
        DyadicDensity
            This estimator, fitted.

        Examples
        --------
        >>> ratings, votes = [1, 2, 3, 4, 5], [500, 1000, 6000, 2000, 500]
        >>> density = DyadicDensity().fit(ratings, sample_weight=votes)
        >>> round(density.probability(2.5, 3.5), 1)
        0.6
        """
        numbers, names = named_numbers(X, "The data")
        rows = as_rows(numbers)
        check_shape(rows)
        weights = None
        if sample_weight is not None:
            weights = as_weights(sample_weight, len(rows))
            check_weighted_rows(weights)
            warn_of_other_order(X, sample_weight)
            rows = rows[weights > 0]
            weights = weights[weights > 0]

        # Repeated rows become independent draws, which are mapped to the unit cube with their ties spread out.
        draws = as_draws(rows, weights)
        columns, weights_of_points = to_columns(draws, self.bounds, self.scale, names or ())
        points = np.column_stack([column.unit for column in columns])
        grains = [column.grain for column in columns]
        frames = [column.axis for column in columns]

        # The ensemble is fitted there, and the axes carry it back to the data's units.
        estimate = average(points, weights_of_points, grains, frames, cluster_effect(draws.rows))
        axes, density = on_axes(estimate, frames)
        self._adopt(Model(axes, density, len(rows), names))

        self.limits_ += few_draws_warnings(rows, weights, draws, self.pdf)
        for limit in self.limits_:
            warnings.warn(limit, stacklevel=2)
        return self

    def pdf(self, X: ArrayLike) -> Floats:
        """The density at some points.

        Parameters
        ----------
        X : array-like of shape (n, d)
            The points, or one point on its own. Named columns are matched to those of `fit` by their names.

        Returns
        -------
        ndarray of shape (n,)
            The density, per unit of each column.

        Examples
        --------
        >>> density = DyadicDensity(bounds=[(0, 2)]).fit(np.linspace(0, 2, 1000))
        >>> density.pdf([1, 3]).round(2).tolist()
        [0.5, 0.0]
        """
        return np.exp(self.score_samples(X))

    def score_samples(self, X: ArrayLike) -> Floats:
        """The logarithm of the density at some points.

        Parameters
        ----------
        X : array-like of shape (n, d)
            The points, or one point on its own. Named columns are matched to those of `fit` by their names.

        Returns
        -------
        ndarray of shape (n,)
            The natural logarithm of the density, which is minus infinity beyond a hard edge.

        Examples
        --------
        >>> density = DyadicDensity(bounds=[(0, 2)]).fit(np.linspace(0, 2, 1000))
        >>> density.score_samples([1, 3]).round(1).tolist()
        [-0.7, -inf]
        """
        model = self._fitted
        columns = list(zip(model.axes, arguments.columns_of_points(model, X), strict=True))
        unit_points = np.column_stack([axis.to_unit(x) for axis, x in columns])
        with np.errstate(divide="ignore"):
            scores = np.log(model.density(unit_points))
        # The change of variables from the unit cube multiplies the density by the slope of each axis.
        for axis, x in columns:
            scores += np.where(axis.allows(x), np.log(axis.jacobian(x)), -np.inf)
        return scores

    def score(self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None) -> float:
        """The total log-likelihood of some points, by which `GridSearchCV` compares estimators.

        Parameters
        ----------
        X : array-like of shape (n, d)
            The points, or one point on its own. Named columns are matched to those of `fit` by their names.
        y : None
            Ignored. It is there for scikit-learn.
        sample_weight : array-like of shape (n,), optional
            The weight of each point. A point of weight zero is left out, even if it lies beyond a hard edge.

        Returns
        -------
        float
            The sum of each point's weight times the logarithm of its density.

        Examples
        --------
        >>> density = DyadicDensity(bounds=[(0, 2)]).fit(np.linspace(0, 2, 1000))
        >>> round(density.score([1, 3], sample_weight=[10, 0]))
        -7
        """
        scores = self.score_samples(X)
        if sample_weight is None:
            return float(scores.sum())
        weights = as_weights(sample_weight, len(scores))
        warn_of_other_order(X, sample_weight)
        counted = weights > 0  # zero times minus infinity would be NaN
        return float(weights[counted] @ scores[counted])

    def grid(self, *axes: ArrayLike) -> Floats:
        """The density on a product grid, which is much faster than `pdf` at each node.

        Parameters
        ----------
        *axes : array-like
            For each column, the values at which the density is wanted.

        Returns
        -------
        ndarray with one dimension for each column
            `grid(x, y)[i, j]` is the density at (x[i], y[j]). Matplotlib's `contour` takes its transpose.

        Examples
        --------
        >>> density = DyadicDensity().fit(np.random.default_rng(0).uniform(0, [1, 2], (5000, 2)))
        >>> density.grid([0.4, 0.6], [0.5, 1, 1.5]).round(1).tolist()
        [[0.5, 0.5, 0.5], [0.5, 0.5, 0.5]]
        """
        model = self._fitted
        columns = list(zip(model.axes, arguments.grid_ticks(model, axes), strict=True))
        values = model.density.grid(*(axis.to_unit(x) for axis, x in columns))
        for slope in np.ix_(*(axis.jacobian(x) * axis.allows(x) for axis, x in columns)):
            values *= slope
        return values

    def sample(self, n: int = 1, random_state: Any = None, *, n_samples: int | None = None) -> Floats:
        """Draw independent points from the density.

        Parameters
        ----------
        n : int
            The number of points.
        random_state : int, Generator or RandomState, optional
            The source of randomness. None gives other points at each call.
        n_samples : int, optional
            scikit-learn's name for `n`.

        Returns
        -------
        ndarray of shape (n, d)
            The points, in the data's units.

        Examples
        --------
        >>> density = DyadicDensity(bounds=[(0, 2)]).fit(np.linspace(0, 2, 1000))
        >>> density.sample(3, random_state=0).shape
        (3, 1)
        """
        model = self._fitted
        size = arguments.sample_size(n, n_samples)
        if isinstance(random_state, np.random.RandomState):  # scikit-learn's older kind of generator gives a seed
            random_state = random_state.randint(2**31, size=4)
        unit_points = model.density.sample(size, np.random.default_rng(random_state))
        columns = zip(model.axes, unit_points.T, strict=True)
        return np.column_stack([axis.from_unit(u).clip(axis.floor, axis.ceiling) for axis, u in columns])

    def probability(self, lower: ArrayLike, upper: ArrayLike) -> float:
        """The mass of a box.

        Parameters
        ----------
        lower, upper : array-like of shape (d,)
            The two corners of the box, which may be infinite. A series or a dict is matched to the columns by name.

        Returns
        -------
        float
            The integral of the density over the box.

        Examples
        --------
        >>> density = DyadicDensity().fit(np.random.default_rng(0).uniform(0, [1, 2], (5000, 2)))
        >>> round(density.probability([-np.inf, 0], [np.inf, 1]), 1)
        0.5
        """
        model = self._fitted
        return model.density.probability(*arguments.unit_box(model, lower, upper))

    def level(self, mass: float) -> float:
        """The height of the contour around a highest-density region: the smallest region that holds a given mass.

        Parameters
        ----------
        mass : float
            The region's share of the mass, between 0 and 1.

        Returns
        -------
        float
            The height above which that share of the mass lies.

        Examples
        --------
        >>> density = DyadicDensity().fit(np.random.default_rng(0).normal(size=5000))
        >>> (density.pdf([1.5, 2.5]) > density.level(0.95)).tolist()
        [True, False]
        """
        if isinstance(mass, bool) or not isinstance(mass, Real) or not 0 < float(mass) < 1:
            raise ValueError(f"mass must be a number between 0 and 1, such as 0.95; got {mass!r}.")
        heights = self.pdf(self.sample(LEVEL_DRAWS, random_state=0))
        return float(heights_holding(float(mass), heights))

    def marginal(self, axes: Any) -> Self:
        """The density of some of the columns, with the others integrated out.

        Parameters
        ----------
        axes : int, str, or a sequence of them
            The columns to keep, by position or by name, in the order wanted.

        Returns
        -------
        DyadicDensity
            A fitted estimator, with the `bounds` and `scale` of those columns.

        Examples
        --------
        >>> X = np.random.default_rng(0).uniform(0, [1, 2], (5000, 2))
        >>> second = DyadicDensity(bounds=[(0, 1), (0, 2)]).fit(X).marginal(1)
        >>> second
        DyadicDensity(bounds=[(0.0, 2.0)])
        >>> second.pdf(1).round(1).tolist()
        [0.5]
        """
        model = self._fitted
        kept = arguments.positions(model, axes)
        return self._of_columns(kept, model.density.marginal(kept))

    def conditional(self, given: Mapping[Any, Any]) -> Self:
        """The density of the other columns, given the values of some.

        It is exact for the fitted model, and so only as good as the data near those values.

        Parameters
        ----------
        given : dict
            One number or date for each column that is held fixed. The keys are names or positions.

        Returns
        -------
        DyadicDensity
            A fitted estimator of the other columns, in their order, with their `bounds` and `scale`.

        Examples
        --------
        >>> x, noise = np.random.default_rng(0).normal(size=(2, 5000))
        >>> density = DyadicDensity().fit(np.column_stack([x, 2 * x + noise]))
        >>> round(density.conditional({0: 1.5}).quantile(0.5))
        3
        """
        model = self._fitted
        fixed = arguments.unit_values(model, given)
        kept = [a for a in range(self.n_features_in_) if a not in fixed]
        if not kept:
            raise ValueError("Every column is given, so none is left to have a density. For its value there, use pdf.")
        density = model.density.conditional(fixed)
        if density.mass < LEAST_MASS:
            raise ValueError(
                f"The density is zero at {given!r}, so it has no conditional. Give values nearer the data."
            )
        return self._of_columns(kept, density)

    def quantile(self, q: ArrayLike) -> float | Floats:
        """The value below which a given share of the mass lies, for a density of one column.

        Of several columns, take a `marginal` or a `conditional` first.

        Parameters
        ----------
        q : float or array-like
            Shares from 0 to 1. Those two give the hard edges, which are infinite where there are none.

        Returns
        -------
        float, or ndarray with the shape of q
            The quantiles, in the data's units.

        Examples
        --------
        >>> density = DyadicDensity(bounds=[(0, 2)]).fit(np.linspace(0, 2, 1000))
        >>> density.quantile([0.1, 0.5, 0.9]).round(1).tolist()
        [0.2, 1.0, 1.8]
        """
        model = self._fitted
        if len(model.axes) > 1:
            raise ValueError(
                f"A quantile is of one column, and this density has {len(model.axes)}. "
                "Take a marginal or a conditional first, as in marginal(0).quantile(q)."
            )
        shares = as_floats(q, "q").reshape(np.shape(q))
        if not ((shares >= 0) & (shares <= 1)).all():
            raise ValueError(f"q must be from 0 to 1, such as 0.5 for the median; got {q!r}.")
        (axis,) = model.axes
        values = np.where(shares == 0, axis.floor, axis.ceiling)
        inner = (shares > 0) & (shares < 1)
        values[inner] = axis.from_unit(quantiles(model.density, shares[inner])).clip(axis.floor, axis.ceiling)
        return values if values.ndim else float(values)

    def to_json(self) -> str:
        """The fitted density as text.

        Returns
        -------
        str
            The JSON that `save` writes.

        Examples
        --------
        >>> density = DyadicDensity(bounds=[(0, 2)]).fit(np.linspace(0, 2, 1000))
        >>> density.to_json()[:27]
        '{"format": "dyadic-density"'
        """
        return model_file.to_json(self._fitted)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the fitted density to a file, as JSON.

        Parameters
        ----------
        path : str or path-like
            The file. If writing fails, a file that was already there is left as it was.
        """
        write_atomically(path, self.to_json())

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a density that `save` wrote. A damaged file, or one from a newer release, raises ValueError.

        The file records the axes, and not who chose them. So `bounds` are its hard edges, except a lone edge at zero,
        which the data may have set, and `scale` is its scale, where that is not linear.

        Parameters
        ----------
        path : str or path-like
            The file.

        Returns
        -------
        DyadicDensity
            A fitted estimator.

        Examples
        --------
        >>> from tempfile import TemporaryDirectory
        >>> density = DyadicDensity(bounds=[(0, 2)]).fit(np.linspace(0, 2, 1000))
        >>> with TemporaryDirectory() as folder:
        ...     density.save(Path(folder, "density.json"))
        ...     DyadicDensity.load(Path(folder, "density.json"))
        DyadicDensity(bounds=[(0.0, 2.0)])
        """
        model = model_file.from_json(Path(path).read_bytes(), repr(os.fspath(path)))
        bounds = [implied_bounds(axis) for axis in model.axes]
        scales = [implied_scale(axis) for axis in model.axes]
        return cls._with_arguments(bounds, scales)._adopt(model)

    @classmethod
    def _with_arguments(cls, bounds: list[tuple[float, float]], scales: list[str | None]) -> Self:
        """An estimator with one pair of bounds and one scale a column, spelled as a user would spell them."""
        pairs = [tuple(None if math.isinf(end) else end for end in pair) for pair in bounds]
        return cls(
            bounds=None if np.isinf(bounds).all() else pairs,
            scale=scales[0] if len(set(scales)) == 1 else scales,
        )

    @property
    def _fitted(self) -> Model:
        check_is_fitted(self)
        return self._model

    def _adopt(self, model: Model) -> Self:
        """Set the fitted attributes from a model."""
        self._model = model
        self.axes_ = model.axes
        self.limits_ = model.density.limits
        self.bounds_ = np.array([(axis.low, axis.high) for axis in model.axes])
        self.n_samples_ = model.rows
        self.n_features_in_ = len(model.axes)
        if model.names is None:
            self.__dict__.pop("feature_names_in_", None)
        else:
            self.feature_names_in_ = np.array(model.names, object)
        return self

    def _of_columns(self, kept: list[int], density: Patchwork) -> Self:
        """A fitted estimator that has the given density on some of this one's columns."""
        model = self._model
        names = None if model.names is None else tuple(model.names[a] for a in kept)
        smaller = model._replace(axes=tuple(model.axes[a] for a in kept), density=density, names=names)
        bounds = as_bounds(self.bounds, self.n_features_in_)
        scales = as_scales(self.scale, self.n_features_in_)
        return self._with_arguments([bounds[a] for a in kept], [scales[a] for a in kept])._adopt(smaller)
