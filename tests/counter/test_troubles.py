"""Sensors and wheels that give more than two plain levels, and the options that overrule the counter."""

import re
from functools import cache

import numpy as np
import pytest

import pwc_tda
from pwc_tda import find_pulses
from pwc_tda.lab.scoring.scoreboard import make, mark_method
from pwc_tda.lab.scoring.troubles import TROUBLES

from signals import K, levels, noisy, train
from support import cases, known_failure

SEEDS = range(20_000, 20_040)  # The fit never saw these.


@pytest.mark.parametrize("kind", TROUBLES)
@pytest.mark.slow
def test_most_records_are_right_and_few_errors_are_silent(kind):
    edges, speed, silent = shares(kind)
    # A glint just before the tape, or half a turn from it, cannot be told from it.
    assert min(edges, speed) >= (0.85 if kind == "second reflection" else 0.95)
    assert silent < 0.02 or kind == "second reflection"  # The next test holds that kind to this.


@known_failure("a glint just before the tape is taken for its ringing, which times the edge early in silence")
@pytest.mark.slow
def test_few_errors_on_a_second_reflection_are_silent():
    assert shares("second reflection")[2] < 0.02


@cache
def shares(kind):
    """Return the shares of the records with every edge right, with the speed right, and wrong in silence."""
    return np.mean([mark_method(make(kind, seed), "adaptive") for seed in SEEDS], axis=0)


@pytest.mark.parametrize("count, short", [(21, 10), (11, 6), (11, 3)])
def test_one_short_gap_in_a_clean_train_loses_no_pulse(count, short):
    runs = np.ravel([(30 if k == short else 380, 20) for k in range(count)])
    pulses = find_pulses(levels([*runs, 100]), 1000)
    assert pulses.count == count and pulses.warnings


@pytest.mark.parametrize("turn", [[60, 20, 15, 60, 40, 170], [30, 40, 100, 20, 25, 50, 200, 45]])
@pytest.mark.parametrize("told", [False, True])
def test_the_short_lobes_of_a_cam_are_no_glints(turn, told):
    lobes = len(turn) // 2
    assert find_pulses(levels(turn * 20), 1000, pulses_per_rev=lobes if told else 1).count == 20 * lobes


@pytest.mark.parametrize("seed", [56, 849, 7_700_097, 7_700_152])
def test_a_fast_spell_is_neither_closed_as_cracks_nor_trimmed_for_a_smoother_rhythm(seed):
    assert mark_method(make("fast spell", seed), "adaptive")[0]


def test_a_few_spells_of_running_are_not_chopped_pulses():
    pulses = find_pulses(levels([5000, 35, *[90, 35] * 29] * 4 + [50]), 1000)
    assert pulses.count == 120 and pulses.rpm_running == pytest.approx(480)


@pytest.mark.parametrize("seed", range(30))
def test_on_a_clean_wheel_every_rise_counts(seed):
    rng = np.random.default_rng(seed)
    marks = int(rng.integers(3, 25))
    turn = rng.uniform(20, 100, 2 * marks) * np.tile([rng.uniform(0.3, 3), 1], marks)
    runs = np.tile(turn, 8) * np.geomspace(1, rng.uniform(0.5, 2), 16 * marks)
    signal = levels(runs.astype(int))
    assert find_pulses(signal, 1000, pulses_per_rev=marks).count == 8 * marks


def test_marks_that_crowd_into_a_part_of_the_turn():
    samples = sum(train(1000, 15, 100 + 50 * k) for k in range(4))
    pulses = find_pulses(samples, 1000, pulses_per_rev=4)
    assert pulses.count == 96 and pulses.rpm == pytest.approx(60) and len(pulses.marks) == 4
    assert not pulses.warnings


