"""Draws the manual's charts from the tables in assets/measurements: `python -m assets.charts`.

Each table is what a benchmark prints, so `python -m benchmarks.NAME PART > assets/measurements/NAME-PART.md` renews it.
"""

import math
import re
from pathlib import Path
from typing import NamedTuple

from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure

FOLDER = Path(__file__).with_name("measurements")
BLUE, GREY, ORANGE, INK = "#2a7ab9", "#a6a6a6", "#e69f00", "#555555"
WIDTH, ROW, HEAD = 9.0, 0.23, 1.15  # in inches
Row = dict[str, str]


class Column(NamedTuple):
    """A column of the table, as bars. Columns of the same `scale` share their axis; with none, there is only text.

    On the scale "ratio", bars start from 1 and are logarithmic.
    """

    name: str
    heading: str = ""
    scale: str = ""
    colour: str = BLUE


class Chart(NamedTuple):
    title: str
    key: str
    label: str  # of a row: a format, filled from its cells
    columns: list[Column]
    only: str = ""  # draw just the rows that begin with this cell, in the order of their labels


def alike(scale: str, headings: Row, colour: str = BLUE) -> list[Column]:
    return [Column(name, heading, scale, colour) for name, heading in headings.items()]


CHARTS = {
    "accuracy": Chart(
        "Squared error of DyadicDensity and its peers, over that of the best kernel estimate",
        "Left of the line beats the kernel. Bars are logarithmic, and ours are blue. d counts columns, n points.",
        "{caption}",
        alike("ratio", {"DyadicDensity": "Ours, given\nthe edges"})
        + alike("ratio", {"No bounds given": "Ours, with\nno bounds", "select": ""})
        + alike("ratio", {"SciPy": "", "KDE-diffusion": "", "GetDist": "", "fastKDE": ""}, GREY),
        only="All",
    ),
    "shapes": Chart(
        "Curved, ringed and many-peaked shapes: DyadicDensity's total variation over GetDist's",
        "Left of the line beats GetDist. Bars are logarithmic. Two dimensions, unless the name ends in 1d.",
        "{Shape}",
        alike("ratio", {"n = 200": "", "n = 1,000": "", "n = 10,000": ""}),
    ),
    "pictures": Chart(
        "Laws with one hump: the percentage of samples whose picture shows something false",
        "Shorter is better. The last five laws have two columns. The last four measures are over all sample sizes.",
        "{Law}",
        alike("share", {f"Over two peaks, n = {n}": f"3+ peaks,\nn = {n}" for n in ("30", "60", "200", "1,000")})
        + alike("share", {"A second peak": "A second\npeak", "Over two islands": "Over 2\nislands"})
        + alike("share", {"A lone point's island": "A lone\npoint", "A cliff": ""}),
    ),
    "parts": Chart(
        "What each part of DyadicDensity buys: the squared error without it, over that with it",
        "Longer bars to the right mean that the part matters more. Bars are logarithmic. Two dimensions.",
        "{Left out}",
        [
            *(
                Column(f"{kind}, n = {n}", f"{heading},\nn = {n}", "ratio")
                for kind, heading in {"Normal mixtures": "Mixtures", "Others": "Others", "Shapes": "Shapes"}.items()
                for n in ("1,000", "20,000")
            ),
            Column("Real data, change in nats", "Real data,\nnats"),
        ],
    ),
    "divergence-scales": Chart(
        "DyadicDensity on very fine detail: divergence from the truth, in nats",
        "Shorter is better. Two dimensions, unless the row gives d.",
        "{Law}",
        [
            *alike("nats", {"n = 2,000": "", "n = 50,000": "", "n = 700,000": ""}),
            Column("Seconds of processor time for all three", "Seconds,\nall three"),
        ],
    ),
    "divergence-dimensions": Chart(
        "Three and four columns: divergence from the truth, in nats",
        "Shorter is better.",
        "{Law}, n = {n}",
        alike("nats", {"DyadicDensity": ""}) + alike("nats", {"SciPy": "", "Mixture": "", "Neighbours": ""}, GREY),
    ),
    "real_data": Chart(
        "Real data: DyadicDensity's gain in held-out log-likelihood, in nats a row",
        "Blue, to the right: DyadicDensity is better. Orange: the peer is. ± is one standard error.",
        "{Data}",
        [
            Column("Rows"),
            *alike("gain", {"Gain on SciPy": "", "On the mixture": "", "On neighbours": ""}),
        ],
    ),
    "calibration-held-out": Chart(
        "The default penalty's squared error, over that of the best constants for each case",
        "Shorter is better: logarithmic bars from 1. d counts columns, n points, and r* is the highest degree.",
        "{Cases}",
        alike("ratio", {"Geometric mean": "", "Worst": "Worst case"}),
    ),
    "calibration-uniform": Chart(
        "Uniform samples that rightly get one constant cell",
        "Over the highest degrees r* = 0 to 5, and in brackets for the worst of them. d counts columns, and n points.",
        "n = {n}",
        alike("share", {"d = 1": "", "d = 2": "", "d = 3": ""}),
    ),
    "calibration-scale": Chart(
        "Three ways to scale the penalty: squared error over that at the best scale",
        "Shorter is better: logarithmic bars from 1. Geometric means, with the worst sample in brackets.",
        "d = {d}, n = {n}",
        alike("ratio", {"Default": "", "Dimension jump": "", "Cross-validation": ""}),
    ),
    "approximation-rates": Chart(
        "How fast the error of approximate falls as cells are added",
        "Log-log slopes: longer is faster. Matched cells have the shape that the smoothness σ asks for.",
        "{Function}",
        [
            Column("sigma", "Its true σ"),
            Column("estimated", "Estimated σ"),
            *alike("slope", {"-H/d": "Theory"}, GREY),
            *alike("slope", {"matched": "Matched"}),
            *alike("slope", {"squares": "Squares", "uniform": "Uniform grid"}, GREY),
            Column("error of squares over matched", "Error, squares\nover matched"),
        ],
    ),
    "speed-peers": Chart(
        "From n points in two dimensions to a picture",
        "The last three columns are about select.",
        "n = {n}",
        [
            *(Column(f"{name}, ms", f"{name},\nms") for name in ("select", "FFTKDE", "KDE-diffusion")),
            Column("Times as fast", "Times as fast as\nthe faster peer", "multiple"),
            Column("Over fast-histogram", "Time over\nfast-histogram's"),
            Column("New penalty over fit", "New penalty\nover a fit"),
            Column("Peak memory, MB", "Memory,\nMB"),
        ],
    ),
    "speed-growth": Chart(
        "select against FFTKDE, for d columns and n points",
        "Right of the line, select is the faster. Bars are logarithmic.",
        "d = {d}, n = {n}",
        [Column("select, ms"), Column("Times as fast", "Times as fast as FFTKDE", "ratio")],
    ),
    "density_growth": Chart(
        "One fit of DyadicDensity to two columns, as they are and rounded",
        "Shorter is better.",
        "{Rows} rows",
        alike("time", {"Seconds": "", "Seconds, rounded": ""})
        + alike("memory", {"Peak MB": "", "Peak MB, rounded": ""}, GREY),
    ),
    "approximation-speed": Chart(
        "The time that approximate takes for 2,000 cells, by the norm q",
        "Shorter is faster. The grey bars are multiples of the time for q = 2.",
        "{Function}",
        [
            Column("q = 2, ms", scale="ms"),
            Column("over the function's time", "Over the time\nin the function"),
            *alike("multiple", {f"q = {q} over q = 2": f"q = {q}" for q in (1, 1.5, 4, "inf")}, GREY),
        ],
    ),
    "reading": Chart(
        "Reading two columns of a table, beside pandas",
        "Right of the line, pandas needs less. Bars are logarithmic.",
        "{File}, {Rows} rows",
        [
            *(Column(name) for name in ("Size (MB)", "Time (s)", "Memory (MB)")),
            *alike("ratio", {"Time / pandas": "Time over pandas'", "Memory / pandas": "Memory over pandas'"}),
        ],
    ),
}


