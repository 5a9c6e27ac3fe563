"""Points sprayed with the mouse. Each dab is four hex digits, its x and y, so that a link holds the drawing."""

import numpy as np

from core.arrays import Floats
from core.data.edges import reflected

MAX_DABS = 1000  # so many make a link of 4,000 characters, which browsers and servers still take
# A dab is a small normal cloud. A few of them in one place are enough for `select` to cut a cell around them.
POINTS_A_DAB = 20
RADIUS = 0.025  # the cloud's standard deviation
# A few uniform points, so that the blank square already has an estimate.
BACKGROUND = 100


def with_dab(dabs: str, x: float, y: float) -> str:
    """The drawing with one more dab, unless that lies outside the unit square or the drawing is full."""
    if not (0 <= x <= 1 and 0 <= y <= 1) or len(dabs) >= 4 * MAX_DABS:
        return dabs
    return dabs + bytes([round(255 * x), round(255 * y)]).hex()


def sprayed(dabs: str) -> Floats:
    """The points of a drawing. A new dab leaves the earlier points where they are.

    Parameters
    ----------
    dabs : str
        Four hex digits for each dab, as in a link.

    Returns
    -------
    ndarray of shape (n, 2)
        A uniform background and then the points of each dab, in the unit square.

    Examples
    --------
    >>> sprayed(with_dab("", 0.5, 0.5)).shape
    (120, 2)
    """
    rng = np.random.default_rng(0)
    background = rng.random((BACKGROUND, 2))
    centres = np.frombuffer(bytes.fromhex(dabs), np.uint8).reshape(-1, 2).repeat(POINTS_A_DAB, axis=0) / 255
    return np.concatenate([background, reflected(rng.normal(centres, RADIUS), 0, 1)])
