"""A user's own density agrees with closed forms, or is refused. The densities in the cube get the cells they claim."""

import math

import numpy as np
import pytest
from scipy import special, stats

from core import approximate, select
from core.approximation import usable_smoothness
from core.custom import FunctionError, formula_density, formula_function, function_density
from core.custom.checked import CheckedFunction
from core.custom.envelope import Envelope
from core.densities import CUBE_DENSITIES
from core.estimation import Truth, best_kernel_estimate
from core.formulas import DENSITY_EXAMPLES, FUNCTION_EXAMPLES, Formula, FormulaError


def bell(mean, sd):
    """An antiderivative of exp(-(t - mean)^2 / (2 sd^2))."""
    return lambda t: sd * math.sqrt(2 * math.pi) * special.ndtr((t - mean) / sd)


def between(low, high):
    return lambda t: np.clip(t, low, high)


def flat(t):
    return t


def product(*antiderivatives):
    return lambda *corner: math.prod(f(t) for f, t in zip(antiderivatives, corner, strict=True))


def plain_and_peak(height, centre, sd):
    """The antiderivative of 1 + height * (a round bell), and the integral of its square."""
    peak = product(*(bell(c, sd) for c in centre))
    d = len(centre)
    square = 1 + 2 * height * (2 * math.pi * sd**2) ** (d / 2) + height**2 * (math.pi * sd**2) ** (d / 2)
    return lambda *corner: math.prod(corner) + height * peak(*corner), square


def under_parabola(a, b):
    """The area of y < x^2 within [0, a] x [0, b]."""
    meet = np.minimum(a, np.sqrt(b))
    return meet**3 / 3 + (a - meet) * b


def in_simplex(*corner):
    """The volume of x + y + z < 1 below the corner, by inclusion and exclusion."""
    terms = ((sum(s), sum(k * t for k, t in zip(s, corner, strict=True))) for s in np.ndindex(2, 2, 2))
    return sum((-1) ** count * np.maximum(1 - total, 0) ** 3 / 6 for count, total in terms)


# A formula: its antiderivative in all variables, the integral of its square, and the relative tolerance.
CLOSED_FORMS = {
    "x^2": (lambda a: a**3 / 3, 1 / 5, 1e-8),
    "1 + 3(x > 0.7)": (lambda a: a + 3 * np.maximum(a, 0.7), 5.5, 1e-8),
    "sqrt(x)": (lambda a: a**1.5 / 1.5, 1 / 2, 1e-8),
    "1 + 1e5 exp(-(x - .3)^2 / 2e-12)": (*plain_and_peak(1e5, [0.3], 1e-6), 1e-6),
    "x exp(-3y)": (lambda a, b: -(a**2) * np.exp(-3 * b) / 6, -math.expm1(-6) / 18, 1e-8),
    "max(|x - .5|, |y - .4|) < .21": (product(between(0.29, 0.71), between(0.19, 0.61)), 0.42**2, 1e-8),
    "1 + 1e4 exp(-((x - .4)^2 + (y - .6)^2) / 2e-6)": (*plain_and_peak(1e4, [0.4, 0.6], 1e-3), 1e-6),
    "y < x^2": (under_parabola, 1 / 3, 2e-3),
    "xyz": (lambda a, b, c: (a * b * c) ** 2 / 8, 1 / 27, 1e-8),
    "(.1 < x < .33)(z > .77)": (product(between(0.1, 0.33), flat, between(0.77, 1)), 0.23**2, 1e-8),
    "1 + 1e4 exp(-((x-.4)^2 + (y-.6)^2 + (z-.3)^2) / 2e-4)": (*plain_and_peak(1e4, [0.4, 0.6, 0.3], 0.01), 1e-4),
    "x + y + z < 1": (in_simplex, 1 / 6, 2e-2),
}


def integrals(antiderivative, lower, upper):
    """Over boxes with corners of shape (boxes, d)."""
    corners = np.ndindex((2,) * lower.shape[1])
    return sum((-1) ** sum(low) * antiderivative(*np.where(low, lower, upper).T) for low in corners)


def without_bounds(text):
    """The density of a formula that is given as any other function would be."""
    formula = Formula(text)
    return function_density(lambda points: formula(points), formula.d)