def test_an_echo_as_wide_as_its_pulse_names_the_pulses_in_a_turn():
    samples = train(400, 30) + train(400, 30, 220)
    assert "about 150 rpm, and pulses_per_rev=2 fits" in find_pulses(samples, 1000).warnings[-1]
    assert "about 150 rpm, and pulses_per_rev=2 fits" in find_pulses(samples, 1000, expect=120).warnings[0]
    assert find_pulses(samples, 1000, pulses_per_rev=2).rpm == pytest.approx(150)


@known_failure("the reading without the echo holds enough belief to be offered first")
def test_the_first_warning_on_a_wide_echo_names_the_pulses_in_a_turn():
    samples = train(400, 30) + train(400, 30, 220)
    assert "pulses_per_rev=2 fits" in find_pulses(samples, 1000).warnings[0]


def test_bumps_outside_the_run_set_no_level():
    samples = np.sin(2 * np.pi * K / 40) * ((K > 6000) & (K < 18_000))
    samples += sum(5 * np.exp(-(((K - at) / 60) ** 2)) for at in (900, 3000, 21_500))
    pulses = find_pulses(noisy(samples), 1000)
    assert abs(pulses.count - 302) <= 2 and pulses.rpm_running == pytest.approx(1500, rel=0.002)


def test_faint_hum_in_a_pause_is_no_pulse():
    samples = np.where(K < 12_000, np.sin(2 * np.pi * K / 50), 0.03 * np.sin(2 * np.pi * K / 170))
    pulses = find_pulses(noisy(samples, 0.001), 1000)
    assert pulses.rpm == pytest.approx(1200, rel=0.002) and pulses.stops[-1, 1] == 23.999


def test_a_clean_sine_draws_no_warning():
    assert not find_pulses(noisy(np.sin(K / 30), 0.05), 1000).warnings


def test_the_falling_edge():
    for method in ("adaptive", "paper"):
        edges = find_pulses(train(400, 300), 1, edge="falling", method=method).edges
        np.testing.assert_array_equal(edges[-50:], np.arange(4000, 24_000, 400))


def test_a_fixed_split_keeps_exactly_the_changes_that_live_so_long():
    samples = train(400, 100) + train(400, 7, 350)
    assert [find_pulses(samples, 1000, split=s).count for s in (0, 0.007, 0.008, 0.1)] == [120, 120, 60, 60]


@pytest.mark.parametrize(
    "kind", ["glitches", "ringing", "second reflection", "run-up, coast-down", "chopped"]
)
def test_the_plotted_split_is_the_rule_that_was_used(kind):
    for case in (make(kind, seed) for seed in range(10)):
        pulses = find_pulses(case.samples, case.fs, pulses_per_rev=case.pitches)
        changes, verdict = pulses._reading.unbridged
        passing = np.flatnonzero((verdict.life >= verdict.split) & np.isfinite(verdict.split))
        assert len(verdict.life) == len(changes.times) and np.isin(verdict.kept, passing).all()
        if not changes.bridged:
            np.testing.assert_array_equal(verdict.kept, passing[np.diff(passing, prepend=-1) % 2 == 1])


ADVICE = {
    "a glint": (train(400, 40) + train(400, 8, 230), 60, 120),
    "a wide glint half a turn on": (train(400, 40) + train(400, 24, 300), 120, 60),
    "PWM": (np.maximum(train(800, 400), train(20, 13)), 30, None),
    "two heights": (noisy(train(400, 100) + 3 * train(1600, 100)), 60, 15),
    "a weak echo": (noisy(train(400, 50) + 0.4 * train(400, 50, 220)), 60, 120),
    "teeth on a swell": (noisy(np.sin(K / 10) + 1.5 * np.sin(K / 333)), 382, 11),
}


ADVICE_THAT_FAILS = {
    "PWM": "the chops are counted, as even groups of pulses; the warning offers the right count",
    "teeth on a swell": "the count is right, and the score is too sure of it to name the swell",
}


