"""Reading files, and the command."""

import subprocess
import sys
import tempfile
import wave
from collections.abc import Iterator
from pathlib import Path

import nptdms
import numpy as np
import pandas
import soundfile

from pwc_tda import find_pulses, pulse_train, read
from pwc_tda.lab.datasets import data_folder

from .measure import Row, best_times, peak_megabytes, slower

FS = 80_000


def one_hour() -> Iterator[Row]:
    """288 million 16-bit samples at 600 rpm, in each format that is read in blocks."""
    rng = np.random.default_rng(0)
    signal = pulse_train(0.1, 0.3, FS, 10, ringing=0.005, phase=0.6, seed=rng)
    piece = (16000 * signal.samples + rng.normal(0, 150, len(signal.samples))).astype("<i2")
    edges = []
    for suffix, write in (
        (".npy", _write_npy),
        (".wav", _write_wav),
        (".tdms", _write_tdms),
        (".flac", _write_flac),
    ):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "hour" + suffix)
            write(path, piece, 360)
            peak = peak_megabytes(lambda path=path: edges.append(find_pulses(read(path, fs=FS)).edges))
        assert len(edges[-1]) == 36_000 and np.array_equal(edges[0], edges[-1])
        yield Row(f"One hour at 80 kHz from {suffix[1:].upper()}", f"{peak:.0f} MB")


def _write_npy(path: Path, piece: np.ndarray, times: int) -> None:
    np.lib.format.open_memmap(path, "w+", piece.dtype, (times * len(piece),)).reshape(times, -1)[:] = piece


def _write_wav(path: Path, piece: np.ndarray, times: int) -> None:
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, FS, 0, "NONE", ""))
        for _ in range(times):
            file.writeframes(piece.tobytes())


def _write_tdms(path: Path, piece: np.ndarray, times: int) -> None:
    with nptdms.TdmsWriter(path) as writer:
        for _ in range(times):
            writer.write_segment([nptdms.ChannelObject("run", "tach", piece, {"wf_increment": 1 / FS})])


def _write_flac(path: Path, piece: np.ndarray, times: int) -> None:
    with soundfile.SoundFile(path, "w", FS, 1, "PCM_16") as file:
        for _ in range(times):
            file.write(piece)


def long_lvm() -> Iterator[Row]:
    """A million rows of time and volts, as LVM and as CSV, each read by the command."""
    signal = pulse_train(0.1, 0.3, 10_000, 100, ringing=0.005, noise=0.05, seed=0)
    rows = "".join(f"{t:.6f}\t{x:.6f}\n" for t, x in zip(signal.times, signal.samples, strict=True))
    head = "LabVIEW Measurement\t\nDelta_X\t0.000100\nX_Value\ttach\tComment\n"
    with tempfile.TemporaryDirectory() as folder:
        lvm, csv = Path(folder, "long.lvm"), Path(folder, "long.csv")
        lvm.write_text(head + rows, encoding="utf-8")
        csv.write_text("time,tach\n" + rows.replace("\t", ","), encoding="utf-8")
        assert np.array_equal(find_pulses(read(lvm)).edges, find_pulses(read(csv)).edges)
        commands = ([sys.executable, "-m", "pwc_tda", path] for path in (lvm, csv))
        runs = (lambda c=command: subprocess.run(c, capture_output=True, check=True) for command in commands)
        yield slower("A million rows of LVM, against the same as CSV", *best_times(*runs, repeats=3))
        peaks = [peak_megabytes(lambda path=path: read(path)) for path in (lvm, csv)]
    yield Row("The memory to read them", "{:.0f} MB against {:.0f} MB".format(*peaks))


def long_text() -> Iterator[Row]:
    """Five million rows of time and volts, with pandas and with NumPy's parser alone."""
    signal = pulse_train(0.1, 0.3, FS, 62.5, ringing=0.005, noise=0.05, seed=0)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "long.csv")
        pandas.DataFrame({"time": signal.times, "tach": signal.samples}).to_csv(
            path, index=False, float_format="%.7f"
        )
        recording = read(path)
        assert recording.fs == FS and np.allclose(recording.samples, signal.samples, atol=1e-7)
        ours, theirs = best_times(lambda: read(path), lambda: pandas.read_csv(path))
        (alone,) = best_times(lambda: np.loadtxt(path, delimiter=",", skiprows=1), repeats=2)
    yield slower("5 million rows of text, against `pandas.read_csv`", ours, theirs)
    yield slower("NumPy's parser on them, used if pandas is absent", alone, theirs)


def imports() -> Iterator[Row]:
    command = [sys.executable, "-X", "importtime", "-m", "pwc_tda", data_folder() / "simulated_spindle.csv"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in log.splitlines()}
    heavy = loaded & {"matplotlib", "PIL", "IPython", "ipywidgets", "nbformat", "papermill"}
    yield Row("Plotting and notebook libraries that `pwc-tda` imports", ", ".join(heavy) or "none")
