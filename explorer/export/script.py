"""A few lines of Python that compute and draw what is on screen. Users' text enters them only through `repr`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import astuple

from explorer.caching import OwnDensity
from explorer.description.marks import FIRST_CAMERA, Camera
from explorer.export import table_script
from explorer.settings import AXES, Settings, to_query
from explorer.stages.conditionals import BAND
from explorer.stages.datasets import column_names, dataset_of
from explorer.stages.estimators import Averaged, Estimator, Kernel, estimator_of
from explorer.stages.fitting import Fit, depth_of, penalty_of
from explorer.stages.groups import overlaid
from explorer.stages.limits import limits_of
from explorer.stages.origins import Origin, Simulated, Sprayed, Tabular
from explorer.stages.pairs import Pairs, as_setting
from explorer.stages.surfaces import Display
from explorer.stages.truths import KnownDensity, NamedDensity, TypedDensity
from explorer.stages.window import window_of
from explorer.views.approximation.problem import MAX_CELLS, Progress, Target, step_of
from explorer.views.overview.estimate import shown_surface

# A script writes two files: a figure of its own results, and the view just as it is on screen.
FIGURE = "dyadic-figure.pdf"
VIEW = "dyadic-view.pdf"
OWN_DENSITY_NOTE = "# The page cannot write out your function. Define it here, or import it, as own_function."
BAND_LINES = [
    "# The 10%, 50% and 90% quantiles of y, at the quartiles of x.",
    "quartiles = averaged.marginal(0).quantile([0.25, 0.5, 0.75]).tolist()",
    f"band = {{x: averaged.conditional({{0: x}}).quantile({list(BAND)}) for x in quartiles}}",
    "print(band)",
]


def script_for(s: Settings, cameras: Mapping[str, Sequence[float]]) -> str:
    """`cameras` are those of the pictures in three dimensions, by their panels' names."""
    if s.view == "approximation":
        lines = _approximation(Progress.of(s))
    elif s.view == "pairs" and (pairs := Pairs.of(s)):
        s = s.changed(columns=as_setting(pairs.names))
        lines = table_script.every_pair(pairs)
    elif grouped := overlaid(s):
        lines = table_script.every_group(grouped)
    else:
        lines = _estimation(s)
    has_table = s.view != "approximation" and s.data == "file" and s.file is not None
    has_function = OWN_DENSITY_NOTE in lines
    if has_table:
        # The script's table may hold other columns than the page's did, so the link names them.
        origin = Fit.of(s).origin
        assert isinstance(origin, Tabular)
        s = s.changed(**dict(zip(AXES, column_names(origin), strict=False)))
    link = to_query(s.changed(lesson="", page=1, answer=None, whole=False, paused=False, present=False))
    arguments = [repr(VIEW), repr(link), *["table"] * has_table, *["density=own_function"] * has_function]
    if turned := {name: tuple(camera) for name, camera in cameras.items() if Camera(*camera) != FIRST_CAMERA}:
        arguments.append(f"cameras={turned!r}")
    lines += [
        "# The view as it was on screen. This follows the link, and not the lines above.",
        "from explorer.export import save_view",
        f"save_view({', '.join(arguments)})",
    ]
    imports = {line for line in lines if line.startswith(("import ", "from "))}
    ordered = sorted(imports, key=lambda line: ("pathlib" not in line, not line.startswith("import"), line))
    return "\n".join([*ordered, "", *(line for line in lines if line not in imports), ""])


def _approximation(progress: Progress) -> list[str]:
    problem = progress.problem
    norm = problem.q if problem.q < math.inf else "float('inf')"
    return [
        "import core",
        *_function(problem.target),
        "refinement = core.approximate(",
        "    function,",
        f"    degree={problem.degree}, smoothness={problem.smoothness}, q={norm},",
        f"    tolerance=0, max_level={problem.max_level}, max_cells={MAX_CELLS},",
        ")",
        f"approximant = refinement.at({step_of(progress)})",
        "print(approximant)",
        "from explorer.figures import save_figure",
        f"save_figure({FIGURE!r}, refinement, step={step_of(progress)})",
    ]


