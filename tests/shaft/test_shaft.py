"""From edges to revolutions, nothing may be asserted that the edges do not show."""

import numpy as np
import pytest

from pwc_tda import find_pulses, pulses_from_times
from pwc_tda.cli.outputs import wheel_in_words
from pwc_tda.lab import simulator
from pwc_tda.lab.scoring.machines import on_shaft
from pwc_tda.lab.simulator.shafts import turning


def from_gaps(*gaps, pitches=1):
    return pulses_from_times(np.cumsum(np.r_[0, *gaps]), pitches)


STEADY = np.ones(20)


@pytest.mark.parametrize(
    "gap, after, missing, stops", [(2, 1, 1, 0), (3, 1, 2, 0), (2.5, 1, 0, 0), (6.5, 1, 0, 1), (2, 0.6, 0, 0)]
)
def test_a_pulse_is_missing_only_in_a_whole_gap_at_one_pace(gap, after, missing, stops):
    pulses = from_gaps(STEADY, gap, after * STEADY)
    assert (pulses.missing, len(pulses.stops)) == (missing, stops)


@pytest.mark.parametrize(
    "gaps", [(STEADY, 8 * STEADY), (4 * STEADY, STEADY, 3.9), (np.sqrt(np.arange(1, 40)),)]
)
def test_a_change_of_speed_is_no_stop_and_no_doubt(gaps):
    pulses = from_gaps(*gaps)
    assert not (pulses.missing or pulses.stops.size or [w for w in pulses.warnings if "break" not in w])


@pytest.mark.parametrize("shaft", ["run-up", "coast-down", "moves", "stops", "spells"])
def test_clean_shafts_gain_no_pulse(shaft):
    cases = (simulator.simulate(simulator.Recipe(shaft), np.random.default_rng(seed)) for seed in range(25))
    # Now and then a short rest lasts a whole number of periods by chance.
    assert sum(pulses_from_times(case.edges[~case.optional]).missing > 0 for case in cases) <= 1


def test_rests_of_a_rippling_wheel_are_not_filled_with_pulses():
    spell = 1 + 0.15 * np.sin(np.pi * np.arange(70) / 3)
    pulses = from_gaps(spell, 1.5, 40, 1.6, 1.2 * np.roll(spell, 2), 55, 1.6, spell, pitches=12)
    assert pulses.missing == 0 and len(pulses.stops) == 2


@pytest.mark.parametrize("ripple", [0, 0.05])
def test_marks_that_are_displaced_beside_a_gap_do_not_show_as_speed(ripple):
    marks = np.arange(58.0)
    marks[[0, 1, -1]] += -0.2, -0.05, 0.2
    run = on_shaft(turning(np.random.default_rng(0), np.full(150_000, 1e-4), ripple), marks, 0.4, 60)
    speed = find_pulses(run.samples, run.fs, pulses_per_rev=60).rpm_at(run.times)
    assert np.nanmax(np.abs(speed / run.speed - 1)[20_000:-20_000]) < 0.012


@pytest.mark.parametrize("width, doubted", [(0.3, False), (0.1, True)])
def test_a_surplus_mark_is_stated_and_doubted_if_it_is_unlike_the_others(width, doubted):
    run = on_shaft(np.arange(40_000) / 2000, [0, 1, 2, 3, 4, 4.45], [*[0.3] * 5, width], 5)
    pulses = find_pulses(run.samples, run.fs, pulses_per_rev=5, split=0)
    assert "6 marks" in wheel_in_words(pulses) and "not the 5 given" in wheel_in_words(pulses)
    assert any("unlike the others in width" in text for text in pulses.warnings) == doubted


def test_the_bounds_allow_for_an_edge_that_moves_on_the_shaft():
    place = np.arange(60_000) / 1000
    pulses = find_pulses((place + 0.2 * place / 60) % 1 < 0.3 + 0.2 * place / 60, 1000)
    assert pulses.rpm_bounds[0] < 60 < pulses.rpm - 0.1


@pytest.mark.parametrize("dwell", [3, 5, 30])
def test_the_ramps_beside_a_stop_break_no_rhythm(dwell):
    ramp = np.sqrt(3 / np.arange(0.5, 3))
    pulses = from_gaps(STEADY, ramp[:0:-1], ramp[0] + dwell, ramp, STEADY)
    assert len(pulses.stops) == len(pulses.warnings) == 1


@pytest.mark.parametrize("wheel", [[1] * 22 + [2], [1] * 21 + [3], [1] * 23 + [0.4, 0.6]])
def test_a_wheel_that_rests_in_every_turn_is_recognised(wheel):
    gaps = np.tile(wheel, 6).astype(float)
    for rest in (10, 31, 61, 79, 104, 127):
        gaps[rest - 1 : rest + 2] *= 1.3, 20, 1.7
    pulses = from_gaps(gaps, pitches=24)
    assert (len(pulses.marks), len(pulses.stops)) == (len(wheel), 6)
    assert pulses.rpm == pytest.approx(60 * 6 / gaps.sum())


@pytest.mark.parametrize("move", [17, 20, 22])
def test_the_dwell_between_equal_moves_is_no_gap_of_the_wheel(move):
    pulses = from_gaps(np.tile([1] * (move - 1) + [25], 8), np.ones(5), pitches=24)
    assert (len(pulses.marks), pulses.missing, len(pulses.stops)) == (24, 0, 8)


