"""Several server processes on one port, forked by Tornado as for Bokeh's own `--num-procs`."""

import mmap
import os
import threading

from tornado.process import fork_processes


def check_process_count(count: int) -> None:
    if count < 1:
        raise ValueError(f"--processes must be 1 or more; got {count}.")
    if count > 1 and not hasattr(os, "fork"):
        raise ValueError(
            "--processes needs a system that can fork, such as Linux or macOS, and this one cannot. "
            "Leave it out, or start several servers, each with its own --port, and divide the class among them."
        )


def fork_workers(count: int) -> bool:
    """Go on in `count` processes. Exactly one of them gets True, and can do what is to be done only once.

    With more than one, the calling process never returns. It stays as their parent, and replaces any that crashes.
    """
    if count == 1:
        return True
    reading_end, writing_end = os.pipe()
    # The processes share this byte, which tells a replacement of the first worker that it is not the first.
    has_started = mmap.mmap(-1, 1)
    number = fork_processes(count)
    os.close(writing_end)
    threading.Thread(target=_end_with_parent, args=[reading_end], daemon=True).start()
    if number > 0 or has_started[0]:
        return False
    has_started[0] = 1
    return True


def _end_with_parent(reading_end: int) -> None:
    """Only the parent holds the pipe's other end, so the read returns when it has ended, even if it was killed."""
    os.read(reading_end, 1)
    os._exit(0)
