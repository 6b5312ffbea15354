"""The conda environment can be built, and a chapter holds in it."""

import os
import shutil
import subprocess

import pytest

from support import ROOT


@pytest.mark.slow
def test_nbval_passes_on_a_chapter_in_the_conda_environment(tmp_path):
    if not shutil.which("micromamba"):
        pytest.skip("micromamba is not on the PATH")
    project = tmp_path / "project"  # A copy, so that the install leaves nothing in the checkout.
    shutil.copytree(ROOT, project, ignore=shutil.ignore_patterns(".*", "_build", "*.egg-info", "recordings"))
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}

    def micromamba(command, *arguments):
        line = ["micromamba", command, "--prefix", str(tmp_path / "environment"), *arguments]
        done = subprocess.run(line, cwd=project, env=environment, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
        return done.stdout

    micromamba("create", "--yes", "--file", "environment.yml")
    nbval = ["--nbval", "--nbval-current-env", "--nbval-sanitize-with", "notebooks/nbval.cfg"]
    assert " passed" in micromamba("run", "python", "-m", "pytest", *nbval, "notebooks/02_method.ipynb")
