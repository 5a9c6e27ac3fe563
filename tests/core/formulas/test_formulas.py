"""Formulas are read as people mean them, refused with a place and a reason, and bounded soundly."""

import math
import operator
import pickle
import random

import numpy as np
import pytest

from core.formulas import DENSITY_HELP, MAX_LENGTH, Formula, FormulaError, Interval
from core.formulas.operations import FUNCTIONS

FORMULAS = 600  # random ones, in each test that uses them
TEXTS = 5000
POINTS = np.random.default_rng(0).random((40, 3))
x, y, z = POINTS.T

READINGS = {
    "2x^2 + 3x**3": 2 * x**2 + 3 * x**3,
    "2 x y + xyz": 2 * x * y + x * y * z,
    "x² + y⁻¹ + z¹⁰": x**2 + 1 / y + z**10,
    "SIN(2ΠX) + Cos(2pix)": np.sin(2 * np.pi * x) + np.cos(2 * np.pi * x),
    "exp(−40·(x−0,3)²) × 2 ÷ y": np.exp(-40 * (x - 0.3) ** 2) * 2 / y,
    "max(0,1-2x)": np.maximum(0, 1 - 2 * x),
    "max(x; 0,5) + min((0,5), y)": np.maximum(x, 0.5) + np.minimum(0.5, y),
    "max(x, y, z)": POINTS.max(axis=1),
    "2|x - 0.5||y - 0.5|": 2 * abs(x - 0.5) * abs(y - 0.5),
    "||x - .5| - .2|": abs(abs(x - 0.5) - 0.2),
    "sin x cos 2y + log|x - 2|": np.sin(x) * np.cos(2 * y) + np.log(2 - x),
    "sin²x + cos^2(y) + sin(z)^2": np.sin(x) ** 2 + np.cos(y) ** 2 + np.sin(z) ** 2,
    "-x^2 + 2^-y + 2^3^z": -(x**2) + 2**-y + 2**3**z,
    "e^-x^2 + x^2y + x^2(1 - x)": np.exp(-(x**2)) + x**2 * y + x**2 * (1 - x),
    "1e-3 + 2e + 2e-x + 1E2x": 0.001 + 4 * math.e - x + 100 * x,
    "xe^x + xexp(x)": 2 * x * np.exp(x),
    "f(x, y, z) = x/y/z": x / y / z,
    "z = x - y - 1": x - y - 1,
    "0.2 < x ≤ 0.6 > y": (x > 0.2) & (x <= 0.6) & (y < 0.6),
    "x < .3 or y < .5 and z > .5": (x < 0.3) | ((y < 0.5) & (z > 0.5)),
    "(x > .5) sqrt(x - .5)": np.sqrt(np.maximum(x - 0.5, 0)),
    "if(x<0.5,1,ln y)": np.where(x < 0.5, 1, np.log(y)),
    "√x + √(y)z + [x + {y}]": np.sqrt(x) + np.sqrt(y) * z + x + y,
    "np.exp(x) + log10(y) + xlog2(z)": np.exp(x) + np.log10(y) + x * np.log2(z),
    "floor(4x) == 2": (x >= 0.5) & (x < 0.75),
    "3": np.full(len(x), 3),
}


@pytest.mark.parametrize("text", READINGS)
def test_what_is_plain_is_read(text):
    assert Formula(text, 3)(POINTS) == pytest.approx(READINGS[text].astype(float))


