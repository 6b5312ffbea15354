"""The helper's front door, and its freedom from the rest of the package."""

import ast
import sys

import numpy as np
import pytest

from pwc_tda import InputError, Recording, find_pulses, persistence_rpm, pulse_train
from pwc_tda.counter import choice

from support import ROOT


@pytest.mark.parametrize("seed", range(20))
def test_it_gives_the_speed_of_the_papers_method(seed):
    signal = pulse_train(1, 0.05, 32, 32, ringing=0.4, accordion=0.25, seed=seed)
    checked = find_pulses(signal.samples, signal.fs, method="paper", threshold=0.5)
    assert persistence_rpm(signal.samples, signal.fs) == pytest.approx(checked.rpm, nan_ok=True)


def test_it_needs_no_weights(monkeypatch):
    monkeypatch.delattr(choice, "weights")
    volts = 5 * pulse_train(0.1, 0.3, 1000, 2, ringing=0.05, seed=0).samples
    assert persistence_rpm(volts, 1000, threshold=2.5) == pytest.approx(600, rel=0.002)


@pytest.mark.parametrize("samples", [[0, 0, 0], [0, 1, 0], [1, 1, 1], [1, 1, 0, 0, 1, 1]])
def test_under_two_edges_there_is_no_speed(samples):
    assert np.isnan(persistence_rpm(samples, 1))


@pytest.mark.parametrize(
    "arguments, cause",
    [
        (([0, np.nan, 1], 1), "NaN"),
        ((Recording([0, 1, 0], times=[0, 1, 5]),), "evenly spaced"),
        (([0, 1], 1, "high"), "threshold"),
    ],
)
def test_bad_input_is_named(arguments, cause):
    with pytest.raises(InputError, match=cause):
        persistence_rpm(*arguments)


@pytest.mark.parametrize(
    "path", sorted((ROOT / "pwc_tda" / "paper").glob("*.py")), ids=lambda path: path.name
)
def test_the_helper_imports_nothing_past_the_paper(path):
    allowed = {"numpy", "scipy", "checks", "inputs", "recording", *sys.stdlib_module_names}
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            assert {alias.name.split(".")[0] for alias in node.names} <= allowed
        elif isinstance(node, ast.ImportFrom) and node.level != 1:
            assert node.module.split(".")[0] in allowed
