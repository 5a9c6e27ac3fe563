"""All that a formula can do. NaN stands for an undefined value."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy

from core.arrays import Floats
from core.formulas import intervals
from core.formulas.intervals import Interval, increasing

SLOW = 4  # the cost of a transcendental function, in additions


@dataclass(frozen=True)
class Operation:
    """How to compute it at points and to bound it on boxes. A step function takes only whole values."""

    values: Callable[..., Floats]
    bounds: Callable[..., Interval]
    arguments: int = 1
    cost: int = 1
    is_step: bool = False


def _multiply(a: Floats, b: Floats) -> Floats:
    """Zero times anything is zero, so that (x > 0.5) sqrt(x - 0.5) is defined everywhere."""
    product = a * b
    return np.where((a == 0) | (b == 0), 0.0, product) if np.isnan(product).any() else product


def _choose(condition: Floats, then: Floats, otherwise: Floats) -> Floats:
    return np.where(np.isnan(condition), np.nan, np.where(condition != 0, then, otherwise))


def _erf(a: Floats) -> Floats:
    return scipy.special.erf(a)


def _comparison(holds: np.ufunc, bounds: Callable[..., Interval]) -> Operation:
    def values(a: Floats, b: Floats) -> Floats:
        return np.where(np.isnan(a) | np.isnan(b), np.nan, holds(a, b))

    return Operation(values, bounds, arguments=2, is_step=True)


def _slow_increasing(function: Callable[..., Floats], *domain: float) -> Operation:
    return Operation(function, increasing(function, *domain), cost=SLOW)


OPERATORS = {
    "+": Operation(np.add, increasing(np.add), arguments=2),
    "-": Operation(np.subtract, intervals.subtract, arguments=2),
    "*": Operation(_multiply, intervals.multiply, arguments=2),
    "/": Operation(np.divide, intervals.divide, arguments=2),
    "^": Operation(np.power, intervals.power, arguments=2, cost=SLOW),
    "negative": Operation(np.negative, intervals.negative),
    "<": _comparison(np.less, intervals.less),
    "<=": _comparison(np.less_equal, intervals.less_or_equal),
    ">": _comparison(np.greater, lambda a, b: intervals.less(b, a)),
    ">=": _comparison(np.greater_equal, lambda a, b: intervals.less_or_equal(b, a)),
    "==": _comparison(np.equal, intervals.equal),
    "!=": _comparison(np.not_equal, intervals.unequal),
}

FUNCTIONS = {
    "abs": Operation(np.abs, intervals.absolute),
    "sqrt": _slow_increasing(np.sqrt, 0),
    "exp": _slow_increasing(np.exp),
    "log": _slow_increasing(np.log, 0),
    "log2": _slow_increasing(np.log2, 0),
    "log10": _slow_increasing(np.log10, 0),
    "sin": Operation(np.sin, intervals.sin, cost=SLOW),
    "cos": Operation(np.cos, intervals.cos, cost=SLOW),
    "tan": Operation(np.tan, intervals.tan, cost=SLOW),
    "asin": _slow_increasing(np.arcsin, -1, 1),
    "acos": Operation(np.arccos, intervals.acos, cost=SLOW),
    "atan": _slow_increasing(np.arctan),
    "sinh": _slow_increasing(np.sinh),
    "cosh": Operation(np.cosh, intervals.cosh, cost=SLOW),
    "tanh": _slow_increasing(np.tanh),
    "erf": _slow_increasing(_erf),
    "floor": Operation(np.floor, increasing(np.floor), is_step=True),
    "ceil": Operation(np.ceil, increasing(np.ceil), is_step=True),
    "sign": Operation(np.sign, increasing(np.sign), is_step=True),
    "min": Operation(np.minimum, increasing(np.minimum), arguments=2),
    "max": Operation(np.maximum, increasing(np.maximum), arguments=2),
    "mod": Operation(np.mod, intervals.mod, arguments=2, cost=SLOW),
    "if": Operation(_choose, intervals.choose, arguments=3),
}

OPERATIONS = OPERATORS | FUNCTIONS
CONSTANTS = {"pi": math.pi, "e": math.e}
VARIABLES = ("x", "y", "z")
