"""The pictures that the notebooks show."""

import io

import numpy as np
import pytest
from PIL import Image

from pwc_tda.lab.page.figures import panels, png


@pytest.mark.parametrize("kind", ["imshow", "pcolormesh"])
def test_a_colour_map_keeps_every_shade(kind):
    figure, ax = panels()
    shades = getattr(ax, kind)(np.linspace(0, 1, 101)[None], cmap="Blues_r")
    ax.set_aspect("auto")
    pixels = np.asarray(Image.open(io.BytesIO(png(figure))).convert("RGB")).reshape(-1, 3)
    wanted = shades.to_rgba(np.linspace(0, 1, 101))[:, :3] * 255
    distances = np.abs(wanted[:, None] - np.unique(pixels, axis=0)).max(axis=2)
    assert distances.min(axis=1).max() <= 1
