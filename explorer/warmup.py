"""Getting the server and the first screen ready before anyone asks, and knowing when numba is at work."""

import gc
import sys
import threading

import numpy as np
from numba.core import event

from core import select
from core.densities import GALLERY
from explorer.state.refinements import refine_density
from explorer.state.results import Results
from explorer.state.settings import DEFAULTS
from explorer.state.surfaces import estimated_surface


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

    def first_screen() -> None:
        # Loaded here, the kernels stay out of the time that the page reports.
        select(np.full((4, 2), 0.5), max_depth=1)
        results = Results(DEFAULTS)
        estimated_surface(results)
        refine_density(results, GALLERY[results.settings.density])
        results.error()

    threading.Thread(target=first_screen, daemon=True).start()
