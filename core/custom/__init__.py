"""A user's own formula or function, as a test `density` or as a `function` to approximate.

Read the modules in this order:

- `checked` calls the user's function, and refuses values that are undefined, infinite or negative.
- `mesh` adapts the quadrature's product mesh to the function.
- `needles` looks for narrow peaks between the mesh's nodes, by branch and bound.
- `envelope` is the step function that this search leaves, and samples by rejection under it.
- `surveying` runs those steps, and decides whether the quadrature can be trusted.
- `density` and `function` wrap the result. `dimension` finds how many columns a Python function takes.
"""

from core.custom.checked import FunctionError
from core.custom.density import formula_density, function_density
from core.custom.dimension import dimension_of
from core.custom.function import formula_function

__all__ = ["FunctionError", "dimension_of", "formula_density", "formula_function", "function_density"]
