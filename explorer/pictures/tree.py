"""The binary tree of a partition (Figure 2). With one column, it hangs above its intervals."""

from dataclasses import replace

import numpy as np

from core import PiecewisePolynomial
from core.arrays import Floats
from core.partition import LEAF, Tree
from explorer.description import colours
from explorer.description.marks import Labels, Mark, Markers, Picture, Segments
from explorer.stages.growth import Growth
from explorer.stages.transforms import UNIT

# The shares of the width and of the height that are left free on each side.
MARGINS = (0.04, 0.09)


def node_places(growth: Growth) -> Floats:
    """Where each of the nodes grown so far is drawn."""
    tree = growth.tree
    generation = tree.depths.sum(axis=1)
    y = 1 - MARGINS[1] - (1 - 2 * MARGINS[1]) * generation / max(int(generation.max()), 1)
    if tree.depths.shape[1] == 1:
        x = (growth.nodes.lower + growth.nodes.upper)[:, 0] / 2
    else:
        x = MARGINS[0] + (1 - 2 * MARGINS[0]) * _spread(tree)
    return np.column_stack([x, y])[: len(growth.parents)]


def tree_picture(
    growth: Growth, estimate: PiecewisePolynomial, chosen: list[int], span: tuple[float, float]
) -> Picture:
    """The tree as far as it has grown, with a ring around each `chosen` node.

    The `estimate` gives the leaves their colours. A tree over one column shows only the `span` that is in sight.
    """
    places = node_places(growth)
    leaves = places[growth.leaves]
    inner = np.setdiff1d(np.arange(len(places)), growth.leaves)
    middles = (growth.cells.lower + growth.cells.upper) / 2
    fills = colours.degree_fills(estimate.degrees[estimate.partition.locate(middles)])
    one_column = middles.shape[1] == 1

    marks: list[Mark] = [Segments(places[growth.parents], places, colours.GREY, 0.75)]
    if one_column:
        marks.append(Segments(leaves, leaves * [1, 0], colours.GREY, 0.5, dash="dotted"))
        marks.append(Markers(places[inner], [colours.GREY] * len(inner), 8))
    else:
        marks.append(Markers(places[inner], [colours.WHITE] * len(inner), 17, outline=colours.GREY))
        marks.append(Labels(places[inner], ["xy"[axis] for axis in growth.tree.axis[inner]]))
    marks.append(Markers(leaves, fills, 12, "square", colours.GREY))
    marks.append(Markers(places[chosen], [colours.MARK + "00"] * len(chosen), 24, outline=colours.MARK, weight=1.5))
    picture = Picture("The tree of cuts", UNIT, tuple(marks), "chart", zoom="own", has_axes=False)
    return replace(picture, shape="column", window=(span, (0.0, 1.0)), zoom="x") if one_column else picture


def _spread(tree: Tree) -> Floats:
    """Leaves are evenly spaced over [0, 1] in depth-first order, and a parent is midway above its children."""
    inner = np.flatnonzero(tree.axis != LEAF)
    # For each node, how many leaves are below it, and then how many lie to its left.
    leaves = np.ones(len(tree.axis))
    for node in inner[::-1]:
        leaves[node] = leaves[tree.below[node]] + leaves[tree.below[node] + 1]
    first = np.zeros(len(tree.axis))
    for node in inner:
        first[tree.below[node] + np.arange(2)] = first[node], first[node] + leaves[tree.below[node]]
    x = (first + 0.5) / leaves[0]
    for node in inner[::-1]:
        x[node] = (x[tree.below[node]] + x[tree.below[node] + 1]) / 2
    return x
