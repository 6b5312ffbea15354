"""Binary formats and LVM, on files that the tests write."""

import gzip
import io
import sys
import wave
import zipfile
from datetime import datetime, timedelta

import h5py
import nptdms
import numpy as np
import openpyxl
import pandas
import pytest
import pyuff
import soundfile
from scipy.io import savemat, wavfile

from pwc_tda import InputError, Recording, find_pulses, read
from pwc_tda.readers import limits, read_events, tdms

T = np.arange(2000) / 500
X = np.where((np.arange(2000) + 20) % 50 < 15, 100.0, -3.0)
D = np.column_stack([np.sin(T), X])


def save_mat73(path, variables):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            file[name] = np.atleast_2d(value).T
            file[name].attrs["MATLAB_class"] = np.bytes_("double")
        file["note"] = np.array([[104], [105]], np.uint16)
        file["note"].attrs["MATLAB_class"] = np.bytes_("char")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")


def save_tdms(path, channels, pieces=4):
    with nptdms.TdmsWriter(path) as writer:
        for k in range(pieces):
            writer.write_segment(
                [nptdms.ChannelObject(g, n, np.array_split(x, pieces)[k], p) for g, n, x, p in channels]
            )


def save_wav24(path):
    with wave.open(str(path), "wb") as file:
        file.setparams((2, 3, 500, 0, "NONE", ""))
        file.writeframes(D.astype("<i4").view(np.uint8).reshape(-1, 4)[:, :3].tobytes())


def save_lvm(path, x_column, restart):
    text = "LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t,\n***End_of_Header***\t\n\t\n"
    for k in range(2):
        clock, start = (2 * k, 0) if restart else (0, 2 * k)
        text += f"Channels\t1\t\nTime\t09:00:0{clock},25\t\nX_Dimension\tTime\t\n"
        text += f"X0\t{start},0E+0\t\nDelta_X\t0,002000\t\n"
        text += "***End_of_Header***\t\t\nX_Value\tTach\tComment\n"
        for t, x in zip(T[:1000] + start, X[1000 * k :], strict=False):
            text += f"{f'{t:.6f}' if x_column else ''}\t{x}\n".replace(".", ",")
        text += "\t\n"
    path.write_text(text, encoding="utf-8")


def save_xlsx(path):
    book = openpyxl.Workbook()
    book.active.append(["Rig 4"])
    sheet = book.create_sheet("data")
    for row in [
        ("when", "tach"),
        *((datetime(2024, 3, 1) + timedelta(seconds=t), x) for t, x in zip(T, X, strict=True)),
    ]:
        sheet.append(row)
    book.save(path)


def save_uff(path, binary):
    places = dict.fromkeys(["rsp_node", "rsp_dir", "ref_node", "ref_dir"], 1)
    kinds = {"abscissa_spec_data_type": 17, "ordinate_spec_data_type": 1, "orddenom_spec_data_type": 0}
    record = {"type": 58, "binary": binary, "func_type": 1, "abscissa_spacing": 1, **places, **kinds}
    sets = [
        record | {"id1": "acc", "x": T / 4, "data": np.sin(T)},
        record | {"id1": "tach", "x": T, "data": X},
    ]
    pyuff.UFF(str(path)).write_sets(sets, mode="add")


def save_attribute(path):
    with h5py.File(path, "w") as file:
        file.create_dataset("acc", data=np.sin(T)).attrs["fs"] = 8000
        file.create_dataset("tach", data=X).attrs.update({"dt": 2, "dt_unit": "ms"})


def save_group(path, times):
    with h5py.File(path, "w") as file:
        file["run/tach"] = X
        if times:
            file.create_dataset("run/time", data=1000 * T).attrs["units"] = np.array([b"ms"])
        else:
            file["run"].attrs.update({"XInc": 2.0, "XUnits": np.bytes_("ms")})


