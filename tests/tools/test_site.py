"""What the built site gives to someone who wants to run it."""

import os
import runpy
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from support import ROOT

REPOSITORY = "https://github.com/example/pwc_tda"


def test_the_archive_holds_every_tracked_file():
    if not (ROOT / ".git").exists():
        pytest.skip("the git history is absent")
    tracked = subprocess.run(["git", "ls-files"], cwd=ROOT, capture_output=True, text=True, check=True)
    project_files = runpy.run_path(str(ROOT / "book" / "_ext" / "archive.py"))["project_files"]
    assert {ROOT / name for name in tracked.stdout.splitlines()} <= set(project_files(ROOT))


@pytest.mark.slow
def test_a_book_built_from_the_archive_links_to_its_repository_and_keeps_recordings_out(tmp_path):
    built = ROOT / "_build" / "html" / "pwc_tda-source.zip"
    if not built.exists():
        pytest.skip("the book is not built; run 'make book' first")
    zipfile.ZipFile(built).extractall(tmp_path)
    project = tmp_path / "pwc_tda-source"
    for private in ("data/recordings/theirs.csv", "data/mine.csv", "notebooks/09_your_recording-Copy1.ipynb"):
        (project / private).parent.mkdir(exist_ok=True)
        (project / private).write_text("private")

    command = [Path(sys.executable).with_name("jupyter-book"), "build", ".", "--warningiserror"]
    environment = os.environ | {"PWC_TDA_REPOSITORY": REPOSITORY, "PYTHONPATH": str(project)}
    done = subprocess.run(command, cwd=project, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]

    site = project / "_build" / "html"
    chapter = (site / "notebooks" / "02_method.html").read_text(encoding="utf-8")
    assert f'href="{REPOSITORY}"' in chapter
    assert "mybinder.org/v2/gh/example/pwc_tda/main?urlpath=lab/tree/notebooks/02_method.ipynb" in chapter
    assert f"git clone {REPOSITORY}" in (site / "book" / "rerunning.html").read_text(encoding="utf-8")
    assert zipfile.ZipFile(site / built.name).namelist() == zipfile.ZipFile(built).namelist()
