"""Chapter 10 on the reader's own file, and its code copied into a script."""

import json
import re
import subprocess
import sys

import numpy as np
import papermill
import pytest

from pwc_tda.lab.run_up_example import ORDERS

from running import code_cells, run, stored, tags, text
from support import ROOT

pytestmark = pytest.mark.slow


def test_chapter_10_draws_a_recording_that_is_given():
    parameters = {"path": "data/simulated_spindle.csv", "pulses_per_rev": 1}
    said = text(run("10", parameters, cwd=ROOT / "notebooks"))
    (caption,) = re.findall(r"\*\*Figure 10\.4\..*", said)
    assert "Simulated" not in caption


def test_an_error_names_the_parameter_to_set():
    with pytest.raises(papermill.PapermillExecutionError) as caught:
        run("10", {"path": str(ROOT / "data" / "simulated_run_up.csv")})
    assert caught.value.evalue.endswith("choose one with channel=")


def test_the_advice_for_a_list_of_pulses_can_be_followed(tmp_path):
    times = [(8 * turn + tooth) / 80 for turn in range(20) for tooth in range(7)]  # An 8−1 wheel at 600 rpm.
    np.savetxt(tmp_path / "log.txt", times)
    parameters = {"path": "log.txt", "pulses_per_rev": 8, "output_dir": str(tmp_path)}
    with pytest.raises(papermill.PapermillExecutionError, match='events="times"'):
        run("10", parameters, cwd=tmp_path)
    run("10", parameters | {"events": "times"}, cwd=tmp_path)
    values = json.loads((tmp_path / "results.json").read_bytes())["values"]
    assert values["crank_rpm"] == pytest.approx(600)


def code_from_file_to_orders():
    (cell,) = [cell for cell in code_cells(stored("10")) if "periodogram(" in cell.source]
    assert "hide-input" not in tags(cell)
    return cell.source


def test_the_cell_from_a_file_to_orders_runs_alone_and_finds_the_true_ones(tmp_path):
    (tmp_path / "script.py").write_text(code_from_file_to_orders(), encoding="utf-8")
    done = subprocess.run([sys.executable, tmp_path / "script.py"], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0 and not done.stderr, done.stderr
    found = np.array(re.findall(r"order (\S+) has amplitude (\S+)", done.stdout), dtype=float)
    np.testing.assert_allclose(found, list(ORDERS.items()), atol=0.015)


def run_on(path, times, turns, vibration):
    """Run the cell on another file, as a reader would, and return its names."""
    table = np.column_stack([times, np.sin(2 * np.pi * turns).clip(-0.3, 0.3), vibration])
    np.savetxt(path, table, delimiter=",", header="time (s),tach,accel", comments="")
    names = {}
    exec(code_from_file_to_orders().replace('data_folder() / "simulated_run_up.csv"', repr(str(path))), names)
    return names


def test_a_high_order_and_a_resonance_do_not_alias(tmp_path):
    """Both lie above the orders that are kept, and 32, 64 or 128 steps a turn would fold them in."""
    times = np.arange(40_000) / 10_000
    turns = 5 * times + 5 * times**2
    order_110 = np.sin(2 * np.pi * 110 * turns) * np.exp(-(times**2))
    vibration = np.sin(2 * np.pi * 2 * turns) + order_110 + np.sin(2 * np.pi * 4200 * times)
    names = run_on(tmp_path / "own.csv", times, turns, vibration)
    is_order_2 = abs(names["orders"] - 2) < 0.1
    assert names["amplitudes"][is_order_2].max() == pytest.approx(1, abs=0.01)
    assert names["amplitudes"][~is_order_2].max() < 0.005


def test_a_stop_is_refused(tmp_path):
    times = np.arange(6000) / 1000
    turns = 0.7 + np.interp(times, [0, 2, 4, 6], [0, 20, 20, 40])
    with pytest.raises(ValueError, match="must turn throughout"):
        run_on(tmp_path / "own.csv", times, turns, vibration=np.sin(2 * np.pi * turns))
