"""Real data: from columns in their own units to points in the unit cube.

`coercion` and `checks` turn a caller's input into rows. `draws` turns rows into independent draws, after `repeats` and
`dispersion` have told copies from rounding, `clusters` allows for panel data, and `weights` warns if few are left. Then
read `axes`: it jitters `ties`, smooths their `ripples` and finds the `edges`, and `scales` and `frames` choose each
column's `mapping`, by the rules of `framing` and for where its `mass` lies. `distinct` and `lattices` serve several of
these. `thinning` makes weighted rows into equal points, `dependence` measures how strongly two columns are linked,
and `spray` makes points from mouse strokes. `tables` and `examples` are imported by their own names.
"""

from core.data.axes import Column, implied_bounds, implied_scale, to_columns, to_unit_cube
from core.data.checks import as_bounds, as_rows, as_scales, as_weights, check_shape, check_weighted_rows
from core.data.clusters import cluster_effect
from core.data.coercion import as_numbers
from core.data.dependence import Dependence, measure_dependence
from core.data.draws import as_draws, cautious_size, independent_size
from core.data.edges import onto_edges, reflected, within_bounds
from core.data.labels import matched_points, named_numbers, warn_of_other_order
from core.data.mapping import SCALES, Axis, Squeeze
from core.data.mass import effective_size
from core.data.repeats import repeated_share, without_copies
from core.data.spray import MAX_DABS, sprayed, with_dab
from core.data.thinning import equally_weighted, thinned_to_unit_cube
from core.data.ties import rounding_step
from core.data.weights import weight_warnings

__all__ = [
    "MAX_DABS",
    "SCALES",
    "Axis",
    "Column",
    "Dependence",
    "Squeeze",
    "as_bounds",
    "as_draws",
    "as_numbers",
    "as_rows",
    "as_scales",
    "as_weights",
    "cautious_size",
    "check_shape",
    "check_weighted_rows",
    "cluster_effect",
    "effective_size",
    "equally_weighted",
    "implied_bounds",
    "implied_scale",
    "independent_size",
    "matched_points",
    "measure_dependence",
    "named_numbers",
    "onto_edges",
    "reflected",
    "repeated_share",
    "rounding_step",
    "sprayed",
    "thinned_to_unit_cube",
    "to_columns",
    "to_unit_cube",
    "warn_of_other_order",
    "weight_warnings",
    "with_dab",
    "within_bounds",
    "without_copies",
]
