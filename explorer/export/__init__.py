"""What leaves the page as a file. Each `file` is made from the same description as the screen."""

from explorer.export.files import file_for, save_view

__all__ = ["file_for", "save_view"]
