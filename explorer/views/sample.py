"""What every view of a sample has: the controls of the data and of the paper's estimator, and their warnings."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import astuple, replace

from core.data import MAX_DABS
from core.data.tables import MAX_UPLOAD_BYTES
from explorer.caching import OwnFile
from explorer.description import text
from explorer.description.controls import (
    Button,
    Control,
    FileChooser,
    Fold,
    control_for,
    controls_for,
    menu_for,
    setting_to,
)
from explorer.description.formulas import formula_controls
from explorer.description.panels import Content, Group, Panel, View, down, recipe
from explorer.errors import UserError
from explorer.settings import AXES, DEGREES, KAPPAS, SETTING, Settings
from explorer.stages.datasets import column_names, dataset_of, table_behind
from explorer.stages.fitting import Family, calibrated, depth_warnings
from explorer.stages.groups import census_of, overlaid
from explorer.stages.origins import Sprayed, Tabular, origin_of
from explorer.stages.truths import known_density_of
from explorer.stages.weighting import ignored_weights

FILE_KINDS = f"CSV, TSV, text, xlsx, Parquet or npy, also as gz, bz2 or xz; up to {MAX_UPLOAD_BYTES >> 20} MB."


def sample_view(s: Settings, layout: Group, *own_controls: Control) -> View:
    origin = origin_of(s)
    sidebar = source_controls(s)
    if isinstance(origin, Tabular):
        sidebar += _column_controls(s, origin)
    if not overlaid(s):
        sidebar += method_controls(s)
    return View(layout, (*sidebar, *own_controls), recipe(_remarks, Family.of(s), _stand_in(s), not overlaid(s)))


def up_to_two_columns(view: Callable[[Settings], View]) -> Callable[[Settings], View]:
    """The view, but for data with three columns, where it offers to drop the third."""

    def guarded(s: Settings) -> View:
        origin = origin_of(s)
        if origin.d < 3:
            return view(s)
        drop = setting_to(z="") if isinstance(origin, Tabular) else setting_to(flat=True)
        offers = (
            Button("Drop the third column", drop, primary=True),
            Button("See all three", setting_to(view="overview")),
        )
        return sample_view(s, down(Panel("columns", recipe(_too_many_columns), controls=offers)))

    return guarded


def _too_many_columns() -> Content:
    return Content(text=text.lead("This view takes only one or two columns, and these data have three."))


def _stand_in(s: Settings) -> str:
    """What to say if a test density stands in for something that the link names and cannot hold."""
    if s.data == "file" and s.file is None:
        return "There is no file yet, so this is a test density. Choose a file in the sidebar."
    if (s.data, s.density, s.own_density) == ("density", "own", None):
        return "This link needs a function from explorer.app(density=…). Without one, this is a test density."
    return ""


def source_controls(s: Settings) -> list[Control]:
    """Where the data come from."""
    controls = [*controls_for(s, SETTING.data)]
    if s.data == "density":
        controls += _density_controls(s)
    if s.data == "drawn":
        controls += [
            Button("Undo the last stroke", {"name": "unspray"}, "dabs", disabled=not s.dabs),
            Button("Clear the square", setting_to(dabs=""), "dabs", disabled=not s.dabs),
        ]
    if s.data == "file":
        controls.append(FileChooser("Choose another file" if s.file else "Choose a file", FILE_KINDS, MAX_UPLOAD_BYTES))
    return controls


def _density_controls(s: Settings) -> list[Control]:
    has_own = s.own_density or s.density == "own"
    options = tuple(
        (name, title) for title, name in Settings.param["density"].get_range().items() if name != "own" or has_own
    )
    controls = [control_for(SETTING.density, s, options=options), *formula_controls(s, "density")]
    if known_density_of(s).d == 3:
        controls += controls_for(s, SETTING.flat)
    return [*controls, *controls_for(s, SETTING.n, SETTING.seed)]


def _column_controls(s: Settings, origin: Tabular) -> list[Control]:
    choices = table_behind(origin).names
    chosen = column_names(origin)
    controls: list[Control] = [menu_for(SETTING.x, s, chosen[0], choices)]
    if len(choices) > 1:
        controls += controls_for(s, SETTING.single)
    if len(choices) > 1 and not s.single:
        controls.append(menu_for(SETTING.y, s, chosen[1] if origin.d > 1 else "", choices))
    if origin.d > 1 and (len(choices) > 2 or s.z):
        controls.append(menu_for(SETTING.z, s, s.z, ["", *choices]))
    axes = [Settings.param[axis + kind] for axis in AXES[: origin.d] for kind in ("scale", "low", "high")]
    return [*controls, *row_controls(s, origin), Fold("Scales and bounds", controls_for(s, *axes))]


def row_controls(s: Settings, origin: Tabular) -> list[Control]:
    """The groups and the weights, as far as the table could have any."""
    table = table_behind(origin)
    controls: list[Control] = []
    if table.group_names or s.group:
        controls.append(menu_for(SETTING.group, s, s.group, ["", *table.group_names]))
    if s.group:
        labels: tuple[str, ...] = ()
        with suppress(UserError):  # the panels say what is wrong with the column
            labels = census_of(origin.file, s.group).labels
        options = tuple((label, label or "all groups") for label in dict.fromkeys(["", *labels, s.only]))
        controls.append(replace(menu_for(SETTING.only, s, s.only, ()), options=options))
    weights = menu_for(SETTING.weights, s, s.weights, ["", *table.evident_weights, *table.names])
    if s.weights:
        controls += [weights, control_for(SETTING.weighting, s)]
    elif table.evident_weights:
        controls.append(weights)
    elif isinstance(origin.file, OwnFile) and len(table.names) > 1:
        controls.append(Fold("Weighted rows", (weights,)))
    return controls


def method_controls(s: Settings) -> list[Control]:
    """With a table, they make way for the controls of the data, unless a lesson may speak of them."""
    origin = origin_of(s)
    degrees = [control_for(setting, s, value=r) for setting, r in zip(DEGREES, Family.of(s).degree, strict=False)]
    reset = Button("Calibrated values", setting_to(**{kappa.name: None for kappa in KAPPAS}))
    constants = Fold("Penalty constants, κ₁ to κ₅", (*controls_for(s, *KAPPAS), reset))
    controls = (*degrees, *controls_for(s, SETTING.J, SETTING.scale), constants)
    return [Fold("The paper's method", controls)] if isinstance(origin, Tabular) and not s.lesson else [*controls]


def _remarks(family: Family, stand_in: str, has_cells: bool) -> Content:
    origin = family.origin
    warnings = [*dataset_of(origin).warnings, *(depth_warnings(family) if has_cells else ())]
    if isinstance(origin, Tabular):
        warnings = ignored_weights(origin) + warnings
        if origin.compares_groups and has_cells:
            warnings.append(f"This shows all the groups of “{origin.group}” together. Choose one under Group shown.")
    if stand_in:
        warnings.insert(0, stand_in)
    if isinstance(origin, Sprayed) and len(origin.dabs) >= 4 * MAX_DABS:
        warnings.append(f"The drawing is full: a link holds {MAX_DABS:,} dabs. Undo a stroke, or clear the square.")
    automatic = {kappa.name: value for kappa, value in zip(KAPPAS, astuple(calibrated(family)), strict=True)}
    return Content(warnings=tuple(warnings), automatic=automatic)
