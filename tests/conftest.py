import os
from pathlib import Path

import matplotlib
from hypothesis import settings

matplotlib.use("Agg")
settings.register_profile("quick", max_examples=60, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")

ROOT = Path(__file__).parents[1]
SHARED = Path(os.environ.get("PWC_TDA_DATA") or ROOT.parent / "shared" / "recordings").parent
"""The folder around the real recordings, none of which is part of the project."""
