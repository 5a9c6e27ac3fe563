"""The rows picked from a table: their points, with their weights and groups if those were asked for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Floats, Ints, Mask
from core.data.edges import are_within
from core.data.tables.messages import CHOICES_SHOWN, listed, quoted
from core.data.tables.weighting import Weights


@dataclass(frozen=True, eq=False)
class Groups:
    """The group of each picked row. Row i has the label `labels[codes[i]]`, and every label has a row."""

    name: str  # of the column
    labels: tuple[str, ...]
    codes: Ints

    @classmethod
    def occurring(cls, name: str, labels: tuple[str, ...], codes: Ints) -> "Groups":
        """The groups, without the labels that no row has."""
        occurs = np.bincount(codes, minlength=len(labels)) > 0
        new_codes = (occurs.cumsum() - 1).astype(np.int16)
        return cls(name, tuple(labels[code] for code in np.flatnonzero(occurs)), new_codes[codes])

    @property
    def sizes(self) -> Ints:
        """The number of rows with each label."""
        return np.bincount(self.codes)


@dataclass(frozen=True, eq=False)
class Picked:
    """The rows that have a value in every chosen column."""

    values: Floats  # (n, d), finite; the caller's own copy
    names: tuple[str, ...]
    dates: tuple[bool, ...]  # whether each column is in seconds since 1970 UTC
    left_out: int
    message: str  # how many rows were left out and why; empty if none was
    weights: Weights | None = None
    groups: Groups | None = None

    def of_group(self, label: str) -> "Picked":
        """The rows that have this label. `left_out` and `message` still speak of the whole table."""
        if self.groups is None:
            raise ValueError(f"There is no group {quoted(label)}, since no column of groups was chosen.")
        labels = self.groups.labels
        if label not in labels:
            choices = listed(labels, CHOICES_SHOWN)
            raise ValueError(f"{quoted(self.groups.name)} has no group {quoted(label)}. Choose from {choices}.")
        return self._subset(self.groups.codes == labels.index(label))

    def within(self, bounds: Sequence[Sequence[float | None]]) -> "Picked":
        """The rows that lie within one (low, high) for each column, ends included. None is no bound."""
        inside = are_within(self.values, bounds)
        return self if inside.all() else self._subset(inside)

    def _subset(self, rows: Mask) -> "Picked":
        weights = replace(self.weights, values=self.weights.values[rows]) if self.weights else None
        groups = self.groups and Groups.occurring(self.groups.name, self.groups.labels, self.groups.codes[rows])
        return replace(self, values=self.values[rows], weights=weights, groups=groups)