@pytest.mark.parametrize("make", [formula_density, without_bounds])
@pytest.mark.parametrize("text", CLOSED_FORMS)
def test_the_sample_and_the_true_error_agree_with_closed_forms(text, make):
    antiderivative, square, tolerance = CLOSED_FORMS[text]
    density = make(text)
    d, n = density.d, 50_000
    total = integrals(antiderivative, np.zeros((1, d)), np.ones((1, d)))[0]
    assert ("approximate" in density.shows) == (tolerance > 1e-3)

    # The cells are chosen by another sample, and so they are fine where the density is sharp.
    histogram = select(density.sample(5000, 1), max_degree=0, max_depth={1: 20, 2: 9, 3: 5}[d]).estimate
    masses = integrals(antiderivative, histogram.lower, histogram.upper) / total
    counts = np.bincount(histogram.partition.locate(density.sample(n, 2)), minlength=len(masses))
    full = n * masses > 10
    assert stats.chi2.sf(((counts - n * masses)[full] ** 2 / (n * masses[full])).sum(), full.sum()) > 1e-4
    assert stats.poisson.sf(counts[~full].sum() - 1, n * masses[~full].sum() + 1e-9) > 1e-4

    volumes = histogram.partition.volume
    heights = histogram.coefficients.ravel() / np.sqrt(volumes)
    norm = square / total**2
    error = norm - 2 * heights @ masses + heights**2 @ volumes
    truth = Truth(density)
    assert truth.squared_norm == pytest.approx(norm, rel=tolerance)
    assert truth.error(histogram) == pytest.approx(error, abs=tolerance * norm, rel=0)
    assert truth.error(histogram) == pytest.approx(error, rel=0.05)


@pytest.mark.parametrize("text", DENSITY_EXAMPLES.values())
def test_an_example_serves_as_any_test_density(text):
    density = formula_density(text)
    truth = Truth(density)
    points = density.sample(2000, 0)
    assert (points == density.sample(2000, 0)).all()
    assert density.sample(0, 0).shape == (0, density.d)
    assert density.pdf(np.full((1, density.d), 1.5)) == 0
    assert density.pdf(np.empty((0, density.d))).shape == (0,)
    selection = select(points)
    oracle = truth.oracle(2000, 3, selection.max_depth)
    assert sum(truth.risk(oracle, 2000)) <= sum(truth.risk(selection.estimate, 2000)) + 1e-9
    assert truth.error_of(best_kernel_estimate(points, density.grid).grid) < (truth.squared_norm - 1) / 2


def test_densities_are_cache_keys():
    def slope(points):
        return points[:, 0]

    assert len({formula_density("x"), formula_density("x"), formula_density("2x")}) == 2
    assert len({function_density(slope, 1), function_density(slope, 1), function_density(lambda p: p**2, 1)}) == 2


def test_jumps_along_the_axes_become_knots():
    density = without_bounds("1 + (0.2 < x < 0.6)(y > 1/3)")
    assert density.knots(0) == pytest.approx([0.2, 0.6], abs=1e-12)
    assert density.knots(1) == pytest.approx([1 / 3], abs=1e-12)


@pytest.mark.parametrize(
    ("text", "square", "total"),
    [
        ("1 + 1e5(0.3 < x < 0.30001) + 0y", 3 + 1e5, 2),
        ("1 + 1e9(.3 < x < .301)(.4 < y < .401)(.7 < z < .701)", 3 + 1e9, 2),
        ("1 + 1e8 exp(-1e10((x - .4)^2 + (y - .6)^2))", 1 + 0.02 * math.pi + 5e5 * math.pi, 1 + 0.01 * math.pi),
    ],
)
def test_a_needle_between_the_nodes_is_found_in_a_formula(text, square, total):
    density = formula_density(text)
    assert Truth(density).squared_norm == pytest.approx(square / total**2, rel=1e-5)
    on_needle = density.pdf(density.sample(20_000, 0)) > 1.0001 / total
    assert on_needle.mean() == pytest.approx(1 - 1 / total, rel=0.15)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("x - 0.5", "negative, but this is -0.5 at x = 0"),
        ("1e-20(x - 0.5)", "negative"),
        ("1 - 2(0.3 < x < 0.300001) + 0y", "negative"),
        ("sqrt(x - 0.5)", "undefined at x = 0"),
        ("exp(1000x)", "too large"),
        ("1/0", "infinite"),
        ("0", "zero"),
        ("x + y > 2", "zero"),
        ("1/x", "unbounded"),
        ("-log(x)", "unbounded"),
        ("1/sqrt|x - .3|", "unbounded.* near x = 0.3"),
        ("1 + 1e-3/sqrt((x - .4)^2 + (y - .6)^2)", "near x = 0.4, y = 0.6"),
        ("1 + y sin(1e5x)", "too fast"),
        ("1 + 0.01 sin(2^21 * pi x)", "too fast"),
        ("1 + 1e12 exp(-1e24(x - .3)^2)", "too sharp"),
        ("1 + 1e6(|x - y - .1| < 1e-7)", "narrow peak"),
        ("1 + 9(x == y)", "narrow peak"),
    ],
)
def test_a_formula_that_has_no_trustworthy_truth_is_refused(text, reason):
    with pytest.raises(FunctionError, match=reason):
        formula_density(text)


