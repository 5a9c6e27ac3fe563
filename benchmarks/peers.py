"""The estimators that people use, each with its documented defaults, behind two interfaces.

For squared errors, `peer(points)` fits (n, d) points in the unit cube and returns `grid(*axes) -> values`. A peer that
only gives its values on a mesh of its own is interpolated by cubic splines, so that the mesh costs it nothing.
For log-likelihoods, `peer(rows)` fits rows in any units and returns `score(rows) -> log density`.
"""

import logging
from collections.abc import Callable, Sequence

import numpy as np
from fastkde import fastKDE
from getdist import MCSamples, chains
from kde_diffusion import kde1d, kde2d
from scipy.interpolate import CubicSpline
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist
from scipy.special import logsumexp
from scipy.stats import gaussian_kde
from sklearn.mixture import GaussianMixture

from core.arrays import Floats

Grid = Callable[..., Floats]
Scorer = Callable[[Floats], Floats]

# SciPy sums over all the points at each node, so it is read on a mesh, by dimension. Its bandwidths are far wider.
SCIPY_MESH = {1: 512, 2: 64, 3: 24}
# Left to itself, fastKDE takes a finer mesh in three dimensions, with eight or more times the nodes.
FASTKDE_MESH_3D = 129
MOST_COMPONENTS = 12
# A point's bandwidth is the factor times the distance to its k-th neighbour.
NEIGHBOURS, FACTORS = (3, 10, 30), (0.5, 1.0)


def scipy_kde(points: Floats) -> Grid:
    """scipy.stats.gaussian_kde, with Scott's rule."""
    d = points.shape[1]
    mesh = [np.linspace(0, 1, SCIPY_MESH[d])] * d
    nodes = np.array(np.meshgrid(*mesh, indexing="ij"))
    return _interpolated(mesh, gaussian_kde(points.T)(nodes.reshape(d, -1)).reshape(nodes.shape[1:]))


def kde_diffusion(points: Floats) -> Grid:
    """KDE-diffusion, told the edges of the cube, at which it reflects. Raises ValueError if it does not converge."""
    if points.shape[1] == 1:
        values, *mesh, _ = kde1d(points[:, 0], limits=(0, 1))
    else:
        values, mesh, _ = kde2d(*points.T, limits=((0, 1), (0, 1)))
    # It returns the lower edges of its bins, while its values belong to their middles.
    return _interpolated([edges + (edges[1] - edges[0]) / 2 for edges in mesh], values, reach=np.inf)


def fast_kde(points: Floats) -> Grid:
    """fastKDE, which has no way to be told of edges."""
    d = points.shape[1]
    values, mesh = fastKDE.pdf(*points.T, use_xarray=False, num_points=FASTKDE_MESH_3D if d == 3 else None)
    return _interpolated([mesh] if d == 1 else mesh, values.T)


def get_dist(points: Floats) -> Grid:
    """GetDist, told the edges of the cube. Its kernel estimate corrects for edges and for multiplicative bias."""
    chains.print_load_details = False
    logging.getLogger().setLevel(logging.ERROR)  # It logs a warning whenever it falls back on a simpler bandwidth.
    names = ["x", "y"][: points.shape[1]]
    samples = MCSamples(samples=points, names=names, ranges=dict.fromkeys(names, (0, 1)), sampler="uncorrelated")
    density = samples.get1DDensity("x") if len(names) == 1 else samples.get2DDensity("x", "y")
    density.normalize()
    return _interpolated([density.x] if len(names) == 1 else [density.x, density.y], density.P.T)


def peers(d: int) -> dict[str, Callable[[Floats], Grid]]:
    """The peers that work in d dimensions, by name."""
    up_to_two_columns = {"KDE-diffusion": kde_diffusion, "GetDist": get_dist}
    return {"SciPy": scipy_kde, **(up_to_two_columns if d <= 2 else {}), "fastKDE": fast_kde}


def scipy_scores(train: Floats) -> Scorer:
    estimate = gaussian_kde(train.T)
    return lambda test: estimate.logpdf(test.T)


def mixture_scores(train: Floats) -> Scorer:
    """Normal laws with full covariances on standardised columns, as many as BIC chooses."""
    mean, sd = train.mean(axis=0), train.std(axis=0)
    standard = (train - mean) / sd
    fits = (GaussianMixture(k, random_state=0).fit(standard) for k in range(1, MOST_COMPONENTS + 1))
    best = min(fits, key=lambda fit: fit.bic(standard))
    return lambda test: best.score_samples((test - mean) / sd) - np.log(sd).sum()


def neighbour_scores(train: Floats) -> Scorer:
    """Gaussian kernels with nearest-neighbour bandwidths, on standardised columns without ties.

    The rule for the bandwidths is the one that does best on the test rows themselves, which flatters it.
    """
    (n, d), sd = train.shape, train.std(axis=0)
    distances = KDTree(train / sd).query(train / sd, [k + 1 for k in NEIGHBOURS])[0]
    rules = np.array([factor * distance for distance in distances.T for factor in FACTORS], np.float32)

    def by_rule(test: Floats) -> Floats:
        squares = cdist(test / sd, train / sd, "sqeuclidean").astype(np.float32)
        return np.array([logsumexp(-squares / (2 * h**2) - d * np.log(h), axis=1) for h in rules])

    def score(test: Floats) -> Floats:
        scores = np.hstack([by_rule(part) for part in np.array_split(test, 1 + len(test) // 100)])
        return scores[scores.mean(axis=1).argmax()] - np.log(n * sd.prod() * (2 * np.pi) ** (d / 2))

    return score


def _interpolated(mesh: Sequence[Floats], values: Floats, reach: float = 0.0) -> Grid:
    """Zero farther than `reach` from the mesh."""

    def grid(*axes: Floats) -> Floats:
        result = values
        for nodes, x in zip(mesh, axes, strict=True):
            inside = (x >= nodes[0] - reach) & (x <= nodes[-1] + reach)
            result = np.moveaxis(CubicSpline(nodes, result)(x), 0, -1) * inside
        return np.maximum(result, 0)

    return grid
