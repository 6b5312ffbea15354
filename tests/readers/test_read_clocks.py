"""A clock is used only if it belongs to the channel, and its unit is understood."""

import nptdms
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat

from pwc_tda import InputError, find_pulses, read
from pwc_tda.readers import read_events

K = np.arange(1600)
T, X = K / 2000, np.where((K + 20) % 85 < 25, 5.0, 0.0) + K % 3 / 100
RPM = 60 * 2000 / 85

OWN = {
    "own struct": ({"acc": {"data": T[::-1], "fs": 8000}, "tach": {"data": X, "Ts": 5e-4}}, "tach.data"),
    "a struct of settings": ({"config": {"sample_rate": 2000}, "tach": X}, None),
    "own times": ({"a": {"time": 2 * T, "s": {"v": -X}}, "b": {"time": T, "s": {"v": X}}}, "b.s.v"),
    "a nested step": (
        {n: {"x": {"increment": dt}, "y": {"v": X}} for n, dt in (("a", 1e-3), ("b", 5e-4))},
        "b.y.v",
    ),
    "times by suffix": ({"acc": np.tile(X, 4), "time_tach": T, "tach": X, "Sample_rate": 8000}, "tach"),
    "rates by prefix": ({"acc": -X, "acc_fs": 8000, "tach": X, "tach_fs": 2000}, "tach"),
    "times by number": ({"t1": 3 * T, "y1": -X, "t2": T, "y2": X}, "y2"),
    "tout": ({"tout": T, "yout": X}, None),
    "a unit beside the step": ({"tach": X, "SampleInterval": 0.5, "SampleIntervalUnits": "ms"}, None),
    "a temperature": ({"T": 20 + T, "t": T, "tach": X}, "tach"),
    "datenums": ({"time": 739_316.5 + T / 86400, "tach": X}, None),
}
DOUBTFUL = {
    "a neighbour's rate": (
        {"acc": {"data": -X, "fs": 8000}, "tach": {"data": X}},
        "tach.data",
        "'acc.fs' belongs",
    ),
    "a neighbour's rate by name": ({"acc": -X, "acc_fs": 8000, "tach": X}, "tach", "'acc_fs' belongs"),
    "two clocks": ({"t": T / 4, "acc": -X, "t2": T, "tach": X}, "tach", "'t2' and 't'.*--time"),
    "an unknown unit": ({"tach": X, "dt": 5, "dt_unit": "ticks"}, None, "not understood"),
    "unnamed times": ({"a": T, "b": X}, "b", r"--time \('a'\)"),
}


@pytest.mark.parametrize("name", OWN)
def test_a_channel_takes_its_own_clock(tmp_path, name):
    savemat(tmp_path / "x.mat", OWN[name][0])
    recording = read(tmp_path / "x.mat", OWN[name][1])
    assert recording.fs == pytest.approx(2000, rel=1e-4) and not recording.warnings


@pytest.mark.parametrize("name", DOUBTFUL)
def test_doubt_is_an_error_that_a_given_rate_settles(tmp_path, name):
    variables, channel, cause = DOUBTFUL[name]
    savemat(tmp_path / "x.mat", variables)
    with pytest.raises(InputError, match=cause):
        read(tmp_path / "x.mat", channel)
    assert find_pulses(read(tmp_path / "x.mat", channel, fs=2000)).rpm == pytest.approx(RPM)


def test_the_user_names_the_clock_and_its_unit(tmp_path):
    np.savez(tmp_path / "x.npz", t=T / 4, t2=1000 * T, tach=X)
    recording = read(tmp_path / "x.npz", "tach", time="t2", time_unit="ms")
    assert recording.fs == pytest.approx(2000) and recording.time_axis == "the column 't2', in ms: 2000 Hz"
    for options, cause in (({"time": "t3"}, "0: 't', 1: 't2'"), ({"time_unit": "volts"}, "unit of time")):
        with pytest.raises(InputError, match=cause):
            read(tmp_path / "x.npz", "tach", **options)