def _function(target: Target) -> list[str]:
    if target.formula:
        return ["from core.custom import formula_function", f"function = formula_function({target.formula!r}).function"]
    return ["from core.approximation import FUNCTIONS", f"function = FUNCTIONS[{target.name!r}].function"]


def _estimation(s: Settings) -> list[str]:
    fit = Fit.of(s)
    limits = f"max_degree={fit.family.degree}, max_depth={depth_of(fit.family)}"
    lines = [
        "import core",
        *_points(fit.origin),
        f"penalty = core.Penalty{astuple(penalty_of(fit))}",
        f"selection = core.select(points, {limits}, penalty=penalty)",
        "estimate = selection.estimate",
        "print(estimate)",
    ]
    if s.view == "check" and fit.origin.d < 3:
        return [*lines, *_other_estimate(Averaged(fit.origin)), *_peaks(fit.origin)]
    if s.view != "overview":
        return lines
    estimator = estimator_of(s)
    if fit.origin.d == 3:  # only `save_view` draws three columns
        return [*lines, *_other_estimate(estimator)]
    figure = f"save_figure({', '.join(_figure_arguments(estimator, s))})"
    readings = {"peaks": _peaks(fit.origin), "conditional": BAND_LINES}.get(shown_surface(s), [])
    return [*lines, *_other_estimate(estimator), *readings, "from explorer.figures import save_figure", figure]


def _peaks(origin: Origin) -> list[str]:
    rows = "points"
    if isinstance(origin, Tabular):
        rows = "rows.values" + ", sample_weight=rows.weights.values" * bool(origin.weights)
    return [
        "from core.modes import peaks_of",
        "# This is core.peaks, for a density that has been fitted already.",
        f"peaks = peaks_of(averaged, {rows})",
        "print(*peaks, sep='\\n')",
    ]


def _points(origin: Origin) -> list[str]:
    if isinstance(origin, Simulated):
        sample = f"points = density.sample({origin.n}, seed={origin.seed})"
        return [*_density(origin.source), sample + "[:, :2]" * origin.drops_z]
    if isinstance(origin, Sprayed):
        return ["from core.data.spray import sprayed", f"points = sprayed({origin.dabs!r})"]
    return table_script.points(origin)


def _density(known: KnownDensity) -> list[str]:
    match known:
        case NamedDensity(name):
            return ["from core.densities import TEST_DENSITIES", f"density = TEST_DENSITIES[{name!r}]"]
        case TypedDensity(text):
            return ["from core.custom import formula_density", f"density = formula_density({text!r})"]
        case OwnDensity():
            return [
                "from core.custom import function_density",
                OWN_DENSITY_NOTE,
                f"density = function_density(own_function, d={known.d})",
            ]


def _other_estimate(estimator: Estimator) -> list[str]:
    match estimator:
        case Averaged(Tabular() as origin):
            return [f"averaged = {table_script.ensemble(origin)}"]
        case Averaged(origin):
            return [
                f"averaged = core.DyadicDensity(bounds={[(0, 1)] * len(dataset_of(origin).transforms)}).fit(points)"
            ]
        case Kernel(origin):
            known = origin.truth is not None
            name = "best_kernel_estimate" if known else "cross_validated_kernel_estimate"
            call = f"kernel = {name}(points{', density.grid' if known else ''})"
            return [f"from core.estimation.kernel_estimate import {name}", call]
    return []


def _figure_arguments(estimator: Estimator, s: Settings) -> list[str]:
    display = Display.of(s)
    transforms = dataset_of(estimator.origin).transforms
    arguments = [repr(FIGURE), "selection"]
    if not isinstance(estimator, Fit):
        arguments.append("averaged" if isinstance(estimator, Averaged) else "kernel")
    if isinstance(estimator.origin, Tabular):
        arguments += ["axes=axes", f"names={[transform.name for transform in transforms]!r}"]
        if any(dates := [transform.date for transform in transforms]):
            arguments.append(f"dates={dates}")
    arguments += [*["points=points"] * s.points, f"log={display.log}"]
    if display.contours:
        arguments.append(f"levels={display.shares}")
    if s.zoom:
        arguments.append(f"limits={limits_of(window_of(s.zoom), transforms)}")
    if s.title:
        arguments.append(f"title={s.title!r}")
    return arguments
