"""Pictures drawn by Matplotlib, at the width of a journal's page. Lengths are in inches.

pyplot is not used, so there is no window, no global figure and no need for the main thread.
"""

import io
import textwrap
import threading
from collections.abc import Sequence
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager, get_font
from matplotlib.patches import Patch
from matplotlib.transforms import Bbox

from core.indices import all_indices
from explorer.description import colours
from explorer.description.colours import ColourScale
from explorer.description.marks import Cuboids, DegreeBoxes, DegreePieces, Field, Picture, Regions, Relief, ShadedBoxes
from explorer.render.paper_marks import add_mark, box_corners, colouring
from explorer.render.paper_relief import add_cuboids_key, add_relief
from explorer.stages.ticks import spell_roughly
from explorer.stages.tiling import TiledAxis
from explorer.stages.transforms import AxisTransform

# By the number of pictures in a row, the width of each, so that the row fills about seven inches.
WIDTHS = {1: 6.2, 2: 2.75, 3: 1.9}
# The height of a picture over its width. A picture over one column has a row to itself.
ASPECTS = {"square": 1, "chart": 0.7, "column": 0.42, "grid": 1}
GAP = 0.18  # between pictures, and above their keys
SWATCH = 0.125  # the side of a square in the key to the degrees
BAR = 0.09  # the height of a colour bar
DOTS_PER_INCH = {"png": 600, "pdf": 375, "svg": 375}
FONT = "DejaVu Sans"  # comes with Matplotlib

_STYLE = {
    "font.size": 7.5,
    "axes.labelsize": 8.5,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    **dict.fromkeys(("axes.linewidth", "xtick.major.width", "ytick.major.width"), 0.5),
    **dict.fromkeys(("xtick.major.size", "ytick.major.size", "xtick.major.pad", "ytick.major.pad"), 2.5),
    "lines.solid_capstyle": "butt",
    # A name is never a formula, and text stays text that can be searched and edited.
    "text.parse_math": False,
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
    # With no date either, the same figure gives the same file.
    "svg.hashsalt": "dyadic",
}
_UNDATED: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": None}
# Matplotlib's settings and fonts belong to the whole process.
_turn = threading.Lock()


def printed(pictures: Sequence[Picture | Relief], ending: str, heading: str = "", dpi: int | None = None) -> bytes:
    """The pictures in rows under their `heading`, as a file of that kind. Without a `dpi`, it is fit for print."""
    names = "".join(_label(transform) for picture in pictures for transform in picture.transforms)
    titles = _printable(heading + "".join(map(_words_in, pictures)))
    with _turn, matplotlib.style.context(["default", _STYLE | {"font.family": _fonts_for(names + titles)}]):
        # One inch square, so that the figure's own units are inches. The file is cut to what is drawn.
        figure = Figure((1, 1))
        top = 0.0
        rows = _rows(pictures)
        for row in rows:
            is_wide = _shape(row[0]) in ("column", "grid") or (len(pictures), _shape(row[0])) == (1, "chart")
            width = WIDTHS[1 if is_wide else max(2, *map(len, rows))]
            # Many pictures one above another must still fit a page.
            flatter = min(1, 2.4 / len(rows)) if is_wide else 1
            left = 0.0
            for picture in row:
                left = (
                    _add_picture(figure, picture, (left, top), (width, flatter * width * ASPECTS[_shape(picture)]))
                    + GAP
                )
            top = min(_extent(axes, with_legend=True).y0 for axes in figure.axes) - 2 * GAP
        if heading:
            _add_heading(figure, heading)
        file = io.BytesIO()
        options = {"dpi": dpi or DOTS_PER_INCH[ending], "metadata": _UNDATED[ending], "pad_inches": 0.04}
        figure.savefig(file, format=ending, bbox_inches="tight", **options)
    return file.getvalue()


def _shape(picture: Picture | Relief) -> str:
    return "square" if isinstance(picture, Relief) else picture.shape


def _rows(pictures: Sequence[Picture | Relief]) -> list[list[Picture | Relief]]:
    """Up to three side by side, in their order, or two if that makes the rows more even."""
    narrow = [picture for picture in pictures if _shape(picture) != "column"]
    most = 2 if len(narrow) == 4 else 3
    rows: list[list[Picture | Relief]] = []
    for picture in pictures:
        if rows and len(rows[-1]) < most and "column" not in (_shape(picture), _shape(rows[-1][0])):
            rows[-1].append(picture)
        else:
            rows.append([picture])
    return rows


