"""The exact search, played from the finest cells upwards."""

import math
from dataclasses import dataclass, replace

import numpy as np

from core.estimation import Explanation, Replay
from explorer.caching import Stage
from explorer.description import colours, text
from explorer.description.controls import control_for, player_for
from explorer.description.marks import Boxes, Labels, Picture
from explorer.description.panels import Content, Panel, View, across, down, recipe
from explorer.description.text import Bar, spell_cost
from explorer.settings import SETTING, Settings
from explorer.stages.fitting import Fit, depth_of, explain
from explorer.stages.ticks import spell_power
from explorer.stages.transforms import UNIT
from explorer.views.cells import Look, cells_content, cells_panel
from explorer.views.sample import sample_view

# The search starts from all the finest cells, and more than 2^14 cannot be drawn.
MOST_HALVINGS = 14
# The colours of intervals that are best kept whole, best cut, and not yet visited.
WHOLE = "#a8d5f2"
CUT = "#f6d68a"
WAITING = "#88888818"
# The least shares of the window's width in which an interval has room for a word, a number and an outline.
ROOM_FOR_WORD = 1 / 4.5
ROOM_FOR_NUMBER = 1 / 17
ROOM_FOR_OUTLINE = 1 / 130


def search_view(s: Settings) -> View:
    fit = Fit.of(s)
    look = Look.of(s)
    d = fit.origin.d
    player = player_for(SETTING.visit, s, interval=700, stride=int(s.speed), is_steady=True)
    controls = (player, control_for(SETTING.speed, s))
    cells = cells_panel("cells", recipe(_cells, fit, s.visit, look), d, controls=controls, grow=1.5)
    intervals = Panel("intervals", recipe(_intervals, fit, s.visit, look.window[0]), "chart", grow=1.2)
    words = down(Panel("duel", recipe(_whole_or_cut, fit, s.visit)), Panel("counts", recipe(_counts, fit, s.visit)))
    return sample_view(s, across(down(intervals if d == 1 else None, cells, grow=2.4), words))


@dataclass(frozen=True, eq=False)
class RecordedSearch:
    """The whole search, which the Player steps through. The finest rectangles come first, and are not steps."""

    explanation: Explanation
    replay: Replay
    warnings: tuple[str, ...]

    @property
    def steps(self) -> int:
        return len(self.replay.rectangles) - self.replay.finest

    @property
    def nbytes(self) -> int:
        return self.explanation.moments.nbytes + 100 * len(self.replay.rectangles)

    def place(self, decided: int | None) -> int:
        """The rectangle that was decided last."""
        return self.replay.finest - 1 + min(decided or 0, self.steps)


@Stage
def _search_of(fit: Fit) -> RecordedSearch:
    deepest = MOST_HALVINGS // fit.origin.d
    warnings = []
    if depth_of(fit.family) > deepest:
        warnings.append(f"The search is shown with J* = {deepest}, as finer cells are too many to draw.")
        fit = fit.within(replace(fit.family, wanted_depth=deepest))
    explanation = explain(fit)
    return RecordedSearch(explanation, Replay(explanation), tuple(warnings))


def _cells(fit: Fit, decided: int | None, look: Look) -> Content:
    search = _search_of(fit)
    place = search.place(decided)
    marked = search.replay.rectangles[[place] if place >= search.replay.finest else []]
    estimate = search.explanation.fit(search.replay.so_far(place))
    content = cells_content("The best cells so far", estimate, fit.origin, look, marked)
    return replace(content, limits={"visit": search.steps}, warnings=search.warnings)


