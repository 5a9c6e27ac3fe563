"""A partition of unity: the windows by which a patch fades into its parent and its neighbours add up to 1."""

from typing import NamedTuple

import numpy as np

from core.arrays import Floats


class Window(NamedTuple):
    """A piecewise linear function of one axis, which ends at 0 unless it ends at a face of the cube."""

    knots: Floats
    values: Floats

    def __call__(self, u: Floats) -> Floats:
        return np.interp(u, self.knots, self.values)

    def simplified(self) -> "Window":
        """The same function, only where it is above zero, and with knots only at its corners."""
        above = np.flatnonzero(self.values)
        u, values = (part[max(above[0] - 1, 0) : above[-1] + 2] for part in self)
        # A knot is a corner if its value is off the chord between its two neighbours.
        chords = values[:-2] + (values[2:] - values[:-2]) * (u[1:-1] - u[:-2]) / (u[2:] - u[:-2])
        is_off_chord = np.abs(values[1:-1] - chords) > 1e-9  # Less than that is a rounding error.
        corners = np.concatenate([[True], is_off_chord, [True]])
        return Window(u[corners], values[corners])


# The window of the cube itself.
WHOLE = Window(np.array([0.0, 1.0]), np.ones(2))


def ramp(side: slice, middles: Floats, overlap: int) -> Window:
    """1 on a run of bins and 0 elsewhere, averaged over `overlap` bins each way. So neighbouring runs add up to 1."""
    inside = np.zeros(len(middles))
    inside[side] = 1
    counts = np.convolve(np.pad(inside, overlap, "edge"), np.ones(2 * overlap + 1), "valid")
    return Window(middles, counts / (2 * overlap + 1))
