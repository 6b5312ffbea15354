"""The diagnostic plot."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import pwc_tda
from pwc_tda.checks import Doubt
from pwc_tda.plot import plot_diagnostic

FS = 1000
TICKS = np.arange(4000)
SIGNAL = 5.0 * (TICKS % 100 >= 60)
DURATIONS = pd.to_timedelta(TICKS, unit="ms")


@pytest.mark.parametrize("method", ["adaptive", "paper"])
@pytest.mark.parametrize("size", [1, 50, 2_000_000])
def test_the_plot_draws_a_bounded_number_of_points(tmp_path, method, size):
    recording = pwc_tda.Recording(np.arange(size) % 40 > 25, 1000)
    figure = plot_diagnostic(recording, pwc_tda.find_pulses(recording, method=method), figure=Figure())
    figure.savefig(tmp_path / "p.png")
    assert 0 < sum(len(line.get_xdata()) for ax in figure.axes for line in ax.lines) < 20_000


def line(ax, label):
    """Return the times of the points whose label starts with `label`."""
    (found,) = (line for line in ax.lines if line.get_label().startswith(label))
    return np.asarray(found.get_xdata())


@pytest.mark.parametrize("rows", [TICKS, np.delete(TICKS, [5, 6, 7])], ids=["even", "uneven"])
@pytest.mark.parametrize(
    "origin", [pd.Timestamp("2024-03-01"), pd.Timedelta("7s")], ids=["dates", "durations"]
)
def test_a_series_is_drawn_on_its_index(origin, rows):
    series = pd.Series(SIGNAL, origin + DURATIONS).iloc[rows]
    pulses = pwc_tda.find_pulses(series)
    signal = plot_diagnostic(series, pulses, figure=Figure()).axes[0]
    np.testing.assert_array_equal(line(signal, "kept edges"), pulses.edges)


@pytest.mark.parametrize(
    "samples",
    [SIGNAL, list(SIGNAL), "f.csv", pd.Series(SIGNAL), pd.Series(SIGNAL, 2 * DURATIONS)],
    ids=["array", "list", "file", "no clock", "another clock"],
)
def test_samples_without_the_time_axis_of_the_pulses_are_told_what_to_write(samples):
    with pytest.raises(pwc_tda.InputError, match=r"Recording\(samples, fs\)"):
        plot_diagnostic(samples, pwc_tda.find_pulses(SIGNAL, FS))


def test_a_rate_in_place_of_the_pulses_is_told_what_to_write():
    with pytest.raises(pwc_tda.InputError, match=r"Recording\(samples, fs\)"):
        plot_diagnostic(SIGNAL, FS, pwc_tda.find_pulses(SIGNAL, FS))


def test_a_list_of_times_needs_no_signal():
    pulses = pwc_tda.pulses_from_times(DURATIONS[::100])
    (speed,) = plot_diagnostic(DURATIONS[::100], pulses, figure=Figure()).axes
    assert line(speed, "speed")[-1] == pytest.approx(3.9)


def panels(samples, **options):
    """Return the pulses of a signal, and its plot's panels: the signal, the close-up and the speed."""
    recording = samples if isinstance(samples, pwc_tda.Recording) else pwc_tda.Recording(samples, FS)
    pulses = pwc_tda.find_pulses(recording, **options)
    signal, close, _, speed, *_ = plot_diagnostic(recording, pulses, figure=Figure()).axes
    return pulses, signal, close, speed


def test_a_clean_signal_has_no_marks_and_a_close_up_of_its_middle():
    _, signal, close, speed = panels(SIGNAL)
    labels = [line.get_label() for ax in (signal, close, speed) for line in ax.lines]
    assert not [label for label in labels if label.startswith(("missing", "warning"))]
    np.testing.assert_allclose(line(close, "kept edges"), [1.96, 2.06])


@pytest.mark.parametrize(
    "axis", [{"fs": FS, "start": 50}, {"times": 50 + TICKS / FS}], ids=["even", "uneven"]
)
def test_missing_pulses_are_marked_and_the_close_up_shows_the_first(axis):
    samples = SIGNAL * ~np.isin(TICKS // 100, [8, 9, 30])
    _, signal, close, speed = panels(pwc_tda.Recording(samples, **axis))
    for ax in (signal, speed):
        np.testing.assert_allclose(line(ax, "missing (3)"), [50.86, 50.96, 53.06])
        np.testing.assert_allclose(line(ax, "warning"), [50.76, 52.96])
    np.testing.assert_allclose(line(close, "missing"), [50.86, 50.96])
    np.testing.assert_allclose(line(close, "kept edges"), [50.66, 50.76, 51.06, 51.16])


@pytest.mark.parametrize(
    "angles, options",
    [
        (np.arange(4) * 90, {"pulses_per_rev": 4}),
        (np.arange(5) * 144, {"pulses_per_rev": 2.5}),
        (np.arange(34) * 10, {"pulses_per_rev": 36}),
        (np.array([0, 70, 180, 250, 300]), {"marks": [0, 70, 180, 250, 300]}),
    ],
    ids=["even", "geared", "36-2", "given marks"],
)
@pytest.mark.parametrize("place", [0, 3, -1])
def test_a_lost_mark_is_drawn_where_it_was_due_and_a_wheels_own_gap_is_not(request, angles, options, place):
    if len(angles) == 34 and place == -1:
        cause = "The wheel's tracking puts a tooth that is lost just before its own gap a whole turn early."
        request.applymarker(pytest.mark.xfail(strict=True, raises=AssertionError, reason=cause))
    cycle = np.ceil(angles[-1] / 360)
    times = (cycle * np.arange(20)[:, None] + angles / 360).ravel()
    lost = 9 * len(angles) + place
    pulses = pwc_tda.pulses_from_times(np.delete(times, lost)[2:], **options)
    speed = plot_diagnostic(None, pulses, figure=Figure()).axes[0]
    np.testing.assert_allclose(line(speed, "missing"), [times[lost]], atol=1e-3)


def test_the_papers_rule_marks_the_warning_but_makes_up_no_pulse():
    stuck_high = np.where(TICKS // 100 == 8, 5, SIGNAL)
    _, signal, _, _ = panels(stuck_high, method="paper")
    np.testing.assert_allclose(line(signal, "warning"), [0.76])
    assert not [line for line in signal.lines if line.get_label().startswith("missing")]


@pytest.mark.parametrize(
    "samples, moment",
    [
        (np.r_[np.zeros(50_000), SIGNAL], 50.06),
        (np.r_[SIGNAL, np.zeros(50_000), SIGNAL], 3.96),
        (np.r_[SIGNAL, np.zeros(50_000)], 3.96),
    ],
    ids=["first", "between", "last"],
)
def test_the_close_up_of_a_stop_still_shows_single_pulses(samples, moment):
    _, _, close, _ = panels(samples)
    np.testing.assert_allclose(line(close, "warning"), [moment])
    assert np.ptp(close.get_xlim()) < 1.5 and len(line(close, "kept edges")) >= 2


def test_the_close_up_shows_the_earliest_time_of_any_warning():
    recording = pwc_tda.Recording(SIGNAL, FS)
    doubts = (Doubt("Late.", times=(3.0,)), Doubt("Untimed."), Doubt("Early.", times=(2.5, 0.01)))
    pulses = replace(pwc_tda.find_pulses(recording), doubts=doubts)
    signal, close, *_ = plot_diagnostic(recording, pulses, figure=Figure()).axes
    np.testing.assert_allclose(line(signal, "warning"), [0.01, 2.5, 3])
    np.testing.assert_allclose(line(close, "warning"), [0.01])
