"""One simulator, which draws the shaft, the wheel, the sensor and the faults of a record independently.

The counter's weights are fitted to it. To teach the counter a new kind of signal, add a part to `shafts`,
`wheels`, `sensors` or `faults`. `recipes` chooses among the parts, `records` puts them together, and the
result is a `Case`: the samples, with the truth about them.

A seed must always give the same record, so the order of the random draws matters throughout.
"""

from .case import FS, Case, Generator, sense
from .recipes import FAULTS, RARE, Recipe, draw
from .records import clean, mixed, rare, simulate
from .sensors import SENSORS
from .shafts import SHAFTS
from .wheels import WHEELS

__all__ = [
    "FAULTS",
    "FS",
    "RARE",
    "SENSORS",
    "SHAFTS",
    "WHEELS",
    "Case",
    "Generator",
    "Recipe",
    "clean",
    "draw",
    "mixed",
    "rare",
    "sense",
    "simulate",
]