def test_a_channel_in_seconds_is_no_clock(tmp_path):
    step = {"wf_increment": 5e-4}
    with nptdms.TdmsWriter(tmp_path / "x.tdms") as writer:
        period = nptdms.ChannelObject("g", "period", 0.04 + T / 100, step | {"unit_string": "s"})
        writer.write_segment([period, nptdms.ChannelObject("g", "tach", X, step)])
    assert read(tmp_path / "x.tdms", "tach").fs == 2000


def lvm(path, columns, steps, segments=1, x=False, *, unit=None, per_second=1):
    text = "LabVIEW Measurement\t\nSeparator\tTab\n***End_of_Header***\t\n"
    for k in range(segments):
        parts = [np.array_split(values, segments)[k] for values in columns.values()]
        tags = {
            "Samples": [len(part) for part in parts],
            "Time": [f"14:07:{9 + k * len(parts[0]) * steps[0]:09.6f}"] * len(parts),
            "X0": [0] * len(parts),
            **({"X_Unit_Label": [unit] * len(parts)} if unit else {}),
            "Delta_X": [f"{step * per_second:.6f}" for step in steps],
            "X_Value": [*columns, "Comment"],
        }
        text += "".join("\t".join(map(str, [tag, *cells])) + "\n" for tag, cells in tags.items())
        for row in range(len(parts[0])):
            cells = [f"{part[row]}" if row < len(part) else "" for part in parts]
            text += "\t".join([f"{row * steps[0] * per_second:.6f}" if x else "", *cells]) + "\n"
    path.write_text(text, encoding="utf-8")
    return path


@pytest.mark.parametrize("segments, x, warns", [(1, False, True), (4, False, False), (1, True, False)])
def test_a_rounded_lvm_step_is_recovered_or_widens_the_bounds(tmp_path, segments, x, warns):
    pulses = find_pulses(
        read(lvm(tmp_path / "x.lvm", {"tach": np.tile(X[:1530], 8)}, [1 / 5120], segments, x))
    )
    assert pulses.rpm_bounds[0] < 60 * 5120 / 85 < pulses.rpm_bounds[1] and bool(pulses.warnings) == warns


@pytest.mark.parametrize("segments", [1, 2])
@pytest.mark.parametrize("x", [False, True])
def test_lvm_channels_may_differ_in_rate(tmp_path, segments, x):
    path = lvm(tmp_path / "x.lvm", {"acc": np.tile(T, 4), "tach": X}, [1 / 8000, 1 / 2000], segments, x)
    recording = read(path, "tach")
    assert recording.fs == pytest.approx(2000) and np.array_equal(recording.samples, X)


def test_untimed_lvm_takes_a_channel_of_times(tmp_path):
    assert read(lvm(tmp_path / "x.lvm", {"Time (s)": T, "tach": X}, [1, 1]), "tach").fs == pytest.approx(2000)


UNITS = {
    "s": 1,
    "sec.": 1,
    "ms": 1e3,
    "msec.": 1e3,
    "1/1000 s": 1e3,
    "µs": 1e6,
    "100 us": 1e4,
    "min": 1 / 60,
    "ticks": 4e4,
    "jiffy": 100,
}
HEADINGS = ["Time ({})", "t [{}]", "Time {{{}}}", "Zeit ({}) seit Start", "time_{}", "Time in {}", "time{}"]
RATES = [
    *(
        f"Sample rate: {x}"
        for x in (
            "2000",
            "2 kHz",
            "2k",
            "2 kS/sec",
            "120000 samples/min",
            "0.002 MS/s",
            "2 kilobaud",
            "2 x 1000",
        )
    ),
    *(f"Sample interval: {x}" for x in ("0.5 ms/sample", ".0005 s", "500u", "1/2000 s", "5 ticks", "0.5m")),
    "Sensor FS: 10 V",
    "Rate: 50 rpm/s",
    "fs = 2000 Gain = 4",
]


