"""A typed formula: how it reads, and the density or the function that it stands for.

Most visitors type none, so `core.custom` is imported only when a formula has to be integrated.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Literal, NamedTuple, TypeVar

from core.approximation import KnownFunction
from core.densities import Density
from core.formulas import DENSITY_EXAMPLES, FUNCTION_EXAMPLES, Formula, FormulaError
from explorer.caching import Stage
from explorer.errors import UserError

Made = TypeVar("Made")
# What a formula stands for, named after the setting that chooses it.
Role = Literal["density", "function"]


class Reading(NamedTuple):
    """The number of variables. If the text cannot be read, `mistake` is the place where, and `reason` says why."""

    d: int
    mistake: int | None = None
    reason: str = ""


def examples_for(role: Role) -> dict[str, str]:
    """Formulas to start from, by title."""
    return DENSITY_EXAMPLES if role == "density" else FUNCTION_EXAMPLES


def text_of(typed: str, role: Role) -> str:
    """The first example stands in until something is typed."""
    return typed if typed.strip() else next(iter(examples_for(role).values()))


@lru_cache(256)
def reading_of(text: str, role: Role = "density") -> Reading:
    """This only parses, so a gesture may ask for it. A text that cannot be read is given the usual two axes."""
    try:
        return Reading(Formula(text, 2 if role == "function" else 0).d)
    except FormulaError as error:
        return Reading(2, error.position, error.reason)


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

    try:
        return make(text)
    except (FormulaError, FunctionError) as error:
        return str(error)
