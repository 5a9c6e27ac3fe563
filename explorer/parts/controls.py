"""Widgets bound to settings. Labels and help come from the settings themselves."""

from collections.abc import Callable, Iterable
from typing import Any

import panel as pn
import panel_material_ui as mui

from explorer.state.settings import DEFAULT_DEGREE, Settings

WIDE: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": (3, 12), "size": "small"}
# The step of a slider that stands for None.
AUTOMATIC = -1
FIELD = WIDE | {"margin": (8, 12, 4, 12)}
_SLIDER: dict[str, Any] = {
    "tooltips": False,
    "sx": {
        "& .MuiFormLabel-root": {"fontSize": "0.85rem", "color": "text.primary"},
        "& .MuiSlider-root": {"py": "8px"},
        # An animation would compete with the plots for the next frames.
        "& .MuiSlider-thumb, & .MuiSlider-track": {"transition": "none"},
    },
}


def log_steps(low: int, high: int, mantissas: Iterable[float] = (1, 1.5, 2, 3, 5, 7)) -> list[float]:
    """Round numbers from 10^low to 10^high."""
    return [float(f"{m}e{exponent}") for exponent in range(low, high) for m in mantissas] + [10.0**high]


def spell(value: float) -> str:
    if value == AUTOMATIC:
        return "automatic"
    return f"{value:,}" if isinstance(value, int) else f"{value:.3g}".replace("inf", "∞")


def button(label: str, action: Callable[[], object], **look: Any) -> mui.Button:
    return mui.Button(label=label, on_click=lambda _: action(), **WIDE | {"variant": "outlined"} | look)


def column(*objects: Any, **layout: Any) -> pn.Column:
    return pn.Column(*objects, **{"sizing_mode": "stretch_width", "margin": 0} | layout)


def row(*objects: Any, **layout: Any) -> pn.Row:
    styles = {"flex-wrap": "wrap", "align-items": "center", "gap": "4px 8px"}
    return pn.Row(*objects, **{"sizing_mode": "stretch_width", "margin": 0, "styles": styles} | layout)


def fold(title: str, contents: Callable[[], list[Any]]) -> pn.Column:
    """Rare controls, made when first unfolded so that the page opens sooner."""
    inside = column(visible=False)

    def toggle() -> None:
        inside.objects = inside.objects or contents()
        inside.visible = not inside.visible
        handle.end_icon = "expand_less" if inside.visible else "expand_more"

    handle = button(title, toggle, variant="text", end_icon="expand_more", sx={"justifyContent": "space-between"})
    return column(handle, inside)


class Controls:
    """Makes a tab's widgets. While a setting is None, its widget shows the value in `automatic`.

    `also` holds other settings to change when the user moves the widget.
    """

    def __init__(self, settings: Settings) -> None:
        self.settings, self.automatic = settings, Settings(r1=DEFAULT_DEGREE, r2=DEFAULT_DEGREE)
        self._showing = False
        self._columns: tuple[str, ...] = ()
        self._column_widgets: list[Any] = []

    def value(self, name: str) -> Any:
        chosen = getattr(self.settings, name)
        return getattr(self.automatic, name) if chosen is None else chosen

    def slider(
        self, name: str, steps: list[Any], also: dict[str, Any] | None = None, **words: str
    ) -> mui.DiscreteSlider:
        def look(value: Any) -> dict[str, Any]:
            # A link or a click can set a value between two steps, which takes the place of any that reads the same.
            value = steps[0] if value is None else value
            options = {spell(step): step for step in [*steps, value]}
            return {"options": dict(sorted(options.items(), key=lambda item: item[1])), "value": value}

        widget = mui.DiscreteSlider(**look(self.value(name)), **self._words(name) | words, **WIDE, **_SLIDER)
        return self.bind(name, widget, also, look)

    def select(self, name: str, also: dict[str, Any] | None = None) -> mui.Select:
        return self.bind(name, mui.Select(**self._options(name), **self._words(name), **FIELD), also)

    def column(self, name: str, also: dict[str, Any]) -> mui.Select:
        """A choice among `columns`."""

        def look(value: str | None) -> dict[str, Any]:
            options = list(dict.fromkeys([*self._columns, *filter(None, [value])]))
            return {"options": options, "value": value, "disabled": not self._columns}

        widget = mui.Select(**look(self.value(name)), **self._words(name), **FIELD)
        self._column_widgets.append(lambda: self.show(widget, look(self.value(name))))
        return self.bind(name, widget, also, look)

    @property
    def columns(self) -> tuple[str, ...]:
        return self._columns

    @columns.setter
    def columns(self, columns: tuple[str, ...]) -> None:
        self._columns = columns
        for refresh in self._column_widgets:
            refresh()

    def choice(self, name: str, width: int) -> mui.RadioButtonGroup:
        look = {"size": "small", "margin": 0, "variant": "outlined", "sx": {"& button": {"py": "3px"}}}
        # A `width` would become the least width of all that holds the widget.
        look["styles"] = {"width": f"calc({width}px * var(--type, 1))", "max-width": "100%"}
        return self.bind(name, mui.RadioButtonGroup(**self._options(name), **look))

    def switch(self, name: str) -> mui.Switch:
        return self.bind(name, mui.Switch(label=self._label(name), size="small", margin=(0, 4)))

    def text(self, name: str) -> mui.TextInput:
        return self.bind(name, mui.TextInput(max_length=40, placeholder="automatic", **self._words(name), **FIELD))

    def bind(
        self,
        name: str,
        widget: Any,
        also: dict[str, Any] | None = None,
        look: Callable[[Any], dict[str, Any]] = lambda value: {"value": value},
    ) -> Any:
        def moved(event: Any) -> None:
            if not self._showing:
                self.settings.param.update({name: None if event.new == AUTOMATIC else event.new} | (also or {}))

        def follow(*_: Any) -> None:
            if (wanted := look(self.value(name)))["value"] != widget.value:
                self.show(widget, wanted)

        follow()
        widget.param.watch(moved, "value")
        self.settings.param.watch(follow, name)
        self.automatic.param.watch(follow, name)
        return widget

    def show(self, widget: Any, values: dict[str, Any]) -> None:
        """Change a widget without taking that for the user's choice."""
        before, self._showing = self._showing, True
        try:
            widget.param.update(values)
        finally:
            self._showing = before

    def _label(self, name: str) -> str:
        return str(Settings.param[name].label)

    def _words(self, name: str) -> dict[str, Any]:
        return {"label": self._label(name), "description": Settings.param[name].doc}

    def _options(self, name: str) -> dict[str, Any]:
        return {"options": Settings.param[name].get_range(), "value": self.value(name)}
