"""Calling a user's function, and refusing the values that a density or a function to approximate cannot have."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats, as_points
from core.cancelling import checkpoint
from core.formulas import Formula

Function = Callable[[Floats], ArrayLike]

# A function is called on this many points at a time: enough to hide Python's cost, few enough to stay in the cache.
BLOCK = 2**16
# Larger values are refused, so that their squares cannot overflow.
LARGEST = 1e100
# A negative value counts as zero if it is this small beside the function's others.
ROUNDING = 1e-11
# A point where the function is undefined is moved this far along each axis. They differ, so that it leaves a diagonal.
NUDGES = (1.0e-12, 1.7e-12, 2.9e-12)


class FunctionError(ValueError):
    """A function cannot serve as a known truth. The message says where and why, and is meant for the user."""


def place(point: Sequence[float] | Floats) -> str:
    """A point as a message names it."""
    return ", ".join(f"{name} = {round(float(x), 5):g}" for name, x in zip("xyz", point, strict=False))


@dataclass(frozen=True, eq=False)
class CheckedFunction:
    """A function whose values are finite, and not negative unless it is `signed`. Others raise FunctionError.

    Where it is undefined at a point alone, as sin(x)/x is at 0, it takes the value just beside that point.
    """

    source: Function
    d: int
    signed: bool

    def __call__(self, points: ArrayLike) -> Floats:
        return self.values(list(as_points(points, self.d).T))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CheckedFunction) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def values(self, coordinates: Sequence[Floats]) -> Floats:
        """The values at points that are given as one array an axis, all with as many dimensions. They broadcast."""
        values = np.empty(np.broadcast_shapes(*(x.shape for x in coordinates)))
        rows = max(1, BLOCK // max(1, math.prod(values.shape[1:])))
        for start in range(0, len(values) if values.size else 0, rows):
            checkpoint()
            block = slice(start, start + rows)
            values[block] = self._checked([x if len(x) == 1 else x[block] for x in coordinates])
        return values

    @property
    def _key(self) -> tuple[object, ...]:
        # Other callables need not be hashable, so they count by identity.
        return self.source if isinstance(self.source, Formula) else id(self.source), self.d, self.signed

    @cached_property
    def height(self) -> float:
        """The greatest absolute value on a coarse grid."""
        values = self._unchecked(np.ix_(*[np.linspace(0.01, 0.99, 16)] * self.d))
        return float(np.abs(values).max(initial=0.0, where=np.isfinite(values)))

    def _checked(self, coordinates: Sequence[Floats]) -> Floats:
        """The values on one block. A NaN fails both comparisons, so the usual block needs no more than these."""
        values = self._unchecked(coordinates)
        if (-LARGEST if self.signed else 0) <= values.min() and values.max() <= LARGEST:
            return values
        values = values.copy()
        coordinates = np.broadcast_arrays(*coordinates)
        undefined = np.isnan(values)
        if undefined.any():
            points = [x[undefined] for x in coordinates]
            beside = [x + np.copysign(nudge, 0.5 - x) for x, nudge in zip(points, NUDGES, strict=False)]
            values[undefined] = self._unchecked(beside)

        def refuse(where: np.ndarray, message: str) -> None:
            if where.any():
                raise FunctionError(message.format(place([x[where][0] for x in coordinates])))

        refuse(np.isnan(values), "The function is undefined at {}. Look for 0/0, or a root or log of a negative value.")
        refuse(np.abs(values) > LARGEST, "The function is infinite or too large at {}. Cap it, as in min(…, 100).")
        if self.signed:
            return values
        if values.min() < -ROUNDING * max(float(values.max()), self.height):
            refuse(
                values == values.min(),
                f"A density cannot be negative, but this is {values.min():.3g} at {{}}. "
                "Add a constant, or write max(…, 0).",
            )
        return np.maximum(values, 0.0)

    def _unchecked(self, coordinates: Sequence[Floats]) -> Floats:
        if isinstance(self.source, Formula):
            return self.source.values(coordinates)
        columns = np.broadcast_arrays(*coordinates)
        points = np.stack(columns, axis=-1).reshape(-1, self.d)
        with np.errstate(all="ignore"):
            values = np.asarray(self.source(points))
        if values.shape not in ((len(points),), (len(points), 1)) or values.dtype.kind not in "biuf":
            raise FunctionError(
                f"The function must return one real number a point. For points of shape {points.shape} it returned "
                f"{values.dtype} of shape {values.shape}. Write it with columns, such as points[:, 0]."
            )
        return values.astype(float, copy=False).reshape(columns[0].shape)
