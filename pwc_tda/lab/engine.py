"""Chapter 10's figure of a real engine: ``python -m pwc_tda.lab.engine OUT.png``.

It is drawn ahead, so that the chapter runs where the recording is absent.
"""

import sys

import numpy as np
from matplotlib.figure import Figure

from ..checks import InputError
from ..plot import COLORS
from ..pulses import find_pulses
from ..readers import read
from .datasets import locate, registry
from .figures import panels
from .page import begin

PITCHES, TURNS = 36, 4


def engine() -> Figure:
    """Draw a few turns of the speed, beside what the teeth would give at their nominal angles."""
    (entry,) = registry("registry_engine.csv")
    pulses = find_pulses(read(locate(entry), entry.channel), pulses_per_rev=PITCHES)
    edges = pulses.edges[pulses.count // 2 :][: TURNS * len(pulses.marks)]
    gaps, times = np.diff(edges), np.linspace(edges[0], edges[-1], 2000)
    pitches = np.where(gaps > 2 * np.median(gaps), 1 + PITCHES - len(pulses.marks), 1)
    figure, ax = panels(height=2.9)
    nominal = 60 * pitches / PITCHES / gaps
    ax.stairs(
        nominal, edges, baseline=None, color=COLORS["rejected"], lw=0.9, label="teeth at nominal angles"
    )
    ax.plot(times, pulses.rpm_at(times), color=COLORS["adaptive"], label="rpm_at")
    ax.set(xlabel="time (s)", ylabel="speed (rpm)")
    figure.legend(loc="outside upper center", ncols=2)
    return figure


if __name__ == "__main__":
    begin({})
    try:
        engine().savefig(sys.argv[1], dpi=200, metadata={"Software": None})
    except InputError as error:
        print(f"{sys.argv[1]} is kept: {error}")
