"""Chapter 7's figures and checks use the numbers that a notebook gives them."""

import matplotlib.pyplot as plt
import numpy as np
import pytest

from pwc_tda import Recording
from pwc_tda.counter import rainflow
from pwc_tda.lab.chapters import beyond_the_paper, beyond_the_paper_choice
from pwc_tda.lab.fit import readings_of
from pwc_tda.lab.scoring import kinds
from pwc_tda.lab.scoring.calibration import Band
from pwc_tda.lab.studies import lifetimes


@pytest.fixture
def case():
    yield kinds.build(np.random.default_rng(0), periods=np.full(12, 160.0), duty=0.4, ringing=0.15)
    plt.close("all")


def changes_of(case):
    return case.times[1:][np.diff(case.samples) != 0]


def test_the_height_diagram_draws_the_persistence_that_it_is_given(case):
    recording = Recording(case.samples, case.fs)
    figure = beyond_the_paper.height_diagram(recording, turns=np.array([10, 20]), life=np.array([3.0, 7.0]))
    np.testing.assert_allclose(figure.axes[1].lines[0].get_xydata(), [[10 / case.fs, 3], [20 / case.fs, 7]])


def test_the_gap_picture_draws_the_rule_that_it_is_given(case):
    figure = beyond_the_paper.gap_picture(case, lambda high: (np.array([30, 50]), 7.0), log=True)
    signal, gaps, _ = figure.axes
    assert signal.get_title() == f"true edges: {len(case.edges)}, found: 2"
    np.testing.assert_allclose(gaps.lines[0].get_ydata(), 7 / case.fs)
    assert gaps.get_yscale() == "log"


@pytest.mark.parametrize("mu", [5.0, np.array([4.0, 5.0, 6.0])])
def test_the_lifetime_picture_draws_the_balance_lifetimes_and_split_that_it_is_given(case, mu):
    changes, life = np.array([10, 20, 30]), np.array([3.0, 7.0, np.inf])
    figure = beyond_the_paper.lifetime_picture(
        case, lambda high: (changes[1:], mu), lambda high: (changes, life), balance=2 + 0 * case.samples
    )
    _, balance, in_time, _ = figure.axes
    np.testing.assert_allclose(balance.lines[0].get_ydata(), 2 / case.fs)
    np.testing.assert_allclose(case.fs * in_time.collections[0].get_offsets(), [[10, 3], [20, 7]])
    np.testing.assert_allclose(in_time.lines[0].get_ydata(), mu / case.fs)


def test_the_doubling_scales_follow_the_lifetimes_that_they_are_given(case):
    def top_scale(life):
        return beyond_the_paper.doubling_scales(case, life).axes[1].collections[-1].get_offsets()[0, 1]

    life = rainflow.lifetimes(changes_of(case))
    assert top_scale(4 * life) == pytest.approx(4 * top_scale(life))


@pytest.mark.parametrize(
    "answers, share_right, words",
    [(100, 0.99, "too small"), (2000, 0.99, "claims more than it delivers"), (9000, 1, "delivers more")],
)
def test_the_top_band_is_judged_by_the_size_of_its_sample(monkeypatch, answers, share_right, words):
    said = []
    monkeypatch.setattr(beyond_the_paper_choice, "say", said.append)
    beyond_the_paper_choice.judge_top_band(Band("top", answers, 0.998, share_right))
    assert words in said[0]


def test_readings_are_labelled_with_the_confidence_that_they_are_given(case):
    recording = Recording(case.samples, case.fs)
    reading = readings_of(recording)[0]
    figure = beyond_the_paper_choice.ranked(recording, [reading], confidence={reading.count: 0.123})
    (label,) = figure.axes[1].get_yticklabels()
    assert label.get_text() == f"{reading.count} pulses: 0.123"


def test_the_theorem_is_checked_on_the_lifetimes_that_are_given():
    signal, lengths, wrong = lifetimes.spoiled(np.random.default_rng(0))
    life = rainflow.lifetimes(np.flatnonzero(np.diff(signal)).astype(float))
    assert all(lifetimes.separation(signal, lengths, wrong, life))
    assert not any(lifetimes.separation(signal, lengths, wrong, life=np.zeros_like(life)))


def test_the_changes_that_repeat_best_are_the_true_ones(case):
    changes = 1 + np.flatnonzero(np.diff(case.samples))
    repeating = lifetimes.best_repeating(case.samples > 0.5, rainflow.lifetimes(1.0 * changes))
    distances = np.abs(changes[repeating, np.newaxis] - case.changes).min(axis=1)
    assert len(case.changes) - 1 <= len(repeating) <= len(case.changes) < len(changes) / 2
    assert distances.max() <= 0.15 * 0.4 * 160 + 1


def test_a_signal_that_never_changes_has_no_changes_that_repeat():
    assert not lifetimes.best_repeating(np.zeros(50, bool), life=np.empty(0)).size
