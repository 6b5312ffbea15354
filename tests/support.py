"""Where the tests find their files, and how they mark a known failure."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SHARED = Path(os.environ.get("PWC_TDA_DATA") or ROOT.parent / "shared" / "recordings").parent
"""The folder around the real recordings, none of which is part of the project."""


def known_failure(cause):
    """Mark a test or a case that must fail, for this cause, until the code is mended."""
    return pytest.mark.xfail(strict=True, reason=cause)


def cases(names, failures):
    """Return a case for each name. Those among the `failures` must fail, for the cause given there."""
    return [
        pytest.param(name, marks=known_failure(failures[name])) if name in failures else name
        for name in names
    ]