WAVEFORM = {"wf_increment": 0.002}
SCALED = WAVEFORM | {
    "NI_Number_Of_Scales": 1,
    "NI_Scale[0]_Scale_Type": "Linear",
    "NI_Scale[0]_Linear_Slope": 0.5,
    "NI_Scale[0]_Linear_Y_Intercept": -3.0,
}
FILES = {
    "vector.mat": (lambda p: savemat(p, {"tach": X, "Fs": 500, "note": "hi"}), None),
    "matrix.mat": (lambda p: savemat(p, {"t": T[:, None], "d": D}, do_compression=True), 1),
    "struct.mat": (
        lambda p: savemat(p, {"a": {"x": T[::-1], "dt": 1.0}, "b": {"tach": X, "dt": 0.002}}),
        "tach",
    ),
    "hdf.mat": (lambda p: save_mat73(p, {"t": T[:, None], "d": D}), "d_1"),
    "hdf_struct.mat": (lambda p: save_mat73(p, {"run/tach": X, "run/sample_rate": 500}), None),
    "named.npz": (lambda p: np.savez_compressed(p, tach=X, fs=500), None),
    "x.npz": (lambda p: np.savez(p, t=T, x=X), None),
    "timed.npz": (lambda p: np.savez(p, time_ms=1000 * T, tach=X), None),
    "fields.npy": (lambda p: np.save(p, np.rec.fromarrays([T, X], names="time,tach")), None),
    "groups.tdms": (lambda p: save_tdms(p, [("a", "Tach", T, {}), ("b", "Tach", X, WAVEFORM)]), "B / tach"),
    "scaled.tdms": (lambda p: save_tdms(p, [("g", "tach", (2 * X + 6).astype(np.int16), SCALED)]), None),
    "timed.tdms": (lambda p: save_tdms(p, [("g", "Time", T, {}), ("g", "tach", X, {})]), None),
    "float.wav": (lambda p: wavfile.write(p, 500, X.astype(np.float32)), None),
    "stereo.wav": (lambda p: wavfile.write(p, 500, D.astype(np.int16)), 1),
    "deep.wav": (save_wav24, 1),
    "version_4.mat": (lambda p: savemat(p, {"A": X, "Tinterval": 0.002}, format="4"), None),
    "attribute.h5": (save_attribute, "tach"),
    "unit_in_an_array.h5": (lambda p: save_group(p, times=True), None),
    "increment.h5": (lambda p: save_group(p, times=False), None),
    "interval.mat": (lambda p: savemat(p, {"tach": {"values": X, "interval": 0.002}}), None),
    "dates.npz": (lambda p: np.savez(p, time=(2 * np.arange(2000)).astype("datetime64[ms]"), tach=X), None),
    "x.flac": (lambda p: soundfile.write(p, X.astype(np.int16), 500), None),
    "x.xlsx": (save_xlsx, None),
    "ascii.uff": (lambda p: save_uff(p, 0), "tach"),
    "binary.uff": (lambda p: save_uff(p, 1), "tach"),
    "rf64.wav": (lambda p: soundfile.write(p, X.astype(np.int16), 500, format="RF64"), None),
    "x.w64": (lambda p: soundfile.write(p, D.astype(np.int16), 500), 1),
    "timed.lvm": (lambda p: save_lvm(p, x_column=True, restart=False), None),
    "untimed.lvm": (lambda p: save_lvm(p, x_column=False, restart=True), "tach"),
}


def write(tmp_path, name):
    FILES[name][0](tmp_path / name)
    return tmp_path / name


@pytest.mark.parametrize("name", FILES)
def test_formats(tmp_path, name):
    recording = read(write(tmp_path, name), FILES[name][1])
    np.testing.assert_array_equal(recording.samples, X)
    assert recording.fs == pytest.approx(500) and not recording.warnings
    assert find_pulses(recording).rpm == pytest.approx(600)


