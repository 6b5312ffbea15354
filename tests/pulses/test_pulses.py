"""What `find_pulses` accepts, what it refuses, and what must not change its answer."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pwc_tda
from pwc_tda import find_pulses
from pwc_tda.counter import survey
from pwc_tda.lab.scoring.scoreboard import make

METHODS = ["adaptive", "paper"]
methods, seeds = st.sampled_from(METHODS), st.integers(0, 10**6)


def ringing(seed=0, noise=0.0):
    return pwc_tda.pulse_train(1, 0.3, 200, 15, ringing=0.15, noise=noise, phase=0.6, seed=seed)


@given(seeds, methods, st.floats(-1e4, 1e4), st.floats(1e-6, 1e4))
def test_time_shift_and_scale(seed, method, shift, scale):
    signal = ringing(seed)
    plain = find_pulses(signal.samples, signal.fs, method=method)
    moved = find_pulses(signal.samples, times=(signal.times + shift) * scale, method=method)
    np.testing.assert_allclose(moved.edges / scale - shift, plain.edges, atol=1e-8)
    assert find_pulses(signal.samples, signal.fs / scale, method=method).rpm == pytest.approx(
        plain.rpm / scale
    )


@given(seeds, methods, st.floats(1e-9, 1e9), st.floats(-1e4, 1e4))
def test_gain_and_offset(seed, method, gain, offset):
    signal = ringing(seed, noise=0.1)
    moved = find_pulses(gain * (signal.samples + offset), signal.fs, method=method)
    np.testing.assert_allclose(
        moved.edges, find_pulses(signal.samples, signal.fs, method=method).edges, atol=1e-8
    )


@given(st.lists(st.sampled_from([0, 1, 0.5, 1e3, -7, np.nan]), max_size=40), methods, st.booleans())
def test_any_short_input_gives_an_error_or_a_consistent_result(values, method, uneven):
    axis = {"times": np.cumsum(np.arange(len(values)) % 3)} if uneven else {"fs": 10}
    try:
        pulses = find_pulses(values, method=method, **axis)
    except pwc_tda.InputError:
        assert np.isnan(values).all()
    else:
        assert (np.diff(pulses.edges) >= 0).all() and len(pulses.speed) == pulses.count
        assert pulses.rpm_bounds[0] <= pulses.rpm <= pulses.rpm_bounds[1] or pulses.warnings


@pytest.mark.parametrize(
    "convert",
    [
        lambda x: x.tolist(),
        lambda x: x > 0.5,
        lambda x: (255 * x).astype(np.uint8),
        lambda x: (65535 * x - 32768).astype(">i2"),
        lambda x: x.astype(np.float16),
        lambda x: np.repeat(x, 2)[::2],
    ],
)
def test_array_types(convert):
    signal = ringing()
    np.testing.assert_array_equal(
        find_pulses(convert(signal.samples), 200).edges, find_pulses(signal.samples, 200).edges
    )


@pytest.mark.parametrize("kind", ["ringing", "analog noise", "drift", "stop and restart"])
def test_the_blocks_do_not_change_the_edges(kind, monkeypatch):
    case = make(kind, 3)
    case.samples[np.random.default_rng(0).integers(len(case.samples), size=20)] = np.nan
    whole = find_pulses(case.samples, case.fs)
    for block in (61, 1000, 4097):
        monkeypatch.setattr(survey, "BLOCK_SAMPLES", block)
        cut = find_pulses(case.samples, case.fs)
        np.testing.assert_array_equal(cut.edges, whole.edges)
        assert cut.rpm_bounds == whole.rpm_bounds


@pytest.mark.parametrize("method", METHODS)
def test_a_list_of_level_changes(method):
    times = np.append(0, np.arange(1, 11)[:, None] + [0, 0.3])
    pulses = find_pulses(np.arange(21) % 2, times=times, method=method)
    np.testing.assert_allclose(pulses.edges, np.arange(1 + (method == "paper"), 11))
    assert not pulses.warnings


def test_a_pulse_that_is_high_at_the_start_has_no_edge():
    np.testing.assert_array_equal(find_pulses(np.arange(400) % 100 < 30, 1).edges, [100, 200, 300])


@pytest.mark.parametrize("mask", [False, True])
def test_missing_samples_keep_their_place_and_are_reported(mask):
    samples = 1.0 * (np.arange(1000) % 100 >= 50)
    hole = np.isin(np.arange(1000), [0, 10, 11, 70, 999])
    holed = np.ma.array(samples, mask=hole) if mask else np.where(hole, np.nan, samples)
    pulses = find_pulses(holed, 1)
    np.testing.assert_array_equal(pulses.edges, np.arange(50, 1000, 100))
    assert "missing" in pulses.warnings[0] and "5 in all" in pulses.warnings[0]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "samples, options, cause",
    [
        (np.ones(50), {}, "constant"),
        ([3], {}, "constant"),
        (np.arange(50) > 20, {}, "Too few pulses"),
        (np.arange(50) % 10 > 4, {"threshold": 7}, "outside the signal's range"),
    ],
)
def test_no_speed_comes_with_a_warning(samples, options, cause, method):
    with pytest.warns(pwc_tda.PulseWarning) as caught:
        pulses = find_pulses(samples, 10, method=method, **options)
    assert np.isnan([pulses.rpm, *pulses.rpm_bounds]).all()
    assert cause in pulses.warnings[0]
    assert [str(warning.message) for warning in caught] == pulses.warnings


@pytest.mark.parametrize(
    "samples, options, cause",
    [
        ([], {"fs": 1}, "empty"),
        (np.zeros((4, 2)), {"fs": 1}, "1-D"),
        ([np.nan] * 4, {"fs": 1}, "NaN"),
        (["a", "b"], {"fs": 1}, "real numbers"),
        ([1j, 0], {"fs": 1}, "real numbers"),
        ([0, 1], {"fs": 0}, "rate"),
        ([0, 1], {"fs": np.inf}, "rate"),
        ([0, 1], {}, "rate"),
        ([0, 1], {"fs": 1, "times": [0, 1]}, "either"),
        ([0, 1, 0], {"times": [0, 2, 1]}, "out of order"),
        ([0, 1], {"times": [0]}, "length"),
        ([0, 1], {"times": [0, np.nan]}, "finite"),
        ([0, 1], {"times": [1, 1]}, "same"),
        ([0, 1], {"fs": 1, "method": "best"}, "method"),
        ([0, 1], {"fs": 1, "pulses_per_rev": 0}, "pulses_per_rev"),
        ([0, 1], {"fs": 1, "threshold": np.nan}, "threshold"),
        (pwc_tda.Recording(np.zeros(2), 1), {"fs": 2}, "own time axis"),
    ],
)
def test_bad_input(samples, options, cause):
    with pytest.raises(pwc_tda.InputError, match=cause):
        find_pulses(samples, **options)


def test_a_warning_has_a_kind_and_the_times_that_it_is_about():
    times = np.delete(np.arange(40.0), [10, 25])
    with pytest.warns(pwc_tda.PulseWarning) as caught:
        pulses = pwc_tda.pulses_from_times(times)
    (doubt,) = pulses.doubts
    assert (doubt.kind, doubt.times, doubt.text) == ("missing pulses", (9, 24), pulses.warnings[0])
    assert caught[0].message.kind == "missing pulses"


def test_the_warning_of_missing_samples_holds_the_start_of_each_hole():
    samples = 1.0 * (np.arange(2000) % 100 > 60)
    samples[[510, 511, 1220]] = np.nan
    assert pwc_tda.find_pulses(samples, 1).doubts[0].times == (510, 1220)
