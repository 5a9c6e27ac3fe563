"""The peaks (modes) of a density of one or two columns, and which of them the sample confirms.

Read `confirmation` first, which splits the sample in two. A fit to one half proposes `hills`, each with the pass that
joins it to a higher one, and `dips` tests in the other half whether the density is truly lower there. It compares
the points in three `windows`.
"""

from core.modes.confirmation import LEVEL, Peak, peaks, peaks_of

__all__ = ["LEVEL", "Peak", "peaks", "peaks_of"]
