"""The scoring of chapter 7's rungs and rivals, and what the chapter says about the scores."""

import numpy as np
import pytest

from pwc_tda.lab.chapters import beyond_the_paper_board as board
from pwc_tda.lab.scoring.ladder import Trial
from pwc_tda.lab.scoring.scoreboard import score_kind
from pwc_tda.lab.studies.baselines import rises


def test_a_rule_is_scored_on_the_edges_that_it_returns():
    trial = Trial(range(4), kinds=["clean", "glitches"])
    assert trial.score_rule(lambda high: (rises(high), 0)) == {"clean": 1, "glitches": 0}
    assert trial.score_rule(lambda high: (rises(high)[::2], 0))["clean"] == 0


def test_only_the_first_edge_can_be_excused():
    trial = Trial(range(4), kinds=["clean"])

    def share(skipped, **options):
        return trial.score_rule(lambda high: (rises(high)[skipped:], 0), **options)["clean"]

    assert share(1, needs_first_edge=False) == 1 > share(1)
    assert share(3, needs_first_edge=False) == 0


def test_a_rule_is_told_the_true_mid_level_and_a_counter_is_not():
    trial = Trial(range(3), kinds=["odd levels"])
    shares_high, sizes = [], []
    trial.score_rule(lambda high: shares_high.append(high.mean()) or (np.empty(0), 0))
    trial.score_counter(lambda samples, **_: sizes.append(len(np.unique(samples))) or np.empty(0))
    assert min(shares_high) > 0.01 and max(shares_high) < 0.99
    assert min(sizes) > 2


def test_a_counter_is_scored_on_edges_in_seconds():
    trial = Trial(range(3), kinds=["clean"])
    assert trial.score_counter(lambda samples, fs, pulses_per_rev: rises(samples > 0.5) / fs) == {"clean": 1}


@pytest.mark.parametrize("kind", ["ringing", "glitches", "drift"])
def test_giving_up_on_a_setting_early_changes_no_rivals_score(kind):
    exhaustive = score_kind(kind, range(5))
    for name, column in Trial(range(5), kinds=[kind]).score_rivals().items():
        assert column[kind] == pytest.approx(exhaustive[name].edges)


@pytest.fixture
def said(monkeypatch):
    sentences = []
    monkeypatch.setattr(board, "say", sentences.append)
    return sentences


@pytest.fixture
def quoted(monkeypatch):
    values = {}
    monkeypatch.setattr(board, "quote", values.update)
    return values


def test_a_rung_reports_its_losses_as_well_as_its_gains(said):
    board.bought({"a": 0.5, "b": 1, "c": 0, "d": 1}, below={"a": 0.25, "b": 0, "c": 0.5, "d": 1})
    assert "**62.5%** of the records, against 43.8%" in said[0]
    assert "Better on:** *b*, from 0% to 100%; *a*, from 25% to 50%." in said[0]
    assert "Worse on:** *c*, from 50% to 0%." in said[0]


def test_the_rivals_are_also_scored_without_the_kind_that_they_cannot_suit(said, quoted):
    board.against_rivals({"a": 1, board.RUN_UPS: 1}, {"rival": {"a": 0.9, board.RUN_UPS: 0.1}})
    assert "**50.0%**" in said[0] and "the rival has 90.0% and the adaptive rule 100.0%" in said[0]


def test_the_front_page_gets_the_strongest_rival_and_the_worst_kind(said, quoted):
    rungs = {f"rung {k}": {"a": 1, "b": k / 10} for k in range(5)}
    rivals = {"weak": {"a": 0, "b": 0.8}, "strong": {"a": 0.9, "b": 0.28}}
    board.against_rivals(rungs["rung 4"], rivals)
    board.conclude(rungs, rivals, records=10)
    assert [quoted[key] for key in board.RUNG_KEYS] == ["50.0%", "55.0%", "60.0%", "65.0%", "70.0%"]
    assert (quoted["worst_kind"], quoted["worst_share"]) == ("b", "40%")
    assert (quoted["best_rival"], quoted["best_rival_share"]) == ("strong", "59.0%")
    assert "it beats 2 of the 5 rungs" in said[1]
    assert quoted["any_rival_share"] == "85.0%"
    assert "beats the adaptive rule on:** *b*." in said[0]