def rows_of(chart: Chart, text: str) -> list[Row]:
    """The rows of all the tables that have the chart's first column, each with the line above its table as caption."""
    rows, names, caption = [], [], ""
    for line in text.replace("**", "").replace("`", "").splitlines():
        cells = [cell.strip() for cell in line.split("|")[1:-1]]
        if not cells:
            names, caption = [], re.sub(r", \d+ samples", "", line) or caption
        elif not names:
            names = cells
        elif chart.columns[0].name in names and cells[0] != "---" and chart.only in ("", cells[0]):
            rows.append(dict(zip(names, cells, strict=True), caption=caption))
    if missing := [column.name for column in chart.columns if not any(column.name in row for row in rows)]:
        raise ValueError(f"The table for “{chart.title}” lacks the columns {missing}.")
    return sorted(rows, key=chart.label.format_map) if chart.only else rows


def length_of(cell: str, scale: str) -> float:
    if not cell:
        return 0.0
    value = float(cell.split()[0].replace(",", "").removesuffix("%"))
    return math.log(value) if scale == "ratio" else -value if scale == "slope" else value


def draw_bars(axes: Axes, column: Column, cells: list[str], sharing: list[str]) -> None:
    """`sharing` has the cells of every column on this scale."""
    ends = [0, *(length_of(cell, column.scale) for cell in sharing)]
    low, high = min(ends), max(ends)
    for y, cell in enumerate(cells):
        length = length_of(cell, column.scale)
        axes.barh(y, length, 0.7, color=ORANGE if column.scale == "gain" and length < 0 else column.colour)
        axes.annotate(cell, (max(length, 0), y), (3, 0), textcoords="offset points", va="center_baseline")
    axes.axvline(0, color=INK, linewidth=0.8)
    inches = axes.get_position().width * WIDTH
    for_text = 0.12 + 0.07 * max(map(len, sharing))
    axes.set_xlim(low, low + (high - low) * inches / (inches - for_text))


