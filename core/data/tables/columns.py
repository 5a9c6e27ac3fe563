"""The two kinds of column that a table keeps: numbers or dates, and labels."""

from dataclasses import dataclass, field

import numpy as np

from core.arrays import Floats, Ints, Mask
from core.data.tables.messages import counted, quoted

# A column with more different values than this names its rows rather than groups them, and is not worth its memory.
MOST_LABELS = 1000
NO_LABEL = -1
# The top of a long column is looked at first, since it usually shows at once that the values are too many.
TOP_ROWS = 10 * MOST_LABELS


@dataclass(frozen=True, eq=False)
class LabelColumn:
    """Text, booleans or categories. Row i has the label `labels[codes[i]]`, unless its code is NO_LABEL."""

    name: str
    labels: tuple[str, ...]
    codes: Ints

    def __post_init__(self) -> None:
        self.codes.flags.writeable = False

    def present(self) -> Mask:
        """Which rows have a label."""
        return self.codes != NO_LABEL

    def gaps(self) -> list[str]:
        """A phrase that counts the rows without a label, if there are any."""
        missing = int((~self.present()).sum())
        return [f"{quoted(self.name)} is missing in {counted(missing, 'row')}"] if missing else []


@dataclass(frozen=True, eq=False)
class NumberColumn:
    """Numbers, or dates in seconds since 1970 UTC, with NaN in the rows that have none."""

    name: str
    values: Floats
    is_date: bool = False
    unreadable: int = 0  # how many of the NaNs stand for something other than a missing value
    examples: str = ""  # the first few of those, and where they are
    problem: str = ""  # why the column cannot be picked
    # The unreadable rows that hold minus infinity. It is no measurement, but it is the logarithm of a weight of zero.
    minus_infinite: Ints = field(default_factory=lambda: np.empty(0, np.int64))

    def __post_init__(self) -> None:
        self.values.flags.writeable = False

    def present(self) -> Mask:
        """Which rows have a value."""
        return ~np.isnan(self.values)

    def gaps(self) -> list[str]:
        """Why rows have no value here, a phrase for each reason."""
        missing = int(np.isnan(self.values).sum()) - self.unreadable
        reasons = [(missing, "missing", ""), (self.unreadable, "unreadable", f" ({self.examples})")]
        return [f"{quoted(self.name)} is {why} in {counted(n, 'row')}{more}" for n, why, more in reasons if n]

    def levels(self, most: int) -> Floats | None:
        """The different values in increasing order, or None if there are more than `most`."""
        for values in (self.values[:TOP_ROWS], self.values):
            levels = np.unique(values[~np.isnan(values)])
            if len(levels) > most:
                return None
        return levels

    def as_labels(self) -> LabelColumn | None:
        """The column with each of its values as a label, or None if they are too many."""
        levels = self.levels(MOST_LABELS)
        if levels is None:
            return None
        codes = np.where(self.present(), levels.searchsorted(self.values), NO_LABEL)
        if self.is_date:
            moments = np.round(levels * 1e6).astype("datetime64[us]")
            labels = np.datetime_as_string(moments, unit="auto").tolist()
        else:
            labels = [repr(level + 0.0).removesuffix(".0") for level in levels.tolist()]  # adding 0 turns -0 into 0
        return LabelColumn(self.name, tuple(labels), codes)
