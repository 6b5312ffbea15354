"""The adaptive rule against the truth of simulated records."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

from pwc_tda import find_pulses, pulse_train
from pwc_tda.lab import studies
from pwc_tda.lab.scoring import kinds
from pwc_tda.lab.scoring.scoreboard import make, mark, mark_method
from pwc_tda.lab.studies import theorem

from support import cases, known_failure

SEEDS = range(20_000, 20_100)  # The fit never saw these.


@pytest.mark.parametrize("kind", kinds.KINDS)
@pytest.mark.slow
def test_every_edge_is_right_and_errors_are_not_silent(kind):
    edges, speed, silent = np.mean([mark_method(make(kind, seed), "adaptive") for seed in SEEDS], axis=0)
    assert edges >= 0.99 and speed >= 0.99 and silent < 0.01


def test_the_marking_notices_a_lost_an_added_and_a_late_edge():
    case = make("clean", 0)
    assert mark(case, case.edges)[0]
    for edges in (
        np.delete(case.edges, 5),
        np.insert(case.edges, 5, case.edges[5]),
        case.edges + 2 * case.slack,
    ):
        assert not mark(case, edges)[0]


@pytest.mark.slow
def test_bounds_are_honest_and_tight_and_ringing_draws_no_warning():
    held, quiet = [], []
    for seed in SEEDS:
        case = kinds.ringing(np.random.default_rng(seed), count=62)
        pulses = find_pulses(case.samples, case.fs)
        low, high = pulses.rpm_bounds
        held.append(low <= case.rpm() <= high)
        quiet.append(not pulses.warnings)
        assert high / low < 1.01 or pulses.warnings
    assert np.mean(held) >= 0.99 and np.mean(quiet) > 0.98


@pytest.mark.parametrize(
    "ringing, accordion, limit", [(0.1, 0.25, 0.02), (0.5, 0, 0.02), (0.5, 0.25, 0.02), (0.1, 0.65, 0.05)]
)
def test_the_papers_coarse_sampling(ringing, accordion, limit):
    rules = (studies.paper_speed, studies.adaptive_speed)
    paper, ours = np.abs(
        studies.mean_error(studies.run_study(studies.Design(replicates=200), ringing, accordion, rules))
    )
    assert ours < limit and ours <= paper + 0.001


def test_the_methods_agree_where_the_corrected_theorem_holds():
    rng, agree = np.random.default_rng(0), []
    for record in (theorem.random_record(rng) for _ in range(600)):
        if record.meets_corrected():
            ours = find_pulses(np.isin(record.times, record.chi), times=record.times).edges
            agree.append(np.isin(record.edges[:-1], ours).all() and abs(len(ours) - len(record.edges)) <= 1)
    assert np.mean(agree) >= 0.99


def wheel(present, period=100):
    return np.concatenate([np.zeros(50), np.outer(present, np.arange(period) < 30).ravel()])


def test_missing_teeth_count_as_revolutions_but_not_as_edges():
    pulses = find_pulses(wheel(np.arange(301) % 60 < 58), 60_000, pulses_per_rev=60)
    assert (pulses.count, pulses.missing) == (291, 10)
    assert pulses.rpm == pytest.approx(600)
    np.testing.assert_allclose(pulses.speed[58:], 600)
    assert np.isnan(pulses.speed[:58]).all()
    assert len(pulses.marks) == 58 and not pulses.warnings


def test_a_stop_is_a_stop_even_when_it_is_a_whole_number_of_periods():
    pulses = find_pulses(wheel(np.r_[np.ones(10), np.zeros(100), np.ones(10)]), 100)
    np.testing.assert_allclose(pulses.stops, [[9.5, 110.5]])
    assert pulses.missing == 0 and pulses.rpm == pytest.approx(60 * 19 / 119)
    assert "while running it is 60 rpm" in pulses.warnings[0]


def test_a_full_sized_extra_pulse_is_an_edge_but_not_a_revolution():
    signal = wheel(np.ones(40), period=200)
    signal[2120:2150] = 1
    pulses = find_pulses(signal, 200)
    assert pulses.count == 41 and pulses.rpm == pytest.approx(60)
    assert "Extra pulses" in pulses.warnings[0]


def test_speed_follows_a_run_up():
    case = kinds.build(np.random.default_rng(0), np.geomspace(3000, 300, 40), 0.3)
    np.testing.assert_allclose(
        find_pulses(case.samples, case.fs).speed[1:], 60 / np.diff(case.edges), rtol=0.01
    )


@pytest.mark.parametrize("period", [23.7, 411.3])
def test_edges_of_a_sine_fall_between_samples(period):
    pulses = find_pulses(np.sin(2 * np.pi * (np.arange(30 * period) / period - 0.3)), 1)
    np.testing.assert_allclose(pulses.edges, (np.arange(30) + 0.3) * period, atol=0.05)
    assert not pulses.warnings


def test_rounded_pulses_are_timed_at_half_height():
    signal = pulse_train(200, 0.08, 1, 6000, phase=0.5)
    np.testing.assert_allclose(
        find_pulses(gaussian_filter1d(signal.samples, 3), 1).edges, signal.edges, atol=0.6
    )


@pytest.mark.parametrize("rounding, swing", [(0.1, 10), (8, 30)])
def test_drift_under_sharp_and_rounded_pulses(rounding, swing):
    signal = pulse_train(200, 0.4, 1, 8000, phase=0.7)
    samples = gaussian_filter1d(signal.samples, rounding) + 1.5 * np.sin(
        2 * np.pi * signal.times / 200 / swing
    )
    np.testing.assert_allclose(find_pulses(samples, 1).edges, signal.edges, atol=10)


@pytest.mark.parametrize("centre", [0, 0.5, 1])
@pytest.mark.parametrize("height", [-2.5, 1.2])
def test_a_brief_excursion_of_the_baseline_in_a_long_record(centre, height):
    signal = pulse_train(100, 0.25, 1, 400_000, ringing=0.1, phase=0.6, seed=0)
    excursion = height * np.exp(-(((signal.times / 400_000 - centre) / 0.005) ** 2))
    noise = np.random.default_rng(0).normal(0, 0.02, 400_000)
    np.testing.assert_allclose(find_pulses(signal.samples + excursion + noise, 1).edges, signal.edges, atol=4)


def test_a_bipolar_blip_is_not_taken_for_drift():
    phase = (np.arange(1200) / 150 + 0.5) % 1
    blip = 0.2 * np.exp(-(((phase - 0.1) / 0.025) ** 2)) - 0.38 * np.exp(-(((phase - 0.25) / 0.025) ** 2))
    pulses = find_pulses(blip + np.random.default_rng(0).normal(0, 0.015, 1200), 150, method="paper")
    assert pulses.rpm == pytest.approx(60, rel=0.005) and not pulses.warnings


def test_narrow_pulses_in_a_long_noisy_record_are_found():
    samples = np.random.default_rng(0).normal(0, 0.02, 2_000_000)
    samples[(np.arange(len(samples)) + 5000) % 200_000 < 6] += 1
    assert find_pulses(samples, 1e5).rpm == pytest.approx(30, rel=1e-4)


def test_a_single_bouncing_press():
    pulses = find_pulses(np.repeat(np.arange(9) % 2, [500, 3, 2, 1, 4, 300, 5, 2, 900]), 1000)
    np.testing.assert_allclose(pulses.edges, [0.5])
    assert np.isnan(pulses.rpm) and "Too few pulses" in pulses.warnings[-1]


@known_failure("the bounces hold enough belief as pulses to draw a warning of their own, which comes first")
def test_a_single_bouncing_press_draws_no_other_warning_first():
    pulses = find_pulses(np.repeat(np.arange(9) % 2, [500, 3, 2, 1, 4, 300, 5, 2, 900]), 1000)
    assert "Too few pulses" in pulses.warnings[0]


NOISES = {
    "white": lambda rng: rng.normal(size=5000),
    "uniform": lambda rng: rng.random(5000),
    "bits": lambda rng: rng.random(5000) > 0.5,
    "rare spikes": lambda rng: rng.random(5000) > 0.99,
    "smooth": lambda rng: gaussian_filter1d(rng.normal(size=5000), 8),
    "telegraph": lambda rng: np.cumsum(rng.random(5000) < 0.02) % 2,
}


@pytest.mark.parametrize("name", NOISES)
def test_noise_always_warns(name):
    assert all(find_pulses(NOISES[name](np.random.default_rng(seed)), 1000).warnings for seed in range(15))


@pytest.mark.parametrize("duty, ringing", [(0.5, 0.1), (0.5, 0.15), (0.25, 0.15)])
def test_thousands_of_changes_in_each_burst_draw_no_warning(duty, ringing):
    signal = pulse_train(2, duty, 80_000, 50, ringing=ringing, phase=0.7, seed=1)
    pulses = find_pulses(signal.samples, signal.fs)
    np.testing.assert_allclose(pulses.edges, signal.edges, atol=2 * duty * ringing)
    assert not pulses.warnings


@pytest.mark.parametrize("ringing", [0, 0.1])
@pytest.mark.parametrize("cycles", [15, 100])
def test_a_train_of_fast_pulses_is_counted_or_reported(cycles, ringing):
    samples = pulse_train(50_000, 0.5, 1, 1e6, phase=0.7).samples
    fast = pulse_train(60, 0.5, 1, 60 * cycles, ringing=ringing, seed=1).samples
    samples[250_000 : 250_000 + len(fast)] = fast
    pulses = find_pulses(samples, 1)
    assert pulses.count == 20 + cycles or f"expect={20 + cycles}." in pulses.warnings[0]


def test_a_spell_that_is_far_faster_than_the_rest_is_counted():
    samples = pulse_train(50_000, 0.5, 1, 1e6, phase=0.7).samples
    samples[250_000:256_000] = pulse_train(60, 0.5, 1, 6000).samples
    assert find_pulses(samples, 1).count == 120


@pytest.mark.parametrize(
    "duty", cases([0.025, 0.05], {0.05: "no pulse is lost, and an unbroken train is not warned of"})
)
def test_too_few_samples_a_pulse_warns(duty):
    assert "too few samples" in find_pulses(pulse_train(1, duty, 31.9, 32).samples, 31.9).warnings[0]


@pytest.mark.parametrize("count", [5, 6, 8])
def test_a_missing_pulse_in_a_very_short_record(count):
    for seed in range(20):
        present = np.arange(count + 2) != count // 2 + 1
        case = kinds.build(np.random.default_rng(seed), np.full(count + 2, 200.0), 0.2, 0.1, present)
        pulses = find_pulses(case.samples, case.fs)
        assert pulses.missing == 1 and pulses.rpm == pytest.approx(3000, rel=0.02)


def test_a_fading_pick_up_keeps_its_weak_pulses_and_is_timed_at_its_mid_level():
    t = np.arange(100_000) / 1e4
    turns = t**2 + t + 0.4
    pulses = find_pulses((2 * t + 1) * np.sin(2 * np.pi * turns), 1e4)
    np.testing.assert_allclose(np.interp(pulses.edges, t, turns), np.arange(1, 111), atol=0.03)
    assert not pulses.warnings


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("every, duty", [(2, 0.05), (4, 0.5), (12, 0.25), (4, 0.8)])
def test_evenly_spaced_pulses_of_two_heights_all_count(every, duty, sign):
    turns = np.arange(72 * 200) / 200 + 0.9
    samples = sign * (turns % 1 < duty) * np.where(turns.astype(int) % every == 0, 4.0, 1.0)
    pulses = find_pulses(samples + np.random.default_rng(0).normal(0, 0.02, len(turns)), 200)
    assert pulses.count == 72 and pulses.rpm == pytest.approx(60, rel=1e-3)


def test_a_ripple_on_one_level_is_not_a_second_height():
    signal = pulse_train(400, 0.5, 1, 8000, phase=0.7)
    pulses = find_pulses(signal.samples + 0.25 * (signal.samples == 0) * (signal.times % 8 < 4), 1)
    assert pulses.count == 20 and not pulses.warnings


@pytest.mark.parametrize("seed", range(5))
def test_a_lone_spike_near_a_ringing_edge_does_not_move_it(seed):
    signal = pulse_train(4000, 0.5, 1, 80_000, ringing=0.1, phase=0.7, seed=seed)
    before = find_pulses(signal.samples, 1)
    signal.samples[signal.edges[[0, 7]].astype(int) - 500] = 1
    after = find_pulses(signal.samples, 1)
    np.testing.assert_array_equal(after.edges, before.edges)
    assert after.rpm_bounds == before.rpm_bounds


def test_a_glitch_just_before_the_last_pulse_does_not_move_its_edge():
    """Wide and narrow pulses, as in a time signal; the last wide one is two beats from the one before."""
    widths = [200] * 12 + [100, 200]
    samples = np.concatenate([np.zeros(500), *(np.arange(1000) < width for width in widths)])
    samples[13_413:13_450] = 1
    np.testing.assert_array_equal(find_pulses(samples, 1).edges, np.arange(500, 14_000, 1000))


def test_one_burst_among_clean_edges_is_timed_at_its_first_change():
    samples = 1.0 * (np.arange(9000) % 1000 >= 600)
    samples[3560:3600] = np.arange(40) % 8 < 3
    assert find_pulses(samples, 1).edges[3] == 3560
