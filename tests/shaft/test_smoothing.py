"""The smoothed speed, against simulated shafts."""

import pickle
import time

import numpy as np
import pytest

from pwc_tda import InputError, find_pulses, pulses_from_times
from pwc_tda.lab.scoring.machines import wheel

JITTER = 2e-5
"""The standard deviation of an edge's time, in seconds."""


def jittered(edges, seed=0):
    return edges + np.random.default_rng(seed).normal(0, JITTER, len(edges))


def steady(seconds=10, seed=0):
    """Return the edges of a shaft at 6,000 rpm."""
    return jittered(np.arange(100 * seconds + 1) / 100, seed)


def sampled(edges, fs=100_000):
    """Count a signal that rises at these `edges`. Its steps are too fine to explain their jitter."""
    changes = np.sort(np.r_[edges, edges + 0.003])
    return find_pulses(np.searchsorted(changes, np.arange(0, edges[-1] + 0.005, 1 / fs)) % 2, fs)


def run_up(turns):
    """Return the times at which a shaft with the speed `run_up_rpm` has made these turns."""
    return (np.sqrt(10**2 + 2 * 9 * turns) - 10) / 9


def run_up_rpm(t):
    return 60 * (10 + 9 * t)


def across(edges, points=2001):
    return np.linspace(edges[0], edges[-1], points)


def rms(errors, axis=None):
    return np.sqrt(np.mean(np.square(errors), axis=axis))


def test_a_second_of_smoothing_removes_the_jitter():
    pulses = sampled(0.005 + steady())
    t = across(pulses.edges)[1:-1]
    assert rms(pulses.rpm_at(t) - 6000) > 8
    assert rms(pulses.rpm_at(t, smoothing=1) - 6000) < 0.1


@pytest.mark.parametrize("rounded", [False, True])
def test_more_smoothing_is_never_noisier(rounded):
    edges = np.round(np.arange(1000) / 100.37, 4) if rounded else steady()
    pulses, t = pulses_from_times(edges), across(edges)[1:-1]
    truth = 60 * 100.37 if rounded else 6000
    errors = [rms(pulses.rpm_at(t, window) - truth) for window in (None, 0.015, 0.03, 0.1, 0.3, 1, 3)]
    assert errors == sorted(errors, reverse=True)


@pytest.mark.parametrize("smoothing", [None, 0, 5e-324, 1e-9, 0.005])
def test_no_window_or_one_shorter_than_a_gap_changes_nothing(smoothing):
    pulses, t = pulses_from_times(steady()), np.linspace(-1, 11, 500)
    np.testing.assert_array_equal(pulses.rpm_at(t, smoothing), pulses.rpm_at(t))


@pytest.mark.parametrize("smoothing", [0.05, 0.37, 1, 9, 1e300])
def test_a_run_up_has_no_bias_or_lag_even_at_its_ends(smoothing):
    edges = run_up(np.arange(551))
    t = across(edges)
    np.testing.assert_allclose(pulses_from_times(edges).rpm_at(t, smoothing), run_up_rpm(t), atol=0.02)


@pytest.mark.parametrize("smoothing", [1, 5])
@pytest.mark.parametrize("count", [pytest.param(sampled, marks=pytest.mark.slow), pulses_from_times])
def test_the_noise_is_that_of_a_parabola_fitted_to_the_edges(smoothing, count):
    """The edges are smoothed a little even by default, which must add no error."""
    ours, fitted = [], []
    for seed in range(25):
        pulses = count(0.005 + jittered(np.arange(501) / 100.37, seed))
        edges = pulses.edges
        t = np.array([edges[0] + 1e-6, edges.mean(), edges[-1] - 1e-6])
        ours.append(pulses.rpm_at(t, smoothing))
        centres = np.clip(t, edges[0] + smoothing / 2, edges[-1] - smoothing / 2)
        windows = [np.flatnonzero(abs(edges - centre) <= smoothing / 2) for centre in centres]
        fitted.append([60 * np.polyfit(edges[k] - at, k, 2)[1] for at, k in zip(t, windows, strict=True)])
    assert (rms(np.array(ours) - 6022.2, axis=0) < 1.25 * rms(np.array(fitted) - 6022.2, axis=0)).all()


@pytest.mark.parametrize(
    "period, least, most",
    [
        (10, 0.985, 0.995),
        (4, 0.935, 0.945),
        (2, 0.765, 0.78),
        (1, 0.295, 0.31),
        *[(period, 0, 0.09) for period in (0.7, 0.55, 0.35, 1 / 33)],
    ],
)
def test_a_ripple_keeps_the_share_that_the_manual_gives(period, least, most):
    clock = np.linspace(0, 30, 300_001)
    turns = 100 * clock + period / (2 * np.pi) * np.sin(2 * np.pi * clock / period)  # 6,000 ± 60 rpm.
    pulses = pulses_from_times(np.interp(np.arange(12_000) / 4, turns, clock), pulses_per_rev=4)
    swing = pulses.rpm_at(np.linspace(5, 25, 20_001), smoothing=1) - 6000
    assert least <= abs(swing).max() / 60 <= most


