import io

import numpy as np
import pytest
from PIL import Image, ImageSequence

from explorer.description.marks import Field
from explorer.errors import UserError
from explorer.export import animation, file_for, save_view
from explorer.screens import screen_of
from tests.explorer.links import settings_of


@pytest.fixture(autouse=True)
def few_frames(monkeypatch):
    monkeypatch.setattr(animation, "MOST_FRAMES", 3)


@pytest.mark.parametrize(
    "link",
    [
        "n=200&refining=1&density=bell-1d",
        "view=selection&n=500&J=3",
        "view=selection&mode=search&density=spike-1d&n=200&J=3",
    ],
)
def test_every_player_is_saved_as_a_gif_that_loops(link, tmp_path):
    assert "gif" in dict(screen_of(settings_of(link)).files)
    save_view(tmp_path / "slide.gif", link)
    with Image.open(tmp_path / "slide.gif") as gif:
        assert (gif.format, gif.n_frames, gif.info["loop"]) == ("GIF", 3, 0)
        assert gif.convert("RGB").getpixel((0, 0)) == (255, 255, 255)
        assert max(gif.size) == pytest.approx(animation.LONGER_SIDE, rel=0.05)


def test_the_colour_scale_holds_while_the_residual_fades(monkeypatch):
    scales = []

    def printed(pictures, *arguments, printed=animation.printed):
        scales.extend(mark.scale for mark in pictures[0].marks if isinstance(mark, Field))
        return printed(pictures, *arguments)

    monkeypatch.setattr(animation, "printed", printed)
    _, data = file_for(settings_of("view=approximation&level=4"), "gif", ["residual"])
    assert len(scales) >= 3
    assert len(set(scales)) == 1
    frames = ImageSequence.Iterator(Image.open(io.BytesIO(data)))
    saturations = [np.mean(frame.convert("RGB").convert("HSV").getchannel("S")) for frame in frames]
    assert saturations[-1] < saturations[0] / 1.5


def test_there_is_none_without_a_player_or_a_picture_that_it_moves():
    s = settings_of("view=selection&mode=equal&n=200")
    assert "gif" not in dict(screen_of(s).files)
    with pytest.raises(UserError, match="no Player"):
        file_for(s, "gif")
    with pytest.raises(UserError, match="Tick one"):
        file_for(settings_of("view=approximation&level=2"), "gif", ["theory"])
