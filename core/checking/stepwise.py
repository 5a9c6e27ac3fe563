"""Long work in short steps, so that a caller can show progress between them, or give up."""

from collections.abc import Callable, Iterator
from typing import Any, Generic, TypeVar

from core.cancelling import cancellable

Piece = TypeVar("Piece")
Result = TypeVar("Result")


class Stepwise(Generic[Result]):
    """Work in `total` steps. Each computes the next of the `pieces`, and `combine` makes the result of them all."""

    def __init__(self, total: int, pieces: Iterator[Piece], combine: Callable[[list[Piece]], Result]) -> None:
        self.total = total
        self._waiting = pieces
        self._combine = combine
        self._pieces: list[Any] = []
        self._error: Exception | None = None

    @property
    def done(self) -> int:
        return len(self._pieces)

    @property
    def finished(self) -> bool:
        return self.done == self.total

    def advance(self) -> None:
        """Take the next step, if any is left. Any thread may call this, but only one at a time."""
        if self._error:
            raise self._error  # A generator that has failed would only say that it is empty.
        try:
            if not self.finished:
                # A generator that is interrupted cannot go on, so the work stops only between steps.
                with cancellable(None):
                    self._pieces.append(next(self._waiting))
        except Exception as error:
            self._error = error
            raise

    def result(self) -> Result:
        """The result, after taking the steps that are left."""
        while not self.finished:
            self.advance()
        return self._combine(self._pieces)
