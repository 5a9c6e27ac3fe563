"""Which groups of a table are laid over each other. Each is a dataset of its own, and is fitted by itself."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.arrays import Ints
from explorer.caching import OwnFile, Stage
from explorer.errors import UserError, judging_input
from explorer.settings import Settings
from explorer.stages.datasets import dataset_of
from explorer.stages.origins import Tabular, origin_of
from explorer.stages.tables import table_in

# No more colours than this can be told apart by everyone.
MOST_GROUPS = 8


class Census(NamedTuple):
    labels: tuple[str, ...]
    sizes: tuple[int, ...]
    largest: tuple[str, ...]  # up to MOST_GROUPS of them, in the same order


@dataclass(frozen=True)
class Layer:
    """One group in a picture, or with no `label` all the rows. Its `number` chooses its colour."""

    label: str
    number: int

    def of(self, origin: Tabular) -> Tabular:
        return replace(origin, only=self.label)


@Stage
@judging_input()
def census_of(file: OwnFile | str, column: str) -> Census:
    """Of the whole table, so that a group keeps its colour whatever columns are shown."""
    groups = table_in(file).groups(column)
    largest = np.sort(np.argsort(-groups.sizes, kind="stable")[:MOST_GROUPS])
    return Census(groups.labels, tuple(groups.sizes.tolist()), tuple(groups.labels[code] for code in largest))


def row_count(origin: Tabular) -> int:
    """Of the table or of the one group that is shown, before any are left out for their gaps."""
    if origin.only:
        with suppress(UserError):  # the panels say what is wrong with the column
            census = census_of(origin.file, origin.group)
            return dict(zip(census.labels, census.sizes, strict=True)).get(origin.only, 0)
    return table_in(origin.file).rows


def overlaid(s: Settings) -> Tabular | None:
    """The data, if the screen is the Overview of their groups on one frame."""
    origin = origin_of(s)
    if s.view == "overview" and isinstance(origin, Tabular) and origin.compares_groups and origin.d < 3:
        return origin
    return None


def layers_of(origin: Tabular) -> list[Layer]:
    if not origin.group:
        return [Layer("", 0)]
    largest = census_of(origin.file, origin.group).largest
    if origin.only:
        return [Layer(origin.only, largest.index(origin.only) if origin.only in largest else 0)]
    return [Layer(label, number) for number, label in enumerate(largest)]


def points_by_layer(origin: Tabular) -> dict[Layer, Ints]:
    """The places in `dataset.points` of each layer's points."""
    dataset = dataset_of(origin)
    if dataset.groups is None:
        return {layer: np.arange(len(dataset.points)) for layer in layers_of(origin)}
    codes = dataset.groups.codes[dataset.rows]
    code_of = {label: code for code, label in enumerate(dataset.groups.labels)}
    return {layer: np.flatnonzero(codes == code_of.get(layer.label, -1)) for layer in layers_of(origin)}


def crowding_warnings(origin: Tabular, remedy: str = " Choose any other under Group shown.") -> list[str]:
    count = len(census_of(origin.file, origin.group).labels) if origin.compares_groups else 0
    if count <= MOST_GROUPS:
        return []
    return [
        f"“{origin.group}” has {count:,} groups, too many to tell apart, so only the {MOST_GROUPS} largest are drawn."
        + remedy
    ]