@pytest.mark.parametrize("keep", [0.6, 0.002])
@pytest.mark.parametrize("name", [name for name in FILES if not name.endswith((".lvm", ".w64", ".uff"))])
def test_a_truncated_file_gives_what_it_holds_or_one_line(tmp_path, name, keep):
    path = write(tmp_path, name)
    data = path.read_bytes()
    path.write_bytes(data[: max(12, int(keep * len(data)))])
    if keep > 0.5 and path.suffix in (".wav", ".tdms") and name != "timed.tdms":
        recording = read(path, FILES[name][1])
        assert len(recording) >= 1000 and "cut off" in recording.warnings[0]
        np.testing.assert_array_equal(recording.samples, X[: len(recording)])
    elif name != "timed.tdms" or keep < 0.5:
        with pytest.raises(InputError, match=r"\A.*truncated.*\Z"):
            np.asarray(read(path, FILES[name][1]).samples)


@pytest.mark.parametrize("name", ["stereo.wav", "deep.wav"])
@pytest.mark.parametrize("size", [0, 1200, 2**32 - 1])
def test_a_wav_file_that_was_never_closed(tmp_path, name, size, monkeypatch):
    monkeypatch.setitem(sys.modules, "soundfile", None)
    path = write(tmp_path, name)
    data = bytearray(path.read_bytes())
    data[4:8] = data[40:44] = size.to_bytes(4, "little")
    path.write_bytes(data)
    np.testing.assert_array_equal(read(path, 1).samples, X)
    assert path.read_bytes() == data


def test_a_stale_tdms_index_is_not_trusted(tmp_path):
    with nptdms.TdmsWriter(str(tmp_path / "x.tdms"), index_file=True) as writer:
        writer.write_segment([nptdms.ChannelObject("g", "tach", X[:500], WAVEFORM)])
    save_tdms(tmp_path / "x.tdms", [("g", "tach", X, WAVEFORM)])
    assert (tmp_path / "x.tdms_index").exists() and len(read(tmp_path / "x.tdms")) == len(X)


def test_a_matlab_object_beside_the_vectors(tmp_path):
    def element(kind, body):
        return np.array([kind, len(body)], "<u4").tobytes() + body + bytes(-len(body) % 8)

    def flags(code):
        return element(6, np.array([code, 0], "<u4").tobytes())

    ids = flags(13) + element(5, np.array([1, 1], "<i4").tobytes()) + element(1, b"") + element(6, bytes(4))
    names = b"".join(element(1, name) for name in (b"when", b"MCOS", b"datetime"))
    path = write(tmp_path, "vector.mat")
    path.write_bytes(path.read_bytes() + element(14, flags(17) + names + element(14, ids)))
    assert read(path).fs == 500


@pytest.mark.parametrize(
    "name, advice",
    [
        ("x.parquet", "pandas"),
        ("x.mf4", "asammdf"),
        ("x.vcd", "PulseView"),
        ("x.sal", "CSV"),
        ("x.dxd", "MAT"),
    ],
)
def test_a_format_that_is_not_read_is_named(tmp_path, name, advice):
    (tmp_path / name).write_bytes(bytes(range(200)))
    with pytest.raises(InputError, match=f"is not read; .*{advice}.*find_pulses"):
        read(tmp_path / name)


@pytest.mark.parametrize("name", ["matrix.mat", "float.wav", "timed.lvm", "named.npz", "x.flac"])
def test_gzip_and_its_size_limit(tmp_path, name, monkeypatch):
    data = write(tmp_path, name).read_bytes()
    (tmp_path / "x.gz").write_bytes(gzip.compress(data))
    np.testing.assert_array_equal(read(tmp_path / "x.gz", FILES[name][1]).samples, X)
    monkeypatch.setattr(limits, "MOST_BYTES", len(data) - 1)
    with pytest.raises(InputError, match="too large"):
        read(tmp_path / "x.gz")


@pytest.mark.parametrize("suffix", ["mat", "tdms", "wav", "npy", "npz"])
def test_the_wrong_kind_of_file(tmp_path, suffix):
    (tmp_path / f"x.{suffix}").write_text("time,tach\n0,1\n", encoding="utf-8")
    with pytest.raises(InputError, match="not a"):
        read(tmp_path / f"x.{suffix}")


