"""One tab: the header, the sidebar, the open view and the messages, all following one set of settings."""

from functools import cached_property, partial
from typing import Any
from urllib.parse import urlencode

import panel as pn
import panel_material_ui as mui

from core.data.tables import Table
from explorer.parts.browser import Browser
from explorer.parts.controls import Controls, column
from explorer.parts.guide import Guide
from explorer.parts.header import header
from explorer.parts.html import Html, messages
from explorer.parts.shell import presenting, shell
from explorer.parts.sidebar import Sidebar
from explorer.redraw import Changes, Layer, Redraw
from explorer.state.link import from_query, to_query
from explorer.state.results import File, Results
from explorer.state.settings import DEFAULTS, MOMENTS, Settings
from explorer.views.catalogue import view_class
from explorer.views.view import View
from explorer.warmup import compilations

# Messages float over the foot of the page, so that nothing moves when one comes or goes.
_FLOATING = {"position": "sticky", "bottom": "0", "z-index": "5", "margin-top": "auto"}


class Page:
    """`table` is the file given on the command line, if any."""

    def __init__(self, table: Table | None = None) -> None:
        # Declaring no extension keeps the scripts of unused ones out of the page.
        pn.extension()
        self._opening = DEFAULTS | ({"data": "file"} if table else {})
        arguments = {name: values[-1].decode(errors="replace") for name, values in pn.state.session_args.items()}
        values, self._complaints = from_query(urlencode(arguments)) if arguments else (self._opening, [])
        self.settings = settings = Settings(**values)
        self._controls, self._views = Controls(settings), dict[object, View]()
        self._guide = Guide(settings, self._complaints)
        # A link that the page wrote names its view, and holds any changes made since the lesson's step.
        if "view" not in arguments:
            self._guide.go(settings.lesson, settings.page)

        self._browser, self._busy = Browser(present=settings.present, margin=0), Html(align="center")
        self._messages, self._warnings = Html(styles=_FLOATING), list[str]()
        self._sidebar = Sidebar(
            self._controls, File(table) if table else None, self._results, lambda: self._redraw.request()
        )
        # Three squares side by side must also fit the window's height.
        self._stage = column(
            styles={"gap": "8px", "max-width": "max(1086px, 150vh)", "width": "100%", "margin": "0 auto"}
        )
        self._layers = [*self._sidebar.layers, Layer((*MOMENTS, "view"), self._draw_warnings)]
        main = column(
            self._guide.layout,
            self._stage,
            self._messages,
            self._browser,
            styles={"padding": "8px 12px", "gap": "6px", "min-height": "100%", "min-width": "0"},
        )
        self._top = column()
        self.layout = shell(self._top, self._sidebar.layout, main, settings.present, settings.theme == "dark")
        self._open_view()

        document = pn.state.curdoc
        assert document is not None
        self._redraw = Redraw(document, self._results, lambda: self._layers + self._view.layers, self._report)
        settings.param.watch(self._changed, list(DEFAULTS))
        self.layout.param.watch(lambda e: settings.param.update(theme="dark" if e.new else "default"), "dark_theme")
        self._browser.param.watch(lambda event: pn.state.onload(partial(self._pressed, event.new)), "key")
        self._browser.query = to_query(settings.param.values())
        document.on_session_destroyed(self._close)
        self._redraw.request()
        pn.state.onload(self._add_controls)

    def _add_controls(self) -> None:
        """They come after the pictures, which they would hold up by half a second."""
        with pn.io.hold():
            self._top.objects = [header(self._controls, self._guide, self._busy, self._reset)]
            self._sidebar.open(self._view)

    @cached_property
    def _modes(self) -> mui.RadioButtonGroup:
        return self._controls.choice("mode", width=440)

    def _results(self) -> Results:
        return Results(self.settings.param.values(), self._sidebar.file)

    def _changed(self, *events: Any) -> None:
        settings, names = self.settings, {event.name for event in events}
        self._complaints.clear()
        if names & {"view", "mode"}:
            self._open_view()
        if names & {"view", "mode", "data"}:
            self._sidebar.open(self._view)
        if "present" in names:
            self.layout.param.update(presenting(settings.present))
            self._browser.present = settings.present
        if "theme" in names:
            self.layout.dark_theme = settings.theme == "dark"
        self._redraw.request()
        self._browser.query = to_query(settings.param.values())

    def _open_view(self) -> None:
        kind = view_class(self.settings.view, self.settings.mode)
        for view in self._views.values():
            if view.playback:
                view.playback.move(0)
        if kind not in self._views:
            self._views[kind] = kind(self._controls)
        self._view = self._views[kind]
        # Views share the controls' automatic values, so one that comes back must set its own again.
        for layer in self._view.layers:
            layer.key = None
        self._stage.objects = [self._modes, *self._view.main] if self.settings.view == "selection" else self._view.main

    def _draw_warnings(self, results: Results) -> Changes:
        return {self: {"_warnings": results.warnings}}

    def _report(self, busy: bool) -> None:
        failures = [layer.failure for layer in self._layers + self._view.layers if layer.failure]
        texts = dict.fromkeys([*self._complaints, *failures, *self._warnings])
        self._messages.html = messages(texts)
        doing = "Compiling, this once…" if compilations.under_way else "Working…"
        self._busy.html = f'<p class="busy" role="status">{doing}</p>' if busy else ""

    def _pressed(self, key: str) -> None:
        playback = self._view.playback
        if key == "narrow":
            self.layout.sidebar_open = False
        elif key in ("next", "previous"):
            self._guide.turn(1 if key == "next" else -1)
        elif key in ("present", "leave"):
            self.settings.present = key == "present" and not self.settings.present
        elif playback and key == "play":
            playback.toggle()
        elif playback:
            playback.move(1 if key == "forward" else -1)

    def _reset(self) -> None:
        kept = {name: getattr(self.settings, name) for name in ("view", "mode", "theme", "present")}
        self.settings.param.update(self._opening | kept)

    def _close(self, _: object) -> None:
        self._redraw.close()
        self._sidebar.file = None
