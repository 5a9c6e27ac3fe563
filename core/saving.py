"""Writing a file so that a failure leaves the old one whole."""

import errno
import os
import uuid
from pathlib import Path


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Either `path` holds all of the content, or it is left as it was."""
    target = Path(os.path.realpath(path))
    draft = _draft_in(target.parent)
    try:
        _check_replaceable(target)
        with draft.open("xb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode & 0o777)
        os.replace(draft, target)
    except OSError as error:
        error.filename = os.fspath(path)  # not the draft, which the caller never named
        raise
    finally:
        draft.unlink(missing_ok=True)


def check_writable(folder: str | os.PathLike[str]) -> None:
    """Raise OSError unless a file can be made in the folder.

    `tempfile` cannot be asked: on Windows, up to early Python 3.13, it tries a denied folder two billion times.
    """
    draft = _draft_in(Path(folder))
    draft.open("xb").close()
    draft.unlink()


def _draft_in(folder: Path) -> Path:
    return folder / f".{uuid.uuid4().hex}.tmp"


def _check_replaceable(target: Path) -> None:
    """A rename would get past a file's permissions, and put a plain file in the place of a pipe or a device."""
    if not target.exists() or target.is_dir():  # a folder makes the rename fail
        return
    if not target.is_file():
        raise OSError(errno.EINVAL, "Not a regular file")
    if not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
        raise PermissionError(errno.EACCES, "The file is read-only")
