"""Stopping long work that nobody is waiting for any more.

Long loops call `checkpoint` between their steps. It does nothing unless the caller has asked for it with `cancellable`.

>>> with cancellable(lambda: True):
...     checkpoint()
Traceback (most recent call last):
core.cancelling.Cancelled
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_is_unwanted: ContextVar[Callable[[], bool] | None] = ContextVar("is_unwanted", default=None)


class Cancelled(BaseException):
    """The work was given up. Like KeyboardInterrupt, this is no error, and `except Exception` lets it pass."""


@contextmanager
def cancellable(is_unwanted: Callable[[], bool] | None) -> Iterator[None]:
    """Within this, the thread's work raises Cancelled soon after `is_unwanted()` turns true. None shields the work."""
    token = _is_unwanted.set(is_unwanted)
    try:
        yield
    finally:
        _is_unwanted.reset(token)


def checkpoint() -> None:
    """Raise Cancelled if this thread's work is no longer wanted."""
    is_unwanted = _is_unwanted.get()
    if is_unwanted is not None and is_unwanted():
        raise Cancelled
