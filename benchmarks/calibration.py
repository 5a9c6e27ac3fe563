"""Calibrate the penalty's constants on the tuning densities, and judge the default on the held-out ones.

    python -m benchmarks.calibration [tune] [held-out] [uniform] [scale]

A case is a density, a degree r* on every axis and a sample size. Its error is the mean ISE of a few samples.
"""

import math
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import astuple, dataclass, fields
from itertools import product

import numpy as np

from benchmarks.densities import HELD_OUT, TUNING
from benchmarks.report import run, show
from core.arrays import Floats
from core.densities import Density
from core.estimation.degrees import degrees_up_to
from core.estimation.moments import Moments, tabulate
from core.estimation.oracle import Truth
from core.estimation.penalty import Penalty, default_penalty
from core.estimation.penalty_scale import PENALTY_SCALES, cross_validate, dimension_jump, penalty_path
from core.estimation.rectangles import theorem_depth
from core.estimation.search import Search

Rule = Callable[[int, tuple[int, ...]], Penalty]

AXES, DEGREES = (1, 2, 3), range(6)
# Samples a case, by n. Three dimensions get half as many.
RUNS = {200: 16, 1000: 16, 10**4: 8, 10**5: 4, 10**6: 2}


@dataclass(frozen=True)
class Candidate:
    """kappa_1 = base + slope d. The other fields set kappa_2..kappa_5, on scales that do not grow with r*."""

    base: float
    slope: float
    c3: float
    c2: float = 0
    c4: float = 0
    c5: float = 0

    def __call__(self, n: int, degree: tuple[int, ...]) -> Penalty:
        size, pi = math.prod(r + 1 for r in degree), math.prod(2 * r + 1 for r in degree)
        k1 = self.base + self.slope * len(degree)
        return Penalty(k1, self.c2, self.c3 / size, self.c4 / (size * pi), self.c5 / size).scaled(1 + 200 / n**2)


CANDIDATES = [
    *(Candidate(*values) for values in product((3, 3.3, 3.6, 3.9), (0.3, 0.7, 1), (0.08, 0.15))),
    *(Candidate(base, 0.7, 0.3) for base in (3.3, 3.6)),
    *(Candidate(base, 0.7, 0.15, c2=c2) for base, c2 in ((3.3, 0.1), (3.6, 0.02))),
    *(Candidate(3.6, 0.7, c3, c4=c4) for c3, c4 in ((0, 0.7), (0.08, 0.3))),
    *(Candidate(3.6, 0.7, c3, c5=c5) for c3, c5 in ((0, 0.1), (0.08, 0.05))),
]
# Where the best constants of each case are sought. kappa_3..kappa_5 act only through their sum, a cell's price.
GRID = [
    Candidate(k1, 0, c3, c2=k2)
    for k1, k2, c3 in product((1.5, 2, 2.5, 3, 4, 5, 6.5), (0, 0.2), (0, 0.05, 0.1, 0.2, 0.4, 0.8, 1.6, 3.2))
]


def table_of(points: Floats, r: int) -> Moments:
    degree = (r,) * points.shape[1]
    return tabulate(points, degree, (theorem_depth(len(points), degree),) * len(degree))


def errors(truth: Truth, samples: Sequence[Floats], r: int, rules: Sequence[Rule]) -> Floats:
    """The mean ISE of each rule. Looking up the true coefficients is quicker than `Truth.error` for so many."""
    total, true = np.zeros(len(rules)), None
    for points in samples:
        moments = table_of(points, r)
        if true is None:
            true = truth.moments(moments.n, moments.degree, moments.depth).mean
        for i, rule in enumerate(rules):
            search = Search(moments, rule(moments.n, moments.degree))
            cells = search.cells()
            kept = (degrees_up_to(moments.degree)[:, None] <= search.degrees(cells)).all(axis=2)
            mean = moments.mean[:, cells] * kept
            total[i] += truth.squared_norm + (mean * (mean - 2 * true[:, cells])).sum()
    return total / len(samples)


