"""Still pictures of what the library returns, for papers and notebooks.

`results` chooses the pictures, `files` saves them, and `on_axes` draws on a user's own axes. Matplotlib and HoloViews
are slow to import, and are left until they are needed.
"""

from explorer.figures.files import FORMATS, figure_file, save_figure

__all__ = ["FORMATS", "figure_file", "save_figure"]
