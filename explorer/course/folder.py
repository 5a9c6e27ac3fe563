"""Putting a course's files in a folder, without touching any that somebody else put there."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from core.saving import write_atomically
from explorer.errors import UserError

# It lists the files that were written, and so shows that the folder is a course.
CONTENTS = "contents.txt"
HEADING = "# `dyadic course` wrote these files, and replaces them when it is run again."


def claim_folder(folder: Path) -> None:
    """Make sure, before the long work, that the folder is new, empty or a course, and that it can be written in."""
    if folder.exists() and not folder.is_dir():
        raise UserError(f"{folder} is a file. Name a new folder for the course.")
    if folder.exists() and any(folder.iterdir()) and _written_before(folder) is None:
        raise UserError(
            f"{folder} holds other files than a course, so nothing was written. Name a new or empty folder."
        )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _list(folder, _written_before(folder) or [])
    except OSError as error:
        raise UserError(f"Cannot write in {folder}: {error.strerror}. Name another folder.") from None


def fill_folder(folder: Path, files: Mapping[str, str]) -> None:
    """`files` has the text of each file by its path in the folder. Those of an earlier course go."""
    earlier = _written_before(folder) or []
    if strange := [name for name in files if name not in earlier and (folder / name).exists()]:
        raise UserError(f"{folder / strange[0]} is not a file of the course, so nothing was written. Move it away.")
    # If the writing is interrupted, the list still has every file that is ours.
    _list(folder, [*dict.fromkeys([*earlier, *files])])
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        write_atomically(folder / name, text)
    for name in earlier:
        if name not in files and folder.resolve() in (folder / name).resolve().parents:
            (folder / name).unlink(missing_ok=True)
    _list(folder, list(files))


def _list(folder: Path, names: list[str]) -> None:
    write_atomically(folder / CONTENTS, "\n".join([HEADING, *names]) + "\n")


def _written_before(folder: Path) -> list[str] | None:
    """None if the folder is not a course."""
    with suppress(OSError, ValueError):
        heading, *names = (folder / CONTENTS).read_text(encoding="utf-8").splitlines()
        if heading == HEADING:
            return names
    return None
