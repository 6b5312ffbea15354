"""Input in the shapes and types in which Python users hold it."""

import pickle
import subprocess
import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from scipy.io import loadmat, savemat

import pwc_tda
from pwc_tda import InputError, Recording, find_pulses, pulses_from_times
from pwc_tda.recording import OnDisk

FS = 1000
TICKS = np.arange(2000)
SECONDS = TICKS / FS
SIGNAL = 5.0 * (TICKS % 100 >= 60)
EDGES = find_pulses(SIGNAL, FS).edges


@pytest.mark.parametrize("axis", [{"fs": FS, "start": 3}, {"times": 3 + SECONDS}], ids=["even", "uneven"])
def test_sample_times_give_the_angle_at_every_sample(axis):
    recording = Recording(SIGNAL, **axis)
    np.testing.assert_allclose(recording.sample_times(), 3 + SECONDS)
    assert recording.between(4, None).sample_times()[0] == pytest.approx(4)
    turns = pwc_tda.find_pulses(recording).turns_at(recording.sample_times())
    assert turns[560] == pytest.approx(5, abs=0.01)


def test_the_plot_module_is_loaded_at_its_first_use_and_pandas_never():
    program = """
import sys, pwc_tda
pwc_tda.find_pulses([0, 0, 1, 1] * 9, 10)
assert not {"matplotlib", "pandas"} & set(sys.modules)
assert callable(pwc_tda.plot.plot_diagnostic)
assert not hasattr(pwc_tda, "plots")
"""
    subprocess.run([sys.executable, "-c", program], check=True)


# The clocks of Berlin go forward one second after this moment.
BEGIN = datetime(2024, 3, 31, 0, 59, 59, tzinfo=UTC)
BERLIN = ZoneInfo("Europe/Berlin")
DURATIONS = TICKS.astype("timedelta64[ms]")
DATES = np.datetime64("2024-03-31T00:59:59", "ns") + DURATIONS
ZONED = pd.DatetimeIndex(DATES, tz=UTC).tz_convert(BERLIN)
CLOCKS = {
    "datetime64": DATES,
    "datetime64 in ms": DATES.astype("datetime64[ms]"),
    "datetime64 as objects": np.array(list(DATES), dtype=object),
    "timedelta64": DURATIONS,
    "masked": np.ma.array(DATES),
    "column": DATES[:, None],
    "datetimes": DATES.astype("datetime64[us]").tolist(),
    "zoned datetimes": [(BEGIN + step).astimezone(BERLIN) for step in DURATIONS.tolist()],
    "timedeltas": DURATIONS.tolist(),
    "DatetimeIndex": pd.DatetimeIndex(DATES),
    "TimedeltaIndex": pd.TimedeltaIndex(DURATIONS),
    "zoned index": ZONED,
    "zoned Series": pd.Series(ZONED),
    "zoned frame": pd.DataFrame({"when": ZONED}),
    "Timestamps": list(ZONED),
}


@pytest.mark.parametrize("clock", CLOCKS)
def test_dates_and_durations_are_times(clock):
    times = CLOCKS[clock]
    np.testing.assert_allclose(find_pulses(SIGNAL, times=times).edges, EDGES)
    np.testing.assert_allclose(pulses_from_times(times[::100]).edges, SECONDS[::100])


def test_dates_keep_their_nanoseconds_and_durations_their_zero():
    steps = np.array([7, 10, 13], dtype="timedelta64[ns]")
    for dates in (DATES[0] + steps, list(pd.DatetimeIndex(DATES[0] + steps))):
        np.testing.assert_allclose(pulses_from_times(dates).edges, [0, 3e-9, 6e-9])
    np.testing.assert_allclose(pulses_from_times(steps).edges, [7e-9, 10e-9, 13e-9])


@pytest.mark.parametrize(
    "times, cause",
    [
        (np.array([0, "NaT", 2], dtype="timedelta64[s]"), "time 1 is missing"),
        (np.ma.array(DATES[:3], mask=[0, 1, 0]), "time 1 is missing"),
        (np.ma.array([0, 1, 2], mask=[0, 1, 0]), "time 1 is missing"),
        ([BEGIN, None, BEGIN], "time 1 is missing"),
        ([BEGIN, pd.NaT, BEGIN], "time 1 is missing"),
        ([BEGIN, pd.NA, BEGIN], "all dates"),
        ([BEGIN, 1.0, 2.0], "all dates"),
        ([BEGIN, timedelta(1), timedelta(2)], "all dates"),
        ([BEGIN, datetime(2025, 1, 1), datetime(2026, 1, 1)], "time zone"),
        (np.arange(3).astype("timedelta64[M]"), "no fixed length"),
        (DATES[2::-1], "out of order"),
        (DATES[:3].astype(str), "to_datetime"),
        (pd.Series(DATES[:3].astype(str)), "to_datetime"),
    ],
)
def test_unusable_times_are_refused_by_cause(times, cause):
    with pytest.raises(InputError, match=cause):
        find_pulses([0, 1, 0], times=times)
    with pytest.raises(InputError, match=cause):
        pulses_from_times(times)


def test_dates_are_no_signal():
    with pytest.raises(InputError, match="pulses_from_times"):
        find_pulses(DATES, FS)


