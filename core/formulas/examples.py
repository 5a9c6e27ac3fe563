"""Formulas to start from, by title, and a few lines of help."""

from core.formulas.operations import FUNCTIONS

DENSITY_EXAMPLES = {
    "A bump and a step": "exp(-40(x - 0.3)^2) + (x > 0.7)",
    "Waves": "1 + sin(6 pi x)",
    "A ring": "exp(-200(sqrt((x - 0.5)^2 + (y - 0.5)^2) - 0.3)^2)",
    "A raised block": "1 + 4(0.2 < x < 0.6)(0.5 < y < 0.9)",
    "A winding road": "0.1 + exp(-100(y - 0.5 - 0.25 sin(2 pi x))^2)",
    "A tilted sheet": "0.05 + exp(-100(z - 0.3 - 0.4x)^2)",
    "A solid ball": "0.05 + ((x - 0.5)^2 + (y - 0.5)^2 + (z - 0.5)^2 < 0.1)",
}

FUNCTION_EXAMPLES = {
    "Ripples": "sin(12xy)",
    "A crease": "|y - x^2|",
    "A cliff": "x - (y > 0.3 + 0.4x)",
}

_LANGUAGE = (
    "Use + - * / ^, brackets, |x|, pi and e. A product needs no sign, as in 2xy.",
    "A comparison such as (0.2 < x < 0.6) is 1 where it holds and 0 elsewhere. Join two with “and” or “or”.",
    f"The functions are {', '.join(FUNCTIONS)}.",
)
DENSITY_HELP = (
    "Write a formula in x, in x and y, or in x, y and z. Each runs from 0 to 1.",
    *_LANGUAGE,
    "A density must be bounded and never negative. It is scaled to have integral 1 for you.",
)
FUNCTION_HELP = (
    "Write a formula in x and y. Each runs from 0 to 1.",
    *_LANGUAGE,
    "The function must be bounded, and may be negative.",
)
