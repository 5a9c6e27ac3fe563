"""The lessons as a static site, which needs no server and no network.

`steps` records each step, `site` makes the pages around them, and `folder` puts the files in place.
"""

from explorer.course.site import write_course

__all__ = ["write_course"]
