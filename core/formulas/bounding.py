"""Bounds on a formula in boxes.

Interval arithmetic forgets that two occurrences of a variable are equal, so its bounds on x^2 - 2xy + y^2 are wide,
and wider still once that is in an exponent. Polynomials are therefore bounded by affine arithmetic too, in which such
terms cancel.
"""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.formulas.intervals import Interval
from core.formulas.operations import OPERATIONS
from core.formulas.tree import Call, Node, Number, Variable, axes_of, nodes

_POWERS = [Number(float(k)) for k in range(1, 5)]  # the exponents that count as repeated products


def bounds(node: Node, sides: Sequence[Interval], *, within_polynomial: bool = False) -> Interval:
    """Bounds on the values in boxes that are given as one interval an axis.

    Affine arithmetic is applied once to each largest polynomial, and not again to the nodes `within_polynomial`.
    """
    if isinstance(node, Number):
        return Interval(np.array(node.value), np.array(node.value))
    if isinstance(node, Variable):
        return sides[node.axis]
    is_polynomial = within_polynomial or _is_polynomial(node)
    arguments = [bounds(argument, sides, within_polynomial=is_polynomial) for argument in node.arguments]
    low, high = OPERATIONS[node.name].bounds(*arguments)
    if is_polynomial and not within_polynomial and _repeats_a_variable(node):
        form = _affine(node, sides)
        low = np.fmax(low, form.centre - form.radius)
        high = np.fmin(high, form.centre + form.radius)
    # A NaN, as from infinity less infinity, means that nothing is known.
    return Interval(np.fmax(low, -np.inf), np.fmin(high, np.inf))


class _Affine(NamedTuple):
    """The value is within `error` of centre + sum_a slopes[a] t_a, where t_a runs from -1 to 1 across the box."""

    centre: Floats
    slopes: Sequence[Floats]
    error: Floats

    @property
    def radius(self) -> Floats:
        return reduce(np.add, map(np.abs, self.slopes), self.error)


def _is_polynomial(node: Node) -> bool:
    if not isinstance(node, Call):
        return True
    if node.name == "/":
        return _is_polynomial(node.arguments[0]) and isinstance(node.arguments[1], Number)
    if node.name == "^":
        return _is_polynomial(node.arguments[0]) and node.arguments[1] in _POWERS
    return node.name in ("+", "-", "*", "negative") and all(map(_is_polynomial, node.arguments))


def _repeats_a_variable(root: Node) -> bool:
    return sum(isinstance(node, Variable) for node in nodes(root)) > len(axes_of(root))


def _affine(node: Node, sides: Sequence[Interval]) -> _Affine:
    """The affine form of a polynomial."""
    zero = np.zeros(())
    if isinstance(node, Number):
        return _Affine(np.array(node.value), [zero] * len(sides), zero)
    if isinstance(node, Variable):
        low, high = sides[node.axis]
        slopes = [(high - low) / 2 if axis == node.axis else zero for axis in range(len(sides))]
        return _Affine((low + high) / 2, slopes, zero)
    forms = [_affine(argument, sides) for argument in node.arguments]
    first = forms[0]
    last = forms[-1]
    match node.name:
        case "negative":
            return _scaled(first, -1.0)
        case "+":
            return _sum(first, last)
        case "-":
            return _sum(first, _scaled(last, -1.0))
        case "*":
            return _product(first, last)
        case "/":
            return _scaled(first, 1 / last.centre)
        case _:  # a whole power
            return reduce(_product, [first] * int(last.centre))


def _scaled(a: _Affine, factor: float | Floats) -> _Affine:
    return _Affine(factor * a.centre, [factor * slope for slope in a.slopes], np.abs(factor) * a.error)


def _sum(a: _Affine, b: _Affine) -> _Affine:
    return _Affine(a.centre + b.centre, [s + t for s, t in zip(a.slopes, b.slopes, strict=True)], a.error + b.error)


def _product(a: _Affine, b: _Affine) -> _Affine:
    slopes = [a.centre * t + b.centre * s for s, t in zip(a.slopes, b.slopes, strict=True)]
    error = np.abs(a.centre) * b.error + np.abs(b.centre) * a.error + a.radius * b.radius
    return _Affine(a.centre * b.centre, slopes, error)
