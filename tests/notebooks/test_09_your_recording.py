"""Chapter 9 on the reader's own file."""

import html
import json
import re

import papermill
import pytest

from running import pictures, run, stored, text
from support import ROOT

pytestmark = pytest.mark.slow


def test_the_report_shows_a_files_own_text_as_text(tmp_path):
    rows = "".join(f"{k / 100},{int(k % 50 > 30)},0\n" for k in range(500))
    (tmp_path / "a|$b.csv").write_text("time,<b>$\\x$</b>,other\n" + rows, encoding="utf-8")
    shown = text(run("09", {"path": "a|$b.csv", "channel": 0}, cwd=tmp_path))
    assert "**120 rpm**" in shown
    assert "<b>" not in shown and "$" not in shown and "simulated" not in shown


def test_the_report_takes_timestamps(tmp_path):
    (tmp_path / "log.txt").write_text(
        "millis\n" + "".join(f"{100 * k}\n" for k in range(50)), encoding="utf-8"
    )
    assert "**600 rpm**" in text(run("09", {"path": "log.txt", "events": "times"}, cwd=tmp_path))


@pytest.mark.parametrize("folder", [".", "notebooks"])
def test_a_relative_path_means_the_same_to_the_notebook_and_its_command(folder, tmp_path):
    parameters = {"path": "data/simulated_spindle.csv", "output_dir": str(tmp_path)}
    ran = run("09", parameters, cwd=ROOT / folder)
    assert ">pwc-tda data/simulated_spindle.csv<" in "".join(pictures(ran.cells[-2]))
    assert json.loads((tmp_path / "results.json").read_bytes())["values"]["pulses_seen"] == 24


def test_an_error_names_the_parameter_to_set():
    with pytest.raises(papermill.PapermillExecutionError) as caught:
        run("09", {"path": "data/simulated_run_up.csv"})
    assert caught.value.ename == "InputError" and caught.value.evalue.endswith("choose one with channel=")
    assert "--channel" not in "".join(caught.value.traceback)


def test_a_warning_names_the_parameter_to_set(tmp_path):
    (tmp_path / "log.txt").write_text("".join(f"{k**1.1}\n" for k in range(500)), encoding="utf-8")
    said = html.unescape(text(run("09", {"path": "log.txt", "fs": 100}, cwd=tmp_path)))
    assert 'give events="times"' in said and not re.search("--[a-z]", said)


def test_the_stored_command_holds_no_absolute_path():
    assert ">pwc-tda data/simulated_spindle.csv<" in "".join(pictures(stored("09").cells[-2]))
