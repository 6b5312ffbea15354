"""Count the true pulses of a chattering signal with 0-dimensional persistence."""

from importlib import import_module
from types import ModuleType

from ._released import paths as _old_paths
from .checks import InputError, PulseWarning
from .paper.clusters import Clusters, find_clusters
from .paper.distances import Matching, bottleneck, bottleneck_matching, hausdorff
from .paper.fourier import fourier_rpm
from .paper.models import Simulated, pulse_train
from .paper.persistence import Split, diagram, spanning_tree, widest_split
from .paper.rule import persistence_rpm
from .pulses import find_pulses, pulses_from_times
from .pulses.result import Alternative, Pulses
from .readers import read
from .recording import Recording

__version__ = "0.4.0"

__all__ = [
    "Alternative",
    "Clusters",
    "InputError",
    "Matching",
    "PulseWarning",
    "Pulses",
    "Recording",
    "Simulated",
    "Split",
    "bottleneck",
    "bottleneck_matching",
    "diagram",
    "find_clusters",
    "find_pulses",
    "fourier_rpm",
    "hausdorff",
    "persistence_rpm",
    "pulse_train",
    "pulses_from_times",
    "read",
    "spanning_tree",
    "widest_split",
]

_old_paths.install()


def __getattr__(name: str) -> ModuleType:
    """Import `pwc_tda.plot` or an old path at its first use, so that counting never waits for them."""
    if name == "plot" or name in _old_paths.MOVED:
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
