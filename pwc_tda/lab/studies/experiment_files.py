"""The trials in a folder of recordings: which files they are, and the nominal speed of each."""

import csv
import math
import re
from functools import partial
from pathlib import Path

from ...checks import InputError, positive
from ...readers import checked_request, read
from ...recording import Recording
from .experiment import Trial

MANIFEST = "manifest.csv"
"""The file that lists a folder's recordings, in the columns file and nominal_rpm."""

RECORDING_SUFFIX = re.compile(
    r"\.(csv|tsv|txt|dat|lvm|xlsx?|ods|mat|h5|hdf5|tdms|uff|unv|wav|flac|npy|npz|sr|gz)", re.IGNORECASE
)
"""With no manifest, a file with one of these endings is taken for a recording."""

DESCRIPTION = re.compile(r"readme|licen[cs]e|notes?\.", re.IGNORECASE)
"""A file whose name starts like this describes the folder."""


def trials_in(
    folder: Path, channel: str | int | None, fs: float | None
) -> tuple[list[Trial], dict[str, str]]:
    """Return the trials in a folder, and the reason for leaving out each of its other files.

    The slowest trial comes first, and those with no nominal speed come last. No recording is read yet.
    """
    checked_request(channel, fs, time=None, unit=None, events=None)
    folder = folder.expanduser().absolute()
    if not folder.is_dir():
        raise InputError(f"data_dir must be a folder, and there is none at {folder}")
    files = [path for path in sorted(folder.iterdir()) if path.is_file() and not path.name.startswith(".")]

    if (folder / MANIFEST).exists():
        speeds = _speeds_in_manifest(folder / MANIFEST)
        why_left_out = f"{MANIFEST} does not list it"
    else:
        speeds = {path.name: _speed_in_name(path) for path in files if _is_recording(path)}
        why_left_out = f"its name is not that of a recording; to have it read, list it in a {MANIFEST}"
    if not speeds:
        raise InputError(f"data_dir holds no recordings, or its {MANIFEST} lists none: {folder}")

    trials = [Trial(name, rpm, partial(_load, folder / name, channel, fs)) for name, rpm in speeds.items()]
    trials.sort(key=lambda trial: (math.inf if math.isnan(trial.nominal) else trial.nominal, trial.name))
    used = {folder / name for name in [MANIFEST, *speeds]}
    return trials, {path.name: why_left_out for path in files if path not in used}


def _is_recording(path: Path) -> bool:
    return bool(RECORDING_SUFFIX.fullmatch(path.suffix)) and not DESCRIPTION.match(path.name)


def _load(path: Path, channel: str | int | None, fs: float | None) -> Recording:
    """Read a recording. A file that cannot be opened is bad input, like one that is damaged."""
    try:
        return read(path, channel, fs)
    except InputError as error:  # The reader's advice names the command's flags.
        raise InputError(re.sub(r"--(channel|fs)\b", r"the parameter \1", str(error))) from error
    except OSError as error:
        raise InputError(f"{path} cannot be opened ({error.strerror})") from error


def _speeds_in_manifest(manifest: Path) -> dict[str, float]:
    """Read each file's nominal speed, or NaN for an empty cell. Semicolons and decimal commas will do."""
    try:
        lines = manifest.read_text("utf-8-sig").splitlines()
    except UnicodeDecodeError as error:
        raise InputError(f"{manifest} is not UTF-8 text; save it again as CSV in UTF-8") from error
    delimiter = ";" if lines and ";" in lines[0] else ","
    speeds = {}
    for row in csv.DictReader(lines, delimiter=delimiter, skipinitialspace=True):
        try:
            name, rpm = row["file"], row["nominal_rpm"].replace(",", ".")
            if name or rpm:  # A spreadsheet may end with rows of empty cells.
                speeds[name or ""] = positive("nominal_rpm", float(rpm)) if rpm else math.nan
        except (KeyError, AttributeError, ValueError) as error:
            raise InputError(f"{manifest} needs a file and a nominal_rpm above zero, not {row}") from error
    return speeds


def _speed_in_name(path: Path) -> float:
    """Return the number beside "rpm" in a file's name, or NaN unless there is just one, above zero."""
    value = r"(\d+(?:\.\d+)?)"
    # A number that touches "rpm" wins, so that 320rpm_2 and run2_rpm320 both mean 320.
    for separator in ("", "[ _=-]"):
        before = re.findall(f"{value}{separator}rpm", path.stem, re.IGNORECASE)
        after = re.findall(f"rpm{separator}{value}", path.stem, re.IGNORECASE)
        if found := before + after:
            return float(found[0]) if len(found) == 1 and float(found[0]) > 0 else math.nan
    return math.nan