@settings(max_examples=120)
@given(
    st.sampled_from(RATES) | st.tuples(st.sampled_from(HEADINGS), st.sampled_from(list(UNITS))),
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", ".")]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.lists(
        st.sampled_from(["index", "temperature", "thousands", "title", "late column", "footer"]), unique=True
    ),
)
def test_no_layout_is_misread_in_silence(tmp_path_factory, clock, marks, encoding, extras):
    separator, decimal = marks
    columns = {"tach": X} | ({"T": 20 + np.round(T / 10, 3)} if "temperature" in extras else {})
    if isinstance(clock, tuple):
        columns = {clock[0].format(clock[1]): T * UNITS[clock[1]]} | columns
    columns = ({"": K} if "index" in extras else {}) | columns
    style = ",.10g" if "thousands" in extras and separator != "," else ".10g"
    swap = str.maketrans(",.", ".,") if decimal == "," else {}
    rows = ([f"{x:{style}}".translate(swap) for x in row] for row in zip(*columns.values(), strict=True))
    if "late column" in extras:
        columns, rows = (
            [*columns, "rpm"],
            ([*row, "7" if k > 99 else "none yet"] for k, row in enumerate(list(rows))),
        )
    above = ["Rig 4, run 2"] * ("title" in extras) + [clock] * isinstance(clock, str)
    path = tmp_path_factory.mktemp("layout") / "x.csv"
    path.write_bytes(
        "\r\n".join(
            [*above, *map(separator.join, [columns, *rows]), *["End of run"] * ("footer" in extras)]
        ).encode(encoding)
    )
    try:
        pulses = find_pulses(read(path, "tach"))
    except InputError as error:
        assert "--fs" in str(error) or "--time" in str(error)
        assert "damaged" not in str(error)
    else:
        named = any("--fs" in text or "--time-unit" in text for text in pulses.warnings)
        assert named or pulses.rpm == pytest.approx(RPM, rel=1e-3)


def table(tmp_path, heading, times):
    rows = "".join(f"{t},{x}\n" for t, x in zip(times, X, strict=True))
    (tmp_path / "x.csv").write_text(f"{heading},tach\n{rows}", encoding="utf-8")
    return tmp_path / "x.csv"


@pytest.mark.parametrize("times", [K / 2, 1_234_567_000_000_000 + 500_000 * K])
def test_a_guessed_unit_is_doubted_where_another_is_plausible(tmp_path, times):
    path = table(tmp_path, "time", times)
    assert "--time-unit" in read(path).warnings[0]
    settled = read(path, time_unit="ms" if times[0] == 0 else "ns")
    assert settled.fs == pytest.approx(2000) and not settled.warnings


def test_an_uptime_is_not_taken_for_a_date(tmp_path):
    for seed in range(30):
        steps = np.random.default_rng(seed).uniform(0.002, 0.0024, len(K))
        assert read(table(tmp_path, "time", 40_123 + np.cumsum(steps))).duration == pytest.approx(
            3.5, abs=0.1
        )


def test_the_clock_may_be_given_by_its_position(tmp_path):
    (tmp_path / "x.csv").write_text(
        "".join(f"{x},{k}\n" for x, k in zip(X, 500 * K, strict=True)), encoding="utf-8"
    )
    assert read(tmp_path / "x.csv", time=1, time_unit="us").fs == pytest.approx(2000)


