"""One signal, saved as text in many ways, must always read the same."""

from datetime import datetime, timedelta

import numpy as np
import pandas
import pytest

from pwc_tda import InputError, find_pulses, read
from pwc_tda.readers import limits, read_events, rows

K = np.arange(600)
X = np.where((K + 20) % 50 < 15, 4.75, -0.25) + K % 3 / 8
NOON, MIDNIGHT = datetime(2024, 3, 1, 12), datetime(2024, 3, 1, 23, 59, 59, 500000)


def body(row, end="\n"):
    return "".join(
        row.format(k=k, t=k / 500, ms=2 * k, us=2000 * k, x=x) + end for k, x in zip(K, X, strict=True)
    )


def stamped(start, pattern):
    return "".join(
        f"{start + timedelta(milliseconds=2 * int(k)):{pattern}},{x}\n" for k, x in zip(K, X, strict=True)
    )


PLAIN = "time (s),tach\n" + body("{t},{x}")
FORMS = {
    "plain": PLAIN,
    "title and units": "Rig 4, run 2\n2024\n\nTime,Tach\nms,V\n" + body("{ms},{x}"),
    "unit in the name": "t_us\tTach (V)\n" + body("{us}\t{x}"),
    "unknown units": "Time,Tach\nmilliseconds,mm/s\n" + body("{ms},{x}"),
    "unit alone": "Milliseconds|tach\n" + body("{ms}|{x}"),
    "time last": "tach,Time [ms]\n" + body("{x},{ms}"),
    "foreign": "Zeit [µs];Spannung\n" + body("{us};{x}").replace(".", ","),
    "decimal commas": "time;tach\n" + body("{t};{x}").replace(".", ","),
    "quoted decimal commas": "time,tach\n" + body('"{t}";"{x}"').replace(".", ",").replace(";", ","),
    "thousands": "time (us);tach\n" + body("{us:,};{x}"),
    "spaces": "  Time (s)   Tach (V)\n" + body("  {t:8.3f}   {x}"),
    "spaces and commas": "time tach\n" + body("{t} {x}").replace(".", ","),
    "commented header": "# time (ms), tach\n" + body("{ms}, {x}"),
    "empty rows and cells": "time,tach,,\n,,,\n" + body("{t},{x},,", "\n\n"),
    "text column": "time,tach,note\n" + body("{t},{x},ok"),
    "row numbers": ",time,tach\n" + body("{k},{t},{x}"),
    "index and rate": "Sample Rate (kHz),0.5\nSample,tach\n" + body("{k},{x}"),
    "index and interval": "Sample interval: 2 ms\nn;tach\n" + body("{k};{x}"),
    "index and increment": "X,CH1,Start,Increment,\nSequence,Volt,0,2e-03,\n" + body("{k},{x},"),
    "rate for each channel": "X,CH1\nSampling Frequency (Hz),500,500\nSequence,volts\n" + body("{k},{x}"),
    "one column": "# fs = 500 Hz\n" + body("{x}"),
    "one column of commas": "sample rate: 500\ntach\n" + body("{x}").replace(".", ","),
    "ISO times": "timestamp,tach\n" + stamped(MIDNIGHT, "%Y-%m-%dT%H:%M:%S.%f+01:00"),
    "local times": "when,tach\n" + stamped(MIDNIGHT, "%d/%m/%Y %I:%M:%S.%f %p"),
    "date and clock": "date,time,tach\n" + stamped(NOON, "%d.%m.%Y,%H:%M:%S.%f"),
    "offset times": "timestamp,tach\n" + stamped(NOON, "%Y-%m-%d %H:%M:%S.%f+0100"),
    "durations": "Time,tach\n" + body("{t} sec,{x}"),
    "timedeltas": "t,tach\n" + stamped(NOON, "0 days 00:00:%S.%f"),
    "labels": "# fs: 500\n" + body("tach:{x}"),
    "serial monitor": "14:07:09.000 -> millis,tach\n" + body("14:07:09.033 -> {ms},{x}"),
    "unit in a comment": "# time in ms\ntime,tach\n" + body("{ms}.0,{x}"),
    "units under a later column": "Index,Time,Tach\n,ms,Nm\n" + body("{k},{ms},{x}"),
    "unnamed index, rate in the first row": "tach,FS\n" + body("{k},{x}").replace("\n", ",500\n", 1),
    "value below its key": "dt:\n0.002\ndata:\n" + body("{x}"),
    "a unit that could be a plural": "time_s,tach\n" + body("{t},{x}"),
    **{
        name: f"{name},tach\n" + body("{ms},{x}") for name in ("Time-ms", "Time: ms", "Time <ms>", "millis()")
    },
    "a step over each channel": "Time 1\tTach\ns\tV\ndt =2 ms\tdt =2 ms\n" + body("{t}\t{x}"),
    "time interval": "Time interval :,2000.0uS\nindex,tach\n" + body("{k},{x}"),
    "a coarse clock beside a fine one": "timestamp,millis,tach\n"
    + "".join(f"12:00:0{k // 500},{2 * k},{X[k]}\n" for k in K),
    "decimals after a comma": "timestamp,tach\n" + stamped(NOON, "%Y-%m-%d %H:%M:%S,%f"),
    "labels with units": body("Time(ms):{ms},Tach:{x}"),
    "values with units": body("t={ms}ms tach={x} V"),
    "tuples": "millis,tach\n" + body("({ms}, {x})"),
    "a terminal's stamps": stamped(NOON, "[%Y-%m-%d %H:%M:%S.%f]").replace("],", "] "),
    "a monitor's stamps": stamped(NOON, "%H:%M:%S.%f ->").replace(">,", "> "),
    "minutes that pass the hour": "time,tach\n" + stamped(MIDNIGHT, "%M:%S.%f"),
    "wrapped headings": '"Time\n(ms)","Tach\n(V)"\n' + body("{ms},{x}"),
    "zeros after the last row": PLAIN + "\0" * 4000,
    "a title of digits": "7" * 30_000 + "x\n" + PLAIN,
    **{f"one line, by {mark!r}": "# fs: 500\n" + body("{x}", mark) for mark in (" ", ",", ", ", ";", "\t")},
    "ISO times in UTC": "timestamp,tach\n" + stamped(MIDNIGHT, "%Y-%m-%d %H:%M:%S.%fZ"),
    "old line ends": PLAIN.replace("\n", "\r"),
}