def _intervals(fit: Fit, decided: int | None, span: tuple[float, float]) -> Content:
    """Every dyadic interval at once, the widest on top, with what the search has decided for each."""
    replay = _search_of(fit).replay
    place = _search_of(fit).place(decided)
    depth = replay.rectangles.depth[:, 0]
    height = 1 / (depth.max() + 1)
    middle = 1 - (depth + 0.5) * height
    lower = np.column_stack([replay.rectangles.lower, middle - 0.42 * height])
    upper = np.column_stack([replay.rectangles.upper, middle + 0.42 * height])
    shares = (upper[:, 0].clip(*span) - lower[:, 0].clip(*span)) / (span[1] - span[0])
    is_decided = np.arange(len(depth)) <= place

    def boxes(which: np.ndarray, fill: str, label: str = "") -> Boxes:
        return Boxes(lower[which], upper[which], [fill] * int(which.sum()), label=label)

    def words(interval: int) -> str:
        best = replay.best[interval]
        if shares[interval] >= ROOM_FOR_WORD:
            return f"{'cut' if replay.is_cut[interval] else 'whole'}: {spell_cost(best)}"
        return spell_cost(best) if best < 99.9 else f"{best:,.0f}"

    labelled = np.flatnonzero(is_decided & (shares >= ROOM_FOR_NUMBER))
    centres = np.column_stack([(lower[:, 0].clip(*span) + upper[:, 0].clip(*span)) / 2, middle])
    is_marked = (np.arange(len(depth)) == place) & (place >= replay.finest)
    marks = (
        boxes(is_decided & ~replay.is_cut, WHOLE, "Best kept whole"),
        boxes(is_decided & replay.is_cut, CUT, "Best cut"),
        boxes(~is_decided, WAITING, "Not yet visited"),
        replace(boxes(shares > ROOM_FOR_OUTLINE, colours.WHITE + "00"), outline=colours.GREY),
        replace(boxes(is_marked, colours.MARK + "00"), outline=colours.MARK, weight=1.5),
        Labels(centres[labelled], [words(interval) for interval in labelled.tolist()]),
    )
    title = "Every interval, with its best score"
    picture = Picture(title, UNIT, marks, "column", (span, (0.0, 1.0)), "x", has_axes=False)
    entries = [text.swatches(mark.label, [fill]) for mark, fill in zip(marks[:3], (WHOLE, CUT, WAITING), strict=True)]
    return Content(picture, text.legend(entries), has_legend=False)


def _noun(fit: Fit) -> str:
    return "interval" if fit.origin.d == 1 else "rectangle"


def _whole_or_cut(fit: Fit, decided: int | None) -> Content:
    replay = _search_of(fit).replay
    place = _search_of(fit).place(decided)
    options = replay.options(place)
    if not options:
        words = f"The finest {_noun(fit)}s cannot be cut, so each has its best score already."
        return Content(text=text.heading("The start") + text.paragraph(words))
    whole = float(replay.whole[place])
    best = min(options, key=lambda option: option.lower + option.upper) if replay.is_cut[place] else None
    rows = [Bar("Whole" + " ✓" * (best is None), [(whole, colours.SKY)], spell_cost(whole), best is None)]
    for option in options:
        halves = round(option.lower, 1), round(option.upper, 1)
        name = "Cut" if fit.origin.d == 1 else f"Cut in {'xy'[option.axis]}"
        value = f"{spell_cost(halves[0])} + {spell_cost(halves[1])} = {spell_cost(sum(halves))}"
        parts = [(half, colours.ORANGE) for half in halves]
        rows.append(Bar(name + " ✓" * (option is best), parts, value, option is best))
    longest = max(sum(size for size, _ in bar.parts) for bar in rows)
    heading = text.heading(f"The marked {_noun(fit)}: whole or cut?")
    rule = text.note("A cut scores the sum of its halves' best scores.")
    return Content(text=heading + text.bars(rows, longest) + rule)


def _counts(fit: Fit, decided: int | None) -> Content:
    replay = _search_of(fit).replay
    place = _search_of(fit).place(decided)
    rows = [
        ["", "So far", "In all"],
        [f"{_noun(fit).capitalize()}s visited", f"{place + 1:,}", f"{len(replay.rectangles):,}"],
        ["Partitions covered", _spell_count(replay.covered(place)), _spell_count(replay.covered(-1))],
    ]
    return Content(text=text.table(rows) + text.note(f"“So far” counts the partitions of the marked {_noun(fit)}."))


def _spell_count(count: int) -> str:
    if count < 10**7:
        return f"{count:,}"
    power = math.floor(math.log10(count))
    return f"{count // 10 ** (power - 1) / 10}×{spell_power(power)}"
