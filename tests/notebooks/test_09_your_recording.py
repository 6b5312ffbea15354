"""Chapter 9 on the reader's own file."""

import ast
import html
import json
import re

import papermill
import pytest

from running import pictures, run, stored, text
from support import ROOT

pytestmark = pytest.mark.slow


def panel(notebook):
    """Return the panel as the built book shows it."""
    (cell,) = [cell for cell in notebook.cells if "panel.show()" in cell.source]
    return "".join(pictures(cell))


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
    assert ">pwc-tda data/simulated_spindle.csv<" in panel(ran)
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
    assert ">pwc-tda data/simulated_spindle.csv<" in panel(stored("09"))


def test_a_recording_with_no_speed_says_why(tmp_path):
    (tmp_path / "flat.txt").write_text("3\n" * 500, encoding="utf-8")
    said = html.unescape(text(run("09", {"path": "flat.txt", "fs": 100}, cwd=tmp_path)))
    assert "**This recording gives no speed.**" in said and "The signal is constant" in said
    assert not re.search(r"\bnan\b|The mean speed is|should have one triangle", said)


def test_each_warning_is_quoted_in_the_packages_own_words():
    sources = [path for path in (ROOT / "pwc_tda").rglob("*.py") if "lab" not in path.relative_to(ROOT).parts]
    nodes = [node for path in sources for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))]
    strings = "\n".join(str(node.value) for node in nodes if isinstance(node, ast.Constant))
    (advice,) = [cell.source for cell in stored("09").cells if "### If there is no speed" in cell.source]
    quoted = [part for phrase in re.findall(r'\*\*"(.+?)"\*\*', advice) for part in phrase.split(" … ")]
    assert quoted and [part for part in quoted if part not in strings] == []
