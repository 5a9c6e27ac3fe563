"""What a Player shows, as an animated GIF for slides. Matplotlib draws the frames, and Pillow joins them."""

import io
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from PIL import Image

from core.cancelling import checkpoint
from explorer import gestures
from explorer.description.colours import ColourScale
from explorer.description.controls import Player
from explorer.description.marks import Field, Mark, Picture, Relief, ShadedBoxes
from explorer.description.panels import Panel
from explorer.description.screen import Screen
from explorer.errors import UserError
from explorer.recording import gesture_for, some_steps
from explorer.render.html import controls_in_sight
from explorer.render.paper import printed
from explorer.settings import Settings

# Matplotlib takes up to half a second for a frame, and somebody is waiting.
MOST_FRAMES = 40
# In pixels: the longer side of a frame, which then fills a slide without blur.
LONGER_SIDE = 1200
# A frame is shown for at least this many milliseconds, so that an audience can follow.
SHORTEST = 250
# The animation rests this long on its last frame before it starts again.
REST = 2000

Pictures = list[Picture | Relief]


def animation(s: Settings, screen_for: Callable[[Settings], Screen], names: Collection[str] | None) -> bytes:
    """Of the pictures that the Player moves, and among them only of those with these `names`, if any are given."""
    player = _player(screen_for(s))
    steps = some_steps(player, MOST_FRAMES)
    screens = [screen_for(gestures.after(s, gesture_for(player, step))) for step in steps]
    series = [
        _with_one_scale([_picture(panel) for panel in panels])
        for panels in zip(*(screen.panels for screen in screens), strict=True)
        if panels[0].shape != "text" and panels[0].recipe != panels[-1].recipe
        if names is None or panels[0].name in names
    ]
    if not series:
        raise UserError("An animation needs a picture that the Player moves. Tick one.")

    def frame(number: int, dpi: int) -> Image.Image:
        checkpoint()
        heading = f"{s.title or player.label}: {steps[number]:,} of {player.end:,}"
        return Image.open(io.BytesIO(printed([pictures[number] for pictures in series], "png", heading, dpi)))

    # The size of a figure is known only once it is drawn.
    inches = max(frame(-1, dpi=50).size) / 50
    frames = [frame(number, round(LONGER_SIDE / inches)) for number in range(len(steps))]
    return _gif(_of_one_size(frames), max(player.interval, SHORTEST))


def _player(screen: Screen) -> Player:
    controls = controls_in_sight(screen, {recipe: recipe.result() for recipe in screen.recipes})
    player = next((control for control in controls if isinstance(control, Player)), None)
    if player is None or player.end == 0:
        raise UserError("This view has no Player with steps to animate.")
    return player


def _picture(panel: Panel) -> Picture | Relief:
    checkpoint()
    content = panel.recipe.result()
    if content.picture is None:
        raise UserError(content.failure)
    return content.picture


def _with_one_scale(pictures: Pictures) -> Pictures:
    """One panel's pictures, all on the widest of their colour scales, so that a colour keeps its meaning."""
    flat = [picture for picture in pictures if isinstance(picture, Picture)]
    scales = [mark.scale for picture in flat for mark in picture.marks if isinstance(mark, Field | ShadedBoxes)]
    if not scales:
        return pictures
    widest = max(scales, key=lambda scale: scale.high - scale.low)
    scale = replace(widest, start=max(widest.low, min(scale.start for scale in scales)))
    return [replace(picture, marks=tuple(_on_scale(mark, scale) for mark in picture.marks)) for picture in flat]


def _on_scale(mark: Mark, scale: ColourScale) -> Mark:
    if isinstance(mark, Field):
        # The screen's pixels are enough for a slide.
        return replace(mark, scale=scale, sharper=None)
    return replace(mark, scale=scale) if isinstance(mark, ShadedBoxes) else mark


def _of_one_size(frames: Sequence[Image.Image]) -> list[Image.Image]:
    """Each was cut to what is drawn in it, and its labels may be wider or narrower than the others'."""
    size = max(frame.width for frame in frames), max(frame.height for frame in frames)
    pages = [Image.new("RGB", size, "white") for _ in frames]
    for page, frame in zip(pages, frames, strict=True):
        page.paste(frame)
    return pages


def _gif(frames: Sequence[Image.Image], interval: int) -> bytes:
    """A GIF has 256 colours. They are chosen once for all frames, or else the colours would flicker."""
    width, height = (side // 3 for side in frames[0].size)
    sample = Image.new("RGB", (width, height * len(frames)))
    for number, frame in enumerate(frames):
        sample.paste(frame.resize((width, height), Image.Resampling.NEAREST), (0, number * height))
    palette = sample.quantize(256, Image.Quantize.MAXCOVERAGE)
    first, *others = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    # Pillow matches colours only roughly, and a background that is nearly white would show as a box on a slide.
    colours = palette.getpalette() or []
    background = 3 * Image.new("RGB", (1, 1), "white").quantize(palette=palette, dither=Image.Dither.NONE).tobytes()[0]
    colours[background : background + 3] = [255] * 3
    for frame in first, *others:
        frame.putpalette(colours)
    file = io.BytesIO()
    first.save(file, "GIF", save_all=True, append_images=others, duration=[*[interval] * len(others), REST], loop=0)
    return file.getvalue()
