"""The words beside the triangle: which pairs are the most dependent, and how to read the tiles."""

from collections.abc import Iterator

from explorer.description import colours, text
from explorer.description.panels import Content
from explorer.stages.datasets import table_facts
from explorer.stages.groups import row_count
from explorer.stages.origins import Tabular
from explorer.stages.pairs import Pairs, dependence_of, dependent_pairs
from explorer.stages.tables import table_in
from explorer.stages.weighting import ignored_in_brief
from explorer.views.cells import beside_degree_colours
from explorer.views.pairs.contents import Cells, Contours
from explorer.views.pairs.triangle import ARROWS, MOST_MARKED

# So many pairs fit beside the grid without scrolling.
MOST_LISTED = 5


def findings_content(contents: Contours | Cells, marked: bool) -> Iterator[Content | None]:
    pairs = contents.pairs
    about = text.lead(_about(pairs.rows))
    reading = text.heading("How to read it") + _reading(contents) + text.facts(table_facts(pairs.rows))
    if not marked:
        yield Content(text=about + reading)
        return
    heading = text.heading("The most dependent pairs" + ", within groups" * pairs.rows.compares_groups)
    for done, pair in enumerate(pairs.pairs):
        share = done / len(pairs.pairs)
        yield Content(text=about + heading + text.progress_bar(share), progress=share)
        dependence_of(pairs.origin(*pair))
    arrows = text.note(
        f"An arrow marks a confirmed direction: the column across ({ARROWS[0]}) or the column up ({ARROWS[1]}) needs "
        "the finer resolution. Open the pair, and Check says by how much."
        + " The arrows take all the groups together."
        * pairs.rows.compares_groups
    )
    yield Content(text=about + heading + _ranking(pairs) + arrows + reading)


def _about(rows: Tabular) -> str:
    group = f" of the group “{rows.only}”" if rows.only else ""
    weights = f", weighted by “{rows.weights}”" if rows.weights else ignored_in_brief(rows)
    return f"{table_in(rows.file).name}: {text.counted(row_count(rows), 'row')}{group}{weights}."


def _ranking(pairs: Pairs) -> str:
    strengths = dependent_pairs(pairs)
    if not strengths:
        return text.paragraph("This sample confirms no dependence in any pair.")
    bars = [
        text.Bar(
            f"{rank}. {pairs.names[across]} and {pairs.names[up]}",
            [(strength, colours.MARK if rank <= MOST_MARKED else colours.GREY)],
            f"{strength:.2f}",
        )
        for rank, ((across, up), strength) in enumerate(list(strengths.items())[:MOST_LISTED], 1)
    ]
    return text.bars(bars, 1) + text.note(
        "Dependence runs from 0 to 1 like the size of a correlation, and also sees curved links. "
        f"It is beyond chance in {len(strengths)} of {text.counted(len(pairs.pairs), 'pair')}."
    )


def _reading(contents: Contours | Cells) -> str:
    rows = contents.pairs.rows
    notes = ["The diagonal shows each column's density. A panel takes all the rows that have its own columns."]
    if isinstance(contents, Cells):
        if rows.compares_groups:
            notes.append("The cells are those of all groups together. For one group's, choose it under Group shown.")
        if rows.weights:
            notes.append("The cells are those of an equally weighted sample that is drawn from the rows.")
        key = text.note("Colour is a cell's degree across and up.")
        return text.note(" ".join(notes)) + beside_degree_colours(contents.fit.family.degree, key)
    if rows.compares_groups:
        notes.append("Each group has a total mass of one, whatever its size.")
    if contents.points and rows.weights:
        notes.append("The contours use every row with its weight. The points are drawn from the rows by weight.")
    return text.note(" ".join(notes))
