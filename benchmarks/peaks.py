"""How often `core.peaks` confirms a false peak, and how often it finds all the true ones.

    python -m benchmarks.peaks [tuning] [level] [neck] [power]

The constants were chosen on the laws of `tuning`. `level` and `power` use other laws, and `neck` uses other samples of
the hardest one. The peer is benchmarks/plain_peaks.py. This file needs no other library, so the tests use it too.
"""

import warnings
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

import core
from benchmarks.plain_peaks import plain_peaks
from benchmarks.report import header, row, run
from core.arrays import Floats

SIZES = (400, 4000)
SAMPLES = 40  # of a law at a size
# The number of samples at each size: in `level` for a law and a recording, and in `neck`.
LEVEL_SAMPLES = {40: 5, 150: 6, 600: 5, 4000: 3, 40_000: 1}
NECK_SAMPLES = {400: 200, 4000: 100}
FRESH = 2000  # no constant was set on a sample with a seed this large

Draw = Callable[[Generator, int], Floats]
Recording = Callable[[Draw, Generator, int], tuple[Floats, Floats | None]]


class Law(NamedTuple):
    draw: Draw
    modes: tuple[tuple[float, ...], ...] = ()  # none are listed for one hump or a flat top
    reach: float = 1.0  # a peak this near a mode has found it


def normals(means: list[tuple[float, ...]], shares: list[float], widths: list[float] | None = None) -> Law:
    def draw(rng: Generator, n: int) -> Floats:
        labels = rng.choice(len(means), n, p=np.divide(shares, sum(shares)))
        noise = rng.normal(size=(n, len(means[0])))
        return np.array(means)[labels] + np.array(widths or [1] * len(means))[labels, None] * noise

    return Law(draw, tuple(means))


def ring(width: float, stretch: float = 1.0) -> Law:
    def draw(rng: Generator, n: int) -> Floats:
        angle = rng.uniform(0, 2 * np.pi, n)
        x, y = np.array([np.cos(angle), np.sin(angle)]) + width * rng.normal(size=(2, n))
        return np.column_stack([x, y + (stretch - 1) * x])

    return Law(draw)


def ridge(curve: Callable[[Floats], Floats], width: float) -> Law:
    """A crest of constant height along a curve."""

    def draw(rng: Generator, n: int) -> Floats:
        x = rng.uniform(-1, 1, n)
        return np.column_stack([x, rng.normal(curve(x), width)])

    return Law(draw)


def _banana(rng: Generator, n: int) -> Floats:
    x = rng.normal(size=n)
    return np.column_stack([x, rng.normal(x**2, 0.5)])


def _funnel(rng: Generator, n: int) -> Floats:
    x = rng.normal(size=n)
    return np.column_stack([x, rng.normal(0, np.exp(x))])


def _corner(rng: Generator, n: int) -> Floats:
    """Uniform on the letter L."""
    arm = rng.random((n, 2)) * [0.75, 0.25] + [0.25, 0]
    upright = rng.random((n, 2)) * [0.25, 1]
    return np.where(rng.random((n, 1)) < 3 / 7, arm, upright)


def _dumbbell(rng: Generator, n: int) -> Floats:
    """Uniform on two squares and a neck a third as wide."""
    points = rng.uniform([-1.5, -0.5], [1.5, 0.5], (3 * n, 2))
    return points[(np.abs(points[:, 0]) > 0.5) | (np.abs(points[:, 1]) < 1 / 6)][:n]


def _slope(rng: Generator, n: int) -> Floats:
    """A ring that is twice as high at one side as at the other."""
    points = ring(0.08).draw(rng, 3 * n)
    return points[3 * rng.random(3 * n) < 2 + points[:, 0] / np.hypot(*points.T)][:n]


def circle_of(count: int, radius: float) -> Law:
    angles = 2 * np.pi * np.arange(count) / count
    return normals([(radius * np.cos(angle), radius * np.sin(angle)) for angle in angles], [1] * count)


