"""Import paths of version 0.1 that users' copies of its notebooks rely on."""

import sys
from types import ModuleType

from .counter import changes, rainflow, scale, split


def install() -> None:
    """Make each old module importable, from the package and by its dotted name."""
    adaptive = ModuleType("adaptive", "The split in time, under its old names.")
    vars(adaptive).update(
        adaptive_rule=split.local_split,
        Verdict=split.Verdict,
        FLOOR=split.SHARE,
        # Two rules that these set are gone. The numbers stay, for the sentence that prints them.
        CEILING=0.8,
        ROOM=0.1,
    )
    for name, module in {
        "adaptive": adaptive,
        "changes": changes,
        "rainflow": rainflow,
        "scale": scale,
    }.items():
        sys.modules[f"{__package__}.{name}"] = module
        setattr(sys.modules[__package__], name, module)
