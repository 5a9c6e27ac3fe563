"""A function to approximate, from a user's own formula."""

from core.approximation import KnownFunction
from core.custom.surveying import survey
from core.formulas import Formula


def formula_function(text: str) -> KnownFunction:
    """A formula in x and y as a function on the square. It may be negative, and it is not normalised.

    Raises FormulaError if the text cannot be read, and FunctionError if the formula is not finite or is too sharp.
    """
    found = survey(Formula(text, 2), 2, signed=True)
    shows = f"Its smoothness σ is unknown: set it, or use the estimate. {found.caveat}".strip()
    return KnownFunction(text.strip(), shows, found.function, smoothness=None, degree=(2, 2))
