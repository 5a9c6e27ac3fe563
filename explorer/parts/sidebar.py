"""The controls that the open view uses."""

from collections.abc import Callable
from typing import Any

from explorer.parts.controls import AUTOMATIC, Controls, button, column, fold, log_steps
from explorer.parts.downloads import downloads
from explorer.parts.upload import Upload
from explorer.redraw import Changes, Layer
from explorer.state.results import File, Results
from explorer.state.settings import AXES, DEFAULTS, KAPPAS, MAX_DEGREE, MAX_DEPTH, MOMENTS
from explorer.views.view import View

SIZES = [int(n) for n in log_steps(2, 6, (1, 2, 5))]
PENALTY_SCALES = [0.0, *(s for s in log_steps(-2, 2, (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)) if 0.05 <= s <= 50)]
FRESH_AXES = {name: DEFAULTS[name] for name in AXES if name != "data"}


class Sidebar:
    """Each section is made when first needed. `file` is the tab's own table."""

    def __init__(
        self, controls: Controls, file: File | None, results: Callable[[], Results], redraw: Callable[[], None]
    ) -> None:
        self._controls, self.file, self._results = controls, file, results
        self._upload = Upload(self._adopt, redraw)
        self._sections: dict[Any, list[Any]] = {}
        self.layout = column(styles={"padding": "6px 0"})
        self.layers = [self._upload.layer, Layer((*MOMENTS, "view"), self._draw)]

    def open(self, view: View) -> None:
        data = self._controls.settings.data
        sources = {"density": [self._density], "drawn": [self._spray], "file": [self._file, self._table]}
        shared = [self._data, *sources.get(data, [self._table]), self._model] if view.estimates else []
        for section in (wanted := [*shared, view.sidebar, self._save]):
            if section not in self._sections:
                self._sections[section] = section()
        self.layout.objects = [item for section in wanted for item in self._sections[section]]

    def _data(self) -> list[Any]:
        return [self._controls.select("data", also=FRESH_AXES)]

    def _density(self) -> list[Any]:
        c = self._controls
        again = button("New sample", lambda: c.settings.param.update(seed=(c.settings.seed + 1) % 2**32), icon="casino")
        return [c.select("density"), c.slider("n", SIZES), again]

    def _spray(self) -> list[Any]:
        return [button("Clear the square", lambda: self._controls.settings.param.update(dabs=""))]

    def _file(self) -> list[Any]:
        return self._upload.widgets()

    def _table(self) -> list[Any]:
        c = self._controls
        columns = [c.column(x, also={k: v for k, v in FRESH_AXES.items() if k[0] == x and k != x}) for x in "xy"]
        axes = fold(
            "Scales and bounds",
            lambda: [w for x in "xy" for w in (c.select(f"{x}scale"), c.text(f"{x}low"), c.text(f"{x}high"))],
        )
        return [*columns, axes]

    def _model(self) -> list[Any]:
        c, steps = self._controls, [0.0, *log_steps(-4, 1)]
        calibrated = lambda: c.settings.param.update(dict.fromkeys(KAPPAS))  # noqa: E731
        return [
            c.slider("r1", list(range(MAX_DEGREE + 1))),
            c.slider("r2", list(range(MAX_DEGREE + 1))),
            c.slider("J", [AUTOMATIC, *range(MAX_DEPTH + 1)]),
            c.slider("scale", PENALTY_SCALES),
            fold(
                "Penalty constants, κ₁ to κ₅",
                lambda: [*(c.slider(k, steps) for k in KAPPAS), button("Calibrated values", calibrated)],
            ),
        ]

    def _save(self) -> list[Any]:
        return [fold("Save", lambda: downloads(self._results))]

    def _adopt(self, file: File) -> None:
        self.file = file
        self._controls.settings.param.update(FRESH_AXES)

    def _draw(self, results: Results) -> Changes:
        if results.settings.view == "approximation":
            return {}
        (r1, r2), table, (x, y) = results.degree, results.table, results.source.rulers
        names = {"x": x.name, "y": y.name} if table else {"x": None, "y": None}
        automatic = results.calibrated | {"r1": r1, "r2": r2} | names
        return {self._controls: {"columns": table.names if table else ()}, self._controls.automatic: automatic}
