"""A function as the solvers see it: by its values at the nodes of every panel of some cells."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.approximation.cell_fit.panels import Panels
from core.approximation.cell_fit.quadrature import AxisRule
from core.approximation.cell_fit.stacks import multiply_along_all
from core.arrays import Floats, Ints, Mask


class NodeValues(NamedTuple):
    rule: Sequence[AxisRule]
    panels: Panels
    values: Floats  # (nodes, panels)

    def only(self, is_kept: Mask) -> "NodeValues":
        """The values in the cells that are kept."""
        if is_kept.all():
            return self
        panels, positions = self.panels.only(is_kept)
        return NodeValues(self.rule, panels, self.values.take(positions, axis=1))

    def coordinates(self, panel: Ints, node: Ints) -> Floats:
        """Row i is where node[i] of panel[i] lies, in the coordinates of its cell."""
        node_on_axes = np.unravel_index(node, [len(axis.nodes) for axis in self.rule])
        in_panel = np.column_stack([axis.nodes[i] for axis, i in zip(self.rule, node_on_axes, strict=True)])
        boxes = self.panels.boxes[panel]
        return (boxes.index + in_panel) / (1 << boxes.depth)

    def residual(self, polynomials: Floats) -> Floats:
        """The values less those of the (terms, cells) polynomials, at every node."""
        fitted = multiply_along_all([axis.basis for axis in self.rule], self.panels.restrict(polynomials))
        return np.subtract(self.values, fitted, out=fitted)

    def mean(self, values: Floats) -> Floats:
        """For each cell, the mean of a quantity that is known at the nodes."""
        panel_means = multiply_along_all([axis.weights for axis in self.rule], values)[0]
        return self.panels.mean(panel_means)

    def largest(self, values: Floats) -> Floats:
        """For each cell, the largest of the values, which have one column a panel and must not be negative."""
        return self.panels.largest(values.max(axis=0))
