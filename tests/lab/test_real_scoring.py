"""Grading counters on recordings of which only a count or a speed is known."""

import numpy as np
import pytest

from pwc_tda import Recording, find_pulses
from pwc_tda.lab.chapters.real_recordings import Tried
from pwc_tda.lab.datasets import Entry
from pwc_tda.lab.scoring import real


def known(count="", rpm="", slack="0"):
    return Entry("made.csv", "", count, slack, rpm, "protocol", "", "", "", "", "")


def train(pulses, period=100, width=30):
    """Return a log of 0 and 1 that begins and ends low."""
    return np.roll(np.arange(pulses * period) % period < width, period // 2).astype(float)


@pytest.mark.parametrize(
    "count, speeds, is_right",
    [
        (11, [60.5], True),
        (12, [60], False),
        (10, [61], False),
        (10, [np.nan], False),
        (10, [np.nan, 60], True),
    ],
)
def test_an_answer_needs_the_count_and_one_of_its_speeds(count, speeds, is_right):
    assert real.judge(known(count="10", slack="1", rpm="60"), count, speeds).is_right == is_right


def test_a_rivals_speed_makes_up_a_missing_pulse_and_leaves_out_a_stop():
    one_missing = np.delete(np.arange(30.0), 12)
    with_a_stop = np.r_[np.arange(15.0), 100.3 + np.arange(14)]
    for edges in (one_missing, with_a_stop):
        assert real.judge_edges(known(count="29", rpm="60"), edges).is_right
        assert not real.judge_edges(known(count="29", rpm="70"), edges).is_right


@pytest.mark.filterwarnings("ignore::pwc_tda.PulseWarning")
def test_the_rivals_scales_are_not_spoilt_by_an_idle_end_or_a_bump():
    samples = np.r_[2 + 3 * train(20), np.full(6000, 2.0)]
    guide = find_pulses(samples, fs=100)
    samples[5000:6500] = 40
    given = real.rival_input(Recording(samples, fs=100), guide)
    assert (given.period, given.duty) == pytest.approx((100, 0.3), rel=0.02)
    assert np.unique(given.values[:2000]) == pytest.approx([0, 1])


def test_only_a_long_log_is_thinned_and_it_keeps_its_times():
    log = train(12, period=100_000, width=30_000)
    thin = real.thinned(Recording(log, fs=1000, start=5))
    assert len(thin) <= real.MOST_RIVAL_SAMPLES
    assert thin.time_at(np.argmax(thin.samples)) == pytest.approx(55, abs=0.005)
    assert len(real.thinned(Recording(0.7 * log, fs=1000))) == len(log)


def test_hysteresis_cannot_mend_a_bouncing_log_but_the_other_rivals_can():
    samples = train(10)
    samples[52::100] = 0
    recording = Recording(samples, fs=100)
    answers = real.rivals_answers(known(count="10"), recording, guide=find_pulses(recording))
    failed = [rival for rival, by_setting in answers.items() if not any(a.is_right for a in by_setting)]
    assert failed == ["Schmitt"]


@pytest.mark.parametrize("groups, right", [("aaaa", 2), ("aabb", 3), ("abcd", 4)])
def test_recordings_in_a_group_share_one_setting(groups, right):
    rows = [(1, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]
    answers = [[real.Answer(bool(cell), 0, np.nan) for cell in row] for row in rows]
    assert sum(answer.is_right for answer in real.tuned(answers, groups)) == right


@pytest.mark.parametrize("lead, edges", [([], 9), ([1] * 30 + [0] * 20, 10)])
def test_the_papers_count_gains_one_only_if_the_record_begins_low(lead, edges):
    recording = Recording(np.r_[lead, train(10)], fs=100)
    paper = find_pulses(recording, method="paper")
    tried = Tried(known(count="10"), recording, paper, find_pulses(recording))
    assert paper.count == edges and tried.answer(paper).pulses == 10
