"""An estimate as a fine picture, which is the one form that every estimator can give."""

from collections.abc import Callable

import numpy as np

from core.arrays import Floats

Grid = Callable[..., Floats]  # an estimate's `grid(*axes)`

# The pixels along an axis, by dimension. These are powers of two, so that no pixel straddles a cut.
PIXELS = {1: 2**14, 2: 2**10}


def on_pixels(grid: Grid, d: int) -> Floats:
    """The values at the pixels' centres."""
    centres = (np.arange(PIXELS[d]) + 0.5) / PIXELS[d]
    return grid(*[centres] * d)


def at_points(picture: Floats, points: Floats) -> Floats:
    """The value of the pixel that holds each point. Like cells, pixels are closed on the right."""
    pixel = np.maximum(np.ceil(points.T * len(picture)).astype(int) - 1, 0)
    return picture[tuple(pixel)]