def test_npy_needs_a_rate_and_stays_on_disk(tmp_path):
    np.save(tmp_path / "x.npy", X)
    with pytest.raises(InputError, match="--fs"):
        read(tmp_path / "x.npy")
    assert not read(tmp_path / "x.npy", fs=500).samples.flags.owndata


def test_long_tdms_is_read_in_windows(tmp_path, monkeypatch):
    monkeypatch.setattr(tdms, "WINDOW_SAMPLES", 100)
    samples = read(write(tmp_path, "scaled.tdms")).samples
    assert not isinstance(samples, np.ndarray)
    np.testing.assert_array_equal(np.concatenate([samples[k : k + 70] for k in range(0, 2000, 70)]), X)


def test_sigrok(tmp_path):
    with zipfile.ZipFile(tmp_path / "x.sr", "w") as archive:
        settings = (
            "[device 1]\ncapturefile=logic-1\nunitsize=2\nsamplerate=2 kHz\nprobe1=A\nprobe10=B\nanalog17=C\n"
        )
        archive.writestr("metadata", settings)
        archive.writestr("analog-1-17-1", X.astype("<f4").tobytes())
        for k, part in enumerate(np.array_split(((X > 0) << 9 | 1).astype("<u2"), 11), 1):
            archive.writestr(f"logic-1-{k}", part.tobytes())
    recording = read(tmp_path / "x.sr", "b")
    assert recording.fs == 2000 and np.array_equal(recording.samples, X > 0)
    np.testing.assert_array_equal(read(tmp_path / "x.sr", 2).samples, X)


