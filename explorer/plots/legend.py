"""Small tables with a cell for each pair of degrees, x to the right and y upwards."""

from collections.abc import Callable

import numpy as np

from core import PiecewisePolynomial
from core.arrays import Floats
from explorer.plots import colours


def _grid(shape: tuple[int, ...], cell: Callable[[int, int], str], style: str = "") -> str:
    rows = [f"<tr><th>{ry}</th>{''.join(cell(rx, ry) for rx in range(shape[0]))}</tr>" for ry in range(shape[1])]
    foot = "".join(f"<th>{rx}</th>" for rx in range(shape[0]))
    return f'<table class="degrees {style}">{"".join(reversed(rows))}<tr><th></th>{foot}</tr></table>'


def _paint(rx: int, ry: int) -> str:
    code = colours.degree_codes(np.array([rx, ry]))
    return f'style="background:{colours.DEGREES[code]};color:{colours.INKS[code]}"'


def degree_legend(estimate: PiecewisePolynomial) -> str:
    """The colours in use up to r*, and how anisotropic the model is."""
    grid = _grid(estimate.coefficients.shape[1:], lambda rx, ry: f"<td {_paint(rx, ry)}></td>")
    (cuts_x, cuts_y), (rx, ry) = estimate.partition.depth.mean(axis=0), estimate.degrees.mean(axis=0)
    words = (
        "Degree in x (across) and y (up)<br>"
        f"Cuts per cell: x <b>{cuts_x:.1f}</b>, y <b>{cuts_y:.1f}</b><br>"
        f"Mean degree: x <b>{rx:.1f}</b>, y <b>{ry:.1f}</b>"
    )
    return f'<div class="legend">{grid}<p class="note">{words}</p></div>'


def cost_grid(costs: Floats, winner: tuple[int, ...]) -> str:
    def cell(rx: int, ry: int) -> str:
        mark = ' class="winner"' if (rx, ry) == winner else ""
        return f"<td{mark} {_paint(rx, ry)}>{figure(costs[rx, ry])}</td>"

    return _grid(costs.shape, cell, "costs")


def figure(value: float, sign: str = "") -> str:
    """A cost, with a true minus sign and no more digits than tell costs apart."""
    return f"{value:{sign}z,.{0 if abs(value) >= 1000 else 1}f}".replace("-", "−")
