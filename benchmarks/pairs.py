"""The Pairs view beside GetDist's triangle plot, from rows in memory to a PDF: `python -m benchmarks.pairs`."""

import io
import logging
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from getdist import MCSamples, chains, plots

from benchmarks.report import header, row
from benchmarks.speed import milliseconds
from core.data.tables import table_of
from explorer.caching import OwnFile
from explorer.export import file_for
from explorer.settings import Settings

ROWS = 100_000
# The proposal is so much wider than the posterior, which leaves the weighted rows worth about two thirds as many.
WIDER = 1.25


def posterior(weighted: bool) -> pd.DataFrame:
    """Six parameters, with a curved link, a straight one, a hard edge, a skewed column and a second peak."""
    rng = np.random.default_rng(0)
    spread = WIDER if weighted else 1
    z = spread * rng.normal(size=(6, ROWS))
    columns = {
        "a": z[0],
        "curved": z[0] ** 2 / 3 - z[0] + z[1] / 3,
        "straight": z[0] + z[2],
        "edged": np.abs(z[3]),
        "skewed": np.exp(0.4 * z[4]),
        "split": np.where(rng.random(ROWS) < 0.35, -3, 2) + z[5],
    }
    if weighted:
        columns["weight"] = np.exp((z**2).sum(axis=0) * (1 / spread**2 - 1) / 2)
    return pd.DataFrame(columns)


def ours(frame: pd.DataFrame, **settings: bool) -> None:
    """A new table has an empty cache, so nothing is left from the round before."""
    weights = "weight" if "weight" in frame else ""
    file = OwnFile(table_of(frame, "posterior"))
    file_for(Settings(view="pairs", data="file", file=file, weights=weights, levels="68, 95", **settings), "pdf")


def get_dist(frame: pd.DataFrame) -> None:
    names = [name for name in frame if name != "weight"]
    weights = frame["weight"].to_numpy() if "weight" in frame else None
    samples = MCSamples(samples=frame[names].to_numpy(), weights=weights, names=names, ranges={"edged": (0, None)})
    plotter = plots.get_subplot_plotter()
    plotter.triangle_plot(samples, filled=True)
    plotter.fig.savefig(io.BytesIO(), format="pdf", bbox_inches="tight")
    plt.close(plotter.fig)


def main() -> None:
    plt.switch_backend("agg")
    chains.print_load_details = False
    logging.getLogger().setLevel(logging.ERROR)
    works = {
        "GetDist": get_dist,
        "Contours": partial(ours, marks=False),
        "Contours and marks": ours,
        "Selected cells": partial(ours, marks=False, cells=True),
    }
    header("Rows", "Figure", "Seconds", "Times GetDist's")
    for name, weighted in ("Equal", False), ("Weighted", True):
        frame = posterior(weighted)
        seconds = milliseconds(*(partial(work, frame) for work in works.values()), rounds=3) / 1000
        for figure, time in zip(works, seconds, strict=True):
            row(name, figure, f"{time:.1f}", f"{time / seconds[0]:.1f}")


if __name__ == "__main__":
    main()