class Marker:
    """Unpickling this makes a file."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


@pytest.mark.parametrize("name, save", [("x.npy", np.save), ("x.npz", np.savez)])
def test_nothing_is_unpickled(tmp_path, name, save):
    save(tmp_path / name, np.array([Marker(tmp_path / "ran")] * 2))
    with pytest.raises(InputError, match="pickled"):
        read(tmp_path / name, fs=1)
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("name", ["matrix.mat", "named.npz"])
def test_the_size_limit_counts_unpacked_bytes(tmp_path, name, monkeypatch):
    path = write(tmp_path, name)
    monkeypatch.setattr(limits, "MOST_BYTES", path.stat().st_size + 1)
    with pytest.raises(InputError, match="too large"):
        read(path)


@pytest.mark.parametrize(
    "name, module",
    [("hdf.mat", "h5py"), ("scaled.tdms", "nptdms"), ("x.flac", "soundfile"), ("ascii.uff", "pyuff")],
)
def test_a_missing_library_gives_the_install_command(tmp_path, name, module, monkeypatch):
    path = write(tmp_path, name)
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=f"pip install {module}"):
        read(path)


def test_lvm_that_was_saved_point_by_point(tmp_path):
    top = "LabVIEW Measurement\t\nSamples\t1\t\nDelta_X\t1.000000\t\nX_Value\tTach\tComment\n"
    (tmp_path / "x.lvm").write_text(
        top + "".join(f"{t:.6f}\t{x}\n" for t, x in zip(T, X, strict=True)), encoding="utf-8"
    )
    recording = read(tmp_path / "x.lvm")
    assert recording.fs == pytest.approx(500) and not recording.warnings


def test_compressed_sound_that_cannot_seek(tmp_path):
    soundfile.write(tmp_path / "x.wav", np.sin(np.arange(16_000) * 2 * np.pi / 80) / 2, 8000, "GSM610")
    assert find_pulses(read(tmp_path / "x.wav")).rpm == pytest.approx(6000, rel=0.01)


@pytest.mark.parametrize("name", ["ascii.uff", "binary.uff"])
def test_a_cut_uff_record_is_reported(tmp_path, name):
    path = write(tmp_path, name)
    path.write_bytes(path.read_bytes()[:-2000])
    recording = read(path)
    assert recording.channel == "acc" and "cut off" in recording.warnings[0]


def test_a_tdms_channel_whose_rate_changes_is_refused_and_no_other(tmp_path):
    with nptdms.TdmsWriter(tmp_path / "x.tdms") as writer:
        for step in (0.001, 0.002):
            steps = {"acc": {"wf_increment": step}, "tach": WAVEFORM}
            writer.write_segment([nptdms.ChannelObject("g", name, X, own) for name, own in steps.items()])
    assert read(tmp_path / "x.tdms", "tach").fs == 500
    with pytest.raises(InputError, match="changes part-way"):
        read(tmp_path / "x.tdms", "acc")


def workbook(tmp_path, hidden=(), **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "x.xlsx")
    return tmp_path / "x.xlsx"


def test_a_heading_that_is_a_number_names_its_channel(tmp_path):
    path = workbook(tmp_path, a=[("x-axis", 1, 2), ("second", "Volt", "Volt"), *zip(T, X, -X, strict=True)])
    np.testing.assert_array_equal(read(path, "1").samples, X)


def test_a_channel_on_a_shorter_sheet_with_numbers_as_text(tmp_path):
    times = [f"{t}".replace(".", ",") if k % 2 else t for k, t in enumerate(T)]
    path = workbook(tmp_path, a=[("time", "tach"), *zip(times, X, strict=True)], b=[(1, 2)] * 5000)
    assert read(path, "tach").fs == pytest.approx(500)


def test_a_stray_cell_far_down_a_sheet_is_named(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["AZ900000"] = 1
    book.save(tmp_path / "x.xlsx")
    with pytest.raises(InputError, match="AZ900000"):
        read(tmp_path / "x.xlsx")


def test_an_opendocument_sheet(tmp_path):
    cell = '<table:table-cell office:value-type="float" office:value="{}"/>'
    rows = "".join(f"<table:table-row>{cell.format(x)}</table:table-row>" for x in X)
    with zipfile.ZipFile(tmp_path / "x.ods", "w") as file:
        file.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        file.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        file.writestr("content.xml", f'<table:table table:name="a">{rows}</table:table>')
    np.testing.assert_array_equal(read(tmp_path / "x.ods", fs=500).samples, X)


def test_two_kinds_of_mat_file_that_are_not_read_are_named(tmp_path):
    savemat(tmp_path / "a.mat", {"digital_channel_0": X, "digital_channel_initial_bitstates": 0, "fs": 1e6})
    (tmp_path / "b.mat").write_text("# Created by Octave\n1 2\n", encoding="utf-8")
    for name, cause in (("a.mat", "lengths of runs"), ("b.mat", "-v7")):
        with pytest.raises(InputError, match=cause):
            read(tmp_path / name)


@pytest.mark.parametrize(
    "source, advice",
    [
        (pandas.DataFrame({"time": T, "read": X}), r"DataFrame.*find_pulses\(frame\["),
        (pandas.Series(X), r"Series.*find_pulses\(samples, fs\)"),
        (X, r"ndarray.*find_pulses\(samples, fs\)"),
        (X.tolist(), r"list.*find_pulses\(samples, fs\)"),
        (Recording(X, 500), r"find_pulses\(recording\)"),
        (["a.csv", "b.csv"], "for name in names"),
        (b"time,tach\n0,1\n", "BytesIO"),
        (io.StringIO("time,tach\n0,1\n"), "'rb'"),
    ],
)
def test_data_in_place_of_a_file_is_told_what_to_write(source, advice):
    with pytest.raises(InputError, match=advice):
        read(source)


NEW_RUN = [("time", "tach"), *zip(T[:500], X, strict=False)]
OLD_RUN = [("time", "tach", "probe"), *zip(2 * T, X, -X, strict=True)]


@pytest.mark.parametrize("channel", [None, "tach", 0])
def test_a_hidden_sheet_does_not_win_over_a_visible_one(tmp_path, channel):
    recording = read(workbook(tmp_path, hidden=["old"], old=OLD_RUN, new=NEW_RUN), channel)
    assert (recording.sheet, recording.channel, recording.fs) == ("new", "tach", 500)
    assert "'old', which is hidden" in recording.warnings[0]


def test_a_hidden_sheet_may_be_asked_for(tmp_path):
    path = workbook(tmp_path, hidden=["old"], old=OLD_RUN, new=NEW_RUN)
    by_sheet, by_channel = read(path, "old/tach"), read(path, "probe")
    assert (by_sheet.sheet, by_sheet.fs, by_sheet.warnings) == ("old", 250, ())
    assert by_channel.sheet == "old" and "is hidden" in by_channel.warnings[0]


def test_a_cover_page_does_not_win_over_a_hidden_sheet(tmp_path):
    recording = read(workbook(tmp_path, hidden=["raw"], cover=[("Rig", 4), ("tach", "yes")], raw=NEW_RUN))
    assert recording.sheet == "raw" and "is hidden" in recording.warnings[0]


def test_a_list_of_pulses_names_its_sheet(tmp_path):
    recording = read_events(workbook(tmp_path, log=[("when (s)",), *zip(T, strict=True)]), "times")
    assert (recording.sheet, recording.channel) == ("log", "when (s)")


@pytest.mark.parametrize(
    "name, channel, found, sheet",
    [
        ("x.xlsx", None, "tach", "data"),
        ("matrix.mat", 1, "d_1", None),
        ("struct.mat", "tach", "b.tach", None),
        ("attribute.h5", 1, "tach", None),
        ("groups.tdms", 1, "b/Tach", None),
        ("stereo.wav", 1, "channel 1", None),
        ("ascii.uff", 1, "tach", None),
        ("timed.lvm", 0, "Tach", None),
    ],
)
def test_a_recording_names_what_was_read(tmp_path, name, channel, found, sheet):
    recording = read(write(tmp_path, name), channel)
    assert (recording.channel, recording.sheet) == (found, sheet)


@pytest.mark.parametrize("cell", ["D1048576", "XFD1048576", "XFD3"])
def test_a_formatted_but_empty_cell_is_no_stray(tmp_path, cell):
    path = workbook(tmp_path, run=[("time", "tach"), *zip(T, X, strict=True)])
    book = openpyxl.load_workbook(path)
    book["run"][cell].number_format = "0.00"
    book.save(path)
    recording = read(path)
    np.testing.assert_array_equal(recording.samples, X)
    assert not recording.warnings


def test_a_uff_record_with_fewer_points_than_it_states(tmp_path):
    path = write(tmp_path, "ascii.uff")
    lines = path.read_text(encoding="utf-8").splitlines(keepends=True)
    del lines[-200:-195]
    path.write_text("".join(lines), encoding="utf-8")
    pulses = find_pulses(read(path, "tach"))
    assert "states 2000 points but holds 1980" in pulses.warnings[0]
    assert pulses.rpm_bounds[0] <= 600 <= pulses.rpm_bounds[1]
    assert not read(path, "acc").warnings


def test_a_uff_record_with_more_points_than_it_states(tmp_path):
    path = write(tmp_path, "ascii.uff")
    path.write_text(path.read_text(encoding="utf-8").replace("      2000", "      1500"), encoding="utf-8")
    recording = read(path, "tach")
    assert len(recording) == 1500 and "states 1500 points but holds 2000" in recording.warnings[0]


def test_a_wav_header_at_odds_with_itself_asks_for_a_rate_only_if_none_is_given(tmp_path):
    path = write(tmp_path, "stereo.wav")
    data = bytearray(path.read_bytes())
    data[28:32] = (7).to_bytes(4, "little")
    path.write_bytes(data)
    assert "--fs" in read(path, 1).warnings[0]
    assert read(path, 1, fs=500).warnings == ("The header's byte rate contradicts its 500 Hz.",)
