"""What refresh and nbval do with a cell that needs the real lathe records, with them and without."""

import shutil
import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output

from pwc_tda.lab import datasets, refresh

from support import ROOT


def cell(prints, stored, tags=()):
    outputs = [new_output("stream", name="stdout", text=f"{stored}\n")]
    return new_code_cell(f"print({prints!r})", outputs=outputs, execution_count=1, metadata={"tags": [*tags]})


def contents(path):
    cells = nbformat.read(path, 4).cells
    return [cell.outputs[0].text.strip() if cell.cell_type == "code" else cell.source for cell in cells]


@pytest.fixture
def notebook(tmp_path, monkeypatch):
    """A notebook whose stored outputs are all stale, on a machine with no recordings."""
    monkeypatch.setenv("PWC_TDA_DATA", str(tmp_path))
    cells = [cell("fresh", "stored"), cell("fresh", "stored", [datasets.LATHE_TAG]), cell("fresh", "stored")]
    nbformat.write(new_notebook(cells=cells), tmp_path / "chapter.ipynb")
    return tmp_path / "chapter.ipynb"


def add_records(folder):
    (folder / "lathe").mkdir()
    for entry in datasets.lathe_entries():
        (folder / entry.file).touch()


@pytest.mark.slow
def test_a_build_keeps_the_tagged_outputs_with_a_note_only_without_the_records(notebook, tmp_path):
    arguments = [str(notebook), "--into", str(tmp_path / "build")]
    refresh.main(arguments)
    built = tmp_path / "build" / notebook.name
    assert contents(built) == ["fresh", refresh.STORED_SECTION_NOTE, "stored", "fresh"]
    add_records(tmp_path)
    refresh.main(arguments)
    assert contents(built) == ["fresh"] * 3


@pytest.mark.slow
def test_the_source_keeps_the_tagged_outputs_and_gets_no_note(notebook, capsys):
    refresh.main([str(notebook)])
    assert contents(notebook) == ["fresh", "stored", "fresh"]
    assert "make data" in capsys.readouterr().out


@pytest.mark.slow
def test_nbval_skips_just_the_tagged_cell_and_only_without_the_records(notebook, tmp_path):
    shutil.copy(ROOT / "notebooks" / "conftest.py", tmp_path)
    command = [sys.executable, "-m", "pytest", "-rs", "--nbval", "--nbval-current-env", notebook.name]
    without = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert " 2 failed, 1 skipped" in without and "make data" in without, without
    add_records(tmp_path)
    with_records = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert " 3 failed" in with_records, with_records
