"""A user's own formula or function, as a test `density` or as a `function` to approximate.

Both call it through `checked`, and rest on `surveying`: that fits a `mesh` to it, looks for `needles` between the
nodes, and leaves an `envelope` to sample under. `dimension` finds how many columns a Python function takes.
"""

from core.custom.checked import FunctionError
from core.custom.density import formula_density, function_density
from core.custom.dimension import dimension_of
from core.custom.function import formula_function

__all__ = ["FunctionError", "dimension_of", "formula_density", "formula_function", "function_density"]
