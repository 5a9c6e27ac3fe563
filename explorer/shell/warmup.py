"""Getting the server and the first screen ready before anyone asks, and knowing when numba is at work."""

import gc
import sys
import threading
import time

from numba.core import event

from core.compiled import on_one_core
from explorer.pacing import REDRAWS
from explorer.render.frames import rendered
from explorer.screens import screen_of
from explorer.settings import Settings, from_query

# Small cases that between them call every kernel of the page, with every type of argument.
WARM_UP_LINKS = (
    "n=500&density=bell-1d&estimator=averaged",
    "n=500&view=selection",
    "n=500&estimator=averaged",
    "data=old-faithful&view=check",
    "n=100&view=penalty",
    "n=100&density=bell-1d&view=penalty",
    "view=approximation&level=2",
    "view=approximation&level=2&function=cusp&r1=0&r2=0&q=1",
    "view=approximation&level=2&function=cusp&r1=0&r2=0&q=inf",
)
# Compiling slows every tab, so each case waits until no tab has asked for anything for this many seconds.
QUIET = 3.0
# The seconds between two looks at whether the server is quiet.
PAUSE = 0.3


class _Compilations(event.Listener):
    """numba compiles under a global lock, so the count needs none."""

    under_way = 0

    def on_start(self, _: object) -> None:
        self.under_way += 1

    def on_end(self, _: object) -> None:
        self.under_way -= 1


compilations = _Compilations()
event.register("numba:compile", compilations)


def warm_up() -> None:
    """Call this once the page's modules are imported. The work goes on in a thread, so that the server answers."""
    # A collection of garbage stalls every tab, so spare it the libraries, and leave
    # the full ones to Panel, which asks for one after tabs have closed.
    gc.freeze()
    gc.set_threshold(10_000, 5, 1000)
    # The server's loop needs the GIL many times for one reply, and waits this long for a busy thread each time.
    sys.setswitchinterval(0.0005)
    threading.Thread(target=load_kernels, daemon=True).start()


def load_kernels() -> None:
    """Those of the first screen, and then, whenever the server is quiet, those of the other views."""
    for panel in screen_of(Settings()).panels:
        if panel.name != "verdict":
            rendered(panel.recipe.result())
    for link in WARM_UP_LINKS:
        time.sleep(PAUSE)
        while REDRAWS.seconds_since_last_turn() < QUIET:
            time.sleep(PAUSE)
        with on_one_core():
            for recipe in screen_of(Settings(**from_query(link)[0])).recipes:
                recipe.result()
