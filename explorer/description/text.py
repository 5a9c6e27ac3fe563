"""The words and tables of a panel, as markup. Every function here escapes the text that it is given."""

import re
from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from explorer.description import colours


def heading(text: str) -> str:
    return f"<h2>{escape(text)}</h2>"


def lead(text: str) -> str:
    """The sentence above a view's plots."""
    return f'<p class="lead">{escape(text)}</p>'


def paragraph(text: str, style: str = "words") -> str:
    return f'<p class="{style}">{escape(text)}</p>'


def note(text: str) -> str:
    return paragraph(text, "note")


def facts(texts: Iterable[str]) -> str:
    """Notes that scroll if there are many."""
    return f'<div class="facts" tabindex="0">{"".join(map(note, texts))}</div>'


def progress_bar(done: float) -> str:
    return f'<progress aria-label="Checking" value="{done:.3f}"></progress>'


def counted(count: int, noun: str) -> str:
    """
    >>> counted(1, "cell"), counted(1200, "cell")
    ('1 cell', '1,200 cells')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def for_spreadsheet(text: str) -> str:
    """A user's text as a cell of a CSV file. An apostrophe keeps a spreadsheet from running it as a formula.

    >>> for_spreadsheet("=1+1"), for_spreadsheet("-2.5"), for_spreadsheet("Gentoo")
    ("'=1+1", '-2.5', 'Gentoo')
    """
    is_number = re.fullmatch(r"[+-][0-9.]+(e[+-]?[0-9]+)?", text)
    return "'" + text if text.startswith(("=", "+", "-", "@")) and not is_number else text


def spell_cost(value: float, sign: str = "") -> str:
    """A score to one decimal, with a true minus sign. Round the terms of a sum first, so that it adds up on screen."""
    return f"{value:{sign}z,.1f}".replace("-", "−")


def spell_slope(slope: float, undefined: str = "") -> str:
    return undefined if np.isnan(slope) else f"{slope:z.2f}".replace("-", "−")


def table(rows: list[list[str]], marked: int | None = None) -> str:
    """The first row and column are headings; row `marked` stands out."""
    lines = []
    for number, row in enumerate(rows):
        tags = ["th" if number == 0 or column == 0 else "td" for column in range(len(row))]
        cells = "".join(f"<{tag}>{escape(text)}</{tag}>" for tag, text in zip(tags, row, strict=True))
        lines.append(f'<tr class="marked">{cells}</tr>' if number == marked else f"<tr>{cells}</tr>")
    return f'<table class="figures">{"".join(lines)}</table>'


class Bar(NamedTuple):
    """Parts laid end to end, each a (length, colour)."""

    label: str
    parts: Sequence[tuple[float, str]]
    value: str
    strong: bool = False


def bars(rows: Sequence[Bar], full: float) -> str:
    """`full` is the length that fills the width."""

    def draw(bar: Bar) -> str:
        parts = "".join(f'<i style="width:{size / (full or 1):.2%};background:{ink}"></i>' for size, ink in bar.parts)
        words = f"<span>{escape(bar.label)}</span><span>{escape(bar.value)}</span>"
        return f'<div class="bar{" strong" * bar.strong}"><p>{words}</p><div>{parts}</div></div>'

    return "".join(map(draw, rows))


def split_total(label: str, total: str, parts: Sequence[tuple[str, float, str]] = (), remark: str = "") -> str:
    """A large figure, and the two `parts` that it splits into, each a (name, share, colour)."""
    markup = f"<span>{escape(label)} <b>{escape(total)}</b></span>"
    if parts:
        first, second = (
            f'<u style="text-decoration-color:{ink}">{escape(name)} {share:.0%}</u>' for name, share, ink in parts
        )
        bar = "".join(f'<i style="width:{share:.1%};background:{ink}"></i>' for _, share, ink in parts)
        markup += f'{first}<div>{bar}</div>{second}<span class="note">{escape(remark)}</span>'
    return f'<div class="split">{markup}</div>'


class Interval(NamedTuple):
    label: str
    low: float
    middle: float
    high: float
    words: str


def intervals(rows: Sequence[Interval], left: str, middle: str, right: str) -> str:
    """Intervals about a line at zero. Those that miss the line stand out."""
    reach = 1.1 * max(abs(end) for row in rows for end in (row.low, row.high)) or 1

    def draw(row: Interval) -> str:
        low, at, high = (50 + 50 * value / reach for value in (row.low, row.middle, row.high))
        ink = colours.GREY if row.low <= 0 <= row.high else colours.MARK
        marks = f'<i style="left:{low:.1f}%;width:{high - low:.1f}%"></i><b style="left:{at:.1f}%"></b>'
        return f'<span>{escape(row.label)}</span><div style="color:{ink}">{marks}</div><span>{escape(row.words)}</span>'

    ends = "".join(f"<span>{escape(text)}</span>" for text in (f"← {left}", middle, f"{right} →"))
    return f'<div class="intervals">{"".join(map(draw, rows))}<p class="note">{ends}</p></div>'


def degree_table(texts: Sequence[Sequence[str]], style: str, winner: tuple[int, int] | None = None) -> str:
    """texts[rx][ry] on the colour of those degrees, with x to the right and y upwards."""

    def cell(rx: int, ry: int) -> str:
        code = colours.degree_codes(np.array([rx, ry]))
        mark = ' class="winner"' if (rx, ry) == winner else ""
        look = f"background:{colours.DEGREES[code]};color:{colours.INKS[code]}"
        return f'<td{mark} style="{look}">{escape(texts[rx][ry])}</td>'

    across = range(len(texts))
    rows = [f"<tr><th>{ry}</th>{''.join(cell(rx, ry) for rx in across)}</tr>" for ry in range(len(texts[0]))]
    foot = "".join(f"<th>{rx}</th>" for rx in across)
    return f'<table class="degrees {style}">{"".join(reversed(rows))}<tr><th></th>{foot}</tr></table>'


def cost_table(costs: Floats, winner: tuple[int, ...]) -> str:
    """A score for each degree, or for each pair of degrees."""
    rows = costs.reshape(len(costs), -1)
    texts = [[spell_cost(cost) if cost < 1000 else f"{cost:,.0f}" for cost in row] for row in rows]
    return degree_table(texts, "costs" if costs.ndim == 2 else "costs single", (winner[0], sum(winner[1:])))


def line_sample(label: str, colour: str, dash: str = "solid") -> str:
    """An entry of a `legend`."""
    return f'<span><i style="border-top:3px {dash} {colour}"></i>{escape(label)}</span>'


def swatches(label: str, fills: Sequence[str], texts: Sequence[str] = ()) -> str:
    """An entry of a `legend`: coloured squares, with a letter or two in each if there are `texts`."""
    letters = map(escape, texts or ["\u00a0"] * len(fills))
    squares = "".join(f'<b style="background:{fill}">{text}</b>' for fill, text in zip(fills, letters, strict=True))
    return f"<span>{squares} {escape(label)}</span>"


def region_sample(label: str, outline: str, fill: str) -> str:
    """An entry of a `legend`."""
    return f'<span><i class="region" style="background:{fill};border-color:{outline}"></i>{escape(label)}</span>'


def legend(entries: Iterable[str]) -> str:
    return f'<p class="legend">{"".join(entries)}</p>'
