"""Interval arithmetic: from bounds on an operation's arguments, bounds on its value wherever that is defined.

The bounds are arrays that broadcast. They are not rounded outwards, so they hold up to rounding.
"""

from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import numpy as np

from core.arrays import Floats


class Interval(NamedTuple):
    low: Floats
    high: Floats


def increasing(function: Callable[..., Floats], start: float = -np.inf, end: float = np.inf) -> Callable[..., Interval]:
    """The bounds of a function that increases in each argument, and is defined from `start` to `end`."""

    def bounds(*arguments: Interval) -> Interval:
        low = function(*(np.clip(argument.low, start, end) for argument in arguments))
        high = function(*(np.clip(argument.high, start, end) for argument in arguments))
        return Interval(low, high)

    return bounds


def negative(a: Interval) -> Interval:
    return Interval(-a.high, -a.low)


def subtract(a: Interval, b: Interval) -> Interval:
    return Interval(a.low - b.high, a.high - b.low)


def multiply(a: Interval, b: Interval) -> Interval:
    products = [first * second for first in a for second in b]
    # NaN is zero times infinity here, which counts as zero.
    return _hull(*(np.where(np.isnan(product), 0.0, product) for product in products))


def divide(a: Interval, b: Interval) -> Interval:
    """a times the reciprocal of b, which is unbounded on each side from which b can approach zero."""
    has_pole = _holds_zero(b)
    low = np.where(has_pole & (b.low < 0), -np.inf, np.where(b.high == 0, -np.inf, 1 / b.high))
    high = np.where(has_pole & (b.high >= 0), np.inf, 1 / b.low)
    return multiply(a, Interval(low, high))


def absolute(a: Interval) -> Interval:
    return Interval(np.maximum(np.maximum(a.low, -a.high), 0.0), np.maximum(-a.low, a.high))


def power(base: Interval, exponent: Interval) -> Interval:
    """A finite negative base has a power only where the exponent is whole."""
    # The absolute value clears the sign of -0.0, whose reciprocal is minus infinity.
    of_positive = _corner_powers(Interval(np.abs(np.maximum(base.low, 0)), np.abs(np.maximum(base.high, 0))), exponent)
    has_whole = np.floor(exponent.high) >= exponent.low
    takes_negative = ((base.low < 0) & has_whole) | np.isneginf(base.low)
    if not takes_negative.any():
        return of_positive
    size = _corner_powers(absolute(base), exponent)
    is_fixed = exponent.low == exponent.high
    is_even = is_fixed & (exponent.low % 2 == 0)
    is_odd = is_fixed & (exponent.low % 2 == 1)
    is_monotone = is_odd & ((exponent.low > 0) | (base.high < 0))
    either_sign = Interval(-size.high, size.high)
    of_negative = _where(is_even, size, _where(is_monotone, _corner_powers(base, exponent), either_sign))
    return _where(takes_negative, of_negative, of_positive)


def cos(a: Interval) -> Interval:
    ends = _hull(np.cos(a.low), np.cos(a.high))
    low = np.where(_passes(a, np.pi, 2 * np.pi), -1.0, ends.low)
    high = np.where(_passes(a, 0.0, 2 * np.pi), 1.0, ends.high)
    return Interval(low, high)


def sin(a: Interval) -> Interval:
    ends = _hull(np.sin(a.low), np.sin(a.high))
    low = np.where(_passes(a, -np.pi / 2, 2 * np.pi), -1.0, ends.low)
    high = np.where(_passes(a, np.pi / 2, 2 * np.pi), 1.0, ends.high)
    return Interval(low, high)


def tan(a: Interval) -> Interval:
    has_pole = _passes(a, np.pi / 2, np.pi)
    return Interval(np.where(has_pole, -np.inf, np.tan(a.low)), np.where(has_pole, np.inf, np.tan(a.high)))


def acos(a: Interval) -> Interval:
    return Interval(np.arccos(np.clip(a.high, -1, 1)), np.arccos(np.clip(a.low, -1, 1)))


def cosh(a: Interval) -> Interval:
    return increasing(np.cosh)(absolute(a))


def mod(a: Interval, b: Interval) -> Interval:
    """Within one period it is a less a multiple of b. Otherwise it can be anything from 0 to b."""
    periods = increasing(np.floor)(divide(a, b))
    unwrapped = subtract(a, multiply(b, periods))
    whole_period = Interval(np.minimum(b.low, 0.0), np.maximum(b.high, 0.0))
    return _where(periods.low == periods.high, unwrapped, whole_period)


def less(a: Interval, b: Interval) -> Interval:
    return _truth(a.high < b.low, a.low < b.high)


def less_or_equal(a: Interval, b: Interval) -> Interval:
    return _truth(a.high <= b.low, a.low <= b.high)


def equal(a: Interval, b: Interval) -> Interval:
    return multiply(less_or_equal(a, b), less_or_equal(b, a))


def unequal(a: Interval, b: Interval) -> Interval:
    same = equal(a, b)
    return Interval(1 - same.high, 1 - same.low)


def choose(condition: Interval, then: Interval, otherwise: Interval) -> Interval:
    never = (condition.low == 0) & (condition.high == 0)
    return _where(never, otherwise, _where(_holds_zero(condition), _hull(*then, *otherwise), then))


def _corner_powers(base: Interval, exponent: Interval) -> Interval:
    return _hull(*(np.power(b, e) for b in base for e in exponent))


def _holds_zero(a: Interval) -> np.ndarray:
    return (a.low <= 0) & (a.high >= 0)


def _passes(a: Interval, phase: float, period: float) -> np.ndarray:
    """Whether the interval holds phase + k period for some whole k."""
    return np.floor((a.high - phase) / period) >= (a.low - phase) / period


def _truth(always: np.ndarray, sometimes: np.ndarray) -> Interval:
    """The bounds of a comparison, from whether it holds on all of a box and on any of it."""
    return Interval(always.astype(float), sometimes.astype(float))


def _hull(*values: Floats) -> Interval:
    """The smallest interval that holds all these values."""
    return Interval(reduce(np.minimum, values), reduce(np.maximum, values))


def _where(condition: np.ndarray, a: Interval, b: Interval) -> Interval:
    return Interval(np.where(condition, a.low, b.low), np.where(condition, a.high, b.high))