@pytest.fixture
def save(tmp_path):
    def save(text, encoding="utf-8"):
        path = tmp_path / "record.csv"
        path.write_bytes(text.encode(encoding))
        return path

    return save


def check(recording):
    np.testing.assert_array_equal(recording.samples, X)
    assert recording.fs == pytest.approx(500)
    assert not recording.warnings


@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize("form", FORMS)
def test_forms(save, form, large, monkeypatch):
    monkeypatch.setattr(rows, "PANDAS_FROM_BYTES", 0 if large else rows.PANDAS_FROM_BYTES)
    check(read(save(FORMS[form])))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(save, encoding):
    check(read(save(FORMS["foreign"].replace("\n", "\r\n"), encoding)))


@pytest.mark.parametrize("channel", ["Tach (V)", "tach", " T A C H(v)", 1, "1"])
def test_choosing_a_channel(save, channel):
    check(read(save("time,Accel,Tach (V)\n" + body("{t},7,{x}")), channel))


def test_a_name_wins_over_a_position(save):
    check(read(save("x-axis,1,2\nsecond,Volt,Volt\n" + body("{t},{x},7")), 1))


def test_a_row_of_units_does_not_hide_the_names(save):
    assert read(save(FORMS["unknown units"])).channel == "Tach"


def test_without_a_header_seconds_are_assumed_aloud(save):
    recording = read(save(body("{t},{x}")))
    assert recording.fs == pytest.approx(500) and "taken as seconds" in recording.warnings[0]


@pytest.mark.parametrize(
    "text", [body("{x}"), body("{k},{x}"), "time,v\n" + body("{ms},{x}"), "i,v\n" + body("{k},{x}")]
)
def test_an_unknown_rate_is_asked_for(save, text):
    with pytest.raises(InputError, match="--fs"):
        read(save(text))
    check(read(save(text), fs=500))


def test_a_given_rate_replaces_the_files_aloud(save):
    recording = read(save(PLAIN), fs=1000)
    assert recording.fs == 1000 and "500 Hz" in recording.warnings[0]


@pytest.mark.parametrize("fs", [1651.6, 900, 333, 2500])
def test_rounded_times_give_the_true_rate(save, fs):
    recording = read(save("time,v\n" + "".join(f"{k / fs:.3f},{X[k % 600]}\n" for k in range(3000))))
    assert recording.fs == pytest.approx(fs, rel=1e-4) and not recording.warnings


