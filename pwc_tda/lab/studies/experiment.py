"""The paper's lathe experiment, on a folder of recordings or on a simulated stand-in."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...checks import InputError, positive
from ...paper.models import pulse_train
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
"""A file with one of these endings is taken for a recording."""

NOT_A_RECORDING = re.compile(r"\.|readme|licen[cs]e", re.IGNORECASE)
"""A file whose name starts like this is hidden, or describes the folder."""

HIGH_VOLTS = 5
"""The stand-in's high level, as on the paper's tachometer."""

NOISE_VOLTS = 0.05
"""The standard deviation of the stand-in's noise."""

Trials = Iterator[tuple[str, float, Recording]]
"""The name, the nominal speed in rpm and the recording of each trial."""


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
    train = pulse_train(
        60 / rpm, duty=0.5, fs=fs, duration=seconds, ringing=ringing, phase=rng.random(), seed=rng
    )
    noise = rng.normal(0, NOISE_VOLTS, len(train.samples))
    return Recording(HIGH_VOLTS * train.samples + noise, fs, channel="volts")


def simulated_trials(trials: int, fs: float, ringing: float, seed: int) -> Trials:
    """Yield the name, the nominal speed and a simulated recording for each trial of Table 2."""
    for rpm, seconds in TABLE_2.items():
        for trial in range(1, trials + 1):
            yield f"{rpm}rpm_{trial}", rpm, stand_in(rpm, seconds, fs, ringing, [seed, rpm, trial])


def recorded_trials(folder: str | Path, channel: str | int | None, fs: float | None) -> Trials:
    """Yield the name, the nominal speed and the recording of each file in `folder`."""
    slowest_first = sorted((nominal, name) for name, nominal in nominal_speeds(Path(folder)).items())
    for nominal, name in slowest_first:
        try:
            yield name, nominal, read(Path(folder, name), channel, fs)
        except InputError as error:
            raise InputError(f"{name}: {error}") from error


def nominal_speeds(folder: Path) -> dict[str, float]:
    """Return each file's nominal speed: from ``manifest.csv`` if there is one, else from its name."""
    if not folder.is_dir():
        raise InputError(f"data_dir {str(folder)!r} is not a folder")
    manifest = folder / "manifest.csv"
    if manifest.exists():
        speeds = _speeds_in_manifest(manifest)
    else:
        speeds = {path.name: _speed_in_name(path) for path in sorted(folder.iterdir()) if _is_recording(path)}
    if not speeds:
        raise InputError(f"data_dir {str(folder)!r} holds no recordings")
    return speeds


def _is_recording(path: Path) -> bool:
    return path.suffix.lower() in SUFFIXES and not NOT_A_RECORDING.match(path.name)


def _speeds_in_manifest(manifest: Path) -> dict[str, float]:
    """Read the columns file and nominal_rpm. A spreadsheet's semicolons and decimal commas will do."""
    lines = manifest.read_text("utf-8-sig").splitlines()
    delimiter = ";" if lines and ";" in lines[0] else ","
    speeds = {}
    for row in csv.DictReader(lines, delimiter=delimiter, skipinitialspace=True):
        try:
            rpm = float(row["nominal_rpm"].replace(",", "."))
            speeds[row["file"]] = positive("nominal_rpm", rpm)
        except (KeyError, AttributeError, ValueError) as error:
            raise InputError(f"manifest.csv needs a file and a nominal_rpm above zero, not {row}") from error
    return speeds


def _speed_in_name(path: Path) -> float:
    """Return the number beside "rpm" in a file's name."""
    value = r"(\d+(?:\.\d+)?)"
    # A number that touches "rpm" wins, so that 320rpm_2 and run2_rpm320 both mean 320.
    for separator in ("", "[ _=-]"):
        before = re.findall(f"{value}{separator}rpm", path.stem, re.IGNORECASE)
        after = re.findall(f"rpm{separator}{value}", path.stem, re.IGNORECASE)
        found = before + after
        if len(found) == 1:
            return positive(f"the speed in the name {path.name!r}", float(found[0]))
        if found:
            break
    raise InputError(
        f"the name {path.name!r} gives no clear nominal speed; name it like 320rpm_1{path.suffix}, "
        "or list the files in a manifest.csv with the columns file and nominal_rpm"
    )


def __getattr__(name: str) -> object:
    """Serve what only released notebooks call."""
    if name == "measure":
        from ..._released import experiment

        return getattr(experiment, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
