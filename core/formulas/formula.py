"""A text that has been read as a function on the unit cube."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats, as_points
from core.formulas import bounding, tree
from core.formulas.errors import FormulaError
from core.formulas.intervals import Interval
from core.formulas.operations import OPERATIONS, VARIABLES
from core.formulas.parser import parse
from core.formulas.tokens import MAX_LENGTH, heading_of, tokens_of

# A step function with more steps than this is left to the mesh to follow.
MAX_STEPS = 1024
# This many bisections place a step to within 1e-13.
HALVINGS = 44


@dataclass(frozen=True)
class Formula:
    """A function of (n, d) points, read from a text. Formulas are equal if their `text` and `d` are.

    Parameters
    ----------
    text : str
        An expression in x, y and z. One that cannot be read raises FormulaError.
    d : int, optional
        The number of variables. By default it reaches to the last of x, y and z that the text names.

    Examples
    --------
    >>> Formula("2xy + (x > 0,7)")([[0.5, 0.5], [1.0, 0.25]]).tolist()
    [0.5, 1.5]
    """

    text: str
    d: int = 0
    _root: tree.Node = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        if self.d not in range(len(VARIABLES) + 1):
            raise ValueError(f"A formula has 1 to {len(VARIABLES)} variables; got d = {self.d!r}.")
        if len(self.text) > MAX_LENGTH:
            raise FormulaError(f"A formula can have at most {MAX_LENGTH} characters.", MAX_LENGTH)
        if not self.text.strip():
            raise FormulaError("It is empty. Type a formula such as 1 + x^2.", 0)
        heading = heading_of(self.text)
        tokens = tokens_of(self.text, heading.stop)
        allowed = VARIABLES[: self.d or heading.variables or None]
        for token in tokens:
            if token.kind in VARIABLES and token.kind not in allowed:
                remedy = f"To drop {token.kind}, put a number such as (0.5) in its place."
                raise FormulaError(f"This must be a formula in {' and '.join(allowed)} only. {remedy}", token.start)
            if token.kind in VARIABLES and token.kind == heading.name:
                raise FormulaError(f"{token.kind} is on both sides of “=”. Write == to compare.", token.start)
        root = parse(self.text, tokens)
        object.__setattr__(self, "_root", root)
        object.__setattr__(self, "d", self.d or heading.variables or 1 + max(tree.axes_of(root), default=0))

    def __call__(self, points: ArrayLike) -> Floats:
        """The values at (n, d) points, with NaN where the formula is undefined."""
        return np.array(self.values(list(as_points(points, self.d).T)))

    def values(self, coordinates: Sequence[Floats]) -> Floats:
        """The values at points that are given as one array an axis. The arrays broadcast."""
        with np.errstate(all="ignore"):
            values = tree.values(self._root, coordinates)
        return np.broadcast_to(values, np.broadcast_shapes(*(x.shape for x in coordinates)))

    def bounds(self, sides: Sequence[Interval]) -> Interval:
        """Bounds on the values in boxes that are given as one interval an axis. They may be wide, or infinite."""
        with np.errstate(all="ignore"):
            low, high = bounding.bounds(self._root, sides)
        shape = np.broadcast_shapes(*(side.low.shape for side in sides))
        return Interval(np.broadcast_to(low, shape), np.broadcast_to(high, shape))

    def steps(self, axis: int) -> Floats:
        """Where in [0, 1] a comparison or other step function of this variable alone changes, however briefly."""
        calls = {node for node in tree.nodes(self._root) if isinstance(node, tree.Call)}
        found = [_steps(call) for call in calls if OPERATIONS[call.name].is_step and tree.axes_of(call) == {axis}]
        return np.unique(np.concatenate([np.empty(0), *found]))


def _steps(call: tree.Call) -> Floats:
    """Halve the intervals on which the call may not be constant. None are returned if there are too many."""
    starts = np.zeros(1)
    for level in range(1, HALVINGS + 1):
        width = 0.5**level
        starts = np.concatenate([starts, starts + width])
        with np.errstate(all="ignore"):
            low, high = bounding.bounds(call, [Interval(starts, starts + width)] * len(VARIABLES))
        starts = starts[low != high]
        if len(starts) > MAX_STEPS:
            return np.empty(0)
    return starts