@pytest.mark.parametrize("smoothing", [0.5, 4, 100])
def test_a_stop_stands_and_is_not_smeared(smoothing):
    fast, slow = steady(3), 5 + jittered(np.arange(151) / 50)
    pulses = pulses_from_times(np.r_[fast, slow])
    assert not pulses.rpm_at(np.linspace(3.1, 4.9, 100), smoothing).any()
    np.testing.assert_allclose(pulses.rpm_at(across(fast), smoothing), 6000, atol=1)
    np.testing.assert_allclose(pulses.rpm_at(across(slow)[:-1], smoothing), 3000, atol=1)


def test_the_idle_ends_of_a_record_stand():
    pulses = find_pulses(np.r_[np.zeros(3000), np.arange(3000) % 100 > 70, np.zeros(3000)], fs=1000)
    np.testing.assert_allclose(pulses.rpm_at([1, 3.2, 4.5, 8], smoothing=5), [0, 600, 600, 0], atol=1e-6)


@pytest.mark.parametrize("smoothing", [0.1, 10, 1e4])
def test_the_speed_is_never_negative_and_is_known_where_it_was(smoothing):
    coast_down = -np.log(1 - np.arange(200) / 200)
    wild = [np.cumsum(np.random.default_rng(seed).lognormal(0, 2, 40)) for seed in range(8)]
    for edges in [coast_down, *wild]:
        pulses, t = pulses_from_times(edges), np.r_[across(edges)[1:-1], edges[0] - 1, edges[-1] + 1]
        rpm = pulses.rpm_at(t, smoothing)
        assert not (rpm < 0).any()
        np.testing.assert_array_equal(np.isnan(rpm), np.isnan(pulses.rpm_at(t)))


def test_missing_pulses_leave_no_dip():
    pulses = pulses_from_times(np.delete(steady(), [200, 500, 501, 800]))
    assert pulses.missing == 4
    np.testing.assert_allclose(pulses.rpm_at(across(pulses.edges), smoothing=1), 6000, atol=0.4)


@pytest.mark.parametrize("marks", ["learn", [0, 70, 180, 250]])
def test_uneven_marks_on_a_run_up(marks):
    turns = (np.arange(550)[:, None] + np.array([0, 70, 180, 250]) / 360).ravel()
    pulses = pulses_from_times(jittered(run_up(turns)), pulses_per_rev=4, marks=marks)
    t = across(pulses.edges)
    np.testing.assert_allclose(pulses.rpm_at(t, smoothing=1), run_up_rpm(t), atol=0.5)


def test_a_hole_in_the_samples_stays_unknown():
    run = wheel(np.random.default_rng(1), "36−1", ripple=0)
    samples, middle = run.samples.astype(float), len(run.samples) // 2
    samples[middle : middle + 1000] = np.nan
    pulses = find_pulses(samples, run.fs, pulses_per_rev=36)
    rpm = pulses.rpm_at(run.times, smoothing=run.times[-1] / 20)
    assert np.isnan(rpm[middle + 500])
    assert np.nanmax(abs(rpm / run.speed - 1)) < 0.005


def test_times_of_any_shape():
    pulses = pulses_from_times(steady())
    assert isinstance(pulses.rpm_at(5, smoothing=1), float)
    assert pulses.rpm_at([], smoothing=1).shape == (0,)
    rpm = pulses.rpm_at([[7, np.nan, np.inf], [5, -1, 11]], smoothing=1)
    assert np.isnan(rpm[:, 1:]).all() and rpm[1, 0] == pulses.rpm_at(5, smoothing=1)


@pytest.mark.parametrize("edges", [[], [1.0], [1.0, 1.5], [1, 1.5, 2]])
@pytest.mark.parametrize("smoothing", [0.1, 10])
def test_few_edges(edges, smoothing):
    rpm = pulses_from_times(edges).rpm_at(1.2, smoothing)
    np.testing.assert_allclose(rpm, 120 if len(edges) > 1 else np.nan)


def test_times_since_1970_lose_nothing():
    edges, epoch = jittered(run_up(np.arange(551))), 1.8e9
    t = across(edges)[1:-1]
    rpm = pulses_from_times(epoch + edges).rpm_at(epoch + t, smoothing=1)
    np.testing.assert_allclose(rpm, pulses_from_times(edges).rpm_at(t, smoothing=1), atol=0.01)


def test_an_earlier_call_or_a_pickle_changes_nothing():
    used, fresh = pulses_from_times(steady()), pulses_from_times(steady())
    used.rpm_at(5, smoothing=0.1)
    assert pickle.loads(pickle.dumps(used)).rpm_at(5, smoothing=1) == fresh.rpm_at(5, smoothing=1)
    assert used.rpm_at(5) == fresh.rpm_at(5)


@pytest.mark.slow
def test_a_million_edges_cost_little_at_any_window():
    pulses = pulses_from_times(steady(10_000))
    t = pulses.edges[1:-1]
    pulses.rpm_at(t, smoothing=2)
    for smoothing, tolerance in [(0.02, 15), (1, 0.1), (5000, 1e-3)]:
        began = time.process_time()
        assert rms(pulses.rpm_at(t, smoothing) - 6000) < tolerance
        assert time.process_time() - began < 10


@pytest.mark.parametrize("smoothing", [-1, np.nan, np.inf, "1", True, [1, 2], 1j])
@pytest.mark.parametrize("edges", [[], [0, 1, 2]])
def test_a_bad_window_is_named(edges, smoothing):
    with pytest.raises(InputError, match="smoothing, in seconds, must be"):
        pulses_from_times(edges).rpm_at(1, smoothing)