@pytest.mark.parametrize(
    ("function", "d", "reason"),
    [
        (lambda p: 1 / np.sqrt(abs(p[:, 0] - 0.3)), 1, "unbounded"),
        (lambda p: 1 / np.hypot(p[:, 0] - 0.4, p[:, 1] - 0.6), 2, "too sharp"),
        (lambda p: 1 + np.sin(1e4 * p[:, 2]), 3, "too fast"),
        (lambda p: 1 + 9 * (p[:, 0] == p[:, 1]), 2, "narrow peak"),
        (lambda p: p, 2, "one real number a point"),
        (lambda p: None, 1, "one real number a point"),
        (lambda p: p[:, 0] + 1j, 1, "one real number a point"),
        (lambda p: p[:, 0], 4, "1 to 3"),
    ],
)
def test_a_function_that_has_no_trustworthy_truth_is_refused(function, d, reason):
    with pytest.raises(FunctionError, match=reason):
        function_density(function, d)


@pytest.mark.parametrize(
    ("text", "point", "value"),
    [
        ("sin(x)/x", [0], 1 / special.sici(1)[0]),
        ("-x log(x)", [0.5], 2 * math.log(2)),
        ("x^2/(x^2 + y^2)", [0.5, 0.5], 1),
        ("1000(1 - x - y + xy)", [1, 0.3], 0),
        ("exp(-500(x^2 - 2xy + y^2))", [0.5, 0.5], 1 / (math.sqrt(math.pi / 500) - 1 / 500)),
    ],
)
def test_what_only_looks_dangerous_is_accepted(text, point, value):
    density = formula_density(text)
    assert density.pdf([point]) == pytest.approx(value, abs=1e-6)
    assert "ruled out" not in density.shows


def test_a_ceiling_that_proves_too_low_is_raised():
    envelope = Envelope(np.array([[0.0], [0.5]]), np.array([[0.5], [1.0]]), np.array([0.5, 0.1]))
    points = envelope.sample(CheckedFunction(lambda p: p, 1, signed=False), 20_000, np.random.default_rng(0))
    assert stats.kstest(points[:, 0], stats.beta(2, 1).cdf).pvalue > 1e-3


def test_a_formula_to_approximate_keeps_its_sign_and_size():
    known = formula_function("10x^2 - 5")
    run = approximate(known.function, degree=known.degree, smoothness=usable_smoothness(None, (2, 2)), tolerance=1e-9)
    assert run.result.grid([0.1], [0.5]) == pytest.approx(-4.9)
    assert all(formula_function(text).title == text for text in [*FUNCTION_EXAMPLES.values(), "0"])
    with pytest.raises(FormulaError, match="x and y only"):
        formula_function("x + z")
    with pytest.raises(FunctionError, match=r"near x = 0\.3"):
        formula_function("1/(x - 0.3)")


@pytest.mark.parametrize("seed", [10, 11, 12])
@pytest.mark.parametrize(("name", "depths"), [("sheet", (0, 0, 3)), ("tube", (3, 3, 0)), ("ball", (3, 3, 3))])
def test_a_sheet_gets_slabs_a_tube_rods_and_a_ball_cubes(name, depths, seed):
    points = CUBE_DENSITIES[name].sample(20_000, seed)
    cells = select(points).estimate.partition
    assert (cells.depth[cells.locate(points)] == depths).all(axis=1).mean() > 0.8