def test_a_slow_clock_is_read_where_it_ticks(tmp_path):
    assert read(table(tmp_path, "time (s)", (K + 130) // 500)).fs == pytest.approx(500)


def test_whole_seconds_are_no_sample_index(tmp_path):
    assert read(table(tmp_path, "time_s", K)).fs == 1


def test_a_plain_rate_is_preferred_to_a_derived_one_aloud(tmp_path):
    np.savez(tmp_path / "x.npz", tach=X, fs=2000, fs_new=500)
    recording = read(tmp_path / "x.npz")
    assert recording.fs == 2000 and "fs_new" in recording.warnings[0]


@pytest.mark.parametrize("segments", [1, 4])
@pytest.mark.parametrize("x", [False, True])
@pytest.mark.parametrize("fs", [1000, 2000])
@pytest.mark.parametrize("unit, per_second", [("ms", 1e3), ("Time (us)", 1e6), ("Seconds", 1), ("Time", 1)])
def test_lvm_steps_are_in_the_stated_unit(tmp_path, segments, x, fs, *, unit, per_second):
    recording = read(
        lvm(tmp_path / "x.lvm", {"tach": X}, [1 / fs], segments, x, unit=unit, per_second=per_second)
    )
    assert recording.fs == pytest.approx(fs) and not recording.warnings


@pytest.mark.parametrize("segments, x", [(1, False), (4, False), (1, True)])
def test_an_unknown_lvm_unit_is_not_taken_for_seconds(tmp_path, segments, x):
    path = lvm(tmp_path / "x.lvm", {"tach": X}, [1 / 2000], segments, x, unit="ticks", per_second=1000)
    with pytest.raises(InputError, match=r"ticks.*--fs"):
        read(path)
    assert find_pulses(read(path, fs=2000)).rpm == pytest.approx(RPM)


def test_an_lvm_step_that_changes_is_refused(tmp_path):
    path = lvm(tmp_path / "x.lvm", {"tach": X}, [1 / 2000], segments=2)
    path.write_text("0.001000".join(path.read_text(encoding="utf-8").rsplit("0.000500", 1)), encoding="utf-8")
    with pytest.raises(InputError, match=r"from 0.000500 s to 0.001000 s in segment 2"):
        read(path)


@pytest.mark.parametrize("channel", ["Tach, rear", r"Tach\2C rear", 1])
def test_lvm_names_are_unescaped(tmp_path, channel):
    path = lvm(tmp_path / "x.lvm", {r"rig\acc": -X, r"Tach\2C rear": X}, [1 / 2000] * 2)
    assert read(path, channel).channel == "Tach, rear"
    assert read(path, 0).channel == r"rig\acc"


@pytest.mark.parametrize("per_second", [1, 1e3, 1e6, 1e9])
@pytest.mark.parametrize("stated", [{"fs": 1920}, {"dt": 1 / 1920}])
def test_a_stated_rate_gives_a_clock_its_unit(tmp_path, per_second, stated):
    savemat(tmp_path / "x.mat", {"t": (3 + K / 1920) * per_second, "tach": X, **stated})
    recording = read(tmp_path / "x.mat")
    assert (recording.fs, recording.start) == pytest.approx((1920, 3))
    assert not recording.warnings


def test_a_given_rate_gives_uneven_times_their_unit(tmp_path):
    milliseconds = K / 2 + 40 * (K > 900)
    recording = read(table(tmp_path, "t", milliseconds), fs=2000)
    np.testing.assert_allclose(recording.times, milliseconds / 1000)
    assert "taken as ms" in recording.time_axis


def test_a_rate_does_not_overrule_a_stated_unit(tmp_path):
    np.savez(tmp_path / "x.npz", time_s=K / 2, tach=X, fs=2000)
    recording = read(tmp_path / "x.npz")
    assert recording.fs == pytest.approx(2) and "2000 Hz" in recording.warnings[0]


def test_a_rate_that_fits_no_unit_leaves_the_doubt(tmp_path):
    np.savez(tmp_path / "x.npz", t=K / 2, tach=X, fs=300)
    assert "--time-unit" in read(tmp_path / "x.npz").warnings[0]


def test_a_given_rate_is_not_asked_for(tmp_path):
    assert not read(table(tmp_path, "time (s)", K // 500), fs=500).warnings
    np.savez(tmp_path / "x.npz", t=T[:100], tach=X)
    for options in ({"time": "t"}, {"time_unit": "ms"}):
        with pytest.raises(InputError, match=r"leave (it )?out") as refusal:
            read(tmp_path / "x.npz", "tach", fs=2000, **options)
        assert "--fs" not in str(refusal.value)


def test_a_named_clock_needs_no_rate_where_rows_open_with_words(tmp_path):
    rows = "".join(f"ok,{x},{500 * k}\n" for k, x in zip(K, X, strict=True))
    (tmp_path / "x.csv").write_text("state,tach,stamp\n" + rows, encoding="utf-8")
    assert read(tmp_path / "x.csv", time="stamp", time_unit="us").fs == pytest.approx(2000)


def test_a_column_of_timestamps_is_called_as_in_the_file(tmp_path):
    path = table(tmp_path, "Logged at", [f"12:00:{t:07.4f}" for t in T])
    assert "'Logged at'" in read(path).time_axis
    assert read_events(path, "times").channel == "Logged at"
