"""Dyadic piecewise polynomials for density estimation and approximation. Only the names below are public.

The modules here are what the packages stand on: `arrays`, `compiled`, `lanes`, `indices`, `tensors`, `binning`,
`legendre`, `partition`, `piecewise`, `composite_gauss` and `contours`. Enter a package by its `__init__.py`, which says
how to read it.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from core.approximation import Refinement, approximate
from core.estimation import Penalty, Selection, select
from core.piecewise import PiecewisePolynomial

__all__ = [
    "DyadicDensity",
    "Penalty",
    "PiecewisePolynomial",
    "Refinement",
    "Selection",
    "anisotropy",
    "approximate",
    "peaks",
    "select",
]

# These load on first use: scikit-learn and SciPy take longer to import than all that `select` needs.
# For the same reason, the packages above write `import scipy`, which loads each of its parts only when that is used.
_LAZY = {"DyadicDensity": "core.averaging", "anisotropy": "core.checking", "peaks": "core.modes"}

if TYPE_CHECKING:
    from core.averaging import DyadicDensity
    from core.checking import anisotropy
    from core.modes import peaks
else:

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module 'core' has no attribute {name!r}")
        return getattr(import_module(_LAZY[name]), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *_LAZY})
