"""The estimators that the page compares. The paper's is `fitting.Fit`."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Protocol

import pandas as pd
from numpy.typing import ArrayLike

from core import DyadicDensity, PiecewisePolynomial
from core.arrays import Floats, as_floats
from core.averaging import average
from core.data import independent_size
from core.estimation import best_kernel_estimate, cross_validated_kernel_estimate
from explorer.caching import Cache, Stage
from explorer.errors import judging_input
from explorer.settings import Settings
from explorer.stages.datasets import dataset_of, known_truth, truth_of
from explorer.stages.fitting import Fit
from explorer.stages.origins import Origin, Simulated, origin_of
from explorer.stages.transforms import AxisTransform, Transforms, jacobians

# The samples from which an estimator's bias is judged. Each costs a whole fit.
BIAS_SAMPLES = 4
CONTOUR_DRAWS = 2**16  # the mass within a contour is then right to about 0.002


class Estimate(Protocol):
    """A function on the unit cube."""

    def grid(self, *axes: ArrayLike) -> Floats: ...


class Estimator(Protocol):
    """A frozen value that holds just what its estimate depends on."""

    title: ClassVar[str]

    @property
    def origin(self) -> Origin: ...

    def estimate(self) -> Estimate: ...

    def __hash__(self) -> int: ...


@dataclass(frozen=True)
class OnUnitCube:
    """A density in the data's units, as the plots take it."""

    model: DyadicDensity
    transforms: Transforms

    @cached_property
    def nbytes(self) -> int:
        return 2 * len(self.model.to_json()) + 8 * CONTOUR_DRAWS

    @cached_property
    def heights_at_draws(self) -> Floats:
        """Their quantiles are the levels of contours, counting the mass beyond the frame and in narrow peaks."""
        return self.model.pdf(self.model.sample(CONTOUR_DRAWS, random_state=0))

    def grid(self, *axes: ArrayLike) -> Floats:
        places = [as_floats(axis, "A grid axis") for axis in axes]
        return self.model.grid(*map(AxisTransform.value, self.transforms, places)) / jacobians(self.transforms, *places)


@dataclass(frozen=True)
class Averaged:
    title: ClassVar[str] = "Ensemble estimate"
    origin: Origin

    def estimate(self) -> Estimate:
        return _averaged(self.origin)


@dataclass(frozen=True)
class Kernel:
    """With its best bandwidths where the truth is known, and else with cross-validated ones."""

    title: ClassVar[str] = "Kernel estimate"
    origin: Origin

    def estimate(self) -> Estimate:
        return _kernel(self.origin)


def estimator_of(s: Settings) -> Estimator:
    if s.estimator == "paper":
        return Fit.of(s)
    return Averaged(origin_of(s)) if s.estimator == "averaged" else Kernel(origin_of(s))


@Stage
def error_of(estimator: Estimator) -> float | None:
    """The integrated squared error, where the truth is known."""
    if not (truth := truth_of(estimator.origin)):
        return None
    estimate = estimator.estimate()
    return sum(_error_parts(estimator)) if isinstance(estimate, PiecewisePolynomial) else truth.error_of(estimate.grid)


@Stage
def bias_share_of(estimator: Estimator) -> float:
    """For a test density. The paper's error splits exactly; the others' is judged from a few fresh samples."""
    origin = estimator.origin
    assert isinstance(origin, Simulated)
    truth = known_truth(origin.source)
    if isinstance(estimator, Fit):
        return _error_parts(estimator)[0] / (error_of(estimator) or 1)
    assert isinstance(estimator, Averaged | Kernel)
    scratch = Cache()
    fresh = [replace(origin, seed=origin.seed + i, scratch=scratch) for i in range(1, BIAS_SAMPLES)]
    estimates = [replace(estimator, origin=sample).estimate() for sample in [origin, *fresh]]
    scratch.clear()
    return truth.bias_share([estimate.grid for estimate in estimates])


def model_of(origin: Origin) -> DyadicDensity:
    """The ensemble estimate in the data's units."""
    dataset = dataset_of(origin)
    if dataset.values is None:
        return DyadicDensity(bounds=[(0, 1)] * len(dataset.transforms)).fit(dataset.points)
    frame = pd.DataFrame(dataset.values, columns=[transform.name for transform in dataset.transforms], copy=False)
    with judging_input():
        return DyadicDensity(**dataset.overrides).fit(frame, sample_weight=dataset.weights)


def fitted_model(origin: Origin) -> DyadicDensity:
    """The same, remembered. For a table it is the very fit that the Overview shows."""
    return _on_unit_cube(origin).model


@Stage
def draws_in(origin: Origin) -> float:
    """How many independent draws the ensemble takes the rows for."""
    dataset = dataset_of(origin)
    return len(dataset.points) if dataset.values is None else independent_size(dataset.values, dataset.weights)


@Stage
def _on_unit_cube(origin: Origin) -> OnUnitCube:
    return OnUnitCube(model_of(origin), dataset_of(origin).transforms)


@Stage
def _error_parts(estimator: Estimator) -> tuple[float, float]:
    estimate = estimator.estimate()
    truth = truth_of(estimator.origin)
    assert isinstance(estimate, PiecewisePolynomial)
    assert truth
    return truth.error_parts(estimate)


@Stage
def _averaged(origin: Origin) -> Estimate:
    dataset = dataset_of(origin)
    if dataset.values is None:
        return average(dataset.points)
    # The paper's points have their copies and ties spread out, and the model must see them as they are.
    return _on_unit_cube(origin)


@Stage
def _kernel(origin: Origin) -> Estimate:
    dataset = dataset_of(origin)
    if dataset.density:
        return best_kernel_estimate(dataset.points, dataset.density.grid)
    return cross_validated_kernel_estimate(dataset.points)
