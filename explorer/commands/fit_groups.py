"""`dyadic fit --group`: a model for each group, and the figure that the page's Overview makes of them."""

import re
from collections.abc import Sequence
from pathlib import Path

from core import DyadicDensity
from core.saving import write_atomically
from explorer.commands.fit_plot import Look, Sample, offline_page, page_settings
from explorer.errors import UserError
from explorer.stages.framing import shown_frame
from explorer.stages.groups import Layer, crowding_warnings
from explorer.stages.limits import Range, window_at
from explorer.stages.outlines import ensemble_of

# So many letters of a label go into a file's name. At four bytes each, they stay within any file system's limit.
LONGEST_LABEL = 40


def group_models(sample: Sample, labels: Sequence[str]) -> tuple[dict[str, DyadicDensity], list[str]]:
    """The model of each group that can have one, and notes on those that cannot."""
    origin = sample.origin()
    models = {}
    notes = []
    for label in labels:
        try:
            models[label] = ensemble_of(Layer(label, 0).of(origin))
            notes += [f"The group “{label}”: {limit}" for limit in models[label].limits_]
        except UserError as error:
            notes.append(f"The group “{label}” has no density. {error}")
    if not models:
        raise ValueError(f"No group of “{origin.group}” can be fitted. Choose other groups, or none. {notes[-1]}")
    return models, notes


def model_paths(out: Path, labels: Sequence[str]) -> dict[str, Path]:
    """A file beside `out` for each group. If two labels would give the same name, all the files are numbered.

    >>> [path.name for path in model_paths(Path("m.json"), ["Very Good", "../x"]).values()]
    ['m-Very_Good.json', 'm-_x.json']
    """
    words = [re.sub(r"[^\w-]+", "_", label)[:LONGEST_LABEL] for label in labels]
    # Some file systems take no notice of letter case.
    if len({word.casefold() for word in words}) < len(words):
        words = [f"{number}-{word}" for number, word in enumerate(words, 1)]
    return {label: out.with_name(f"{out.stem}-{word}{out.suffix}") for label, word in zip(labels, words, strict=True)}


def save_group_plot(path: Path, sample: Sample, look: Look, limits: list[Range]) -> list[str]:
    """Any other ending than a figure's gets a page. Returns a note if some groups are not drawn."""
    # The page's libraries take seconds to import.
    from explorer.figures import FORMATS, figure_file
    from explorer.views.overview.groups import overlay_recipe

    origin = sample.origin(most_columns=2)
    ending = path.suffix.lower().removeprefix(".")
    if ending in FORMATS:
        s = page_settings(sample, look).changed(points=not look.alone)
        # A figure's limits may pass the frame, as a link's zoom may not.
        content = overlay_recipe(s, origin, window_at(limits, shown_frame(s))).result()
        if content.picture is None:
            raise ValueError(content.failure)
        write_atomically(path, figure_file([content.picture], ending, look.title))
    else:
        write_atomically(path, offline_page(sample, look, limits))
    return crowding_warnings(origin, remedy="")
