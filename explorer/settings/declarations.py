"""The settings. Each has the name of its parameter in a link. None stands for a value that the page chooses."""

import math
from collections.abc import Mapping
from typing import Any, cast

import param

from core.approximation import FUNCTIONS
from core.data import SCALES
from core.data.examples import EXAMPLES
from core.densities import TEST_DENSITIES
from explorer.caching import OwnDensity, OwnFile
from explorer.settings import masses
from explorer.settings.kinds import AUTOMATIC, Setting, choice, integer, log_stops, number, switch, text

# A data set has up to three columns. The setting of this name chooses each from a table.
AXES = "xyz"
# The tabs, in order. explorer/views has a function for each.
VIEWS = ("overview", "pairs", "selection", "check", "approximation", "penalty", "risk")
# Cubic pieces, as in `core.select`.
DEFAULT_DEGREE = 3
# Beyond this, the colours of two degrees could not be told apart.
MAX_DEGREE = 6
# The limits of J* and of the refinement's level. Finer cells would be far below a pixel, even after a zoom.
MAX_DEPTH = 16
MAX_LEVEL = 20
# A step that is past the end of any search.
LAST_VISIT = 10**7

_UNLINKED = ("file", "own_density")
_FORMULA = {"formula": "Type a formula…"}
# The pattern of a number from 0 to 1.
_SHARE = r"(1|0(\.[0-9]{1,12})?)"

# The stops of the sliders. A link may also hold the values between them.
_SIZES = [int(n) for n in log_stops(2, 6, (1, 2, 5))]
_FACTORS = [0.0, *(s for s in log_stops(-2, 2, (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)) if 0.05 <= s <= 50)]
_PLACES = [(i + 0.5) / 100 for i in range(100)]
_HUNDREDTHS = [i / 100 for i in range(101)]
_SPEEDS = ("1", "4", "16", "64", "256")
_NORMS = [1.0, 1.5, 2.0, 3.0, 4.0, 8.0, math.inf]
_SIGMAS = sorted([0.75, 1.25, *(i / 10 for i in range(1, 30)), *(i / 2 for i in range(6, 15))])


def _titles(records: Mapping[str, Any]) -> dict[str, str]:
    return {name: record.title for name, record in records.items()}


def _degree(axis: str, place: int) -> Any:
    doc = f"No cell's polynomial has a higher degree along {axis}. Zero on every axis gives a histogram."
    return integer(f"Highest degree in {axis}, r*({place})", doc, 0, MAX_DEGREE)


def _kappa(label: str, doc: str) -> Any:
    return number(label, doc, 0, 1000, stops=[0.0, *log_stops(-4, 1)])


def _sigma(axis: str, index: str) -> Any:
    return number(f"Smoothness in {axis}, σ{index}", "The smoother axis is cut less often.", 0.1, 8, stops=_SIGMAS)


def _column(axis: str, default: str | None = None) -> Any:
    return param.String(default, label=f"Column for {axis}", doc="Numbers or dates.")


def _name(label: str, doc: str) -> Any:
    """The name of a column or of a group. The empty text stands for none."""
    return text(label, doc, ".*")


def _scale(axis: str) -> Any:
    scales = {"auto": "automatic"} | {name: name for name in SCALES}
    return choice(f"Scale of {axis}", "How the column is stretched to fill the picture.", scales)


def _bound(label: str) -> Any:
    return text(label, "A number or a date. Leave empty for automatic.", ".{0,40}")