@pytest.mark.parametrize("head, row", [("time,v", "{t},{x}"), ("fs: 500\nsample,v", "{k},{x}")])
@pytest.mark.parametrize("lost", [1, 20])
def test_lost_rows_do_not_shift_the_time_axis(save, head, row, lost):
    lines = body(row).splitlines()
    del lines[300 : 300 + lost]
    pulses = find_pulses(read(save("\n".join([head, *lines]))))
    np.testing.assert_allclose(pulses.edges, np.arange(30, 600, 50) / 500)
    assert "missing" in pulses.warnings[0]


@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize("hole", ["", "NaN", "#N/A", '""'])
@pytest.mark.parametrize("head, row", [("time,v", "{t},{x}"), ("# fs=500", "{x}")])
def test_empty_cells_keep_their_place(save, head, row, hole, large, *, monkeypatch):
    monkeypatch.setattr(rows, "PANDAS_FROM_BYTES", 0 if large else rows.PANDAS_FROM_BYTES)
    lines = body(row).splitlines()
    lines[300] = row.format(t=0.6, x=hole)
    np.testing.assert_array_equal(
        read(save("\n".join([head, *lines]))).samples, np.where(K == 300, np.nan, X)
    )


@pytest.mark.parametrize("duty", [0.3, 0.5])
def test_a_row_for_each_level_change_keeps_its_times(save, duty):
    text = "time_s,level\n" + "".join(f"{k},1\n{k + duty},0\n" for k in range(20))
    pulses = find_pulses(read(save(text)))
    np.testing.assert_array_equal(pulses.edges, np.arange(1, 20))
    assert not pulses.warnings


def test_a_stream_of_bits(save):
    recording = read(save("#SAMPLES-PER-SECOND: 2000\n00000 11\n# on\n\n110 # off\n"))
    assert recording.fs == 2000 and recording.samples.tolist() == [0] * 5 + [1] * 4 + [0]


def test_a_stream_of_bits_may_begin_high_and_be_one_long_line(save):
    assert len(read(save(("1" * 30 + "0" * 70) * 3000), fs=1000)) == 300_000


@pytest.mark.parametrize(
    "head, row, bad",
    [("# fs=500", "{x}", "4[15]->"), ("ms,v", "{ms},{x}", "600,4?x"), ("ms,v", "{ms},{x}", "60,4")],
)
def test_a_garbled_line_does_not_shift_the_time_axis(save, head, row, bad):
    lines = body(row).splitlines()
    lines[300] = bad
    pulses = find_pulses(read(save("\n".join([head, *lines]))))
    np.testing.assert_allclose(pulses.edges, np.arange(30, 600, 50) / 500, atol=0.0015)
    assert "arbled" in pulses.warnings[0]


@pytest.mark.parametrize("mark", ["∞", "Inf", "+inf"])
def test_pulses_that_are_over_the_range(save, mark):
    text = "t,v\n" + "".join(f"{k / 500},{mark if x > 4 else x}\n" for k, x in enumerate(X))
    pulses = find_pulses(read(save(text)))
    assert pulses.count == 12 and "range" in pulses.warnings[0]


def test_a_footer_is_reported(save):
    recording = read(save(PLAIN + "Total,99\n"))
    assert len(recording) == 600 and "line 602" in recording.warnings[0]