@pytest.mark.parametrize("name", cases(ADVICE, ADVICE_THAT_FAILS))
def test_a_second_reading_is_named_with_an_option_that_selects_it(name):
    samples, count, other = ADVICE[name]
    pulses = find_pulses(samples, 1000)
    said = re.search(r"has (\d+) pulses and (\S+) rpm; for that, give (\w+)=(\S+)\.$", pulses.warnings[0])
    advised = find_pulses(samples, 1000, **{said[3]: float(said[4])})
    assert (
        abs(pulses.count - count) <= 1 and abs(advised.count - (other or np.sum(np.diff(samples) > 0))) <= 1
    )
    assert (advised.count, advised.rpm) == (int(said[1]), pytest.approx(float(said[2]), rel=1e-5))
    assert pulses.rpm_bounds[0] < advised.rpm < pulses.rpm_bounds[1]


@known_failure("the warning offers the fast train through expect, and no longer names its start and stop")
def test_the_part_that_a_warning_names_holds_the_rejected_train():
    samples = pwc_tda.pulse_train(50_000, 0.5, 1, 1e6, phase=0.7).samples
    samples[250_000:256_000] = pwc_tda.pulse_train(60, 0.5, 1, 6000, ringing=0.1, seed=1).samples
    recording = pwc_tda.Recording(samples, 1)
    span = re.search(r"start=(\S+) and stop=(\S+)\.$", find_pulses(recording).warnings[0]).groups()
    assert find_pulses(recording.between(*map(float, span))).rpm == pytest.approx(1, rel=0.005)


def test_lamp_flicker_is_not_offered_as_a_reading():
    samples = noisy(train(1371, 70) + 0.8 * np.abs(np.sin(np.pi * K / 200)))
    pulses = find_pulses(samples, 20_000)
    np.testing.assert_allclose(pulses.edges * 20_000, np.arange(100, 24_000, 1371), atol=1)
    assert not pulses.warnings


def test_outliers_that_are_the_pulses_are_found_with_a_threshold():
    rng = np.random.default_rng(0)
    samples = np.repeat(rng.random(600) > 0.5, 40) + 50 * train(10_000, 8, 2000)
    assert "give a threshold" in find_pulses(samples, 1000, method="paper").warnings[0]
    assert find_pulses(samples, 1000, threshold=25).rpm == pytest.approx(6)


@pytest.mark.parametrize("uneven", [False, True])
def test_a_part_keeps_the_time_axis(uneven):
    axis = {"times": 5 + K / 1000} if uneven else {"fs": 1000, "start": 5}
    recording = pwc_tda.Recording(train(400, 100), **axis)
    np.testing.assert_allclose(find_pulses(recording.between(6, 7.2)).edges, [6.3, 6.7, 7.1])
    assert recording.between(None, 6).duration == pytest.approx(1)
    assert recording.between(28, 99).duration == pytest.approx(0.999)
    for span in ((7, 6), (40, None), (None, 1)):
        with pytest.raises(pwc_tda.InputError, match="runs from 5 s"):
            recording.between(*span)


def test_a_stop_at_either_end_is_reported():
    pulses = find_pulses(train(400, 100) * ((K > 4000) & (K < 16_000)), 1000)
    np.testing.assert_allclose(pulses.stops, [[0, 4.1], [15.7, 23.999]])
    assert pulses.rpm == pulses.rpm_running == pytest.approx(150) and len(pulses.warnings) == 2
    np.testing.assert_allclose(pulses.rpm_at([1, 10, 20]), [0, 150, 0], atol=1e-6)


@pytest.mark.parametrize("pulses_per_rev", [7, 36, 360, 4096])
@pytest.mark.parametrize("shape", ["square", "sine"])
def test_a_true_hint_never_harms_a_short_clean_capture(pulses_per_rev, shape):
    sine = np.sin(2 * np.pi * (np.arange(4000) / 200 + 0.7))
    samples = sine > 0 if shape == "square" else noisy(sine)
    pulses = find_pulses(samples, 20_000, pulses_per_rev=pulses_per_rev)
    assert pulses.count == 20 and not pulses.warnings
    assert pulses.rpm == pytest.approx(6000 / pulses_per_rev, rel=1e-3)