# The mark ‸ stands before the character that the error must point to.
@pytest.mark.parametrize(
    ("marked", "reason"),
    [
        ("‸", "empty"),
        ("x +‸", "missing at the end"),
        ("x + ‸* 2", "missing before “\\*”"),
        ("2‸(x + 1", "no “\\)”"),
        ("‸(x]", "no “\\)”"),
        ("x‸)", "closes nothing"),
        ("x‸2", "sign is missing"),
        ("1.2‸.3", "sign is missing"),
        ("1/2‸x", "fraction bar"),
        ("e^-2‸x", "exponent"),
        ("e^-2 ‸x", "exponent"),
        ("sin x‸^2", r"argument of sin.* sin\(x\^2\) or sin\(x\)\^2"),
        ("sin x‸/2", "argument of sin"),
        ("sin 2‸*x", "argument of sin"),
        ("sin‸^-1(x)", "power after"),
        ("log2‸x", "brackets"),
        ("√2‸x", "under the root"),
        ("‸|2|x|-1|", "bars"),
        ("(x<.1)‸|(x>.9)", "“or”"),
        ("min(x,0‸,5)", "decimal comma"),
        ("if(x<0‸,5, 1, 2)", "decimal comma"),
        ("‸1,000x", "1000 or 1.000"),
        ("exp(x‸, y)", "several arguments"),
        ("‸mod(x)", "2 arguments"),
        ("1 + ‸sqr(x)", "Did you mean sqrt"),
        ("x if x > 0.5 ‸else 0", "Write a choice as if"),
        ("2‸t", "variables are x, y and z"),
        ("x ‸% 2", "mod"),
        ("(x ‸= 1)", "=="),
        ("y = x + ‸y", "both sides"),
        ("f(x) = x‸y", "in x only"),
        ("‸1e999", "too large"),
        ("x‸\0", "U\\+0000"),
        ("‸__import__('os')", "no meaning"),
        ("x‸.real", "no meaning"),
        ("‸lambda: 1", "not a known name"),
    ],
)
def test_an_error_points_to_the_place_and_says_why(marked, reason):
    with pytest.raises(FormulaError, match=reason) as caught:
        Formula(marked.replace("‸", ""))
    assert caught.value.position == marked.index("‸")
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("x" + " " * MAX_LENGTH, "at most"),
        ("(" * 199 + "x" + ")" * 199, "nested"),
        ("-" * 399 + "x", "nested"),
        ("√" * 399 + "x", "nested"),
        ("x^" * 199 + "x", "nested"),
        ("x" * 400, "too long"),
        ("+".join(["sinx"] * 70), "too long"),
        ("x" + "<x" * 170, "too long"),
        ("(0<" * 20 + "x" + "<1)" * 20, "too long"),  # each chain uses its middle twice
    ],
)
def test_length_depth_and_cost_are_bounded(text, reason):
    with pytest.raises(FormulaError, match=reason):
        Formula(text)


def test_the_longest_chain_and_the_largest_power_are_harmless():
    chain = Formula("x" * 250)
    assert chain([0.99]) == pytest.approx(0.99**250)
    assert chain.bounds([Interval(np.zeros(1), np.ones(1))]).high == pytest.approx(1)
    assert len(Formula("x" * 245 + "<.5").steps(0)) > 0
    assert Formula("9^9^9^9")([0.5]) == np.inf


def test_the_dimension_is_that_of_the_last_variable_or_the_heading():
    assert [Formula(text).d for text in ("1", "x", "y", "xz", "f(x, y) = x", "y = x")] == [1, 1, 2, 3, 2, 1]
    assert len({Formula("x"), Formula("x", 1), Formula("x", 2)}) == 2


def test_steps_are_found_however_close_together():
    formula = Formula("(0.3 < x < 0.300001) + floor(3y^2) + (x > y)")
    assert np.unique(formula.steps(0).round(11)) == pytest.approx([0.3, 0.300001], abs=1e-11)
    assert np.unique(formula.steps(1).round(11)) == pytest.approx([3**-0.5, 1.5**-0.5, 1])


# The oracle works on one Python float at a time, and has the precedence of each operator.
UNARY = {name: getattr(math, name) for name in FUNCTIONS if hasattr(math, name)}
UNARY |= {"abs": abs, "sign": lambda a: (a > 0) - (a < 0)}
INFIX = {"+": (operator.add, 1), "-": (operator.sub, 1), "*": (operator.mul, 2), "/": (operator.truediv, 2)}
INFIX |= {"^": (math.pow, 4), "<": (operator.lt, 0), ">=": (operator.ge, 0), "<=": (operator.le, 0)}
INFIX |= {">": (operator.gt, 0), "==": (operator.eq, 0), "!=": (operator.ne, 0)}
SEVERAL = {"min": min, "max": max, "mod": operator.mod, "if": lambda c, a, b: a if c else b}
SPELLINGS = {"^": ["^", "**"], "*": ["*", " × ", "·"], "-": ["-", " − "], "<=": ["<=", "≤"]}


