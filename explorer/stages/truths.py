"""Recipes for a known density: one of the gallery, a formula, or the user's own function.

Each is a cache key. It knows its number of axes, `d`, at once, whereas making its `density()` may take a while.
"""

from dataclasses import dataclass
from typing import Any

from core.densities import TEST_DENSITIES, Density
from explorer.caching import OwnDensity
from explorer.settings import Settings
from explorer.stages import formulas


@dataclass(frozen=True)
class NamedDensity:
    name: str

    @property
    def d(self) -> int:
        return self.density().d

    def density(self) -> Density:
        return TEST_DENSITIES[self.name]


@dataclass(frozen=True)
class TypedDensity:
    text: str

    @property
    def d(self) -> int:
        return formulas.reading_of(self.text).d

    def density(self) -> Density:
        return formulas.density_of(self.text)


KnownDensity = NamedDensity | TypedDensity | OwnDensity


def known_density_of(s: Settings) -> KnownDensity:
    """The gallery's first stands in for a function that this page was not given."""
    if s.density == "formula":
        return TypedDensity(formulas.text_of(s.formula, "density"))
    if s.density == "own":
        return s.own_density or NamedDensity(next(iter(TEST_DENSITIES)))
    return NamedDensity(s.density)


def own_density_of(function: Any) -> OwnDensity | None:
    """For a function of (n, d) points in the unit cube, or None. Raises a ValueError if it cannot be a density."""
    if function is None:
        return None
    from core.custom import dimension_of, function_density

    return OwnDensity(function_density(function, dimension_of(function)))
