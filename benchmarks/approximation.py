"""Rates and speed of the approximation algorithm: `python -m benchmarks.approximation [rates] [speed] [overview]`.

Speed is the processor time of a run to 2,000 cells at r = (2, 2), the least of several.
"""

import time
from math import inf

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.report import header, row, run
from core import approximate
from core.approximation import estimate_smoothness, fitted_slope, linear_errors, rate
from core.approximation.evaluation import Function
from core.approximation.functions import FUNCTIONS
from core.arrays import Floats
from core.densities import GALLERY

CELLS = 2000
OTHER_NORMS = (1, 1.5, 4, inf)
TIMED: dict[str, Function] = {
    "sin 2x + sin 5y": FUNCTIONS["two-waves"].function,
    "sin(9xy) exp(-x)": lambda p: np.sin(9 * p[:, 0] * p[:, 1]) * np.exp(-p[:, 0]),
    "Gaussian bump": lambda p: np.exp(-20 * ((p[:, 0] - 0.3) ** 2 + (p[:, 1] - 0.6) ** 2)),
    "cusp": FUNCTIONS["cusp"].function,
    "ridges": FUNCTIONS["ridges"].function,
    "disc": lambda p: (p[:, 0] - 0.5) ** 2 + (p[:, 1] - 0.45) ** 2 < 0.1,
}


def timed(
    function: Function, q: float = 2, degree: int = 2, cells: int = CELLS, seconds: float = 0.5
) -> tuple[float, float]:
    """Seconds in all, and inside the function. Quick runs are repeated for `seconds`."""
    inside = []

    def watched(points: Floats) -> ArrayLike:
        start = time.process_time()
        values = function(points)
        inside.append(time.process_time() - start)
        return values

    runs: list[tuple[float, float]] = []
    while sum(total for total, _ in runs) < seconds:
        inside.clear()
        start = time.process_time()
        approximate(watched, degree=degree, smoothness=(1, 1), tolerance=0, q=q, max_cells=cells)
        runs.append((time.process_time() - start, sum(inside)))
    return min(runs)


def speed() -> None:
    for q in (2, *OTHER_NORMS):  # load the kernels
        approximate(TIMED["ridges"], degree=2, smoothness=(1, 1), tolerance=0, q=q, max_cells=4)
    header("Function", "q = 2, ms", "over the function's time", *(f"q = {q} over q = 2" for q in OTHER_NORMS))
    for name, function in TIMED.items():
        total, inside = timed(function)
        others = (f"{timed(function, q)[0] / total:.0f}" for q in OTHER_NORMS)
        row(name, f"{1000 * total:.0f}", f"{total / inside:.1f}", *others)


def overview() -> None:
    header("Degree", "300 cells on a test density, median ms", "slowest, ms")
    for degree in (0, 3, 6):
        times = [1000 * timed(density.pdf, degree=degree, cells=300, seconds=0.1)[0] for density in GALLERY.values()]
        row(str(degree), f"{np.median(times):.0f}", f"{max(times):.0f}")


def rates() -> None:
    header("Function", "sigma", "estimated", "-H/d", "matched", "squares", "uniform", "error of squares over matched")
    for slug, example in FUNCTIONS.items():
        if slug == "figure-1":  # recovered exactly, so it has no slope
            continue
        function, degree, sigma = example.function, example.degree, example.smoothness or (1, 1)
        matched, squares = (
            approximate(function, degree=degree, smoothness=shape, tolerance=0, max_cells=CELLS)
            for shape in (sigma, (1, 1))
        )
        uniform = linear_errors(function, degree=degree, smoothness=sigma)
        theory = ["", "", ""]
        if example.smoothness:
            estimate = np.round(estimate_smoothness(function, degree=degree), 2).tolist()
            theory = [str(sigma), str(tuple(estimate)), f"{-rate(sigma):.2f}"]
        slopes = (f"{fitted_slope(curve.cell_counts, curve.errors):.2f}" for curve in (matched, squares, uniform))
        row(slug, *theory, *slopes, f"{squares.error / matched.error:.2f}")


if __name__ == "__main__":
    run(rates, speed, overview)
