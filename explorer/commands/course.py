"""`dyadic course`: the lessons as a static site."""

import sys
from collections.abc import Iterator
from pathlib import Path

from tqdm import tqdm

from explorer.course import write_course
from explorer.errors import UserError
from explorer.lessons import LESSONS, PROBLEMS, add_lessons


def course(out: Path, lessons: Path | None) -> None:
    """A mistake in a lesson stops it, since students could not mend what is missing from their copy."""
    if lessons:
        add_lessons(lessons)
    if PROBLEMS:
        print(*PROBLEMS, sep="\n", file=sys.stderr)
        raise UserError("Nothing was written. Mend the lessons, and run the command again.")
    for remark in write_course(out, _with_progress):
        print(remark, file=sys.stderr)
    print(f"The course is written. Open {out / 'index.html'}, or share the whole folder.")


def _with_progress(steps: list[tuple[str, int]]) -> Iterator[tuple[str, int]]:
    """A terminal gets a bar, and a log gets a line for each lesson."""
    is_terminal = sys.stderr.isatty()
    shape = "{percentage:3.0f}% |{bar:20}| step {n} of {total}, {elapsed}  {desc}"
    with tqdm(total=len(steps), bar_format=shape, disable=not is_terminal) as bar:
        for name, page in steps:
            bar.set_description_str(LESSONS[name].title)
            if page == 1 and not is_terminal:
                number = list(LESSONS).index(name) + 1
                print(f"Recording lesson {number} of {len(LESSONS)}: {LESSONS[name].title}", file=sys.stderr)
            yield name, page
            bar.update()
