"""One axis: an increasing map from a column's own units to the unit interval.

A value passes through the scale, then through the squeeze if it is far out, and is then stretched so that `low`
goes to 0 and `high` to 1. Past those two, the map goes on in a straight line.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats, Mask


class Scale(NamedTuple):
    forward: Callable[[Floats], Floats]
    inverse: Callable[[Floats], Floats]
    slope: Callable[[Floats], Floats]


SCALES = {
    "linear": Scale(np.positive, np.positive, np.ones_like),
    "log": Scale(np.log, np.exp, np.reciprocal),
    "asinh": Scale(np.arcsinh, np.sinh, lambda z: 1 / np.hypot(1, z)),
}


class Squeeze(NamedTuple):
    """Past `start`, in data units, a distance t on the scale shrinks to softness * log(1 + t / softness)."""

    start: float
    softness: float


@dataclass(frozen=True)
class Axis:
    """An increasing map from one column's own units to the unit interval.

    Attributes
    ----------
    scale : {"linear", "log", "asinh"}
        With z = (x - centre) / width, the scale is z, log(z) or asinh(z).
    low, high : float
        The frame: the values that go to 0 and to 1.
    centre, width : float
        The location and the unit of z.
    below, above : Squeeze or None
        How the outliers at each end are compressed, if they are.
    floor, ceiling : float
        The hard edges, which no value can pass. They are infinite where there is none.
    step : float
        The step that the column is rounded to, or 0.
    """

    scale: str
    low: float
    high: float
    centre: float = 0.0
    width: float = 1.0
    below: Squeeze | None = None
    above: Squeeze | None = None
    floor: float = -math.inf
    ceiling: float = math.inf
    step: float = 0.0

    @property
    def description(self) -> str:
        """The axis in words.

        >>> Axis("linear", 40.0, 100.0, step=1.0).description
        'linear, 40 to 100, rounded to 1'
        """
        start = self.below.start if self.below else self.low
        stop = self.above.start if self.above else self.high
        # Four digits are shown beyond those that the two ends share, as years and dates do.
        shared_digits = int(math.log10(max(abs(start), abs(stop), stop - start) / (stop - start)))

        def show(x: float) -> str:
            rounded = float(f"{x:.{4 + shared_digits}g}")
            return f"{rounded:.15g}"

        parts = [self.scale, f"{show(self.low)} to {show(self.high)}"]
        if self.below:
            parts.append(f"squeezed below {show(start)}")
        if self.above:
            parts.append(f"squeezed above {show(stop)}")
        if self.step:
            parts.append(f"rounded to {float(f'{self.step:.5g}'):g}")
        return ", ".join(parts)

    @property
    def is_linear(self) -> bool:
        """Whether the whole map is a straight line."""
        return (self.scale, self.below, self.above) == ("linear", None, None)

    def trimmed(self) -> "Axis":
        """Without any part of the frame that lies past a hard edge."""
        return replace(self, low=max(self.low, self.floor), high=min(self.high, self.ceiling))

    def to_unit(self, x: ArrayLike) -> Floats:
        """From the data's units to the unit interval. A value outside the frame lands outside the interval."""
        first, last = self._ends
        x = np.asarray(x, float)
        if self.is_linear:
            with np.errstate(over="ignore"):
                return (x - self.low) / (self.high - self.low)
        t = self._squeezed(self.on_scale(x.clip(self.low, self.high)))
        u = ((t - first) / (last - first)).clip(0, 1)
        slopes = self.jacobian([self.low, self.high])
        with np.errstate(over="ignore"):
            return u + np.minimum(x - self.low, 0) * slopes[0] + np.maximum(x - self.high, 0) * slopes[1]

    def from_unit(self, u: ArrayLike) -> Floats:
        """The inverse of `to_unit`."""
        first, last = self._ends
        u = np.asarray(u, float)
        t = first + u.clip(0, 1) * (last - first)
        for side, start, softness in self._squeezes:
            past = np.maximum(side * (t - start), 0) / softness
            t = np.where(past > 0, start + side * softness * np.expm1(past), t)
        slopes = self.jacobian([self.low, self.high])
        beyond = np.where(u <= 0, self.low + u / slopes[0], self.high + (u - 1) / slopes[1])
        return np.where((u <= 0) | (u >= 1), beyond, self.off_scale(t).clip(self.low, self.high))

    def jacobian(self, x: ArrayLike) -> Floats:
        """du/dx: a density on the unit interval times this is the density in data units."""
        first, last = self._ends
        x = np.asarray(x, float).clip(self.low, self.high)
        slope = SCALES[self.scale].slope((x - self.centre) / self.width)
        for side, start, softness in self._squeezes:
            slope = slope / (1 + np.maximum(side * (self.on_scale(x) - start), 0) / softness)
        return slope / (self.width * (last - first))

    @property
    def allowed(self) -> tuple[float, float]:
        """The part of the unit interval within the hard edges."""
        start, stop = self.to_unit([self.floor, self.ceiling]).clip(0, 1).tolist()
        return start, stop

    def allows(self, x: Floats) -> Mask:
        """Whether each value lies within the hard edges."""
        return (self.floor <= x) & (x <= self.ceiling)

    def on_scale(self, x: ArrayLike) -> Floats:
        """The value on the scale, before any squeeze."""
        return SCALES[self.scale].forward((np.asarray(x, float) - self.centre) / self.width)

    def off_scale(self, t: ArrayLike) -> Floats:
        """The inverse of `on_scale`."""
        return self.centre + self.width * SCALES[self.scale].inverse(np.asarray(t, float))

    @cached_property
    def _ends(self) -> Floats:
        """The ends of the frame, on the scale and after the squeezes."""
        return self._squeezed(self.on_scale([self.low, self.high]))

    @cached_property
    def _squeezes(self) -> list[tuple[int, float, float]]:
        """For each squeeze: its side, which is -1 or 1, its start on the scale, and its softness."""
        sides = (-1, self.below), (1, self.above)
        return [(side, float(self.on_scale(squeeze.start)), squeeze.softness) for side, squeeze in sides if squeeze]

    def _squeezed(self, t: Floats) -> Floats:
        for side, start, softness in self._squeezes:
            past = np.maximum(side * (t - start), 0) / softness
            t = np.where(past > 0, start + side * softness * np.log1p(past), t)
        return t