def draw(chart: Chart, rows: list[Row]) -> Figure:
    labels, height = [chart.label.format_map(row) for row in rows], HEAD + ROW * len(rows)
    figure = Figure((WIDTH, height))
    figure.text(0.01, 1 - 0.28 / height, chart.title, size=12, weight="bold")
    figure.text(0.01, 1 - 0.5 / height, chart.key, color=INK)
    grid = {"left": (0.4 + 0.062 * max(map(len, labels))) / WIDTH, "right": 0.99, "wspace": 0.06}
    grid |= {"bottom": 0.1 / height, "top": 1 - (HEAD - 0.1) / height}
    texts = {c: 0.25 + 0.075 * max(map(len, (c.heading or c.name).split("\n"))) for c in chart.columns if not c.scale}
    for_bars = (WIDTH * (1 - grid["left"]) - sum(texts.values())) / (len(chart.columns) - len(texts))
    widths = [texts.get(column, for_bars) for column in chart.columns]
    panels = figure.subplots(1, len(widths), sharey=True, width_ratios=widths, gridspec_kw=grid)
    for axes, column in zip(panels, chart.columns, strict=True):
        cells = [row.get(column.name, "") for row in rows]
        axes.set_title(column.heading or column.name, loc="left", size="medium", weight="bold")
        axes.set(xticks=[], frame_on=False, ylim=(len(rows) - 0.5, -0.5))
        axes.set_yticks(range(len(rows)), labels)
        axes.tick_params(length=0, pad=10)
        if column.scale:
            sharing = [row.get(c.name, "") for c in chart.columns if c.scale == column.scale for row in rows]
            draw_bars(axes, column, cells, sharing)
        else:
            for y, cell in enumerate(cells):
                axes.text(0, y, cell, va="center_baseline", color=INK)
    return figure


if __name__ == "__main__":
    rcParams["font.size"] = 8.5
    for name, chart in CHARTS.items():
        text = (FOLDER / f"{name}.md").read_text(encoding="utf-8")
        # The table goes into the picture's metadata, so that a test can tell when the picture is out of date.
        draw(chart, rows_of(chart, text)).savefig(FOLDER / f"{name}.png", dpi=110, metadata={"Comment": text})
