"""The import paths of earlier releases. A module is loaded only when someone asks for its old name."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "adaptive": "_released.adaptive",
    "changes": "counter.changes",
    "rainflow": "counter.rainflow",
    "scale": "counter.scale",
    "persistence": "paper.persistence",
    "distances": "paper.distances",
    "fourier": "paper.fourier",
    "models": "paper.models",
    "clusters": "paper.clusters",
    "thresholds": "paper.thresholds",
    "options": "pulses.options",
    "result": "pulses.result",
    "outputs": "cli.outputs",
    "lab.figures": "lab.page.figures",
    "lab.findings": "lab.page.findings",
    "lab.sliders": "lab.page.sliders",
    "lab.panel": "lab.page.panel",
    "lab.theorem": "lab.studies.theorem",
    "lab.lifetimes": "lab.studies.lifetimes",
    "lab.experiment": "lab.studies.experiment",
    "lab.cures": "lab.studies.cures",
    "lab.baselines": "lab.studies.baselines",
    "lab.images": "lab.studies.images",
    "lab.kinds": "lab.scoring.kinds",
    "lab.troubles": "lab.scoring.troubles",
    "lab.scoreboard": "lab.scoring.scoreboard",
    "lab.calibration": "lab.scoring.calibration",
    "lab.shafts": "lab.scoring.machines",
    "lab.chapters.proof": "lab.chapters.theorem",
    "lab.chapters.lathe": "lab.chapters.experiment",
    "lab.chapters.blobs": "lab.chapters.higher_dimensions",
    "lab.chapters.beyond": "lab.chapters.beyond_the_paper",
    "lab.chapters.choosing": "lab.chapters.beyond_the_paper_choice",
    "lab.chapters.real": "lab.chapters.real_recordings",
    "lab.chapters.report": "lab.chapters.your_recording",
    "lab.chapters.motion": "lab.chapters.speed_and_angle",
    "lab.chapters.simulation_claims": "lab.chapters.simulations_claims",
}
"""Each old path below ``pwc_tda``, and where that module is today."""

PREFIX = "pwc_tda."


class OldPaths(MetaPathFinder, Loader):
    """Answer an import of an old path with today's module."""

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if fullname.startswith(PREFIX) and fullname.removeprefix(PREFIX) in MOVED:
            return ModuleSpec(fullname, self)
        return None

    def exec_module(self, module: ModuleType) -> None:
        # An import gives whatever lies under its name afterwards, so both names get the one module.
        sys.modules[module.__name__] = import_module(PREFIX + MOVED[module.__name__.removeprefix(PREFIX)])


def install() -> None:
    """Let every old path be imported. It comes first, so that a stale file of that name cannot win."""
    sys.meta_path.insert(0, OldPaths())
