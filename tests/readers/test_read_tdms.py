"""What the segments and the scales of a TDMS file state is honoured."""

import struct

import nptdms
import numpy as np
import pytest
from test_read_formats import SCALED, WAVEFORM, T, X, save_tdms

from pwc_tda import InputError, find_pulses, read
from pwc_tda.readers import tdms
from pwc_tda.readers.tdms_segments import statements

NOON = np.datetime64("2024-03-01T12:00:00", "us")
BLOCKS = np.arange(4)
"""The seconds at which four segments of 500 samples start, if they follow on."""


def dated(seconds):
    return {"wf_start_time": NOON + np.timedelta64(round(seconds * 1e6), "us")}


def save(tmp_path, properties):
    """Write the tachometer in a segment for each set of `properties`, beside channels of other types."""
    with nptdms.TdmsWriter(tmp_path / "x.tdms") as writer:
        for part, own in zip(np.array_split(X, len(properties)), properties, strict=True):
            notes = nptdms.ChannelObject("g", "notes", ["one", "three"])
            probe = nptdms.ChannelObject("g", "probe", np.ones(7, np.int16), {"wf_increment": 0.1})
            writer.write_segment([notes, probe, nptdms.ChannelObject("g", "tach", part, WAVEFORM | own)])
    return tmp_path / "x.tdms"


@pytest.mark.parametrize("other", [np.nextafter(0.002, 1), float(np.float32(0.002))])
def test_a_step_may_differ_by_its_rounding(tmp_path, other):
    recording = read(save(tmp_path, [{}, {"wf_increment": other}, {}]), "tach")
    assert recording.fs == pytest.approx(500) and not recording.warnings


def test_a_step_that_changes_is_quoted(tmp_path):
    with pytest.raises(InputError, match=r"from 0.002 to 0.00201\b"):
        read(save(tmp_path, [{}, {"wf_increment": 0.00201}]), "tach")


@pytest.mark.parametrize("fs", [None, 500])
@pytest.mark.parametrize("start", [dated, lambda seconds: {"wf_start_offset": seconds}])
def test_a_pause_between_segments_keeps_its_length(tmp_path, start, fs):
    recording = read(save(tmp_path, [start(t) for t in (0.0, 1.0, 2.3, 3.3)]), "tach", fs)
    np.testing.assert_allclose(recording.times, T + 0.3 * (T >= 2), atol=1e-5)
    assert "pauses in all: 1, of 0.3 s together), first after 1.998 s" in recording.warnings[0]
    assert find_pulses(recording).rpm == pytest.approx(600)


FOLLOW_ON = {
    "exact dates": [dated(t) for t in BLOCKS],
    "one date, repeated": [dated(0)] * 4,
    "a date in the first alone": [dated(0), {}, {}, {}],
    "a computer's dates": [dated(t) for t in (0, 1.012, 2.003, 3.009)],
    "offsets": [{"wf_start_offset": float(t)} for t in BLOCKS],
    "dates and offsets": [dated(t) | {"wf_start_offset": float(t)} for t in BLOCKS],
}


@pytest.mark.parametrize("name", FOLLOW_ON)
def test_segments_that_follow_on_have_no_pause(tmp_path, name):
    recording = read(save(tmp_path, FOLLOW_ON[name]), "tach")
    assert (recording.fs, recording.start, recording.warnings) == (500, 0, ())


def test_segments_out_of_order_are_reported(tmp_path):
    assert "starts before" in read(save(tmp_path, [dated(t) for t in (9, 10, 0, 1)]), "tach").warnings[0]


@pytest.mark.parametrize("order", ["<", ">"])
@pytest.mark.parametrize("daqmx", [False, True])
def test_positions_where_labview_repeats_chunks_and_leaves_out_metadata(tmp_path, order, daqmx):
    def text(words):
        return struct.pack(order + "I", len(words)) + words.encode()

    def segment(layout, seconds, chunks):
        stamp = struct.pack("<Qq", 2**63, seconds) if order == "<" else struct.pack(">qQ", seconds, 2**63)
        one = struct.pack(order + "I", 1)
        start = one + text("wf_start_time") + struct.pack(order + "I", 0x44) + stamp
        metadata = one + text("/'g'/'tach'") + layout + start if layout else b""
        flags = 8 | 2 * bool(layout) | 64 * (order == ">") | 128 * daqmx
        lengths = struct.pack(order + "IQQ", 4713, len(metadata) + 20 * chunks, len(metadata))
        return b"TDSm" + struct.pack("<I", flags) + lengths + metadata + bytes(20 * chunks)

    plain = struct.pack(order + "IIIQ", 20, 2, 1, 10)
    raw = struct.pack(order + "IIIQ8I", 0x1269, 2**32 - 1, 1, 10, 1, 3, 0, 0, 0, 0, 1, 2)
    path = tmp_path / "x.tdms"
    path.write_bytes(segment(raw if daqmx else plain, 7, 3) + segment(b"", 0, 2) + segment(bytes(4), 9, 1))
    assert len(nptdms.TdmsFile.read(path)["g"]["tach"]) == 60
    found = [(s.position, s.properties["wf_start_time"]) for s in statements(path, "/'g'/'tach'")]
    assert found == [(0, (7, 0.5)), (50, (9, 0.5))]


UNUSABLE_SCALES = {
    "Reciprocal": SCALED | {"NI_Scale[0]_Scale_Type": "Reciprocal"},
    "Linear": {key: value for key, value in SCALED.items() if not key.endswith("Slope")},
}


@pytest.mark.parametrize("window", [100, tdms.WINDOW_SAMPLES])
@pytest.mark.parametrize("kind", UNUSABLE_SCALES)
def test_a_scale_that_cannot_be_applied_is_named(tmp_path, kind, window, monkeypatch):
    monkeypatch.setattr(tdms, "WINDOW_SAMPLES", window)
    save_tdms(tmp_path / "x.tdms", [("g", "tach", X, UNUSABLE_SCALES[kind]), ("g", "probe", X, SCALED)])
    recording = read(tmp_path / "x.tdms", "tach")
    np.testing.assert_array_equal(recording.samples, X)
    assert f"('{kind}') cannot be applied" in recording.warnings[0]
    assert not read(tmp_path / "x.tdms", "probe").warnings


def test_a_scale_that_was_applied_before_saving_is_no_doubt(tmp_path):
    properties = UNUSABLE_SCALES["Reciprocal"] | {"NI_Scaling_Status": "scaled"}
    save_tdms(tmp_path / "x.tdms", [("g", "tach", X, properties)])
    assert not read(tmp_path / "x.tdms").warnings


def test_times_whose_scale_cannot_be_applied_are_refused(tmp_path):
    scale = {"NI_Scale[0]_Scale_Type": "Reciprocal", "unit_string": "s"}
    save_tdms(tmp_path / "x.tdms", [("g", "time", 7 * T, scale), ("g", "tach", X, {})])
    with pytest.raises(InputError, match=r"scale of 'time' \('Reciprocal'\)"):
        read(tmp_path / "x.tdms")
