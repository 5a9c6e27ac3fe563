"""A few lines of Python that compute what is on screen. Users' text enters them only through `repr`."""

import math
from dataclasses import astuple

from explorer.state.refinements import APPROXIMATION_CELLS, function_step, problem
from explorer.state.results import Results


def script(results: Results) -> str:
    lines = _approximation(results) if results.settings.view == "approximation" else _estimation(results)
    return "\n".join(lines) + "\n"


def _approximation(results: Results) -> list[str]:
    _, degree, smoothness, q, level = problem(results)
    norm = q if q < math.inf else "float('inf')"
    return [
        "import core",
        "from core.approximation.functions import FUNCTIONS",
        "",
        "refinement = core.approximate(",
        f"    FUNCTIONS[{results.settings.function!r}].function,",
        f"    degree={degree}, smoothness={smoothness}, q={norm},",
        f"    tolerance=0, max_level={level}, max_cells={APPROXIMATION_CELLS},",
        ")",
        f"approximant = refinement.at({function_step(results)})",
        "print(approximant)",
    ]


def _estimation(results: Results) -> list[str]:
    s, source, table = results.settings, results.source, results.table
    if source.density:
        imports = ["from core.densities import GALLERY"]
        lines = [f"density = GALLERY[{s.density!r}]", f"points = density.sample({s.n}, seed={s.seed})"]
    elif table is None:
        imports, lines = ["from core.data.spray import sprayed"], [f"points = sprayed({s.dabs!r})"]
    else:
        if s.data == "file":
            imports = ["from pathlib import Path", "from core.data.tables import read_table"]
            lines = [f"table = read_table(Path({table.name!r}), {table.name!r})"]
        else:
            imports, lines = ["from core.data.examples import EXAMPLES"], [f"table = EXAMPLES[{s.data!r}].read()"]
        imports.append("from core.data.axes import to_unit_cube")
        lines.append(f"values = table.pick({[ruler.name for ruler in source.rulers]!r}).values")
        for a, bounds in enumerate(source.overrides["bounds"]):
            tests = [f"{sign} {bound!r}" for sign, bound in zip((">=", "<="), bounds, strict=True) if bound is not None]
            lines += [f"values = values[values[:, {a}] {test}]" for test in tests]
        lines += [
            f"overrides = {source.overrides!r}",
            "axes, points = to_unit_cube(values, **overrides)",
        ]
    lines += [
        f"penalty = core.Penalty{astuple(results.penalty)}",
        f"selection = core.select(points, max_degree={results.degree}, max_depth={results.depth}, penalty=penalty)",
        "estimate = selection.estimate",
        "print(estimate)",
    ]
    if s.estimator == "averaged":
        fit = "(**overrides).fit(values)" if table else "(bounds=[(0, 1), (0, 1)]).fit(points)"
        lines.append(f"averaged = core.DyadicDensity{fit}")
    if s.estimator == "kernel":
        name = "best_kernel_estimate" if source.density else "cross_validated_kernel_estimate"
        imports.append(f"from core.estimation.kernel_estimate import {name}")
        lines.append(f"kernel = {name}(points{', density.grid' if source.density else ''})")
    return [*sorted(["import core", *imports], key=lambda line: ("core" in line, line != "import core")), "", *lines]
