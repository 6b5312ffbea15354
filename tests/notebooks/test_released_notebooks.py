"""A user's copy of any notebook of any release still runs."""

import shutil
import subprocess

import papermill
import pytest

from pwc_tda.lab.datasets import reason_to_skip

from support import ROOT

pytestmark = pytest.mark.slow

RELEASES = {"a5f160e": 9, "54998ba": 10, "b6a2abf": 10}
"""Each released commit, and the number of its chapters."""

SMALL_SIZES = {
    1: {"pairs": 300},
    3: {"records": 2000, "map_records": 2, "pairs": 200},
    4: {"grid": 8, "replicates": 10, "timing_runs": 10},
    5: {"trials": 1, "fs": 5000},
    6: {"checks": 20},
    7: {"records": 5},
}
"""Every cell runs, but on few records. What is tested is that each name and argument still works."""


def git(*arguments):
    done = subprocess.run(["git", *arguments], cwd=ROOT, capture_output=True) if shutil.which("git") else None
    if not done or done.returncode:
        pytest.skip("the git history is absent")
    return done.stdout


@pytest.mark.parametrize(
    "release, chapter", [(release, k + 1) for release, chapters in RELEASES.items() for k in range(chapters)]
)
def test_a_copy_of_a_released_notebook_still_runs(release, chapter, tmp_path):
    files = git("ls-tree", "--name-only", release, "notebooks/").decode().split()
    notebooks = [name for name in files if name.endswith(".ipynb")]
    assert len(notebooks) == RELEASES[release]
    if reason := reason_to_skip(notebooks[chapter - 1]):
        pytest.skip(reason)
    copy = tmp_path / "copy.ipynb"
    copy.write_bytes(git("show", f"{release}:{notebooks[chapter - 1]}"))

    known = papermill.inspect_notebook(str(copy))
    parameters = {name: size for name, size in SMALL_SIZES.get(chapter, {}).items() if name in known}
    ran = papermill.execute_notebook(copy, None, parameters, cwd=ROOT, progress_bar=False)
    assert any(cell.get("outputs") for cell in ran.cells)
