"""A typed formula: how it reads, and the density or the function that it stands for.

Most visitors type none, so each function here imports the language only when it is called.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Literal, NamedTuple, TypeVar

from core.approximation import KnownFunction
from core.densities import Density
from explorer.caching import Stage
from explorer.errors import UserError

Made = TypeVar("Made")
# What a formula stands for, named after the setting that chooses it.
Role = Literal["density", "function"]


class Reading(NamedTuple):
    """`mistake` is the place in the text where it cannot be read, if there is one."""

    d: int
    mistake: int | None = None


def examples_for(role: Role) -> dict[str, str]:
    """Formulas to start from, by title."""
    from core.formulas import DENSITY_EXAMPLES, FUNCTION_EXAMPLES

    return DENSITY_EXAMPLES if role == "density" else FUNCTION_EXAMPLES


def text_of(typed: str, role: Role) -> str:
    """The first example stands in until something is typed."""
    return typed if typed.strip() else next(iter(examples_for(role).values()))


@lru_cache(256)
def reading_of(text: str, role: Role = "density") -> Reading:
    """This only parses, so a gesture may ask for it. A text that cannot be read is given the usual two axes."""
    from core.formulas import Formula, FormulaError

    try:
        return Reading(Formula(text, 2 if role == "function" else 0).d)
    except FormulaError as error:
        return Reading(2, error.position)


def density_of(text: str) -> Density:
    from core.custom import formula_density

    return _accepted(formula_density, text)


def function_of(text: str) -> KnownFunction:
    from core.custom import formula_function

    return _accepted(formula_function, text)


def _accepted(make: Callable[[str], Made], text: str) -> Made:
    outcome = _outcome(make, text)
    if isinstance(outcome, str):
        raise UserError(outcome)
    return outcome  # type: ignore[return-value]


@Stage
def _outcome(make: Callable[[str], object], text: str) -> object:
    """The result, or the reason for its refusal. That is remembered too, as it can take seconds and each panel asks."""
    from core.custom import FunctionError
    from core.formulas import FormulaError

    try:
        return make(text)
    except (FormulaError, FunctionError) as error:
        return str(error)