def _fonts_for(text: str) -> list[str]:
    """Families that between them have these letters, as far as the machine's fonts do."""
    missing = set(map(ord, text)) - {ord("\n")}
    families = [FONT]
    for font in sorted(fontManager.ttflist, key=lambda font: (font.name != FONT, "Sans" not in font.name, font.name)):
        # Matplotlib's font of last resort has a box for every letter.
        usable = missing and font.style == "normal" and font.weight == 400 and not font.name.startswith("Last Resort")
        if usable and (found := missing & get_font(font.fname).get_charmap().keys()):
            missing -= found
            families.append(font.name)
    return [*dict.fromkeys(families), "sans-serif"]


def _words_in(picture: Picture | Relief) -> str:
    """Beside the names of its axes, all that may hold a user's letters."""
    marks = picture.marks if isinstance(picture, Picture) else ()
    tiled = [transform for transform in picture.transforms if isinstance(transform, TiledAxis)]
    labels = [mark.label for mark in marks if isinstance(mark, Regions)]
    return "".join([picture.title, *labels, *(heading.text for axis in tiled for heading in axis.headings())])


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _add_heading(figure: Figure, heading: str) -> None:
    """Above all the pictures, in line with the first one's title."""
    whole = Bbox.union([_extent(axes) for axes in figure.axes])
    words = textwrap.fill(_printable(heading), round(12 * whole.width))
    figure.text(figure.axes[0].get_position().x0, whole.y1 + GAP / 2, words, size=10.5, va="bottom")


def _label(transform: AxisTransform) -> str:
    """The name, and a word on any squeezed end of the axis, which is too narrow for ticks to show it."""
    lines = textwrap.wrap(_printable(transform.name), 42, max_lines=3, placeholder=" …")
    ends = {"below": transform.axis.below, "above": transform.axis.above} if transform.axis else {}
    if squeezed := [f"{side} {transform.spell(end.start)}" for side, end in ends.items() if end]:
        lines += textwrap.wrap(f"(squeezed {' and '.join(squeezed)})", 42)
    return "\n".join(lines)


def _add_picture(
    figure: Figure, picture: Picture | Relief, corner: tuple[float, float], size: tuple[float, float]
) -> float:
    """The `corner` has the left of its labels and the top of its frame. Returns where it ends on the right."""
    left, top = corner
    width, height = size
    box = (0, top - height, width, height)
    axes: Any = figure.add_axes(box, projection="3d" if isinstance(picture, Relief) else None)
    # The place of a slice, as in "y = 0.5", stays on one line.
    title = _printable(picture.title).replace(" = ", "\u00a0=\u00a0")
    axes.set_title(textwrap.fill(title, round(16 * width)).replace("\u00a0", " "), loc="left")
    spans = picture.spans if isinstance(picture, Relief) else picture.window
    for letter, transform, span in zip("xyz", picture.transforms, spans, strict=False):
        axis = getattr(axes, f"{letter}axis")
        ticks = transform.ticks(*span)
        axis.set_ticks(list(ticks), list(ticks.values()))
        axis.set_label_text(_label(transform))
        if isinstance(transform, TiledAxis):
            _add_tile_headings(axis, transform)
    axes.set(xlim=picture.window[0], ylim=picture.window[1], autoscale_on=False)
    if isinstance(picture, Relief):
        add_relief(axes, picture)
    elif not picture.has_axes:
        axes.set_axis_off()
    margins = _extent(axes)
    # Pictures over one column line up, whatever their labels need.
    x = left + max(-margins.x0, 0.55 * (_shape(picture) == "column"))
    below = margins.y0 - GAP / 2
    axes.set_position((x, *box[1:]))

    if isinstance(picture, Relief):
        if isinstance(picture.mark, Cuboids):
            add_cuboids_key(axes, picture.mark, (x, below))
        else:
            _add_colour_bar(figure, picture.mark.scale, picture.mark.quantity, (x, below - BAR, width, BAR))
        return _extent(axes).x1
    for order, mark in enumerate(picture.marks):
        add_mark(axes, mark, picture.window, order / len(picture.marks))
        bar = (x, below - BAR, width, BAR)
        if isinstance(mark, DegreeBoxes | DegreePieces) and any(mark.highest):
            _add_degree_key(figure, mark.highest, x, below)
        elif isinstance(mark, ShadedBoxes):
            below = _add_colour_bar(figure, mark.scale, mark.quantity, bar)
        elif isinstance(mark, Field):
            below = _add_colour_bar(figure, mark.scale, mark.quantity, bar, mark)
    if picture.shape == "grid":
        # A triangle leaves its upper right empty.
        _add_legend(axes, (x + width, top), 0, on_dark=False)
    else:
        _add_legend(axes, (x + width, below), width, any(isinstance(mark, Field) for mark in picture.marks))
    return _extent(axes).x1


