"""papermill on every notebook, and proof that nbval would notice a change."""

import re
import subprocess
import sys

import matplotlib
import nbformat
import nptdms
import numpy as np
import papermill
import pytest
from scipy.io import savemat

from pwc_tda import InputError
from pwc_tda.lab import refresh
from pwc_tda.lab.datasets import reason_to_skip
from pwc_tda.lab.studies.experiment import stand_in

from support import ROOT

NOTEBOOKS = {path.stem[:2]: path for path in sorted((ROOT / "notebooks").glob("*.ipynb"))}

# For each notebook: other good parameters, some text that they must bring about, and a bad value.
RERUNS = {
    "01": ({"ringing": 0, "clusters": 3, "pairs": 300}, "| every rising edge | 1 | 100%", {"clusters": 1}),
    "02": ({"period": 0.01, "duty": 0.02, "ringing": 0}, "true speed is 6000.000 rpm", {"duty": 0.9}),
    "03": ({"records": 2000, "map_records": 2}, "2,000 simulated records", {"records": "many"}),
    "04": ({"grid": 8, "replicates": 10, "density": 64, "timing_runs": 10}, "| no verdict |", {"grid": 2}),
    "05": ({"trials": 1, "fs": 5000, "ringing": 0.02}, "Over 13 simulated trials", {"data_dir": "nowhere"}),
    "06": ({"pulses": 4, "period": 30, "checks": 20}, "**16 clusters**", {"ringing": -1}),
    "07": ({"records": 5, "ringing": 0.05}, "Of 5 simulated records", {"records": 0}),
    "08": ({"only": "lathe", "zoom": 2}, "Of 6 recordings", {"download": "maybe"}),
    "09": ({"pulses_per_rev": 2, "method": "paper"}, "**450.", {"method": "best"}),
    "10": ({"ripple": 0.1, "ringing": 0}, "a ripple of 10%", {"ripple": 1}),
}


def run(key, parameters, cwd=ROOT):
    if reason := reason_to_skip(NOTEBOOKS[key]):
        pytest.skip(reason)
    return papermill.execute_notebook(NOTEBOOKS[key], None, parameters, cwd=cwd, progress_bar=False)


def text(notebook):
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return "\n".join(
        output.get("text") or output.get("data", {}).get("text/markdown", "") for output in outputs
    )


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
    assert parameters and all(parameter["help"] for parameter in parameters.values())


@pytest.mark.parametrize("key", NOTEBOOKS)
@pytest.mark.slow
def test_other_parameters_move_the_result(key):
    parameters, expected, _ = RERUNS[key]
    assert expected in text(run(key, parameters))
    assert expected not in text(nbformat.read(NOTEBOOKS[key], 4))


@pytest.mark.parametrize("key", NOTEBOOKS)
def test_a_bad_parameter_is_named(key, monkeypatch):
    """The cells run in this process, since each case stops long before it needs a kernel."""
    if reason := reason_to_skip(NOTEBOOKS[key]):
        pytest.skip(reason)
    monkeypatch.chdir(ROOT)
    bad, namespace = RERUNS[key][2], {}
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
def test_the_experiment_runs_on_files(tmp_path):
    """The spindle here runs 2% slow, so the result can only have come from the files."""
    a, b, c = (stand_in(0.98 * rpm, 3, 4000, 0.02, rpm).samples for rpm in (300, 600, 900))
    t = np.arange(len(a)) / 4000
    savemat(tmp_path / "300rpm_1.mat", {"t": t[:, None], "d": np.column_stack([a, 0 * a])})
    with nptdms.TdmsWriter(tmp_path / "600rpm_1.tdms") as writer:
        writer.write_segment([nptdms.ChannelObject("ai", "tach", b, {"wf_increment": 1 / 4000})])
    np.savetxt(tmp_path / "900rpm_1.txt", np.column_stack([t, c]), header="time tach")
    shown = text(run("05", {"data_dir": str(tmp_path), "channel": 0}))
    rows = [line.split("|") for line in shown.splitlines() if "±" in line]
    assert [float(row[3]) for row in rows] == pytest.approx([294, 588, 882], rel=1e-3)
    assert "3 recorded trials" in shown and "simulated" not in shown.lower()


@pytest.mark.slow
def test_the_report_shows_a_files_own_text_as_text(tmp_path):
    rows = "".join(f"{k / 100},{int(k % 50 > 30)},0\n" for k in range(500))
    (tmp_path / "a|$b.csv").write_text("time,<b>$\\x$</b>,other\n" + rows, encoding="utf-8")
    shown = text(run("09", {"path": "a|$b.csv", "channel": 0}, cwd=tmp_path))
    assert "**120 rpm**" in shown
    assert "<b>" not in shown and "$" not in shown and "simulated" not in shown


@pytest.mark.slow
def test_the_report_takes_timestamps(tmp_path):
    (tmp_path / "log.txt").write_text(
        "millis\n" + "".join(f"{100 * k}\n" for k in range(50)), encoding="utf-8"
    )
    assert "**600 rpm**" in text(run("09", {"path": "log.txt", "events": "times"}, cwd=tmp_path))


@pytest.mark.slow
def test_nbval_fails_when_a_number_changes(tmp_path):
    stored = NOTEBOOKS["09"].read_text(encoding="utf-8")
    assert "pulses seen | 24" in stored
    (tmp_path / "copy.ipynb").write_text(
        stored.replace("pulses seen | 24", "pulses seen | 25"), encoding="utf-8"
    )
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


@pytest.mark.slow
def test_chapter_10_draws_a_recording_that_is_given():
    said = text(run("10", {"path": str(ROOT / "data" / "simulated_spindle.csv"), "pulses_per_rev": 1}))
    (caption,) = re.findall(r"\*\*Figure 10\.4\..*", said)
    assert "Simulated" not in caption
