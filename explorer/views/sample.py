"""What every view of a sample has: the controls of the data and of the paper's estimator, and their warnings."""

from dataclasses import astuple

from core.data import MAX_DABS
from core.data.tables import MAX_UPLOAD_BYTES
from explorer.description.controls import Button, Control, FileChooser, Fold, controls_for, menu_for, setting_to
from explorer.description.panels import Content, Group, View, recipe
from explorer.settings import DEFAULT_DEGREE, KAPPAS, SETTING, Settings
from explorer.stages.datasets import column_names, dataset_of, table_behind
from explorer.stages.fitting import Family, calibrated, depth_warnings
from explorer.stages.origins import Sprayed, Tabular, origin_of

FILE_KINDS = f"CSV, TSV, text, xlsx, Parquet or npy, also as gz, bz2 or xz; up to {MAX_UPLOAD_BYTES >> 20} MB."


def sample_view(s: Settings, layout: Group, *own_controls: Control) -> View:
    sidebar = (*controls_for(s, SETTING.data), *_data_controls(s), *_estimator_controls(s), *own_controls)
    awaits_file = s.data == "file" and s.file is None
    return View(layout, sidebar, recipe(_remarks, Family.of(s), awaits_file))


def _data_controls(s: Settings) -> list[Control]:
    if s.data == "density":
        return [*controls_for(s, SETTING.density, SETTING.n, SETTING.seed)]
    if s.data == "drawn":
        return [
            Button("Undo the last stroke", {"name": "unspray"}, "dabs", disabled=not s.dabs),
            Button("Clear the square", setting_to(dabs=""), "dabs", disabled=not s.dabs),
        ]
    controls: list[Control] = []
    if s.data == "file":
        controls.append(FileChooser("Choose another file" if s.file else "Choose a file", FILE_KINDS, MAX_UPLOAD_BYTES))
    origin = origin_of(s)
    return controls + _column_controls(s, origin) if isinstance(origin, Tabular) else controls


def _column_controls(s: Settings, origin: Tabular) -> list[Control]:
    choices = table_behind(origin).names
    chosen = column_names(origin)
    controls: list[Control] = [menu_for(SETTING.x, s, chosen[0], choices)]
    if len(choices) > 1:
        controls += controls_for(s, SETTING.single)
    if len(choices) > 1 and not s.single:
        controls.append(menu_for(SETTING.y, s, chosen[1] if origin.d == 2 else "", choices))
    axes = [SETTING.xscale, SETTING.xlow, SETTING.xhigh]
    if origin.d == 2:
        axes += [SETTING.yscale, SETTING.ylow, SETTING.yhigh]
    return [*controls, Fold("Scales and bounds", controls_for(s, *axes))]


def _estimator_controls(s: Settings) -> list[Control]:
    degrees = (SETTING.r1, SETTING.r2)[: origin_of(s).d]
    reset = Button("Calibrated values", setting_to(**{kappa.name: None for kappa in KAPPAS}))
    constants = Fold("Penalty constants, κ₁ to κ₅", (*controls_for(s, *KAPPAS), reset))
    return [*controls_for(s, *degrees, SETTING.J, SETTING.scale), constants]


def _remarks(family: Family, awaits_file: bool) -> Content:
    origin = family.origin
    warnings = [*dataset_of(origin).warnings, *depth_warnings(family)]
    if awaits_file:
        warnings.insert(0, "Choose a file in the sidebar. Until then, this is a test density.")
    if isinstance(origin, Sprayed) and len(origin.dabs) >= 4 * MAX_DABS:
        warnings.append(f"The drawing is full: a link holds {MAX_DABS:,} dabs. Undo a stroke, or clear the square.")
    automatic = {kappa.name: value for kappa, value in zip(KAPPAS, astuple(calibrated(family)), strict=True)}
    return Content(warnings=tuple(warnings), automatic=automatic | {"r1": DEFAULT_DEGREE, "r2": DEFAULT_DEGREE})
