"""Markdown tables on standard output, and running a benchmark part by part."""

import sys
from collections.abc import Callable, Iterable


def header(*names: str) -> None:
    print()
    row(*names)
    row(*["---"] * len(names))


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def show(names: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    header(*names)
    for cells in rows:
        row(*cells)


def run(*parts: Callable[[], None]) -> None:
    """The parts named on the command line, or all of them."""
    named = {part.__name__.replace("_", "-"): part for part in parts}
    if not set(sys.argv[1:]) <= set(named):
        sys.exit(f"Name any of these parts, or none to run them all: {', '.join(named)}.")
    for name in sys.argv[1:] or named:
        named[name]()
