"""How far a selected partition can be believed, judged from the sample alone.

Every check starts from a `sample` of independent points, so read that first. The long checks report their progress
through `stepwise`. There are four checks:

- `direction` asks which axis needs the finer resolution, and where. It selects again on random `halves` of the sample,
  each on a grid that `warp` has moved.
- `cuts` asks which of a partition's cuts come back on such halves.
- `scores` compares the paper's estimator with its rivals, on held-out points.
- `misfit` shows where an estimate misses the data.

The last two see an estimate through its `pixels`.

>>> from core import select
>>> from core.densities import GALLERY
>>> points = GALLERY["chirp"].sample(3000, 0)
>>> sample, selection = independent_sample(points), select(points)
>>> work = check_direction(sample)
>>> while not work.finished:
...     work.advance()  # between steps, show work.done of work.total, or drop the work
>>> work.result().verdict.axis
0
>>> check_misfit(sample, selection.estimate.grid).residuals.shape
(16, 16)
"""

from core.checking.cuts import Cuts, check_cuts
from core.checking.direction import CLEAR_SHARE, UNDECIDED, Anisotropy, Direction, anisotropy, check_direction
from core.checking.halves import HALVES
from core.checking.misfit import THRESHOLD, Misfit, check_misfit
from core.checking.sample import Sample, independent_sample
from core.checking.scores import Score, Scores, check_scores
from core.checking.stepwise import Stepwise

__all__ = [
    "CLEAR_SHARE",
    "HALVES",
    "THRESHOLD",
    "UNDECIDED",
    "Anisotropy",
    "Cuts",
    "Direction",
    "Misfit",
    "Sample",
    "Score",
    "Scores",
    "Stepwise",
    "anisotropy",
    "check_cuts",
    "check_direction",
    "check_misfit",
    "check_scores",
    "independent_sample",
]
