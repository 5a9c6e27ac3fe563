"""Lessons are the TOML files in this folder, in the order of their names. docs/teaching.md has the format.

`files` reads them, and `course` moves through them.
"""

from pathlib import Path

from explorer.lessons.files import Lesson, LessonStep, Question, Scene, read_lessons

LESSONS, PROBLEMS = read_lessons(Path(__file__).parent)

__all__ = ["LESSONS", "PROBLEMS", "Lesson", "LessonStep", "Question", "Scene", "read_lessons"]
