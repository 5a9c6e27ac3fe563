"""Progress for long work, on standard error."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def progress(doing: str) -> Iterator[None]:
    """Silent for the first second. Then a terminal gets a running count of seconds, and a log gets one line."""
    done = threading.Event()

    def report() -> None:
        seconds = 0
        live = sys.stderr.isatty()
        while not done.wait(1):
            seconds += 1
            if live:
                print(f"\r{doing}... {seconds} s", end="", file=sys.stderr, flush=True)
            elif seconds == 1:
                print(f"{doing}...", file=sys.stderr, flush=True)
        if live and seconds:
            print(file=sys.stderr)

    reporter = threading.Thread(target=report, daemon=True)
    reporter.start()
    try:
        yield
    finally:
        done.set()
        reporter.join()
