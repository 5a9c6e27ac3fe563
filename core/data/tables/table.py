"""A table that has been read: its columns by name, and the rows that can be picked from them."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from core.arrays import Mask
from core.data.tables.columns import MOST_LABELS, LabelColumn, NumberColumn
from core.data.tables.messages import CHOICES_SHOWN, counted, listed, one_line, quoted
from core.data.tables.picked import Groups, Picked
from core.data.tables.roles import Roles, can_group
from core.data.tables.weighting import weights_from


@dataclass(frozen=True, eq=False)
class Table:
    """The columns of a file or a frame. Letter case and spaces do not matter in the names that its methods take."""

    name: str
    rows: int  # below the header, blank ones and comments apart
    _notes: tuple[str, ...] = field(repr=False)
    _columns: dict[str, NumberColumn | LabelColumn | None] = field(repr=False)  # None for one that was skipped
    _roles: Roles = field(repr=False)
    _set_aside: tuple[str, ...] = field(repr=False)  # why the columns are shorter than `rows`

    @property
    def names(self) -> tuple[str, ...]:
        """The columns that hold numbers or dates."""
        return tuple(name for name, column in self._columns.items() if isinstance(column, NumberColumn))

    @property
    def measurements(self) -> tuple[str, ...]:
        """The columns of numbers or dates that are no keys, constants, weights or bookkeeping of a sampler."""
        return self._roles.measurements

    @property
    def evident_weights(self) -> tuple[str, ...]:
        """The columns that evidently hold the rows' counts, weights or log-weights."""
        return self._roles.weights

    @cached_property
    def group_names(self) -> tuple[str, ...]:
        """The columns worth offering as groups: labels that repeat, and numbers or dates with a few values."""
        columns = [column for column in self._columns.values() if column and column.name not in self.evident_weights]
        return tuple(column.name for column in columns if can_group(column))

    @property
    def default_columns(self) -> tuple[str, ...]:
        """The columns to show first: two, or one if no other makes sense."""
        return self.default_columns_besides()

    def default_columns_besides(self, *taken: str) -> tuple[str, ...]:
        """The default columns when those `taken` have another use."""
        spoken_for = [self._spelled(name) for name in taken]
        free = [name for name in self.names if name not in spoken_for]
        ranked = [name for name in (*self.measurements, *self._roles.stand_ins) if name in free]
        best = (ranked or free)[:2]
        return tuple(name for name in free if name in best)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was skipped or assumed in reading, and which columns look like weights."""
        return self.notes_besides()

    def notes_besides(self, *taken: str) -> tuple[str, ...]:
        """The notes, without the advice to use any of the `taken` columns as weights."""
        spoken_for = [self._spelled(name) for name in taken]
        unused = [name for name in self.evident_weights if name not in spoken_for]
        advice = [
            f"{quoted(name)} looks like the rows' weights; `dyadic fit --weights` can use them." for name in unused
        ]
        return (*self._notes, *advice)

    @property
    def nbytes(self) -> int:
        columns = filter(None, self._columns.values())
        return sum((column.codes if isinstance(column, LabelColumn) else column.values).nbytes for column in columns)

    def pick(
        self,
        names: Sequence[str],
        *,
        weights: str | None = None,
        weight_kind: str | None = None,
        group: str | None = None,
    ) -> Picked:
        """The rows that have a value in each of the named columns, and a label if they are to be grouped.

        Parameters
        ----------
        names : sequence of str
            The columns of numbers or dates that make up the points.
        weights : str, optional
            The column that weighs the rows. Every picked row must have a number there.
        weight_kind : {"counts", "importance", "log"}, optional
            What that column holds. By default it holds log-weights if its name says so, counts if all its values are
            whole numbers, and importance weights otherwise.
        group : str, optional
            The column whose labels or values part the rows into groups.

        Returns
        -------
        Picked
            The points, with their weights and groups in the same order, and an account of the rows left out.
        """
        axes = [self._numbers(name) for name in ([names] if isinstance(names, str) else names)]
        if not axes:
            raise ValueError(f"No column was chosen. {_choose_from(self.names)}")
        weighing = None if weights is None else self._numbers(weights)
        grouping = None if group is None else self._labels(group)
        complete, message = self._complete_rows([*axes, grouping] if grouping else axes)
        values = np.column_stack([column.values for column in axes])
        return Picked(
            values=values if complete.all() else values[complete],
            names=tuple(column.name for column in axes),
            dates=tuple(column.is_date for column in axes),
            left_out=self.rows - int(complete.sum()),
            message=message,
            weights=weights_from(weighing, complete, weight_kind) if weighing else None,
            groups=Groups.occurring(grouping.name, grouping.labels, grouping.codes[complete]) if grouping else None,
        )

    def column(self, name: str) -> NumberColumn | LabelColumn:
        """The column of this name, with all its rows, whether they have a value or not."""
        return self._columns[self._spelled(name)] or self._numbers(name)

    def groups(self, name: str) -> Groups:
        """The groups of all the rows that have a label in this column."""
        column = self._labels(name)
        return Groups.occurring(column.name, column.labels, column.codes[column.present()])

    def _complete_rows(self, columns: Sequence[NumberColumn | LabelColumn]) -> tuple[Mask, str]:
        """Which rows have something in all these columns, and a message about the others."""
        complete = np.logical_and.reduce([column.present() for column in columns])
        left_out = self.rows - int(complete.sum())
        if not left_out:
            return complete, ""
        gaps = dict.fromkeys(gap for column in columns for gap in column.gaps())
        why = "; ".join([*gaps, *self._set_aside])
        if not complete.any():
            raise ValueError(f"No row has a value in every chosen column: {why}. Choose other columns.")
        return complete, f"Left out {left_out:,} of {counted(self.rows, 'row')}: {why}."

    def _numbers(self, name: str) -> NumberColumn:
        column = self._columns[self._spelled(name)]
        if not isinstance(column, NumberColumn):
            raise ValueError(f"Column {quoted(str(name))} does not hold numbers or dates. {_choose_from(self.names)}")
        if column.problem:
            raise ValueError(column.problem)
        return column

    def _labels(self, name: str) -> LabelColumn:
        column = self._columns[self._spelled(name)]
        if isinstance(column, NumberColumn):
            column = self._numbers(name).as_labels()
        if column is None:
            raise ValueError(
                f"Column {quoted(str(name))} cannot form groups, which takes from 1 to {MOST_LABELS:,} different "
                f"labels or values. {_choose_from(self.group_names)}"
            )
        return column

    def _spelled(self, name: str) -> str:
        """The name of a column, as the table spells it."""
        name = one_line(str(name))
        if name in self._columns:
            return name
        alike = [other for other in self._columns if _key(other) == _key(name)]
        found = [other for other in alike if other in self.names] or alike
        if len(found) > 1:
            raise ValueError(f"{quoted(name)} could be any of {listed(found)}. Spell it exactly.")
        if not found:
            usable = [other for other, column in self._columns.items() if column]
            raise ValueError(f"{quoted(self.name)} has no column {quoted(name)}. {_choose_from(usable)}")
        return found[0]


def _choose_from(names: Sequence[str]) -> str:
    return f"Choose from {listed(names, CHOICES_SHOWN)}." if names else "The table has no such column."


def _key(name: str) -> str:
    return "".join(unicodedata.normalize("NFKC", name).casefold().split()).lstrip("#")