def random_formula(rng, depth):
    """A text with no more brackets than it needs, its function of a point, and its precedence."""
    kind = rng.random() if depth else 0
    if kind < 0.15:
        if rng.random() < 0.65:
            axis = rng.randrange(3)
            return rng.choice(["xyz", "XYZ"])[axis], lambda point: point[axis], 5
        number = rng.choice([0.0, 1.0, 2.0, 3.0, round(rng.uniform(0, 9), 2)])
        return f"{number:g}", lambda _: number, 5

    def operand(least):
        text, function, precedence = random_formula(rng, depth - 1)
        return text if precedence >= least else f"({text})", function

    if kind < 0.25:
        text, a = operand(3)
        return f"-{text}", lambda point: -a(point), 3
    if kind < 0.5:
        name = rng.choice([*UNARY, *SEVERAL])
        texts, parts = zip(*(operand(0) for _ in range(FUNCTIONS[name].arguments)), strict=True)
        function = (UNARY | SEVERAL)[name]
        return f"{name}({', '.join(texts)})", lambda point: float(function(*(a(point) for a in parts))), 5
    sign = rng.choice([*INFIX, *"+-*^" * 3])
    function, precedence = INFIX[sign]
    left, a = operand(precedence + (precedence in (0, 4)))
    right, b = operand(3 if sign == "^" else precedence + 1)
    text = left + rng.choice(SPELLINGS.get(sign, [sign])) + right
    return text, lambda point: float(function(a(point), b(point))), precedence


def test_random_formulas_have_the_values_of_plain_python():
    rng = random.Random(0)
    compared = 0
    for _ in range(FORMULAS):
        text, oracle, _ = random_formula(rng, 4)
        for point, value in zip(POINTS[:4].tolist(), Formula(text, 3)(POINTS[:4]), strict=True):
            try:
                expected = oracle(point)
            except (ValueError, ArithmeticError):
                continue
            compared += 1
            assert value == pytest.approx(expected, rel=1e-6, abs=1e-9, nan_ok=True), text
    assert compared > 2 * FORMULAS


def test_the_bounds_of_random_formulas_hold_their_values():
    rng, numbers = random.Random(1), np.random.default_rng(1)
    for _ in range(FORMULAS):
        formula = Formula(random_formula(rng, 4)[0], 3)
        widths = 0.5 ** numbers.integers(0, 8, (3, 30))
        lower = np.floor(numbers.random((3, 30)) / widths) * widths
        low, high = formula.bounds([Interval(*side) for side in zip(lower, lower + widths, strict=True)])
        values = formula.values(list(lower[:, None] + widths[:, None] * numbers.random((3, 20, 30))))
        finite = np.where(np.isfinite(values), values, np.nan)
        rounding = 1e-9 * (1 + np.abs(finite))
        assert not (low - finite > rounding).any(), formula
        assert not (finite - high > rounding).any(), formula


def test_bounds_allow_for_an_infinite_value_on_the_way():
    formula = Formula("log(x > 2)^-0.25")
    assert formula.bounds([Interval(np.zeros(1), np.ones(1))]).low <= formula([0.5])


def test_terms_of_a_polynomial_cancel_in_its_bounds():
    side = Interval(np.array([0.5]), np.array([0.51]))
    assert Formula("x^2 - 2xy + y^2").bounds([side, side]).high == pytest.approx(0.01**2)


def test_any_text_is_a_formula_or_a_formula_error():
    rng = random.Random(2)
    pieces = [*FUNCTIONS, *"xyzxyze0123..,,;(((())))[]||+-*/^<>=!&√π²⁻ İß٣½\n'_", "**", "1e", "or", "f(x)=", "\ud800"]
    read = 0
    for _ in range(TEXTS):
        text = "".join(rng.choices(pieces, k=rng.randrange(1, 9)))
        position = 0
        try:
            formula = Formula(text)
            assert formula(POINTS[:, : formula.d]).shape == (len(POINTS),)
            read += 1
        except FormulaError as error:
            position = error.position
        assert 0 <= position <= len(text)
    assert read > TEXTS / 50


def test_the_help_names_every_function():
    assert all(name in " ".join(DENSITY_HELP) for name in FUNCTIONS)
