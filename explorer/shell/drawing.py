"""Keeps a tab's panels up to date with its screen: work in threads, and everything else on the event loop.

A recipe that was on the screen before keeps its content, so only what has changed is computed. The quick panels are
drawn together, for one frame. Then the slow ones take turns, a step at a time.
Work that leaves the screen is cancelled.
"""

import asyncio
from collections.abc import Callable, Coroutine
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from typing import Any, TypeVar

from core.cancelling import Cancelled, cancellable
from explorer.description.panels import Content, Recipe
from explorer.description.screen import Screen
from explorer.errors import message_for
from explorer.pacing import REDRAWS, SLOW_STEPS
from explorer.render.frames import Rendered, rendered

Result = TypeVar("Result")

# A frame waits this many seconds for the quick panels. After that, the old pictures are greyed, to show a reaction.
WAIT_FOR_QUICK_PANELS = 0.4
# Slow work sends at most one frame in this many seconds, which looks fluent and leaves the browser time to draw.
FRAME_INTERVAL = 0.1

# A tab has one quick and one slow step under way, and a few that are stopping, so none has to wait for a thread.
_threads = ThreadPoolExecutor(256, "tab")


def _paced(is_wanted: Callable[[], bool]) -> AbstractContextManager[None]:
    """At each checkpoint within this, the work rests while redraws are waiting, and ends if it is not wanted."""

    def is_unwanted() -> bool:
        REDRAWS.let_pass()
        return not is_wanted()

    return cancellable(is_unwanted)


async def in_thread(work: Callable[[], Result], is_wanted: Callable[[], bool]) -> Result:
    """If it stops being wanted, the work ends at its next checkpoint, and the task that awaits it is cancelled."""

    def run() -> Result:
        with _paced(is_wanted):
            return work()

    try:
        return await asyncio.get_running_loop().run_in_executor(_threads, run)
    except Cancelled:
        raise asyncio.CancelledError from None


class Work:
    """One recipe on its way to its final content. Only one thread at a time may `advance` it."""

    def __init__(self, recipe: Recipe, is_connected: Callable[[], bool]) -> None:
        self._steps = recipe.steps()
        self._is_connected = is_connected
        self.latest: Rendered | None = None
        self.is_dropped = False

    @property
    def is_finished(self) -> bool:
        return self.latest is not None and self.latest.content.progress is None

    def is_wanted(self) -> bool:
        return not self.is_dropped and self._is_connected()

    def advance(self) -> None:
        if not self.is_wanted():
            return
        try:
            with _paced(self.is_wanted):
                content = next(self._steps)
            if content:
                self.latest = rendered(content)
        except Cancelled:
            self.is_dropped = True
        except Exception as error:
            self.latest = Rendered(Content(failure=message_for(error)))


class Drawing:
    """`publish` is called whenever there is a frame to send."""

    screen: Screen

    def __init__(self, publish: Callable[[], None], is_connected: Callable[[], bool]) -> None:
        self._publish = publish
        self._is_connected = is_connected
        self._works: dict[Recipe, Work] = {}
        # What stood in each place before, to be shown greyed until its successor has come.
        self._earlier: dict[Recipe, Rendered] = {}
        self._tasks: set[asyncio.Task[None]] = set()
        self._one_slow_step = asyncio.Lock()
        self._is_waiting = False  # for the quick panels of the newest screen
        self._screens_shown = 0
        self._timer: asyncio.TimerHandle | None = None

    @property
    def is_finished(self) -> bool:
        return all(work.is_finished for work in self._works.values())

    def drawn(self) -> dict[Recipe, Rendered]:
        latest = {recipe: work.latest or self._earlier.get(recipe) for recipe, work in self._works.items()}
        return {recipe: result for recipe, result in latest.items() if result}

    def outdated(self) -> set[Recipe]:
        return {recipe for recipe, work in self._works.items() if work.latest is None}

    def show(self, screen: Screen) -> None:
        """Start on what is new in this screen, and drop what it no longer has."""
        self._earlier = self._drawn_in_the_places_of(screen)
        self.screen = screen

        recipes = screen.recipes
        kept = {}
        for recipe, work in self._works.items():
            if recipe in recipes and not work.is_dropped:
                kept[recipe] = work
            else:
                work.is_dropped = True
        self._works = {recipe: kept.get(recipe) or Work(recipe, self._is_connected) for recipe in recipes}
        slow = {panel.recipe for panel in screen.panels if panel.slow}
        new = {recipe: work for recipe, work in self._works.items() if recipe not in kept}

        self._screens_shown += 1
        self._is_waiting = True
        quick = [work for recipe, work in new.items() if recipe not in slow]
        self._spawn(self._draw(quick, list(new.values()), self._screens_shown))

    def close(self) -> None:
        for work in self._works.values():
            work.is_dropped = True
        self._works = {}
        self._earlier = {}
        if hasattr(self, "screen"):
            del self.screen

    def _drawn_in_the_places_of(self, screen: Screen) -> dict[Recipe, Rendered]:
        """For each recipe of the new screen, what now stands in its place."""
        if not self._works:
            return {}
        drawn = self.drawn()
        by_place = {place: drawn[recipe] for place, recipe in _places(self.screen).items() if recipe in drawn}
        return {recipe: by_place[place] for place, recipe in _places(screen).items() if place in by_place}

    async def _draw(self, quick: list[Work], new: list[Work], number: int) -> None:
        loop = asyncio.get_running_loop()
        drawing = loop.run_in_executor(_threads, _redraw, quick)
        while not drawing.done():
            await asyncio.wait([drawing], timeout=WAIT_FOR_QUICK_PANELS)
            if number == self._screens_shown:
                self._is_waiting = False
            self._publish_now()
        for work in new:
            if not work.is_finished:
                self._spawn(self._continue(work))

    async def _continue(self, work: Work) -> None:
        loop = asyncio.get_running_loop()
        while work.is_wanted() and not work.is_finished:
            async with self._one_slow_step:
                step = loop.run_in_executor(_threads, _slow_step, work)
                # A step that is no longer wanted may take a moment to stop, and need not hold up the others.
                while work.is_wanted() and not step.done():
                    await asyncio.wait([step], timeout=FRAME_INTERVAL)
            if self.is_finished:
                self._publish_now()
            elif self._timer is None:
                self._timer = loop.call_later(FRAME_INTERVAL, self._publish_now)

    def _publish_now(self) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer = None
        if self._works and not self._is_waiting and self._is_connected():
            self._publish()

    def _spawn(self, coroutine: Coroutine[Any, Any, None]) -> None:
        # The loop itself holds a task only weakly.
        task = asyncio.ensure_future(coroutine)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)


def _redraw(works: list[Work]) -> None:
    with REDRAWS.turn():
        for work in works:
            work.advance()


def _slow_step(work: Work) -> None:
    with SLOW_STEPS.turn():
        REDRAWS.let_pass()
        work.advance()


def _places(screen: Screen) -> dict[object, Recipe]:
    """Each recipe by where it stands and what it draws, so that no picture is ever kept under another's name."""
    unseen: dict[object, Recipe] = {recipe.function: recipe for recipe in screen.unseen}
    return unseen | {(panel.name, panel.shape, panel.recipe.function): panel.recipe for panel in screen.panels}
