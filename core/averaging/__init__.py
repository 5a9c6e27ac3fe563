"""`DyadicDensity`, an ensemble that is built around the paper's estimator, for data in any units.

docs/ensemble.md explains the method. Read `density` first, whose `fit` maps the data to the unit cube. Then read
`estimate`, which takes the weighted `sample` through these steps:

1. `regions` finds the boxes that need a finer histogram than the cube has. Each region is then fitted by itself.
2. `candidates` makes several estimates of a region: the paper's, averaged over shifted and rotated grids; a mixture of
   normal laws or a Student law; and a kernel estimate.
3. `aggregation` averages the candidates, with more weight on those that fit better for their complexity.
4. `envelope` keeps the result positive and lets it fade away from the data, and `interpolation` makes it continuous.
5. `model` holds the sum of the regions' fits, and reads and writes its file.

`smoothing` is the Gaussian filter that several of these steps use. `arguments` checks the queries of a fitted density.

Three words recur. A *region* is a box with a histogram of its own, and the first region is the whole cube. A
*candidate* is one estimate of a region. A *patch* is a region's finished part of the density.
"""

from core.averaging.density import DyadicDensity
from core.averaging.estimate import average

__all__ = ["DyadicDensity", "average"]
