"""The approximation algorithm, played on the true density."""

from dataclasses import replace

from core import Refinement, approximate
from core.approximation import usable_smoothness
from explorer.caching import Stage
from explorer.description import text
from explorer.description.controls import player_for
from explorer.description.marks import Picture, Relief
from explorer.description.panels import Content, Panel, recipe
from explorer.pictures.cells import next_to_split, outlined, refinement_boxes
from explorer.pictures.cuboids import cuboids_of
from explorer.pictures.pieces import pieces_picture
from explorer.settings import SETTING, Settings
from explorer.stages.fitting import Family
from explorer.stages.origins import Simulated
from explorer.stages.stopping import limit_reached
from explorer.stages.ticks import spell_roughly
from explorer.stages.transforms import UNIT, UNIT_CUBE
from explorer.stages.truths import KnownDensity, known_density_of
from explorer.stages.window import Window, window_of

# The run is kept short, since it is made again for each new degree.
MAX_CELLS = 200
# By the number of columns, how many cells there are before the Player is moved.
OPENING_CELLS = {1: 6, 2: 30, 3: 30}
TITLE = "Refining the true density"


@Stage
def density_refinement(known: KnownDensity, degree: tuple[int, ...]) -> Refinement:
    density = known.density()
    smoothness = usable_smoothness(density.smoothness, degree)
    return approximate(density.pdf, degree=degree, smoothness=smoothness, tolerance=0, max_cells=MAX_CELLS)


def refinement_panel(s: Settings) -> Panel:
    known = known_density_of(s)
    degree = Family.of(s).degree
    panel = Panel(
        "refinement",
        recipe(_step, known, degree, s.step, window_of(s.zoom)),
        "square",
        (player_for(SETTING.step, s, interval=150),),
        reserve=(5.4, 8),
        slow=not density_refinement.ready(known, degree),
    )
    return replace(panel, shape="chart", reserve=(0, 0), grow=1.15) if len(degree) == 1 else panel


def _step(known: KnownDensity, degree: tuple[int, ...], wanted: int | None, window: Window) -> Content:
    run = density_refinement(known, degree)
    last = len(run.steps)
    opening = min(int(run.cell_counts.searchsorted(OPENING_CELLS[len(degree)])), last)
    step = opening if wanted is None else min(wanted, last)
    words = f"Step {step}: {text.counted(run.cell_counts[step], 'cell')}, error {spell_roughly(run.errors[step])}. "
    if step < last:
        words += "The marked cell has the largest error and splits next."
    else:
        limit = limit_reached(run)
        words += f"It stops here, at {limit}." if limit else "Nothing is left to gain."
    narration = text.paragraph(words, "note step")
    picture = _picture(known, run, step, window)
    return Content(picture, narration, automatic={"step": opening}, limits={"step": last}, has_legend=known.d == 3)


def _picture(known: KnownDensity, run: Refinement, step: int, window: Window) -> Picture | Relief:
    marked = next_to_split(run, step)
    if known.d == 3:
        return Relief(TITLE, UNIT_CUBE, cuboids_of(run.at(step), (marked.lower, marked.upper)))
    if known.d == 1:
        # The picture needs only the density, so one sample stands for all.
        picture = pieces_picture(TITLE, run.at(step), Simulated(known, 1000, 0), window[0], with_sample=False)
    else:
        picture = Picture(TITLE, UNIT, (refinement_boxes(run, step),), window=window, zoom="xy")
    return replace(picture, marks=(*picture.marks, outlined(marked)))
