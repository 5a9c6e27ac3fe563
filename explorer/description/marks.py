"""What a picture is made of. All places are in the unit square, whose two axis transforms give them their meaning.

A mark with a `label` is listed in the picture's legend.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats, Ints
from core.partition import Partition
from explorer.description import colours
from explorer.description.colours import ColourScale
from explorer.description.controls import Gesture
from explorer.stages.surfaces import Image
from explorer.stages.transforms import Transforms
from explorer.stages.window import WHOLE_SQUARE, Window


@dataclass(frozen=True, eq=False)
class Field:
    """Pixels with a colour bar. Later `images` lie over earlier ones, and a NaN leaves its pixel empty.

    `sharper(count)` gives the last image again with `count` pixels a side, for print.
    """

    images: Sequence[Image]
    scale: ColourScale
    quantity: str
    sharper: Callable[[int], Floats] | None = None

    def passes_scale(self) -> tuple[bool, bool]:
        """Whether values in sight lie below the colour bar, and whether some lie above it."""
        shown = self.scale.stretched(self.images[-1].pixels)
        slack = 0.002 * (self.scale.high - self.scale.low)
        return bool((shown < self.scale.low - slack).any()), bool((shown > self.scale.high + slack).any())


@dataclass(frozen=True, eq=False)
class ShadedBoxes:
    """Rectangles coloured by a number, with a colour bar. `details` are other numbers to show under the pointer."""

    lower: Floats
    upper: Floats
    values: Floats
    scale: ColourScale
    quantity: str
    details: Mapping[str, Floats | Ints] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class DegreeBoxes:
    """Rectangles coloured and labelled by their one or two degrees, with a key to those up to `highest`."""

    lower: Floats
    upper: Floats
    degrees: Ints
    highest: tuple[int, ...]
    letters: str = "xy"  # of the axes

    @property
    def texts(self) -> list[str]:
        return [",".join(map(str, degrees)) for degrees in self.degrees.tolist()]

    def labelled(self, window: Window, least: tuple[float, float]) -> tuple[Ints, Floats]:
        """The boxes whose part in sight has at least these shares of the window's sides, and that part's centre."""
        start, stop = np.transpose(window)
        lower = self.lower.clip(start, stop)
        upper = self.upper.clip(start, stop)
        roomy = ((upper - lower) / (stop - start) >= least).all(axis=1)
        # In a histogram, every label would say the same.
        boxes = np.flatnonzero(roomy & any(self.highest))
        return boxes, (lower + upper)[boxes] / 2


@dataclass(frozen=True, eq=False)
class DegreePieces:
    """The polynomial pieces of a function of one column, each a closed outline coloured by its degree."""

    outlines: Sequence[Floats]
    degrees: Ints
    highest: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Boxes:
    """Plain rectangles, with one fill each."""

    lower: Floats
    upper: Floats
    fills: Sequence[str]
    outline: str | None = None
    weight: float = 0.5  # of the outline, as a multiple of the usual width of a line
    label: str = ""


@dataclass(frozen=True, eq=False)
class Areas:
    """Closed outlines, with one fill each."""

    outlines: Sequence[Floats]
    fills: Sequence[str]


@dataclass(frozen=True, eq=False)
class Regions:
    """Polygons with an outline and a translucent fill of one colour. Each is a closed border, and then its holes."""

    polygons: Sequence[Sequence[Floats]]
    colour: str
    opacity: float
    weight: float = 1
    label: str = ""

    @property
    def fill(self) -> str:
        return colours.translucent(self.colour, self.opacity)


@dataclass(frozen=True, eq=False)
class Line:
    """It breaks at each row of NaN. A `reading` names its height under the pointer."""

    points: Floats
    colour: str
    label: str = ""
    dash: str = "solid"
    weight: float = 1  # as a multiple of the usual width
    reading: str = ""


@dataclass(frozen=True, eq=False)
class Segments:
    """Straight lines. The `weight` and the `opacity` are one number for all, or one for each."""

    start: Floats
    stop: Floats
    colour: str
    weight: float | Floats = 1
    opacity: float | Floats = 1
    dash: str = "solid"


@dataclass(frozen=True, eq=False)
class Dots:
    """The points of a sample. The more there are, the smaller they are drawn."""

    points: Floats
    colour: str = colours.BLACK
    label: str = ""


@dataclass(frozen=True, eq=False)
class Markers:
    """Symbols that are `size` pixels of a screen across, with one fill each."""

    points: Floats
    fills: Sequence[str]
    size: float
    shape: Literal["circle", "square"] = "circle"
    outline: str | None = None
    weight: float = 0.5
    label: str = ""


@dataclass(frozen=True, eq=False)
class Labels:
    points: Floats
    texts: Sequence[str]
    colour: str = colours.BLACK


Mark = (
    Field
    | ShadedBoxes
    | DegreeBoxes
    | DegreePieces
    | Boxes
    | Areas
    | Regions
    | Line
    | Segments
    | Dots
    | Markers
    | Labels
)


@dataclass(frozen=True, eq=False)
class Targets:
    """A click makes the gesture of the nearest of these points."""

    points: Floats
    gestures: Sequence[Gesture]


@dataclass(frozen=True, eq=False)
class Picture:
    """Marks on the part of the unit square that is in the `window`.

    The `shape` is a square; a "column", which is a plot over one column of data, all of which line up one above
    another; any other "chart"; or a square "grid" of small pictures, whose transforms are each a `TiledAxis`.
    With `zoom` "xy" or "x", those sides of the window are the setting of that name,
    which all such pictures share. With "own", the picture zooms by itself.

    A click, or a drag if there is a `brush`, makes that gesture with the place added as x and y. `keys` holds the
    gestures of the arrow keys, and a `hint` invites them where they can be made.
    """

    title: str
    transforms: Transforms
    marks: tuple[Mark, ...]  # from the back to the front
    shape: Literal["square", "column", "chart", "grid"] = "square"
    window: Window = WHOLE_SQUARE
    zoom: Literal["", "x", "xy", "own"] = ""
    has_axes: bool = True
    hint: str = ""
    click: Gesture | Targets | None = None
    brush: Gesture | None = None
    keys: Mapping[str, Gesture] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Mesh:
    """Triangles in space. The `shades` of the vertices are places on the colour scale."""

    vertices: Floats
    triangles: Ints
    shades: Floats


@dataclass(frozen=True, eq=False)
class Terrain:
    """A surface over the square, with a colour bar: a `solid` mesh, and a `faint` one around it."""

    faintness: ClassVar[float] = 0.16  # the opacity of the faint mesh
    solid: Mesh
    faint: Mesh
    scale: ColourScale
    quantity: str


@dataclass(frozen=True, eq=False)
class Cuboids:
    """The cells of a partition of the cube, each with a fill and an opacity. With none, only its edges are drawn.

    `key` has the words for each fill. `marked` are the lower and upper corners of boxes to outline, which may be flat.
    """

    cells: Partition
    fills: NDArray[np.str_]
    opacities: Floats
    key: Mapping[str, str]
    marked: tuple[Floats, Floats] | None = None


class Camera(NamedTuple):
    """Where a picture in three dimensions is seen from.

    The angles are in degrees: above the floor, and round from the x axis. A `zoom` of 2 is half the usual distance.
    """

    elevation: float
    azimuth: float
    zoom: float = 1

    @property
    def direction(self) -> Floats:
        """From the picture to the eye, with length 1."""
        up, around = np.radians([self.elevation, self.azimuth])
        return np.array([np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)])


# From here, x runs to the right and y away from the eye, much as in the flat pictures.
FIRST_CAMERA = Camera(33, -120)


@dataclass(frozen=True, eq=False)
class Relief:
    """A picture in three dimensions, to be turned with the mouse. A terrain has two `transforms`, and cuboids three."""

    title: str
    transforms: Transforms
    mark: Terrain | Cuboids
    window: Window = WHOLE_SQUARE
    camera: Camera = FIRST_CAMERA

    @property
    def spans(self) -> tuple[tuple[float, float], ...]:
        """The part in sight of each axis that has a transform."""
        return (*self.window, (0.0, 1.0))[: len(self.transforms)]
