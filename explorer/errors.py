"""Errors whose message is meant for the user. Any other error is a fault of the page, and is logged."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

_log = logging.getLogger(__name__)


class UserError(ValueError):
    """Something that the user can put right. The message says what happened and what to do."""


@contextmanager
def judging_input() -> Iterator[None]:
    """Around a call that hands the user's data to `core`, whose ValueErrors then describe the data."""
    try:
        yield
    except ValueError as error:
        raise UserError(str(error)) from error


def message_for(error: Exception) -> str:
    """What to tell the user about an error. A fault of the page is also written to the server's log."""
    # A user's formula or function can go wrong at any new point that a picture asks for.
    from core.custom import FunctionError

    if isinstance(error, UserError | FunctionError):
        return str(error)
    _log.error("The page failed", exc_info=error)
    return f"This failed unexpectedly ({type(error).__name__}). Change a setting, or press Reset."
