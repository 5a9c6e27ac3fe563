"""The order in which the tabs of one server process get the processor.

Python runs one thread at a time, so ten redraws that run together all end late. They take turns instead, first come,
first served. Slow work has a queue of its own, and rests whenever a redraw is waiting.
"""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

# In seconds. Slow work goes on after a rest of this length, so that it ends even on a server that is always busy.
LONGEST_REST = 0.25


class _Turn:
    """One thread's place in a queue. It is over when its work is done, or `length` seconds after it began."""

    def __init__(self, length: float) -> None:
        self._length = length
        self._began = threading.Event()
        self._done = threading.Event()
        self.start = math.inf

    def begin(self) -> None:
        self.start = time.monotonic()
        self._began.set()

    def end(self) -> None:
        self._done.set()

    def is_over(self) -> bool:
        return self._done.is_set() or time.monotonic() > self.start + self._length

    def wait_until_over(self, deadline: float = math.inf) -> None:
        if self._began.wait(None if deadline == math.inf else deadline - time.monotonic()):
            self._done.wait(min(deadline, self.start + self._length) - time.monotonic())


class Queue:
    """Threads work in the order of their arrival. One that needs more than `length` seconds goes on beside the next."""

    def __init__(self, length: float) -> None:
        self._length = length
        self._joining = threading.Lock()
        self._own = threading.local()
        self._last: _Turn | None = None

    @contextmanager
    def turn(self) -> Iterator[None]:
        turn = self._own.turn = _Turn(self._length)
        with self._joining:
            before = self._last
            self._last = turn
        if before:
            before.wait_until_over()
        turn.begin()
        try:
            yield
        finally:
            turn.end()

    def let_pass(self) -> None:
        """Rest while others work or wait in this queue, unless the calling thread has the turn."""
        own = getattr(self._own, "turn", None)
        if own and not own.is_over():
            return
        deadline = time.monotonic() + LONGEST_REST
        while self._last and not self._last.is_over() and time.monotonic() < deadline:
            self._last.wait_until_over(deadline)

    def seconds_since_last_turn(self) -> float:
        return time.monotonic() - self._last.start if self._last else math.inf


# An ordinary redraw takes a few hundredths of a second, and a step of slow work one or two tenths.
REDRAWS = Queue(length=0.05)
SLOW_STEPS = Queue(length=0.25)
