"""The paper's estimator in two stages: the moments, which read the points, and the selection, which does not."""

from dataclasses import astuple, dataclass, replace
from typing import ClassVar

from core import Penalty, PiecewisePolynomial
from core.estimation import Explanation, Moments, default_penalty, memory_needed, select_from, tabulate, theorem_depth
from explorer.caching import Stage
from explorer.settings import DEFAULT_DEGREE, MAX_DEPTH, Settings
from explorer.stages.datasets import dataset_of, known_truth
from explorer.stages.origins import Origin, origin_of
from explorer.stages.truths import KnownDensity

# The most that one table of moments may take, so that a class can share a server.
TABLE_BYTES = 384 * 2**20


@dataclass(frozen=True)
class Family:
    """The models to choose among for one sample: those within r* and J*."""

    origin: Origin
    degree: tuple[int, ...]
    wanted_depth: int | None

    @staticmethod
    def of(s: Settings) -> "Family":
        origin = origin_of(s)
        chosen = (s.r1, s.r2, s.r3)[: origin.d]
        return Family(origin, tuple(DEFAULT_DEGREE if r is None else r for r in chosen), s.J)


@dataclass(frozen=True)
class Pricing:
    """The constants of the penalty; None is the calibrated one."""

    family: Family
    kappas: tuple[float | None, ...]

    @staticmethod
    def of(s: Settings) -> "Pricing":
        return Pricing(Family.of(s), (s.k1, s.k2, s.k3, s.k4, s.k5))


@dataclass(frozen=True)
class Fit:
    """All that the paper's estimate depends on."""

    title: ClassVar[str] = "The paper's estimate"
    pricing: Pricing
    scale: float

    @staticmethod
    def of(s: Settings) -> "Fit":
        return Fit(Pricing.of(s), s.scale)

    @property
    def family(self) -> Family:
        return self.pricing.family

    @property
    def origin(self) -> Origin:
        return self.family.origin

    def within(self, family: Family) -> "Fit":
        """The same penalty, with other models to choose among."""
        return replace(self, pricing=replace(self.pricing, family=family))

    def estimate(self) -> PiecewisePolynomial:
        return _selected(self)


def size_of(origin: Origin) -> int:
    return len(dataset_of(origin).points)


def depth_of(family: Family) -> int:
    """J*, lowered until its table fits."""
    wanted = min(_theorem_depth(family), MAX_DEPTH) if family.wanted_depth is None else family.wanted_depth
    d = len(family.degree)
    return max(j for j in range(wanted + 1) if memory_needed(family.degree, (j,) * d) <= TABLE_BYTES)


def depth_warnings(family: Family) -> list[str]:
    """What to say if J* was lowered to fit, or is deeper than the theory allows."""
    depth = depth_of(family)
    allowed = _theorem_depth(family)
    warnings = []
    if depth < (allowed if family.wanted_depth is None else family.wanted_depth):
        warnings.append(
            f"J* = {depth} is used: a deeper table would pass the page's limit of {TABLE_BYTES >> 20} MB. "
            "Lower r* to go deeper."
        )
    if depth > allowed:
        warnings.append(
            f"J* = {depth} leaves Theorem 3's condition, which allows {allowed} here: "
            "the finest cells hold too few points. Lower J* or raise n."
        )
    return warnings


@Stage
def moments_of(family: Family) -> Moments:
    """The sample's moments on every rectangle. A change of the penalty reuses them."""
    return tabulate(dataset_of(family.origin).points, family.degree, (depth_of(family),) * len(family.degree))


def calibrated(family: Family) -> Penalty:
    """The default penalty for this sample size and r*."""
    return default_penalty(size_of(family.origin), family.degree)


def constants_of(pricing: Pricing) -> Penalty:
    """The penalty at scale 1."""
    pairs = zip(pricing.kappas, astuple(calibrated(pricing.family)), strict=True)
    return Penalty(*(usual if chosen is None else chosen for chosen, usual in pairs))


def penalty_of(fit: Fit) -> Penalty:
    return constants_of(fit.pricing).scaled(fit.scale)


def explain(fit: Fit) -> Explanation:
    return Explanation(moments_of(fit.family), penalty_of(fit))


def oracle_of(family: Family) -> PiecewisePolynomial:
    """The model of least risk, which is the same for every sample of this size."""
    assert family.origin.truth
    return _oracle(family.origin.truth, size_of(family.origin), family.degree, depth_of(family))


@Stage
def _oracle(known: KnownDensity, n: int, degree: tuple[int, ...], depth: int) -> PiecewisePolynomial:
    return known_truth(known).oracle(n, degree, depth)


@Stage
def _selected(fit: Fit) -> PiecewisePolynomial:
    # A whole Selection would keep its table alive, unknown to the cache.
    return select_from(moments_of(fit.family), penalty_of(fit)).estimate


def _theorem_depth(family: Family) -> int:
    return theorem_depth(size_of(family.origin), family.degree)
