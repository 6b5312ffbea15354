"""Chapter 9's panel."""

import json
import shlex

import numpy as np
import pytest

from pwc_tda.cli import main
from pwc_tda.lab.page.panel import Panel


def test_the_panel_prints_a_command_that_gives_its_result(tmp_path, capsys):
    k = np.arange(4000)
    path = tmp_path / "a; <b>$x$.csv"
    table = np.column_stack([k / 1000, k % 50 > 30, (k % 400 > 300) | (k % 400 < 105) & (k % 400 > 99)])
    np.savetxt(path, table, delimiter=",", header="time,fast,-slow one")
    keys = ["fs", "time", "time_unit", "threshold", "height", "split", "start", "stop"]
    panel = Panel(path, dict.fromkeys(keys) | {"channel": "fast"})
    before = panel.picture.value
    panel.channel.value = "-slow one"
    panel.zoom.value, panel.split.value, panel.threshold.value = (1, 3), 0.002, 0.25
    assert panel.picture.value != before and "<b>" not in panel.text.value
    assert main([*shlex.split(panel.command)[1:], "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["channel"], result["count"], result["duration"]) == ("-slow one", 10, pytest.approx(2))


def test_the_panels_advice_names_parameters(tmp_path):
    path = tmp_path / "log.csv"
    np.savetxt(path, np.cumsum(np.random.default_rng(0).uniform(1, 2, 500)))
    keys = ["channel", "time", "time_unit", "threshold", "height", "split", "start", "stop"]
    panel = Panel(path, dict.fromkeys(keys) | {"fs": 100})
    command, advice = panel.text.value.split("</pre>")
    assert "--fs 100" in command
    assert "give events=" in advice and "--" not in advice
