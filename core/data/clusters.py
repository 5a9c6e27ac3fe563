"""Rows that come in clusters, as in panel data, where one column is copied within a cluster and the others vary.

Such a column has far fewer independent values than rows. Taken at face value, each cluster would draw a stripe.
"""

from core.arrays import Floats
from core.data.repeats import repeated_share

# The other columns do vary within a cluster, so large clusters hold more than one draw's worth of information.
LARGEST_EFFECT = 4.0
# From this many rows on, a factor of LARGEST_EFFECT hardly changes the picture, and is not worth the time to find.
MOST_ROWS = 100_000


def cluster_effect(rows: Floats) -> float:
    """The design effect, by which the number of rows overstates the number of draws: the mean size of a cluster."""
    if rows.shape[1] == 1 or len(rows) > MOST_ROWS:
        return 1.0
    copied = max(repeated_share(column) for column in rows.T)
    return min(1 / (1 - copied), LARGEST_EFFECT)
