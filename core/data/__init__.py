"""Real data: from columns in their own units to points in the unit cube.

The data take three steps, and the files are best read in that order.

1. From a caller's input to rows of floats. `dataframes` takes any kind of frame apart, `coercion` makes numbers of the
   values, `labels` matches names and indexes, and `checks` refuses what has no density.
2. From rows to independent draws, in `draws`. `repeats` finds rows that are plainly copies, and `dispersion` estimates
   the effect of copies that rounding hides. `clusters` allows for panel data, and `few_draws` warns if few are left.
3. From draws to the unit cube, in `axes`. It jitters the `ties` and finds the hard `edges`. Then `scales` and
   `axis_frame` choose each column's `mapping`, by the `frame_rules` and for where the weighted `mass` lies. Last, any
   `point_masses` are spread over narrow strips.

`distinct` and `lattices` serve the last two steps. Apart from these steps, `thinning` makes weighted rows into equal
points, `dependence` measures how strongly two columns are linked, and `spray` makes the points that are drawn with the
mouse. The file reader, `tables`, and the `examples` are imported by their own names.
"""

from core.data.axes import Column, implied_bounds, implied_scale, to_columns, to_unit_cube
from core.data.checks import as_bounds, as_rows, as_scales, as_weights, check_shape, check_weighted_rows
from core.data.clusters import cluster_effect
from core.data.coercion import as_numbers
from core.data.dependence import Dependence, measure_dependence
from core.data.draws import as_draws, cautious_size, independent_size
from core.data.edges import onto_edges, reflected, within_bounds
from core.data.few_draws import few_draws_warnings
from core.data.labels import matched_points, named_numbers, warn_of_other_order
from core.data.mapping import SCALES, Axis, Squeeze
from core.data.mass import effective_size
from core.data.repeats import repeated_share, without_copies
from core.data.spray import MAX_DABS, sprayed, with_dab
from core.data.thinning import equally_weighted, thinned_to_unit_cube
from core.data.ties import rounding_step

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
    "few_draws_warnings",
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
    "with_dab",
    "within_bounds",
    "without_copies",
]