def test_the_bounds_allow_that_an_irregular_train_of_narrow_pulses_lost_none():
    gaps = np.random.default_rng(0).integers(30, 60, 60)
    gaps[[15, 40]] = 200
    samples = np.zeros(gaps.sum() + 40)
    samples[np.cumsum(gaps)] = 1
    pulses = find_pulses(samples, 1)
    assert pulses.missing and any("a guess" in text for text in pulses.warnings)
    assert pulses.rpm_bounds[0] <= 60 / gaps[1:].mean() < pulses.rpm


@pytest.mark.parametrize("stroke", [9, 13, 17])
def test_ripple_in_timestamps_is_not_taken_for_jitter_that_hides_an_index_tooth(stroke):
    shares = np.tile([1, 1, 1, 0.45, 0.55], 30)
    gaps = shares * (1 + 0.35 * np.sin(2 * np.pi * (np.cumsum(shares) - shares / 2) / stroke))
    pulses = from_gaps(gaps, pitches=4)
    assert len(pulses.marks) == 5 and not pulses.warnings
    assert pulses.rpm == pytest.approx(60 * 30 / gaps.sum())


@pytest.mark.parametrize("pulses_per_rev", [0.5, 1.5, 2.5, 37 / 11])
def test_a_fractional_number_of_pulses_in_a_turn_only_scales_the_speed(pulses_per_rev):
    pulses = find_pulses(np.arange(6000) % 100 > 60, 100, pulses_per_rev=pulses_per_rev)
    assert pulses.rpm == pytest.approx(60 / pulses_per_rev) and not pulses.warnings
    assert pulses.marks.tolist() == [0] and pulses.alternatives[0].count == 0


@pytest.mark.parametrize("period", [4.47, 4.49, 4.51, 4.53])
@pytest.mark.parametrize("overdrive", [3, 5])
def test_gaps_that_differ_by_one_sample_hide_no_extra_pulse(period, overdrive):
    wave = np.clip(overdrive * np.sin(2 * np.pi * (0.25 + np.arange(6000) / period)), -1, 1)
    pulses = find_pulses(wave, 1)
    assert pulses.periods[-1] == pulses.count - 1
    assert pulses.rpm_bounds[0] < 60 / period < pulses.rpm_bounds[1]


@pytest.mark.parametrize("wheel, pitches", [([1], 1), ([1] * 10 + [2], 12)])
def test_the_warning_says_how_many_counted_pulses_the_speed_leaves_out(wheel, pitches):
    true = np.cumsum(np.resize(wheel, 441), dtype=float)
    pulses = pulses_from_times(np.sort(np.append(true, true[[14, 138, 271]] + 0.4)), pitches)
    assert pulses.count == 444 and pulses.rpm == pytest.approx(60 / pitches)
    assert "rhythm: 3 in all" in pulses.warnings[0]


@pytest.mark.parametrize(
    "gaps, turns", [((0.45, STEADY), 20.45), ((STEADY, 0.4, 0.65, 1.1 * STEADY), 41), ((STEADY, 0.3), 20.3)]
)
def test_the_bounds_allow_for_a_stray_pulse_at_an_end_or_at_a_change_of_pace(gaps, turns):
    pulses = from_gaps(*gaps)
    assert [doubt.kind for doubt in pulses.doubts] == ["broken rhythm"]
    assert pulses.rpm_bounds[0] < 60 * turns / np.ptp(pulses.edges) < pulses.rpm_bounds[1]


@pytest.mark.parametrize("turns", [12, 30, 300])
@pytest.mark.parametrize("first", [0, 0.02, 0.5])
@pytest.mark.parametrize("direction", [1, -1])
def test_the_slow_turn_beside_rest_is_no_stop(turns, first, direction):
    gaps = np.diff(np.sqrt(first + np.arange(turns)))
    pulses = from_gaps(gaps[::direction])
    assert not pulses.warnings and pulses.rpm_running == pulses.rpm


def test_a_stop_between_slow_turns_is_one_stop():
    from_rest = np.diff(np.sqrt(np.arange(30)))
    np.testing.assert_allclose(np.diff(from_gaps(from_rest[::-1], 9, from_rest).stops), [[9]])
    assert len(from_gaps(9, from_rest).stops) == 1


@pytest.mark.parametrize(
    "degrees, pulses_per_rev, marks, cause",
    [
        ([0, 70, 180], 1, [0, 70, 180], "it takes 4 pulses"),
        ([70, 180], 1, [0, 70, 180], "it takes 4 pulses"),
        (144 * np.arange(40), 2.5, "learn", "a whole number"),
        (144 * np.arange(40), 2.5, [0, 120, 240], "pulses_per_rev=2.5"),
        (180 * np.arange(40), 2, [0], "pulses_per_rev=2"),
        (np.arange(2000) * 360 / 600, 600, "learn", "up to 512"),
    ],
)
def test_marks_that_cannot_be_used_are_not_ignored_in_silence(degrees, pulses_per_rev, marks, cause):
    pulses = pulses_from_times(np.array(degrees) / 360, pulses_per_rev, marks)
    assert pulses.doubts[0].kind == "marks not used" and cause in pulses.warnings[0]
    assert pulses.rpm_bounds[0] <= 60 + 1e-9 and pulses.rpm_bounds[1] >= 60 - 1e-9
