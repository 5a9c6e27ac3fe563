"""Which pair should I look at? Each column's density and each pair's contours, in one triangle of small pictures.

`contents` says what goes in the tiles, `triangle` draws them as they come, and `findings` ranks the pairs.
"""

from explorer.description import text
from explorer.description.controls import Button, Control, Fold, Ticks, controls_for, setting_to
from explorer.description.panels import Content, Panel, View, across, down, recipe
from explorer.settings import SETTING, Settings
from explorer.stages.fitting import Fit
from explorer.stages.groups import crowding_warnings, row_count
from explorer.stages.pairs import MOST_COLUMNS, Pairs, names_in, usual_names
from explorer.stages.surfaces import Display
from explorer.stages.tables import table_in
from explorer.stages.weighting import ignored_weights
from explorer.views.pairs.contents import Cells, Contours
from explorer.views.pairs.findings import findings_content
from explorer.views.pairs.triangle import triangle_content
from explorer.views.sample import method_controls, row_controls, source_controls

# The tiles can show the points if the rows times the columns are at most this. More would hide the contours.
MOST_DOTS = 3000


def pairs_view(s: Settings) -> View:
    pairs = Pairs.of(s)
    if pairs is None:
        offer = Button("Open the penguins", setting_to(data="penguins"), primary=True)
        panel = Panel("pairs", recipe(_no_table), controls=(offer,))
        return View(down(panel), tuple(source_controls(s)), recipe(Content))

    two_columns = s.changed(single=False, y=s.y or "y", z="")
    has_few_rows = row_count(pairs.rows) * len(pairs.names) <= MOST_DOTS
    contours = Contours(pairs, Display.of(s).shares, s.points and has_few_rows)
    contents = Cells(pairs, Fit.of(two_columns)) if s.cells else contours
    triangle = Panel("pairs", recipe(triangle_content, contents, s.marks), "square", grow=2, reserve=(3, 3), slow=True)
    findings = Panel("findings", recipe(findings_content, contents, s.marks), slow=True)
    sidebar: list[Control] = [*source_controls(s), _column_ticks(pairs), *row_controls(s, pairs.rows)]
    sidebar += controls_for(s, SETTING.cells, SETTING.marks)
    if s.cells:
        sidebar += method_controls(two_columns)
    else:
        sidebar += controls_for(s, *[SETTING.points] * has_few_rows, SETTING.levels)
    return View(across(triangle, findings), tuple(sidebar), recipe(_remarks, pairs, len(names_in(s.columns))))


def _no_table() -> Content:
    return Content(text=text.lead("This view compares the columns of a table. Choose one under Data."))


def _column_ticks(pairs: Pairs) -> Fold:
    names = dict.fromkeys([*table_in(pairs.rows.file).names, *pairs.names])
    ticks = Ticks("columns", pairs.names, "Columns", options=tuple((n, n) for n in names))
    return Fold("Columns", (ticks,))


def _remarks(pairs: Pairs, chosen: int) -> Content:
    """`chosen` is the number of columns that the link names."""
    warnings = [*ignored_weights(pairs.rows), *crowding_warnings(pairs.rows)]
    wanted = chosen or len(usual_names(table_in(pairs.rows.file), pairs.rows))
    if wanted > MOST_COLUMNS:
        warnings.append(f"These are the first {MOST_COLUMNS} of {wanted:,} columns. Choose others under Columns.")
    return Content(warnings=tuple(warnings))
