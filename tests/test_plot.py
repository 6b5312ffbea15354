"""The diagnostic plot."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import pwc_tda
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