@pytest.mark.parametrize(
    "text, channel, cause",
    [
        ("", None, "empty"),
        ("time,tach\n", None, "no rows"),
        ("Dear reader,\nthere are 2 lines here.\n", None, "no rows|no column"),
        ("\x00\x01\x02\x03abc" * 99, None, "not text"),
        ("time,a,b\n" + body("{t},{x},7"), None, "0: 'a', 1: 'b'"),
        ("time,a,A\n" + body("{t},{x},7"), " a", "several"),
        (PLAIN, "speed", "0: 'tach'"),
        (PLAIN + PLAIN, None, "line 602"),
        ("fs: 500\n" + body("{x}\nerror"), None, "no rows|no column|more; mend"),
        ("time,name,v\n" + body("{t},a,{x}\n{t},b,7"), None, "in turn"),
        ("time,id,v\n" + body("{t},1,{x}\n{t},2,7"), "v", "in turn"),
        ("fs: 500\n" + body("tach:{x}\nref:7"), None, "labels in turn"),
        ("fs: 500\n" + (body("{x}", ",") * 40 + "\n") * 2, None, "64 KiB"),
        (PLAIN + body("{t},{x}"), None, "out of order"),
        ("time,tach\n" + "".join(reversed(body("{t},{x}").splitlines(keepends=True))), None, "sort the rows"),
        ('"ms,tach"\n' + body('"{ms},{k}"'), None, "one quoted cell"),
        (PLAIN + body("9{ms},{x}") * 40 + "7" * 90_000 + "\n", None, "64 KiB"),
        ("tach\n" + body("{x}"), None, "--fs 1 will do"),
        ("angle (deg),v\n" + body("{t},{x}"), None, "deg"),
        ("Sample rate: 1,000\n" + body("{x}"), None, "two ways"),
        ("fs: 500\ndt: 1 ms\n" + body("{x}"), None, "different rates"),
        ("4,75\n0,25\n0,5\n4,5\n" * 9, None, "decimal comma"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_refusals_name_the_cause(save, text, channel, cause):
    with pytest.raises(InputError, match=cause):
        read(save(text), channel)


def test_the_size_limit(save, monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 1000)
    with pytest.raises(InputError, match="too large"):
        read(save(PLAIN))


def test_times_too_coarse_to_give_the_rate_are_reported(save):
    recording = read(save("time (s),v\n" + "".join(f"{k // 250},{x}\n" for k, x in enumerate(X))))
    assert "too coarsely" in recording.warnings[0]


@pytest.mark.parametrize("low, high", [("FAUX", "VRAI"), ("0x0", "0x1"), ("false", "TRUE")])
def test_levels_in_words(save, low, high):
    text = "time;tach\n" + "".join(f"{k / 500};{high if x > 1 else low}\n" for k, x in zip(K, X, strict=True))
    np.testing.assert_array_equal(read(save(text)).samples, X > 1)


@pytest.mark.parametrize("word", ["#DIV/0!", "waiting"])
def test_words_in_another_column_lose_no_rows(save, word):
    check(read(save("time,tach,rpm\n" + body("{t},{x},600").replace(",600", f",{word}", 100)), "tach"))


@pytest.mark.parametrize(
    "text", ["9000,1\n9002,1\n9004,1\n9006,1\nmillis,tach\n", "millis,tach\n" + "-2,wait\n" * 4]
)
def test_rows_above_the_table_are_counted(save, text):
    recording = read(save(text + body("{ms},{x}")))
    assert len(recording) == len(X) and "left out: 4 in all" in recording.warnings[0]


def test_a_comma_after_whole_seconds_parts_two_cells(save):
    text = "timestamp,tach\n" + "".join(f"2024-03-01 12:00:{k // 50:02},{int(100 * X[k]) + 50}\n" for k in K)
    recording = read(save(text))
    assert recording.fs == pytest.approx(50) and recording.samples[0] == int(100 * X[0]) + 50


def test_points_between_semicolons_may_mark_thousands(save):
    recording = read(save("Zeit [ms];ADC\n" + "".join(f"1.{2 * k:03};{k % 7}\n" for k in range(400))))
    assert recording.fs == pytest.approx(500) and "thousands" in recording.warnings[0]


def test_a_monitors_stamp_does_not_shift_the_columns(save):
    check(read(save("a b tach\n" + body("14:07:09.033 -> 5 7 {x}")), "tach", 500))


def test_one_line_may_be_of_any_length(save):
    np.testing.assert_array_equal(read(save(body("{x}", " ") * 100), fs=500).samples, np.tile(X, 100))


def test_a_change_of_time_zone_is_no_jump(save):
    summer = stamped(NOON + timedelta(hours=1), "%Y-%m-%dT%H:%M:%S.%f+02:00").splitlines(keepends=True)
    winter = stamped(NOON, "%Y-%m-%dT%H:%M:%S.%f+01:00").splitlines(keepends=True)
    check(read(save("".join(["timestamp,tach\n", *summer[:300], *winter[300:]]))))


@pytest.mark.parametrize("row", ["about -0.002,4", "-0.002,4x"])
def test_a_garbled_first_row_is_counted(save, row):
    assert "left out: 1 " in read(save(f"time,tach\n{row}\n" + body("{t},{x}"))).warnings[0]


SETTINGS = "No.,Name,Shown,Colour,Style\n" + "".join(f"{k},{k},2,red,1\n" for k in (1, 2, 3, 4))
CALIBRATION = "Calibration\n" + "".join(f"{k},0.5,0.25,7\n" for k in range(30))
NUMBERED_HEADERS = {
    "settings": SETTINGS + "\nseconds,tach\n",
    "sections": f"[Charts]\n{SETTINGS}\n[Names]\nA,Time\nB,Tach\n\n[Data]\n1,2\n",
    "a long calibration": CALIBRATION * 2 + "seconds,tach\n",
    "no headings": SETTINGS + "\n",
}


@pytest.mark.parametrize("name", NUMBERED_HEADERS)
def test_a_header_may_hold_rows_of_numbers(save, name):
    recording = read(save(NUMBERED_HEADERS[name] + body("{t},{x}")), time_unit="s")
    check(recording)
    assert recording.channel in ("tach", "column 2")


@pytest.mark.parametrize("header", ["[Gains]\n1,5\n2,6\n3,7\n[Data]\n", "1,5,5\n2,6,6\n3,7,7\n\n"])
def test_a_header_that_may_be_data_is_reported(save, header):
    recording = read(save(header + body("{t},{x}")), time_unit="s")
    np.testing.assert_array_equal(recording.samples, X)
    assert "left out: 3 in all, first '1,5" in recording.warnings[0]


def test_rows_that_gain_a_cell_after_a_message_are_no_header(save):
    narrow, wide = body("{t},{x}").splitlines(), body("{t},{x},600").splitlines()
    recording = read(save("\n".join(["time,tach,rpm", *narrow[:80], "motor started", *wide[80:]])), "tach")
    np.testing.assert_array_equal(recording.samples, X)


@pytest.mark.parametrize(
    "head, first, row",
    [
        ("time,tach,note\n", "-0.002,about 4.75,ok", "{t},{x},ok"),
        ("time,tach\n", "-0.002,ERR", "{t},{x}"),
        ("time,tach\ns,V\n", "-0.0?2,4.75", "{t},{x}"),
        ("time,tach\n", "75", "{t},{x}"),
        ("tach\n", "4.7?5", "{x}"),
        ("tach\n", "about 4.75", "{x}"),
        ("", "-0.002,4.7?5", "{t},{x}"),
        ("", "-0.002,about 4.75", "{t},{x}"),
    ],
)
def test_a_garbled_first_row_is_quoted_and_is_no_heading(save, head, first, row):
    recording = read(save(f"{head}{first}\n{body(row)}"), fs=500)
    np.testing.assert_array_equal(recording.samples, X)
    assert repr(first) in recording.warnings[0]
    assert recording.channel == ("tach" if head else "column 2")


def test_a_first_row_with_one_garbled_cell_of_many_keeps_its_place(save):
    recording = read(save(",time,tach\n-1,-0.002,ERR\n" + body("{k},{t},{x}")))
    np.testing.assert_array_equal(recording.samples, [np.nan, *X])
    assert "line 2 has 'ERR'" in recording.warnings[0]


@pytest.mark.parametrize("head", ["Rig 4\nChannel 1", "Rig\nD10", "2024-03-01", "Rig\nfs 500", "Rig\n500 Hz"])
def test_a_heading_with_digits_is_no_garbled_row(save, head):
    check(read(save(f"{head}\n" + body("{x}")), fs=500))


PANDAS = {
    "a series": lambda: pandas.Series(X).to_csv(),
    "a series with no index": lambda: pandas.Series(X + 1 / 3).to_csv(index=False),
    "a series by its times": lambda: pandas.Series(X, K / 500).to_csv(),
    "a series by its dates": lambda: pandas.Series(X, pandas.date_range(NOON, None, len(X), "2ms")).to_csv(),
    "an array": lambda: pandas.DataFrame(np.c_[K / 500, X]).to_csv(index=False),
    "an array that starts late": lambda: pandas.DataFrame(np.c_[9 + K / 500, X]).to_csv(index=False),
    "an array and its index": lambda: pandas.DataFrame(np.c_[K / 500, X]).to_csv(),
    "an index saved twice": lambda: pandas.DataFrame({"Unnamed: 0": K, "tach": X}).to_csv(),
    "an index that was reset": lambda: pandas.DataFrame({"level_0": K, "index": K, "tach": X}).to_csv(),
    "an index that restarts": lambda: pandas.DataFrame({"time": K / 500, "tach": X}, K % 200).to_csv(),
    "an index of a filtered frame": lambda: pandas.DataFrame({"time": K / 500, "tach": X}, K**2).to_csv(),
}


@pytest.mark.parametrize("name", PANDAS)
def test_the_header_and_index_of_pandas_are_no_row_and_no_channel(save, name):
    recording = read(save(PANDAS[name]()), fs=500)
    np.testing.assert_allclose(recording.samples, X + ("no index" in name) / 3)
    assert recording.fs == 500 and not recording.warnings


@pytest.mark.parametrize("times", [K / 500, np.r_[0, 9 + K[1:] / 500]])
def test_a_first_row_of_0_and_1_may_be_data(save, times):
    text = "".join(f"{t:g},{1 - k // 25 % 2}\n" for k, t in enumerate(times))
    assert len(read(save(text))) == len(times)


MESSAGES = ["INFO - power: 12", "INFO - distance: 0.5", "WARN - Wifi lost, trying again"]


@pytest.mark.parametrize("every", [8, 100])
def test_other_messages_in_a_log_take_no_samples_place(save, every):
    lines = []
    for k, line in enumerate(body("TRACE - tach: {x}").splitlines(), 1):
        lines += [line, *MESSAGES] if k % every == 0 else [line]
    recording = read(save("".join(f"00:00:33.064196   {line}\n" for line in lines)), fs=500)
    np.testing.assert_array_equal(recording.samples, X)
    assert f"line {every + 1} has '00:00:33.064196   INFO - power: 12'" in recording.warnings[0]


def test_a_log_of_intervals_may_hold_other_messages(save):
    path = save(("deltaTime: 25000\n" * 20 + "power: 12\n") * 5)
    recording = read_events(path, "intervals", "deltaTime", "us")
    np.testing.assert_allclose(recording.times, 0.025 * np.arange(101))


@pytest.mark.parametrize("bad", ["ch:4.75", "ta#h:4.75", "4.75", "tach 4.75", "tach:"])
def test_a_garbled_label_keeps_its_place(save, bad):
    lines = body("tach:{x}").splitlines()
    lines[300] = bad
    recording = read(save("\n".join(lines)), fs=500)
    np.testing.assert_array_equal(recording.samples, np.where(K == 300, np.nan, X))
    assert bad == "tach:" or f"line 301 has {bad!r}" in recording.warnings[0]


def test_a_line_past_the_limit_of_a_tables_row_is_read_if_it_holds_all_the_samples(save):
    recording = read(save("fs: 500\n" + body("{x}", ",") * 40))
    np.testing.assert_array_equal(recording.samples, np.tile(X, 40))
    assert recording.fs == 500 and not recording.warnings


@pytest.mark.parametrize("place", [0, 1, 300])
@pytest.mark.parametrize("head, row", [("time,tach,note", "{t},{x},ok"), ("fs: 500\ntach,note", "{x},ok")])
def test_a_quoted_note_may_span_lines(save, head, row, place):
    lines = body(row).splitlines()
    lines[place] = lines[place].replace("ok", '"belt slips,\n\nsee the log"')
    check(read(save("\n".join([head, *lines]))))


@pytest.mark.parametrize("low, high", [(950, 1103), (12, 24_500)])
@pytest.mark.parametrize("row, mark", [("{};{}", "."), ('{},"{}"', ","), ("{}\t{}", ",")])
def test_a_signal_that_crosses_a_thousand_is_not_turned_over(save, row, mark, low, high):
    counts = np.where(X > 1, high, low)
    lines = [row.format(k, f"{count:,}".replace(",", mark)) for k, count in enumerate(counts)]
    recording = read(save("\n".join([row.format("n", "tach"), *lines])), fs=500)
    np.testing.assert_array_equal(recording.samples, counts)


def test_three_decimals_beside_whole_numbers_stay_decimals(save):
    volts = np.where(X > 1, 4.875, 1)
    recording = read(save("tach\n" + "".join(f"{volt:g}\n" for volt in volts)), fs=500)
    np.testing.assert_array_equal(recording.samples, volts)


@pytest.mark.parametrize(
    "head, row",
    [
        (",time,tach\n-,ms,-", "{k},{ms},{x}"),
        ("# fs: 500\ntach,remarks", "{x},checked"),
        ("tach,time_ms,", "{x},{ms},{k}"),
    ],
)
def test_headings_are_found_beside_an_index_or_a_column_of_words(save, head, row):
    check(read(save(f"{head}\n{body(row)}"), "tach"))
