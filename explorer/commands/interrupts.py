"""Ctrl-C ends the command at once and without a traceback, however often it is pressed."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

# The exit status that shells expect after Ctrl-C.
_STATUS = 128 + signal.SIGINT


@contextmanager
def ending_at_ctrl_c() -> Iterator[None]:
    """The first press unwinds the work, which removes any half-written file. Then the process ends."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield  # the signal is somebody else's
        return
    signal.signal(signal.SIGINT, _unwind)
    try:
        yield
    finally:
        if signal.getsignal(signal.SIGINT) is _end:
            os._exit(_STATUS)
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _unwind(*_: object) -> None:
    signal.signal(signal.SIGINT, _end)
    sys.unraisablehook = _end  # inside a callback of the compiler, the exception would be printed and lost
    raise KeyboardInterrupt


def _end(*_: object) -> None:
    os._exit(_STATUS)  # an ordinary exit would wait for the kernels that other threads are running
