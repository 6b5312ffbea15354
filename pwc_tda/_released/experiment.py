"""What released copies of chapter 5 call, and today's does not."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..checks import InputError
from ..lab.chapters import experiment_report
from ..lab.studies.experiment import Result, stand_in_trials
from ..lab.studies.experiment_files import MANIFEST, trials_in
from ..paper.fourier import fourier_rpm
from ..pulses import find_pulses
from ..recording import Recording

SUFFIXES = (".mat", ".tdms", ".csv", ".tsv", ".txt", ".dat", ".lvm", ".wav", ".npy", ".npz")
"""With no manifest, those copies read only the files with these endings."""

Trials = Iterator[tuple[str, float, Recording]]
"""The name, the nominal speed in rpm and the recording of each trial."""


def simulated_trials(trials: int, fs: float, ringing: float, seed: int) -> Trials:
    """Yield the name, the nominal speed and a simulated recording for each trial of Table 2."""
    for trial in stand_in_trials(trials, fs, ringing, seed):
        yield trial.name, trial.nominal, trial.load()


def recorded_trials(folder: str | Path, channel: str | int | None, fs: float | None) -> Trials:
    """Yield the name, the nominal speed and the recording of each file. Any bad file stops the run."""
    trials, _ = trials_in(Path(folder), channel, fs)
    if not Path(folder, MANIFEST).expanduser().exists():
        trials = [trial for trial in trials if trial.name.lower().endswith(SUFFIXES)]
    if not trials:
        raise InputError(f"data_dir {str(folder)!r} holds no recordings")
    for trial in trials:
        if np.isnan(trial.nominal):
            raise InputError(
                f"{trial.name!r} has no clear nominal speed; name it like 320rpm_1, "
                f"or list the files in a {MANIFEST} with the columns file and nominal_rpm"
            )
        try:
            yield trial.name, trial.nominal, trial.load()
        except InputError as error:
            raise InputError(f"{trial.name}: {error}") from error


def report(results: list[Result], kind: str) -> None:
    """Tabulate and sum up the trials, and print their warnings. Their `kind` says if they are simulated."""
    experiment_report.tabulate_speeds(results)
    experiment_report.sum_up(results, kind)
    experiment_report.print_warnings(results)


def measure(name: str, nominal: float, recording: Recording, threshold: float) -> Result:
    """Threshold a recording as the paper does, and apply both of its rules."""
    pulses = find_pulses(recording, method="paper", threshold=threshold)
    high = np.asarray(recording.samples) > threshold
    if recording.fs is None or high.all() or not high.any():
        return Result(name, nominal, pulses, fourier=np.nan, bin=np.nan)
    bin_rpm = 60 * recording.fs / len(high)
    return Result(name, nominal, pulses, fourier=fourier_rpm(high, recording.fs), bin=bin_rpm)
