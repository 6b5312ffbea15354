"""The paper's lathe experiment, on a folder of recordings or on a simulated stand-in."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...checks import InputError, positive
from ...paper.fourier import fourier_rpm
from ...paper.models import pulse_train
from ...pulses import find_pulses
from ...pulses.result import Pulses
from ...readers import read
from ...recording import Recording

TABLE_2 = {
    30: 62,
    40: 50,
    54: 35,
    72: 30,
    98: 20,
    130: 15,
    175: 12,
    235: 9,
    320: 7,
    425: 5,
    570: 4,
    770: 3,
    1030: 3,
}
"""The paper's nominal speeds in rpm, and the seconds recorded at each."""

SUFFIXES = (".mat", ".tdms", ".csv", ".tsv", ".txt", ".dat", ".lvm", ".wav", ".npy", ".npz")
Trials = Iterator[tuple[str, float, Recording]]


@dataclass(frozen=True)
class Result:
    """One trial: its nominal speed, Ω_P with its bounds, and Ω_F with the width of a bin, all in rpm."""

    name: str
    nominal: float
    pulses: Pulses
    fourier: float
    bin: float


def stand_in(rpm: float, seconds: float, fs: float, ringing: float, seed: int | list[int]) -> Recording:
    """Simulate a 5 V tachometer at 50% duty, with 50 mV of noise, on a spindle at exactly `rpm`."""
    rng = np.random.default_rng(seed)
    signal = pulse_train(60 / rpm, 0.5, fs, seconds, ringing=ringing, phase=rng.random(), seed=rng)
    return Recording(5 * signal.samples + rng.normal(0, 0.05, len(signal.samples)), fs, channel="volts")


def simulated_trials(trials: int, fs: float, ringing: float, seed: int) -> Trials:
    """Yield the name, the nominal speed and a simulated recording for each trial of Table 2."""
    for rpm, seconds in TABLE_2.items():
        for trial in range(1, trials + 1):
            yield f"{rpm}rpm_{trial}", rpm, stand_in(rpm, seconds, fs, ringing, [seed, rpm, trial])


def recorded_trials(folder: str | Path, channel: str | int | None, fs: float | None) -> Trials:
    """Yield the name, the nominal speed and the recording of each file in `folder`."""
    for name, nominal in sorted(nominal_speeds(Path(folder)).items(), key=lambda item: item[::-1]):
        try:
            yield name, nominal, read(Path(folder, name), channel, fs)
        except InputError as error:
            raise InputError(f"{name}: {error}") from error


def nominal_speeds(folder: Path) -> dict[str, float]:
    """Return each file's nominal speed: from ``manifest.csv`` if there is one, else from its name."""
    if not folder.is_dir():
        raise InputError(f"data_dir {str(folder)!r} is not a folder")
    speeds = {}
    if (folder / "manifest.csv").exists():
        lines = (folder / "manifest.csv").read_text("utf-8-sig").splitlines()
        for row in csv.DictReader(
            lines, delimiter=";" if ";" in "".join(lines[:1]) else ",", skipinitialspace=True
        ):
            try:
                speeds[row["file"]] = positive("nominal_rpm", float(row["nominal_rpm"].replace(",", ".")))
            except (KeyError, AttributeError, ValueError) as error:
                raise InputError(
                    f"manifest.csv needs a file and a nominal_rpm above zero, not {row}"
                ) from error
    else:
        for path in sorted(folder.iterdir()):
            if path.suffix.lower() in SUFFIXES and not re.match(r"\.|readme|licen[cs]e", path.name, re.I):
                speeds[path.name] = _speed_in_name(path)
    if not speeds:
        raise InputError(f"data_dir {str(folder)!r} holds no recordings")
    return speeds


def _speed_in_name(path: Path) -> float:
    value = r"(\d+(?:\.\d+)?)"
    # A number that touches "rpm" wins, so that 320rpm_2 and run2_rpm320 both mean 320.
    for gap in ("", "[ _=-]"):
        found = re.findall(f"{value}{gap}rpm", path.stem, re.I) + re.findall(
            f"rpm{gap}{value}", path.stem, re.I
        )
        if len(found) == 1:
            return positive(f"the speed in the name {path.name!r}", float(found[0]))
        if found:
            break
    raise InputError(
        f"the name {path.name!r} gives no clear nominal speed; name it like 320rpm_1{path.suffix}, "
        "or list the files in a manifest.csv with the columns file and nominal_rpm"
    )


def measure(name: str, nominal: float, recording: Recording, threshold: float) -> Result:
    """Threshold a recording as the paper does, and apply both of its rules."""
    pulses = find_pulses(recording, method="paper", threshold=threshold)
    high = np.asarray(recording.samples) > threshold
    if recording.fs is None or high.all() or not high.any():
        return Result(name, nominal, pulses, np.nan, np.nan)
    return Result(name, nominal, pulses, fourier_rpm(high, recording.fs), 60 * recording.fs / len(high))