TUNING = {
    "flat, one column": Law(lambda rng, n: rng.random((n, 1))),
    "shelf": Law(lambda rng, n: rng.random((n, 1)) * np.where(rng.random((n, 1)) < 0.3, 0.2, 1)),
    "shelf in the plane": Law(lambda rng, n: rng.random((n, 2)) * np.where(rng.random((n, 1)) < 0.3, [0.2, 1], 1)),
    "ring": ring(0.1),
    "thin slanted ring": ring(0.03, stretch=2),
    "sloping ring": Law(_slope),
    "thin parabola": ridge(lambda x: 2 * x**2, 0.03),
    "zigzag": ridge(lambda x: 3 * np.abs(np.abs(x) - 0.5), 0.08),
    "thin wave": ridge(lambda x: np.cos(5 * x), 0.05),
    "dumbbell": Law(_dumbbell),
    "two 3.3 apart, one column": normals([(0,), (3.3,)], [1, 1]),
    "two on a diagonal": normals([(0, 0), (2.5, 2.5)], [1, 1]),
    "two upright": normals([(0, 0), (0, 3.6)], [1, 1]),
    "two upright and unequal": normals([(0, 0), (1, 5)], [7, 3]),
    "three in the plane": normals([(0, 0), (4, 0), (2, 4)], [2, 2, 1]),
    "seven on a circle": circle_of(7, 6.5),
    "6% on a flank, one column": normals([(0,), (1.8,)], [47, 3], [1, 0.16]),
    "4% on a flank": normals([(0, 0), (1.2, 1.2)], [24, 1], [1, 0.15]),
    "6% in a spike on a flank": normals([(0, 0), (1, 1)], [47, 3], [1, 0.08]),
}
ONE_PEAK = {
    "normal": Law(lambda rng, n: rng.normal(size=(n, 1))),
    "lognormal": Law(lambda rng, n: rng.lognormal(size=(n, 1))),
    "plateau": Law(lambda rng, n: rng.uniform(0, 10, (n, 1)) + rng.normal(0, 0.5, (n, 1))),
    "flat square": Law(lambda rng, n: rng.random((n, 2))),
    "flat L": Law(_corner),
    "banana": Law(_banana),
    "funnel": Law(_funnel),
    "slanted ring": ring(0.06, stretch=0.3),
    "straight ridge": ridge(lambda x: x, 0.02),
    "wavy ridge": ridge(lambda x: np.sin(4 * x), 0.1),
}
SEVERAL_PEAKS = {
    "two unequal": normals([(0, 0), (5, 2)], [3, 1]),
    "two 3.5 apart, one column": normals([(0,), (3.5,)], [1, 1]),
    "two 3.5 apart": normals([(0, 0), (3.5, 0)], [1, 1]),
    "eight on a circle": circle_of(8, 8),
    "5% on a flank, one column": normals([(0,), (1.5,)], [19, 1], [1, 0.1]),
    "5% on a flank": normals([(0, 0), (1.5, 0)], [19, 1], [1, 0.1]),
}


def plain(draw: Draw, rng: Generator, n: int) -> tuple[Floats, None]:
    return draw(rng, n), None


def rounded(draw: Draw, rng: Generator, n: int) -> tuple[Floats, None]:
    """To a fifth of each column's standard deviation."""
    rows = draw(rng, n)
    step = rows.std(axis=0) / 5
    return (rows / step).round() * step, None


def weighted(draw: Draw, rng: Generator, n: int) -> tuple[Floats, Floats]:
    """Importance sampling from a proposal with a false dip: the middle third is drawn five times too seldom."""
    rows = draw(rng, 3 * n)
    low, high = np.quantile(rows[:, 0], [1 / 3, 2 / 3])
    chance = np.where((low < rows[:, 0]) & (rows[:, 0] < high), 0.2, 1.0)
    kept = np.flatnonzero(rng.random(3 * n) < chance)[:n]
    return rows[kept], rng.lognormal(0, 0.5, len(kept)) / chance[kept]


