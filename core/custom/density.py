"""A test density from a user's own formula or function."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.random import Generator

from core.arrays import Floats
from core.composite_gauss import PANELS
from core.custom.checked import LARGEST, CheckedFunction, Function, FunctionError
from core.custom.surveying import Survey, survey
from core.densities import Density
from core.formulas import Formula

# A density is refused if rejection sampling would need more proposals than this for each point, on average.
MAX_PROPOSALS = 200


def formula_density(text: str) -> Density:
    """The density on the unit cube that is proportional to a formula in x, or x and y, or x, y and z.

    Raises FormulaError if the text cannot be read, and otherwise is like `function_density`.

    Examples
    --------
    >>> formula_density("xy").pdf([[0.5, 0.25]]).round(9).tolist()
    [0.5]
    """
    formula = Formula(text)
    return _density("formula", text.strip(), formula, formula.d)


def function_density(function: Function, d: int) -> Density:
    """The density on the unit cube that is proportional to a function.

    Parameters
    ----------
    function : callable
        Maps (n, d) points to n values. It must always give the same value at the same point.
    d : int
        The number of axes: 1, 2 or 3.

    Returns
    -------
    Density
        Its `shows` says if the quadrature limits its true errors. Two densities of one function object are equal.

    Raises
    ------
    FunctionError
        If the function is negative, not finite, zero everywhere, or too sharp for the quadrature.
    """
    return _density("function", "Your function", function, d)


def _density(name: str, title: str, function: Function, d: int) -> Density:
    found = survey(function, d, signed=False)
    if found.integral < 1 / LARGEST:
        raise FunctionError(
            "The function is zero, or all but zero, wherever it was tried. "
            "A density must be positive on some part of the range, which is 0 to 1 for each variable."
        )
    if (found.envelope.ceilings * found.envelope.volumes).sum() > MAX_PROPOSALS * found.integral:
        raise FunctionError("The function is too sharp to be sampled. Make its peaks wider or lower.")
    shows = f"It is scaled to have integral 1. {found.caveat}".strip()
    shape = Normalised(found.function, found)
    return Density(name, title, shows, smooth=False, smoothness=None, parts=((1, shape),))


@dataclass(frozen=True)
class Normalised:
    """A function divided by its integral, with the methods that a part of a `Density` needs."""

    function: CheckedFunction
    survey: Survey = field(compare=False)

    @property
    def d(self) -> int:
        return self.function.d

    @property
    def nbytes(self) -> int:
        envelope = self.survey.envelope
        return sum(array.nbytes for array in (envelope.lower, envelope.upper, envelope.ceilings, *self.survey.edges))

    def pdf(self, coordinates: Sequence[Floats]) -> Floats:
        return self.function.values(coordinates) / self.survey.integral

    def sample(self, n: int, rng: Generator) -> Floats:
        return self.survey.envelope.sample(self.function, n, rng)

    def knots(self, axis: int) -> list[float]:
        """The edges that the survey added to the quadrature's equal panels."""
        return np.setdiff1d(self.survey.edges[axis], np.linspace(0, 1, PANELS[self.d] + 1)).tolist()
