"""A view: named panels, how they share the window, and what is in each."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeVarTuple

from explorer.description.controls import Control
from explorer.description.marks import Picture, Relief
from explorer.errors import message_for

Arguments = TypeVarTuple("Arguments")
# Columns by their headings, for a CSV file.
Numbers = Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Content:
    """What a panel shows.

    Attributes
    ----------
    picture
        Its marks and axes, if it has any.
    text
        Markup made by `description.text`, which stands under the picture or alone.
    controls
        The controls that depend on the result, such as a button that applies an estimated value.
    numbers
        A function that gives the columns of the panel's CSV file. It is called only when the file is saved.
    warnings
        Sentences for the top of the page.
    automatic
        For each setting that was left at None, the value that was chosen, so that its control can show it.
    limits
        For each setting that the result bounds, such as a Player's step, the highest value that applies.
    has_legend
        Whether the picture's labelled marks are listed under it.
    progress
        The share of long work that is done, or None once the content is final.
    failure
        Why the panel cannot be drawn. It then has nothing else.
    """

    picture: Picture | Relief | None = None
    text: str = ""
    controls: tuple[Control, ...] = ()
    numbers: Callable[[], Numbers] | None = None
    warnings: tuple[str, ...] = ()
    automatic: Mapping[str, Any] = field(default_factory=dict)
    limits: Mapping[str, int] = field(default_factory=dict)
    has_legend: bool = True
    progress: float | None = None
    failure: str = ""


@dataclass(frozen=True)
class Recipe:
    """A function of a module, with frozen arguments. It can see nothing else, so equal recipes give equal content.

    Long work yields its content bit by bit, with None for "nothing new yet", and ends on the final content.
    """

    function: Callable[..., Content | Iterator[Content | None]]
    arguments: tuple[Any, ...]

    def steps(self) -> Iterator[Content | None]:
        """Nothing is computed until the first is asked for. An error becomes the last."""
        try:
            result = self.function(*self.arguments)
            yield from [result] if isinstance(result, Content) else result
        except Exception as error:
            yield Content(failure=message_for(error))

    def result(self) -> Content:
        """The final content, however long it takes."""
        return next(content for content in self.steps() if content and content.progress is None)


def recipe(function: Callable[[*Arguments], Content | Iterator[Content | None]], *arguments: *Arguments) -> Recipe:
    return Recipe(function, arguments)


@dataclass(frozen=True)
class Panel:
    """A place on the screen.

    Attributes
    ----------
    name
        What lessons call the panel.
    recipe
        How to compute its content.
    shape
        Whether it holds only text, a square picture, or a chart of any proportions.
    controls
        They stand under its picture, or above its text.
    offers
        The settings whose controls come only with the content, so that a lesson can name them beforehand.
    grow
        Its share of the room in its row or column.
    reserve
        The lines of text to keep free under the picture, without and with the controls, so that it holds still.
    csv
        The name of its numbers in the Save menu, if it has any.
    slow
        Whether the other panels are shown without waiting for it.
    """

    name: str
    recipe: Recipe
    shape: Literal["text", "square", "chart"] = "text"
    controls: tuple[Control, ...] = ()
    offers: tuple[str, ...] = ()
    grow: float = 1
    reserve: tuple[float, float] = (0, 0)
    csv: str = ""
    slow: bool = False

    @property
    def settings(self) -> set[str]:
        """The settings that it has controls for."""
        return {control.setting for control in self.controls} | set(self.offers)


@dataclass(frozen=True)
class Group:
    """Parts side by side, or one below another. Made by `across` and `down`."""

    parts: tuple["Panel | Group", ...]
    is_row: bool
    grow: float = 1
    row_if_two: bool = False

    def panels(self) -> list[Panel]:
        return [panel for part in self.parts for panel in (part.panels() if isinstance(part, Group) else [part])]

    def only(self, names: Collection[str]) -> "Group":
        """Without the other panels. Those that are left share the room."""
        kept = []
        for part in self.parts:
            if breadth := _breadth(part, names):
                left = part.only(names) if isinstance(part, Group) else part
                kept.append(replace(left, grow=part.grow * breadth) if self.is_row else left)
        group = replace(self, parts=tuple(kept))
        if self.row_if_two and len(kept) == len(group.panels()) == 2:
            return across(*(replace(panel, grow=1) for panel in group.panels()), grow=self.grow)
        return group


def _breadth(part: Panel | Group, names: Collection[str]) -> float:
    """The share of its usual width that a part needs for the named panels."""
    if isinstance(part, Panel):
        return float(part.name in names)
    if not part.is_row:
        return max(_breadth(inner, names) for inner in part.parts)
    return sum(inner.grow * _breadth(inner, names) for inner in part.parts) / sum(inner.grow for inner in part.parts)


def across(*parts: Panel | Group | None, grow: float = 1) -> Group:
    """Parts side by side. A part that is None is left out."""
    return Group(tuple(filter(None, parts)), True, grow)


def down(*parts: Panel | Group | None, grow: float = 1, row_if_two: bool = False) -> Group:
    """Parts one below another. With `row_if_two`, a lesson that shows one panel of two parts sets them side by side."""
    return Group(tuple(filter(None, parts)), False, grow, row_if_two)


@dataclass(frozen=True)
class View:
    """All that a view shows at some settings. Making one takes no time, as the work is in the recipes.

    The content of `remarks` has no place of its own: it gives the view's warnings and automatic values.
    """

    layout: Group
    sidebar: tuple[Control, ...]
    remarks: Recipe