def simulate(densities: Iterable[Density], rules: Sequence[Rule], thin: int) -> tuple[Floats, Floats]:
    """The (d, r*, n) of every case, and the (cases, rules) errors. The dearest cases take one density in `thin`."""
    cases, rows = [], []
    for number, density in enumerate(densities):
        print(density.name, file=sys.stderr)
        truth = Truth(density)
        for n, runs in RUNS.items():
            if (density.d, n) == (3, 10**6) and number % thin:
                continue
            samples = [density.sample(n, 100 * number + i) for i in range(runs // 2 if density.d == 3 else runs)]
            for r in DEGREES:
                cases.append((density.d, r, n))
                rows.append(errors(truth, samples, r, rules))
    return np.array(cases), np.array(rows)


def constant_rates(rules: Sequence[Rule], d: int, r: int, n: int, runs: int, seed: int) -> Floats:
    """How often each rule gives a uniform sample one constant cell."""
    rng, constant = np.random.default_rng([seed, d, r, n]), np.zeros(len(rules))
    for _ in range(runs):
        moments = table_of(rng.random((n, d)), r)
        for i, rule in enumerate(rules):
            search = Search(moments, rule(n, moments.degree))
            cells = search.cells()
            constant[i] += len(cells) == 1 and not search.degrees(cells).any()
    return constant / runs


def tune() -> None:
    """The most accurate candidate among those that keep the uniform constant, with a margin for sampling error."""
    # The uniform's best error is zero, so it is a constraint and not a case.
    _, found = simulate([s for d in AXES for s in TUNING[d] if s.name != "uniform"], CANDIDATES, thin=1)
    ratios = dict(zip(CANDIDATES, geometric_mean(found / found.min(axis=1, keepdims=True)), strict=True))
    safe = CANDIDATES
    for n, r, d in product((60, 200, 2000, 20, 4), (1, 3, 0, 5), AXES):
        safe = [c for c, rate in zip(safe, constant_rates(safe, d, r, n, 500, seed=0), strict=True) if rate >= 0.905]
    ranked = sorted(ratios, key=ratios.__getitem__)
    rows = [(*astuple(c), f"{ratios[c]:.3f}", "yes" if c in safe else "no") for c in ranked]
    show([*(field.name for field in fields(Candidate)), "ISE / best candidate's", "Uniform stays constant"], rows)
    # Simpler is better: a third constant must gain half a percent.
    print(f"Chosen: {min(safe, key=lambda c: ratios[c] * (1.005 if c.c2 or c.c4 or c.c5 else 1))}\n")


def held_out() -> None:
    """The default's error over that of the best constants for each case."""
    cases, found = simulate([s for d in AXES for s in HELD_OUT[d]], [default_penalty, *GRID], thin=4)
    ratios = found[:, 0] / found.min(axis=1)
    rows = [("all", len(ratios), f"{geometric_mean(ratios):.3f}", f"{ratios.max():.2f}")]
    for name, column in zip(("d", "r*", "n"), cases.T, strict=True):
        for value in np.unique(column):
            some = ratios[column == value]
            rows.append((f"{name} = {value:,}", len(some), f"{geometric_mean(some):.3f}", f"{some.max():.2f}"))
    show(["Cases", "Count", "Geometric mean", "Worst"], rows)


def uniform() -> None:
    """The share of uniform samples that get one constant cell: over all r*, and for the worst."""
    rows = []
    for n, runs in {4: 1000, 10: 1000, 50: 1000, 200: 1000, 5000: 500}.items():
        rates = [[constant_rates([default_penalty], d, r, n, runs, seed=1) for r in DEGREES] for d in AXES]
        rows.append((f"{n:,}", runs, *(f"{np.mean(rate):.1%} ({np.min(rate):.1%})" for rate in rates)))
    show(["n", "Runs for each d and r*", *(f"d = {d}" for d in AXES)], rows)


def scale() -> None:
    """The error at each choice of the default penalty's scale, over that at the best scale for the same sample."""
    rows = []
    for d, n in product(AXES, (1000, 20_000)):
        ratios = []
        for number, density in enumerate(HELD_OUT[d]):
            truth = Truth(density)
            for repeat in range(2):
                points = density.sample(n, 100 * number + repeat)
                moments = table_of(points, 3)
                penalty = default_penalty(n, moments.degree)
                path = penalty_path(moments, penalty, truth.error)
                chosen = [1, dimension_jump(path).scale, cross_validate(points, moments, penalty).scale]
                ratios.append(np.interp(chosen, PENALTY_SCALES, path.error) / path.error.min())
        columns = np.transpose(ratios)
        rows.append((d, f"{n:,}", *(f"{geometric_mean(c):.2f} ({c.max():.1f})" for c in columns)))
    show(["d", "n", "Default", "Dimension jump", "Cross-validation"], rows)


def geometric_mean(ratios: Floats) -> Floats:
    return np.exp(np.log(ratios).mean(axis=0))


if __name__ == "__main__":
    run(tune, held_out, uniform, scale)
