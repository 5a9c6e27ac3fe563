"""One loop a tab: compute in a thread, paint, then take only the newest settings.

A view is a list of layers. A layer names the settings that it uses, and is drawn again only when one of them
changes. Quick work returns its changes; long work yields them bit by bit, and is dropped when it is out of date.
The first changes of all the layers that start together are painted together.
"""

import logging
import math
import threading
import time
from collections import deque
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import panel as pn
from bokeh.document import Document
from bokeh.model import Model

from explorer.state.results import Results

# New values for the attributes of Bokeh models, Panel objects or anything else.
Changes = dict[Any, dict[str, Any]]

# How long work may take, in seconds, before the page says that it is busy.
PATIENCE = 0.4

# A tab has at most one quick and one long step under way, so none has to wait for a thread.
_threads = ThreadPoolExecutor(128, "tab")
# When the last few quick steps of all the tabs began.
_requests = deque([-math.inf], 10)
_log = logging.getLogger(__name__)


@dataclass(eq=False)
class Layer:
    uses: tuple[str, ...]
    draw: Callable[[Results], Changes | Iterator[Changes]]
    key: Hashable = None  # the values of `uses` that it shows, or is on its way to showing
    rest: Iterator[Changes] | None = None
    failure: str = ""


class Step(NamedTuple):
    changes: Changes
    rest: Iterator[Changes] | None = None
    failure: str = ""


def give_way(worked: float) -> None:
    """For work that can wait, after `worked` seconds of it: rest a few times as long if the server is crowded."""
    until = time.monotonic() + 4 * worked
    while (now := time.monotonic()) < until and now - _requests[0] < 2:
        time.sleep(0.1)


def later(draw: Callable[[Results], Changes], results: Results) -> Iterator[Changes]:
    """Draw as long work, so that the other layers are painted first."""
    yield {}
    yield draw(results)


def take_step(work: Callable[[], Changes | Iterator[Changes]]) -> Step:
    try:
        drawn = work()
        if isinstance(drawn, dict):
            return Step(drawn)
        changes = next(drawn, None)
        return Step({}) if changes is None else Step(changes, drawn)
    except ValueError as error:
        return Step({}, failure=str(error))
    except Exception as error:
        _log.exception("A layer failed")
        return Step({}, failure=f"This picture failed ({type(error).__name__}). Change a setting, or press Reset.")


def paint(changes: Changes) -> None:
    for target, values in changes.items():
        for name, value in values.items():
            # Bokeh checks even a value that it already has, which for a palette takes milliseconds.
            if not (isinstance(target, Model) and name != "data" and getattr(target, name) == value):
                setattr(target, name, value)


class Redraw:
    """Only `_work` and `_soon` run in a thread. All else runs on the server's loop, with the document locked."""

    def __init__(
        self,
        document: Document,
        results: Callable[[], Results],
        layers: Callable[[], list[Layer]],
        report: Callable[[bool], None],
    ) -> None:
        """`report(busy)` is called after each painting, and when work has outlasted PATIENCE."""
        self._document, self._results, self._layers, self._report = document, results, layers, report
        self._loop = document.session_context.server_context.application_context.io_loop
        self._lanes: set[str] = set()
        self._busy = self._closed = False

    def request(self) -> None:
        """Bring the open view up to date with the settings."""
        if "quick" not in self._lanes:
            results = self._results()
            stale = [layer for layer in self._layers() if layer.key != results.key(layer.uses)]
            for layer in stale:
                layer.key, layer.rest = results.key(layer.uses), None
            if stale:
                _requests.append(time.monotonic())
            self._start("quick", {layer: partial(layer.draw, results) for layer in stale})
        if not self._lanes:
            self._start("long", {layer: partial(iter, layer.rest) for layer in self._layers() if layer.rest})

    def close(self) -> None:
        self._closed = True

    def _start(self, lane: str, jobs: dict[Layer, Any]) -> None:
        if jobs:
            self._lanes.add(lane)
            _threads.submit(self._work, lane, [(layer, layer.key, job) for layer, job in jobs.items()])

    def _work(self, lane: str, jobs: list[tuple[Layer, Hashable, Any]]) -> None:
        alarm = threading.Timer(PATIENCE, self._soon, [self._lose_patience])
        alarm.start()
        steps = [(layer, key, take_step(job)) for layer, key, job in jobs]
        alarm.cancel()
        self._soon(partial(self._finish, lane, steps))

    def _soon(self, callback: Callable[[], None]) -> None:
        def schedule() -> None:
            if not self._closed:
                self._document.add_next_tick_callback(partial(self._when_heard, callback))

        # Added straight from a thread, the callback is lost if Panel is just releasing a hold, and the tab freezes.
        self._loop.add_callback(schedule)

    def _when_heard(self, callback: Callable[[], None]) -> None:
        """Panel loses changes made after the browser has fetched the document and before it is ready."""
        session = self._document.session_context.session
        if session and session.connection_count and not pn.state.loaded:
            pn.state.onload(callback)
        else:
            callback()

    def _finish(self, lane: str, steps: list[tuple[Layer, Hashable, Step]]) -> None:
        self._lanes.remove(lane)
        with pn.io.hold(self._document):
            for layer, key, step in steps:
                # The settings may have left and come back, which gives an equal key and another run.
                if layer.key is key:
                    layer.rest, layer.failure = step.rest, step.failure
                    paint(step.changes)
            self._busy &= any(layer.rest for layer in self._layers())
            self._report(self._busy)
        self.request()

    def _lose_patience(self) -> None:
        # The work may have ended while this waited for the document's lock.
        self._busy = bool(self._lanes)
        self._report(self._busy)