def copied(draw: Draw, rng: Generator, n: int) -> tuple[Floats, None]:
    """Each row four times on average, as in a Metropolis chain."""
    return draw(rng, n).repeat(rng.geometric(0.25, n), axis=0), None


def rounded_and_copied(draw: Draw, rng: Generator, n: int) -> tuple[Floats, None]:
    return copied(lambda rng, n: rounded(draw, rng, n)[0], rng, n)


RECORDINGS = (plain, rounded, weighted, copied, rounded_and_copied)


def confirmed_peaks(law: Law, n: int, seed: int, recording: Recording = plain) -> Floats:
    """Their locations, with shape (peaks, d)."""
    rows, weights = recording(law.draw, np.random.default_rng([n, seed]), n)
    with warnings.catch_warnings(action="ignore"):
        return np.array([peak.location for peak in core.peaks(rows, sample_weight=weights) if peak.confirmed])


def is_right(law: Law, locations: Floats) -> bool:
    """Whether there is one confirmed peak at each mode and no other."""
    if not law.modes:
        return len(locations) == 1
    distances = np.linalg.norm(locations[:, None] - np.array(law.modes), axis=2)
    return len(locations) == len(law.modes) and bool((distances.min(axis=0) < law.reach).all())


def count_right(law: Law, n: int, seeds: Iterable[int], recording: Recording = plain) -> int:
    return sum(is_right(law, confirmed_peaks(law, n, seed, recording)) for seed in seeds)


def _right_answers(laws: dict[str, Law], sizes: tuple[int, ...] = SIZES) -> None:
    """Of `core.peaks` and of the plain test, on the same samples."""
    seeds = range(FRESH, FRESH + SAMPLES)
    header(f"Right, of {SAMPLES}", *(f"{method}, n = {n:,}" for n in sizes for method in ("Ours", "Plain")))
    for name, law in laws.items():
        cells = []
        for n in sizes:
            samples = (law.draw(np.random.default_rng([n, seed]), n) for seed in seeds)
            cells += [count_right(law, n, seeds), sum(is_right(law, plain_peaks(rows)) for rows in samples)]
        row(name, *cells)


def tuning() -> None:
    _right_answers(TUNING)


def level() -> None:
    """Each recording has samples of its own. One table pools the sizes, and the other the laws and the recordings.

    A third table sets the plain test beside ours, on plainly recorded samples, as it is meant for no others.
    """
    total = sum(LEVEL_SAMPLES.values())
    by_size = dict.fromkeys(LEVEL_SAMPLES, 0)
    header(f"False second peak, of {total}", *(recording.__name__.replace("_", " ") for recording in RECORDINGS))
    for name, law in ONE_PEAK.items():
        cells = []
        for k, recording in enumerate(RECORDINGS):
            cells.append(0)
            for n, samples in LEVEL_SAMPLES.items():
                false = samples - count_right(law, n, range(k * samples, (k + 1) * samples), recording)
                cells[-1] += false
                by_size[n] += false
        row(name, *cells)
    header("n", "False second peak", "Samples")
    for n, samples in LEVEL_SAMPLES.items():
        row(f"{n:,}", by_size[n], samples * len(ONE_PEAK) * len(RECORDINGS))
    _right_answers(ONE_PEAK, sizes=SIZES[:1])


def neck() -> None:
    header("Dumbbell, n", "False second peak", "Samples")
    for n, samples in NECK_SAMPLES.items():
        row(f"{n:,}", samples - count_right(TUNING["dumbbell"], n, range(FRESH, FRESH + samples)), samples)


def power() -> None:
    _right_answers(SEVERAL_PEAKS)


if __name__ == "__main__":
    run(tuning, level, neck, power)
