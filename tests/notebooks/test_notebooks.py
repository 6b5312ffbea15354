"""papermill on every notebook, and proof that nbval would notice a change."""

import re
import shutil
import subprocess
import sys

import matplotlib
import nbformat
import papermill
import pytest

from pwc_tda import InputError
from pwc_tda.lab import refresh
from pwc_tda.lab.datasets import reason_to_skip

from running import NOTEBOOKS, RERUNS, run, text
from support import ROOT


@pytest.mark.parametrize("key", NOTEBOOKS)
def test_stored_notebooks_are_executed_small_and_documented(key):
    notebook = nbformat.read(NOTEBOOKS[key], 4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert text(notebook).strip() and NOTEBOOKS[key].stat().st_size < 2e6
    assert max(cell.source.count("\n") for cell in code) < 30
    numbers = re.findall(r"\*\*Figure (\d+)\.(\d+)\.", text(notebook))
    assert numbers and [(int(a), int(b)) for a, b in numbers] == [
        (int(key), k + 1) for k in range(len(numbers))
    ]
    parameters = papermill.inspect_notebook(str(NOTEBOOKS[key]))
    assert "output_dir" in parameters and "(../book/rerunning.md)" in notebook.cells[0].source
    assert not [cell.source for cell in code if re.search(r"\bassert", cell.source)]
    assert "The package differs" not in text(notebook)
    assert parameters and all(parameter["help"] for parameter in parameters.values())


@pytest.mark.parametrize("key", NOTEBOOKS)
def test_a_bad_parameter_is_named(key, monkeypatch):
    """The cells run in this process, since each case stops long before it needs a kernel."""
    if reason := reason_to_skip(NOTEBOOKS[key]):
        pytest.skip(reason)
    monkeypatch.chdir(ROOT)
    bad, namespace = RERUNS[key]["bad"], {}
    cells = [cell for cell in nbformat.read(NOTEBOOKS[key], 4).cells if cell.cell_type == "code"]
    with matplotlib.rc_context(), pytest.raises(InputError, match=next(iter(bad))):
        for cell in cells:
            exec(cell.source, namespace)
            if "parameters" in cell.metadata.get("tags", []):
                namespace.update(bad)


@pytest.mark.slow
def test_a_mistyped_parameter_is_named():
    with pytest.raises(papermill.PapermillExecutionError) as caught:
        run("02", {"ringign": 0.1})
    assert caught.value.ename == "InputError" and "ringign" in caught.value.evalue


def test_a_chapter_that_cannot_run_is_copied_with_a_note(tmp_path, monkeypatch):
    monkeypatch.setenv("PWC_TDA_DATA", str(tmp_path / "nothing"))
    refresh.main([str(NOTEBOOKS["08"]), "--into", str(tmp_path)])
    copy = nbformat.read(tmp_path / NOTEBOOKS["08"].name, 4)
    assert copy.cells[0].source.endswith(refresh.STORED_OUTPUTS_NOTE)
    assert text(copy) == text(nbformat.read(NOTEBOOKS["08"], 4))


@pytest.mark.slow
def test_nbval_fails_when_a_number_changes(tmp_path):
    stored = NOTEBOOKS["09"].read_text(encoding="utf-8")
    assert "pulses seen | 24" in stored
    (tmp_path / "copy.ipynb").write_text(
        stored.replace("pulses seen | 24", "pulses seen | 25"), encoding="utf-8"
    )
    shutil.copy(ROOT / "notebooks" / "conftest.py", tmp_path)
    options = [
        "--nbval",
        "--nbval-current-env",
        "--nbval-sanitize-with",
        str(ROOT / "notebooks" / "nbval.cfg"),
    ]
    result = subprocess.run(
        [sys.executable, "-m", "pytest", *options], cwd=tmp_path, capture_output=True, text=True
    )
    assert result.returncode == 1, result.stdout
    assert " 1 failed, " in result.stdout and "Cell outputs differ" in result.stdout, result.stdout
    # The report says which side is which, and shows the table to its last row.
    lines = result.stdout.splitlines()
    assert "--- stored in the notebook" in lines and "+++ computed now" in lines, result.stdout
    assert "-| pulses seen | 25 |" in lines and "+| pulses seen | 24 |" in lines
    assert " | quantity | value |" in lines and " | single revolutions |" in result.stdout
