"""The notebooks' helpers: verdicts, and the checks of chapter 7."""

from importlib import import_module

import numpy as np
import pytest

from pwc_tda.lab.page import findings, text
from pwc_tda.lab.studies import lifetimes


def test_a_verdict_has_three_outcomes_and_none_away_from_the_paper(monkeypatch):
    monkeypatch.setattr(findings, "quote", lambda **_: None)
    assert [findings.within(x, 0.15, 0.25) for x in (0.2, 0.13, 0.29, 0.11)] == [
        True,
        *["borderline"] * 2,
        False,
    ]
    assert findings.Findings().offer("key", "", holds=False) == "not reproduced"
    assert findings.Findings(applies=False).offer("key", "", holds=False) == "no verdict"


def test_lifetimes_separate_and_the_check_can_fail():
    rng = np.random.default_rng(0)
    records = [lifetimes.spoiled(rng) for _ in range(300)]
    assert np.concatenate([lifetimes.separation(*record) for record in records]).all()
    assert not np.concatenate([lifetimes.separation(x, runs, wrong // 2) for x, runs, wrong in records]).all()


@pytest.mark.parametrize(
    "old_module, home, names",
    [
        ("theorem", "theorem", ["survey"]),
        ("cures", "cures", ["sweep", "PULSES", "RECORDS"]),
        ("experiment", "experiment", ["measure"]),
        ("chapters.background", "background", ["three_kinds"]),
        ("chapters.beyond", "beyond_the_paper", ["score", "boards"]),
    ],
)
def test_what_only_released_notebooks_call_is_served_under_its_old_name(old_module, home, names):
    module = import_module(f"pwc_tda.lab.{old_module}")
    for name in names:
        assert name not in vars(module)
        assert getattr(module, name) is getattr(import_module(f"pwc_tda._released.{home}"), name)
    assert not hasattr(module, "no_such_name")


@pytest.mark.parametrize(
    "ours, word",
    [([1, np.nan], "agrees"), ([1.001, np.nan], "differs"), ([1, 2], "differs"), ([1], "differs")],
)
def test_a_comparison_with_the_package_says_one_line_and_goes_on(monkeypatch, ours, word):
    said = []
    monkeypatch.setattr(text, "say", said.append)
    text.compare("the edges", ours, [1, np.nan])
    assert len(said) == 1 and f"The package {word} " in said[0]
