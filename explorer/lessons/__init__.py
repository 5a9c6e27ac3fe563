"""Lessons are the TOML files in this folder, in the order of their names. docs/teaching.md has the format.

`files` reads them, `course` moves through them, and `writing` spells a step for one.
"""

from pathlib import Path

from explorer.errors import UserError
from explorer.lessons.files import Lesson, LessonStep, Question, Scene, read_lessons

LESSONS, PROBLEMS = read_lessons(Path(__file__).parent)

__all__ = ["LESSONS", "PROBLEMS", "Lesson", "LessonStep", "Question", "Scene", "add_lessons", "read_lessons"]


def add_lessons(folder: Path) -> None:
    """A lecturer's own lessons come after these. One that has the name of one of these takes its place."""
    if not folder.is_dir():
        raise UserError(f"{folder} is not a folder. Give --lessons the folder that holds your lesson files.")
    lessons, problems = read_lessons(folder)
    if not (lessons or problems):
        raise UserError(f"{folder} holds no lesson. The name of a lesson file ends in .toml.")
    LESSONS.update(lessons)
    PROBLEMS.extend(problems)
