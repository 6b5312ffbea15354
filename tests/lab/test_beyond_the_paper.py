"""Chapter 7's figures and checks use the numbers that a notebook gives them."""

import matplotlib.pyplot as plt
import numpy as np
import pytest

from pwc_tda import Recording
from pwc_tda.counter import rainflow
from pwc_tda.lab.chapters import beyond_the_paper, beyond_the_paper_choice
from pwc_tda.lab.fit import readings_of
from pwc_tda.lab.scoring import kinds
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


def test_the_time_diagram_draws_the_balance_and_lifetimes_that_it_is_given(case):
    changes = changes_of(case)
    balance, life = np.full(len(case.samples), 0.002), np.full(len(changes), 0.003)
    _, middle, bottom = beyond_the_paper.time_diagram(case, balance, changes, life).axes
    np.testing.assert_allclose(middle.lines[0].get_ydata(), 2)
    np.testing.assert_allclose(bottom.lines[0].get_ydata(), 3)


def test_the_rungs_follow_the_lifetimes_that_they_are_given(case):
    def top_rung_ms(life):
        return beyond_the_paper.rungs(case, life).axes[1].collections[-1].get_offsets()[0, 1]

    life = rainflow.lifetimes(changes_of(case))
    assert top_rung_ms(4 * life) == pytest.approx(4 * top_rung_ms(life))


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
