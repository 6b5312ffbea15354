import os
import shutil
from pathlib import Path

import matplotlib
import pytest
from hypothesis import settings
from playwright.sync_api import sync_playwright

matplotlib.use("Agg")
settings.register_profile("quick", max_examples=60, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")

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


@pytest.fixture(scope="session")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not path:
        pytest.skip("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)
