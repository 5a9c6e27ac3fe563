"""Dequantisation: tied values are jittered over the intervals that they stand for, so that a density shows no comb.

A column holds ties of three kinds.

- Rounding. A value stands for the interval half-way to its neighbours.
- Heaping. Some rows were rounded more coarsely than others, so the round values tower over their neighbours. Picture
  the counts as bars, and cut them into horizontal layers. Each layer of a bar stands for the interval half-way to the
  next bars that reach as high. That undoes any number of precisions at once, such as units, fives and tens.
- A point mass: a value that truly recurs, such as zero. It towers too, but is not one of a series, and it stays.

Counts, ratings and other columns of a few levels are jittered by their step alone, which keeps each level's share.

Read `detection` first. It asks `heaps` which values tower and which of those are point masses, and has `layers` cut the
bars. Then `jitter` moves the rows, and `ripples` smooths away what unevenness is left.
"""

from core.data.ties.detection import find_ties, rounding_step
from core.data.ties.jitter import dequantise

__all__ = ["dequantise", "find_ties", "rounding_step"]
