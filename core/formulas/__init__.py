"""A small language for functions of x, y and z. A formula is mathematics, and is never run as code.

`tokens` cuts the text into words and `parser` builds a `tree` of them, whose nodes are the listed `operations`. A
`formula` evaluates its tree at points, and `bounding` encloses it on boxes, mostly by `intervals`.
`examples` has formulas to start from.
"""

from core.formulas.errors import FormulaError
from core.formulas.examples import DENSITY_EXAMPLES, DENSITY_HELP, FUNCTION_EXAMPLES, FUNCTION_HELP
from core.formulas.formula import Formula
from core.formulas.intervals import Interval
from core.formulas.tokens import MAX_LENGTH

__all__ = [
    "DENSITY_EXAMPLES",
    "DENSITY_HELP",
    "FUNCTION_EXAMPLES",
    "FUNCTION_HELP",
    "MAX_LENGTH",
    "Formula",
    "FormulaError",
    "Interval",
]