class Settings(param.Parameterized):
    """The link, and what the user gave the page beside it. One is never altered: `changed` makes another."""

    view: str = choice("View", "", {name: name.capitalize() for name in VIEWS})

    # The sample
    data: str = choice(
        "Data",
        "Where the points come from.",
        {"density": "A test density"} | _titles(EXAMPLES) | {"file": "Your own file", "drawn": "Spray with the mouse"},
    )
    density: str = choice(
        "Test density, s",
        "The density that the sample is drawn from.",
        _titles(TEST_DENSITIES) | _FORMULA | {"own": "Your function"},
    )
    # The pattern lets a formula that is too long reach the parser, which says so.
    formula: str = text("Formula", "Press Enter to use it.", "(?s:.{0,2000})")
    own_density: OwnDensity | None = cast(Any, param.Parameter(doc="No link holds it."))
    flat: bool = switch("Leave out z", "Keep only x and y of each point. Their true density is then not known.")
    n: int = integer(
        "Sample size, n", "More points pay for smaller cells and higher degrees.", 100, 10**6, 20_000, _SIZES
    )
    seed: int = integer("New sample", "Draw other points from the same density.", 0, 2**32, 0)
    dabs: str = text("Sprayed points", "", "([0-9a-f]{4}){0,1000}")
    file: OwnFile | None = cast(Any, param.Parameter(doc="No link holds it."))
    x: str | None = _column("x")
    xscale: str = _scale("x")
    xlow: str = _bound("Lowest x")
    xhigh: str = _bound("Highest x")
    single: bool = switch("One column only", "Estimate the density of x alone.")
    y: str | None = _column("y")
    yscale: str = _scale("y")
    ylow: str = _bound("Lowest y")
    yhigh: str = _bound("Highest y")
    z: str = _column("z", default="")
    zscale: str = _scale("z")
    zlow: str = _bound("Lowest z")
    zhigh: str = _bound("Highest z")
    weights: str = _name("Weights", "A column of counts, importance weights or their logarithms.")
    weighting: str = choice(
        "The weights are",
        "Automatic takes log-weights by their name, whole numbers as counts, and others as importance weights.",
        {"auto": "automatic", "counts": "counts", "importance": "importance weights", "log": "log-weights"},
    )
    group: str = _name("Groups", "A column of labels, or of a few values. Each group gets a density of its own.")
    only: str = _name("Group shown", "Choose one group to see its own cells and checks.")

    # The paper's estimator
    r1: int | None = _degree("x", 1)
    r2: int | None = _degree("y", 2)
    r3: int | None = _degree("z", 3)
    J: int | None = integer(
        "Finest depth, J*",
        "No side is halved more often. Automatic is Theorem 4's choice.",
        0,
        MAX_DEPTH,
        stops=[AUTOMATIC, *range(11), 12, 14, MAX_DEPTH],
    )
    scale: float = number(
        "Penalty scale, × κ", "Multiplies the whole penalty: higher is simpler.", 0, 1000, 1.0, stops=_FACTORS
    )
    k1: float | None = _kappa("Variance, κ₁", "The price of each coefficient's estimated variance.")
    k2: float | None = _kappa("Degree, κ₂", "A price for each coefficient, rising with its degree.")
    k3: float | None = _kappa("Cell by M₂, κ₃", "A price for each cell, rising with the largest second moment.")
    k4: float | None = _kappa("Cell by r*, κ₄", "A price for each cell, rising with the highest degrees.")
    k5: float | None = _kappa("Cell by M₁, κ₅", "A price for each cell, rising with the height of the density.")

    # Overview
    points: bool = switch("Points", "Show the sample, or some of it.", True)
    estimator: str = choice(
        "Estimator",
        "The paper's single partition; an ensemble of shifted and rotated partitions, a normal mixture and kernels; or "
        "a Gaussian kernel estimate.",
        {"paper": "Paper", "averaged": "Ensemble", "kernel": "Kernel"},
    )
    show: str = choice(
        "Surface",
        "",
        {"estimate": "Estimate", "truth": "Truth", "error": "Error", "peaks": "Peaks", "conditional": "y given x"},
    )
    relief: bool = switch("3-D", "Drag to rotate.")
    logarithmic: bool | None = switch("Log", "Logarithmic colours. Automatic if linear ones hide much mass.", None)
    contours: bool = switch("Contours", "Around the smallest regions that hold 50% and 90% of the mass, or as set.")
    levels: str = text(
        "Masses within contours, %",
        "Each contour goes around the smallest region that holds this much of the mass. Try 68, 95.",
        masses.PATTERN,
        masses.EXPECTED,
    )
    step: int | None = integer("Refinement step", "", 0, 10**5)
    # A slice along y faces the first camera, so that its picture is the same way up as the boxes.
    slice: str = choice("Slice", "The axis that the slice moves along.", {axis: f"Along\u00a0{axis}" for axis in "yxz"})
    at: float = number("Place of the slice", "As a share of the cube's side.", 0, 1, 0.5, stops=_HUNDREDTHS)
    refining: bool = switch("Refine the truth", "Play the approximation algorithm on the true density.")

    # Pairs
    columns: str = text("Columns", "", r"[^\r\n\x00]{0,20000}")
    cells: bool = switch("Selected cells", "Show the paper's partition of each pair, in place of the contours.")
    marks: bool = switch("Mark pairs", "Mark the most dependent pairs, and those with a confirmed direction.", True)

    # Selection
    mode: str = choice(
        "Question",
        "",
        {
            "why": "Why this cell?",
            "equal": "Equal cells",
            "beat": "Try to beat it",
            "search": "The search",
            "compare": "Compare",
        },
    )
    cx: float = number("Chosen point, x", "Or click a cell, or use the arrow keys.", 0, 1, 0.7, stops=_PLACES)
    cy: float = number("Chosen point, y", "Or click a cell, or use the arrow keys.", 0, 1, 0.2, stops=_PLACES)
    up: int = integer(
        "Generations up the tree", "Explain an ancestor of the chosen cell.", 0, 2 * MAX_DEPTH, 0, range(10)
    )
    cuts: int | None = integer("Cuts made", "", 0, 10**6)
    mine: str = text("Your partition", "", "[xy-]{0,1001}")
    optimum: bool = switch("Show the best partition", "")
    bins: int = integer("Cells along a side", "All of one width.", 1, 2**MAX_DEPTH, 8, [2**j for j in range(9)])
    visit: int | None = integer("Rectangles decided", "", 0, LAST_VISIT)
    speed: str = choice("Speed", "How many steps of the search to play at a time.", {n: f"× {n}" for n in _SPEEDS})
    pin: str = text("Pinned settings", "", "(?s:.{0,6000})")

    # Approximation
    function: str = choice("Test function, s", "The known function to approximate.", _titles(FUNCTIONS) | _FORMULA)
    s1: float | None = _sigma("x", "₁")
    s2: float | None = _sigma("y", "₂")
    q: float = number("Norm, q", "Errors are measured in the Lq norm.", 1, math.inf, 2.0, stops=_NORMS)
    splits: int | None = integer("Splits made", "", 0, 10**5)
    tol: float | None = number(
        "Tolerance, ε", "Refinement stops when every cell's error is below it.", 0, 1000, stops=log_stops(-8, 0)
    )
    p: float | None = number(
        "Smoothness norm, p", "Smoothness is measured in Lp. Automatic is p = q.", 1, math.inf, stops=_NORMS
    )
    level: int = integer("Finest level, J", "Cells of this level are not split (Theorem 2).", 0, MAX_LEVEL, MAX_LEVEL)
    colour: str = choice("Colour cells by", "", {"error": "Local error", "level": "Level"})

    # Risk
    rival: str = choice(
        "Compare with",
        "What to draw beside the paper's estimator.",
        {
            "all": "All of these",
            "oracle": "The oracle",
            "minimax": "The minimax slope",
            "histogram": "A dyadic histogram",
            "kernel": "A kernel estimate",
            "averaged": "The ensemble estimate",
        },
    )
    paused: bool = switch("Stop", "")

    # The page itself
    zoom: str = text("Zoom", "From and to in x, then in y, on the unit square.", rf"({_SHARE}(_{_SHARE}){{3}})?")
    title: str = text("Title of the figure", "", "(?s:.{0,200})", "at most 200 letters")
    lesson: str = text("Lesson", "", r"[\w-]{0,100}")
    page: int = integer("Lesson step", "", 1, 1000, 1)
    answer: int | None = integer("Answer to the step's question", "0 passes over it.", 0, 3)
    whole: bool = switch("Whole view", "Show what the lesson's step hides.")
    present: bool = switch("Present", "Large type and no sidebar.")
    theme: str = choice("Theme", "", {"default": "Light", "dark": "Dark"})

    def as_dict(self) -> dict[str, Any]:
        """The parameters of the link."""
        return {name: getattr(self, name) for name in DEFAULTS}

    def unlinked(self) -> dict[str, Any]:
        """The settings that no link holds."""
        return {name: getattr(self, name) for name in _UNLINKED}

    def changed(self, **values: Any) -> "Settings":
        """A copy with these values."""
        # Each value that is passed is checked anew, which takes time, and most are the defaults.
        chosen = {name: value for name, value in self.as_dict().items() if value != DEFAULTS[name]}
        return Settings(**self.unlinked() | chosen | values)


# SETTING.n is the declaration of n. It passes for a Settings, so that a misspelt name is an error to mypy.
SETTING = cast(Settings, Settings.param)
KAPPAS: tuple[Setting, ...] = (SETTING.k1, SETTING.k2, SETTING.k3, SETTING.k4, SETTING.k5)
DEGREES: tuple[Setting, ...] = (SETTING.r1, SETTING.r2, SETTING.r3)
# The parameters of a link.
DEFAULTS: dict[str, Any] = {k: v for k, v in Settings.param.values().items() if k not in ("name", *_UNLINKED)}
