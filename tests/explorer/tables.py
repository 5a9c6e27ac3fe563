"""Tables whose densities are known, with weights and groups, and readers of the pictures that they give."""

from xml.etree import ElementTree

import numpy as np
import pandas as pd
from matplotlib.path import Path

from explorer.description.marks import Regions

# Each would be markup, a formula, a hidden entry or a path somewhere.
ODD_LABELS = ["<img src=x>", "=1+1", "$\\bad{$", "_under", "../'up'"]
CENTRES = {"left": (-2, 0), "right": (3, 1)}


def two_groups(n=1500):
    """Standard normal points about the CENTRES, a third of them on the left. `c` follows `b`, but not by a line."""
    rng = np.random.default_rng(0)
    side = np.where(np.arange(n) % 3, "right", "left")
    noise = rng.normal(size=(n, 2))
    a, b = (noise + [CENTRES[label] for label in side]).T
    return pd.DataFrame({"a": a, "b": b, "c": noise[:, 1] ** 2 + rng.normal(0, 0.5, n), "side": side})


def odd_groups(n=200):
    rng = np.random.default_rng(0)
    return pd.DataFrame({"=x": rng.normal(size=n), "$y$": rng.normal(size=n), "@kind": np.resize(ODD_LABELS, n)})


def posterior(n=3000):
    """Draws from N(0, 2²), with the log-weights that make `mu` N(1, 1). The others stay as they were drawn."""
    mu, nu, xi = np.random.default_rng(0).normal(0, 2, (3, n))
    return pd.DataFrame({"lp__": -(mu**2), "log_weight": mu**2 / 8 - (mu - 1) ** 2 / 2, "mu": mu, "nu": nu, "xi": xi})


def regions_in(picture, colour):
    """The contours of one group, from the widest."""
    return [mark for mark in picture.marks if isinstance(mark, Regions) and mark.polygons and mark.colour == colour]


def share_inside(regions, places):
    crossings = sum(Path(ring).contains_points(places) for polygon in regions.polygons for ring in polygon)
    return (crossings % 2).mean()


def legend_of(picture):
    return [mark.label for mark in picture.marks if isinstance(mark, Regions) and mark.label]


def texts_in(svg):
    found = ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")
    return {"".join(text.itertext()).strip() for text in found}
