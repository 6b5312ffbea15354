"""The picture that chapter 2 builds is the one that the other chapters import."""

import matplotlib.pyplot as plt
import nbformat
import numpy as np

import pwc_tda
from pwc_tda.lab.page.figures import png
from pwc_tda.lab.page.picture import draw_rule
from pwc_tda.plot import COLORS

from support import ROOT


def test_the_visible_picture_and_the_packages_are_the_same():
    cells = nbformat.read(ROOT / "notebooks" / "02_method.ipynb", 4).cells
    (source,) = [cell.source for cell in cells if cell.source.startswith("def draw_rule")]
    visible = {"np": np, "plt": plt, "COLORS": COLORS}
    exec(source, visible)
    record = pwc_tda.pulse_train(period=1, duty=0.3, fs=100, duration=5, ringing=0.2, seed=0)
    found = pwc_tda.find_pulses(record.samples, record.fs, method="paper")
    arguments = (record.times, record.samples, found.edges, found.mu)
    are_same = png(visible["draw_rule"](*arguments)) == png(draw_rule(*arguments))
    assert are_same