def _add_tile_headings(axis: Any, transform: TiledAxis) -> None:
    """They are the labels of minor ticks, beyond the numbers. Each tile has a frame of its own."""
    headings = transform.headings()
    texts = ["\n".join(map(_printable, heading.text.split("\n"))) for heading in headings]
    is_upright = axis is axis.axes.yaxis
    longest = max(map(len, transform.ticks().values()), default=0)
    axis.remove_overlapping_locs = False
    axis.set_ticks([heading.place for heading in headings], texts, minor=True)
    axis.set_tick_params(which="minor", length=0, labelsize=8, pad=9 + 4.6 * longest if is_upright else 17)
    if is_upright:
        for label in axis.get_minorticklabels():
            label.set(rotation=90, verticalalignment="center", multialignment="center")
    axis.axes.set_frame_on(False)


def _extent(axes: Any, with_legend: bool = False) -> Bbox:
    """Of the axes with their labels."""
    legend = [axes.get_legend()] if with_legend and axes.get_legend() else []
    return axes.get_tightbbox(bbox_extra_artists=legend).transformed(axes.figure.dpi_scale_trans.inverted())


def _add_degree_key(figure: Figure, highest: tuple[int, ...], x: float, top: float) -> None:
    """A swatch for each degree or pair of degrees, laid out as the axes are."""
    degrees = all_indices([r + 1 for r in highest])
    places = degrees if len(highest) == 2 else np.insert(degrees, 1, 0, axis=1)
    across, up = places.max(axis=0) + 1
    key = figure.add_axes((x, top - up * SWATCH, across * SWATCH, up * SWATCH), frame_on=False)
    corners = box_corners(places - 0.5, places + 0.5)
    fills = colours.degree_fills(degrees)
    key.add_collection(PolyCollection(corners, facecolors=fills, edgecolors=colours.OUTLINE, lw=0.4, clip_on=False))
    key.set(xlim=(-0.5, across - 0.5), ylim=(-0.5, up - 0.5))
    key.set(xticks=range(across), yticks=range(up) if len(highest) == 2 else [])
    key.tick_params(length=0, labelsize=6.5)
    words = "Degrees of the cell:\nhorizontal, vertical" if len(highest) == 2 else "Degree of the cell"
    key.annotate(words, (1, 0.5), (6, 0), "axes fraction", "offset points", va="center", linespacing=1.35)


def _add_colour_bar(
    figure: Figure,
    scale: ColourScale,
    quantity: str,
    box: tuple[float, float, float, float],
    field: Field | None = None,
) -> float:
    """An arrowhead marks an end that the `field`'s values pass. Returns where the bar ends below."""
    axes: Any = figure.add_axes(box)
    shades = colouring(scale).to_rgba(np.linspace(scale.start, scale.high, 512)[None])
    axes.imshow(shades, extent=(scale.start, scale.high, 0, 1), aspect="auto", interpolation="none")
    ticks = scale.ticks()
    axes.set_xticks(list(ticks), list(ticks.values()))
    axes.set(yticks=[], xlim=(scale.start, scale.high))
    remarks = []
    if scale.faintest:
        remarks.append("logarithmic scale; pink is below zero" if scale.start < 0 else "logarithmic scale")
    for end, is_passed in enumerate(field.passes_scale() if field else ()):
        if is_passed:
            tip = end + (2 * end - 1) * BAR / box[2]
            look = {"facecolor": scale.palette[-end], "edgecolor": "black", "lw": 0.5, "clip_on": False}
            axes.fill([end, tip, end], [0, 0.5, 1], transform=axes.transAxes, **look)
    if field and field.passes_scale()[1]:
        remarks.append(f"it peaks at {spell_roughly(float(np.nanmax(field.images[-1].pixels)))}")
    label = f"{quantity} ({'; '.join(remarks)})" if remarks else quantity
    axes.set_xlabel(textwrap.fill(label, round(19 * box[2])), fontsize=7.5, labelpad=2)
    return _extent(axes).y0 - GAP / 4


def _add_legend(axes: Any, corner: tuple[float, float], width: float, on_dark: bool) -> None:
    """`corner` is its upper right. Lines that were drawn on a field keep a dark ground."""
    lines, labels = axes.get_legend_handles_labels()
    if len(lines) > 1 or (lines and on_dark):
        handles = [(Patch(color=colours.DENSITY[60]), line) if on_dark else line for line in lines]
        columns = int(np.clip(width / (0.4 + 0.06 * max(map(len, labels))), 1, len(lines)))
        where = {"loc": "upper right", "bbox_to_anchor": corner, "bbox_transform": axes.figure.transFigure}
        look = {"frameon": False, "borderpad": 0, "borderaxespad": 0.25, "columnspacing": 1.4, "handletextpad": 0.6}
        axes.legend(handles, labels, ncols=columns, **where, **look)