@pytest.mark.parametrize(
    "samples",
    [SIGNAL[:, None], SIGNAL[None, :], pd.DataFrame({"tach": SIGNAL})],
    ids=["column", "row", "frame"],
)
def test_a_single_row_or_column_is_a_signal(samples):
    np.testing.assert_array_equal(find_pulses(samples, FS).edges, EDGES)
    assert pwc_tda.fourier_rpm(samples, FS) == pytest.approx(600)


def test_a_column_of_a_matrix_is_not_copied():
    matrix = np.column_stack([SECONDS, SIGNAL])
    assert np.shares_memory(Recording(matrix[:, 1:], FS).samples, matrix)


def test_variables_as_np_load_and_loadmat_return_them(tmp_path):
    np.savez(tmp_path / "run.npz", tach=SIGNAL, fs=FS)
    savemat(tmp_path / "run.mat", {"tach": SIGNAL, "fs": np.uint16(FS), "t": SECONDS, "run": {"fs": FS}})
    matlab = loadmat(tmp_path / "run.mat")
    with np.load(tmp_path / "run.npz") as archive:
        rates = [archive["fs"], matlab["fs"], matlab["fs"][0], matlab["run"]["fs"]]
    for fs in rates:
        np.testing.assert_array_equal(find_pulses(matlab["tach"], fs).edges, EDGES)
    np.testing.assert_allclose(find_pulses(matlab["tach"], times=matlab["t"]).edges, EDGES)


@pytest.mark.parametrize(
    "arguments, advice",
    [
        (["f.csv"], "pwc_tda.read('f.csv')"),
        ([Path("f.csv"), FS], "pwc_tda.read('f.csv')"),
        ([SIGNAL, SECONDS], "times=t"),
        ([SIGNAL, list(SECONDS)], "times=t"),
        ([SIGNAL, ZONED], "times=t"),
        ([SIGNAL, [[1], [1, 2]]], "one number"),
        ([{"tach": SIGNAL}, FS], "not a dict"),
        ([SIGNAL, np.timedelta64(1, "ms")], "in Hz"),
        ([SIGNAL, np.array([[0]])], "above zero"),
        ([SIGNAL, np.array("fast")], "finite number"),
        ([pd.DataFrame({"t": SECONDS, "tach": SIGNAL}), FS], "one channel"),
    ],
)
def test_a_mistaken_call_is_told_what_to_write(arguments, advice):
    with pytest.raises(InputError) as refusal:
        find_pulses(*arguments)
    assert advice in str(refusal.value)


@pytest.mark.parametrize("clock", ["DatetimeIndex", "TimedeltaIndex", "zoned index"])
def test_a_series_is_timed_by_its_index(clock):
    series = pd.Series(SIGNAL, CLOCKS[clock])
    for samples in (series, series.to_frame(), series.drop(series.index[5:30])):
        pulses = find_pulses(samples)
        np.testing.assert_allclose(pulses.edges, EDGES)
        assert pulses.warnings == []
    assert pwc_tda.fourier_rpm(series) == pytest.approx(600)


def test_an_index_of_plain_numbers_is_never_seconds_in_silence():
    series = pd.Series(SIGNAL, SECONDS)
    guessed = find_pulses(series)
    assert guessed.rpm == pytest.approx(600) and "taken for seconds" in guessed.warnings[0]
    assert find_pulses(series, times=series.index).warnings == []
    for index in (None, TICKS * 1.0, TICKS.astype(str)):
        with pytest.raises(InputError, match=r"times=series\.index"):
            find_pulses(pd.Series(SIGNAL, index))


@pytest.mark.parametrize(
    "index",
    [DATES, ZONED, ZONED.astype(object), pd.DatetimeIndex(DATES).to_period("ms")],
    ids=["dates", "zoned", "objects", "periods"],
)
def test_a_given_rate_wins_over_the_index_with_a_warning_if_they_differ(index):
    series = pd.Series(SIGNAL, index)
    assert find_pulses(series).rpm == pytest.approx(600)
    assert find_pulses(series, FS).warnings == find_pulses(pd.Series(SIGNAL), FS).warnings == []
    doubled = find_pulses(series, 2 * FS)
    assert doubled.rpm == pytest.approx(1200) and "leave out fs" in doubled.warnings[0]


@pytest.mark.parametrize("dtype", ["boolean", "Int64", "Float64", object])
def test_a_missing_value_of_pandas_is_a_missing_sample(dtype):
    series = pd.Series(SIGNAL > 0).astype(dtype)
    series[7] = pd.NA
    for samples in (series, series.to_frame()):
        pulses = find_pulses(samples, FS)
        np.testing.assert_allclose(pulses.edges, EDGES)
        assert [doubt.kind for doubt in pulses.doubts] == ["missing samples"]


def load_signal(start, stop):
    return SIGNAL[start:stop]


def test_a_part_of_a_recording_on_disk_can_be_pickled():
    part = Recording(OnDisk(len(SIGNAL), load_signal), FS).between(0.5, 1.5)
    copy = pickle.loads(pickle.dumps(part))
    assert isinstance(copy.samples, OnDisk)
    np.testing.assert_array_equal(copy.samples[10:], SIGNAL[510:1501])


def test_read_takes_a_rate_that_lies_alone_in_an_array(tmp_path):
    np.save(tmp_path / "tach.npy", np.arange(100) % 10 > 5)
    assert pwc_tda.read(tmp_path / "tach.npy", fs=np.array([[1000.0]])).fs == 1000
