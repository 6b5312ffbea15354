"""The book's data: its simulated example, and other people's recordings, fetched only when asked."""

import csv
import hashlib
import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..checks import InputError
from ..paper.models import pulse_train

EXAMPLE_SEED = 48824
"""The seed of the simulated example, which the file's header quotes."""

REAL_CHAPTER = "08_real_recordings"
"""The one notebook that cannot run without the real recordings."""

LATHE_TAG = "needs-lathe-records"
"""The tag of a cell whose output depends on the real lathe records. No other cell may use its results."""

HOW_TO_FETCH = "run 'make data', or point PWC_TDA_DATA at a copy"
"""What to do about recordings that are absent."""


@dataclass(frozen=True)
class Entry:
    """A row of ``data/registry.csv``. The answers are empty where none is known."""

    file: str
    channel: str
    count: str
    count_slack: str
    rpm: str
    basis: str
    credit: str
    licence: str
    commit: str
    url: str
    sha256: str


def data_folder() -> Path:
    """Return the project's ``data`` folder, from inside the checkout or from an editable install."""
    for root in (Path.cwd(), *Path.cwd().parents, Path(__file__).parents[2]):
        if (root / "data" / "simulated_spindle.csv").exists():
            return root / "data"
    raise InputError("the data folder was not found; run this from inside a checkout of pwc_tda")


def example_text() -> str:
    """Return ``data/simulated_spindle.csv``: 900 rpm at 5 V, with ringing, noise and a wavering speed."""
    rng = np.random.default_rng(EXAMPLE_SEED)
    signal = pulse_train(
        period=60 / 900, duty=0.25, fs=5000, duration=1.6, ringing=0.12, accordion=0.02, phase=0.6, seed=rng
    )
    noise_volts = rng.normal(0, 0.08, len(signal.samples))
    volts = 5 * signal.samples + noise_volts
    rpm = 60 * (len(signal.edges) - 1) / np.ptp(signal.edges)
    head = (
        f"# Simulated by pwc_tda.lab.datasets.example_text with seed {EXAMPLE_SEED}\n"
        f"# Truth: {len(signal.edges)} pulses and {rpm:.2f} rpm\ntime (s),tach (V)\n"
    )
    rows = [f"{time:.4f},{value:.3f}\n" for time, value in zip(signal.times, volts, strict=True)]
    return head + "".join(rows)


def registry(table: str = "registry.csv") -> list[Entry]:
    """Return the real recordings in one of the book's tables."""
    with (data_folder() / table).open(encoding="utf-8", newline="") as file:
        return [Entry(**row) for row in csv.DictReader(file)]


def every_entry() -> list[Entry]:
    """Return the real recordings that the book uses: the ordinary ones, then those chosen for being hard."""
    return registry() + registry("registry_field.csv")


def lathe_entries() -> list[Entry]:
    """Return the real records of a lathe's spindle, slowest first."""
    entries = [entry for entry in registry() if entry.file.startswith("lathe/")]
    return sorted(entries, key=lambda entry: float(entry.rpm))


def _path_of(entry: Entry, folder: Path) -> Path:
    """Return where a recording is, or belongs. A copy may keep ``field`` beside the folder, not inside it."""
    beside = folder.parent / entry.file
    return beside if entry.file.startswith("field/") and beside.is_file() else folder / entry.file


def recordings_folder() -> Path:
    """Return the folder that ``PWC_TDA_DATA`` names, or else ``data/recordings``."""
    setting = os.environ.get("PWC_TDA_DATA")
    if not setting:
        return data_folder() / "recordings"
    folder = Path(setting)
    if folder.is_absolute() or folder.exists():
        return folder
    return data_folder().parent / folder  # A notebook runs one folder down from where make was called.


def reason_to_skip(notebook: str | Path) -> str | None:
    """Return why a notebook cannot run on this machine, or None if it can."""
    if Path(notebook).stem != REAL_CHAPTER:
        return None
    if _are_present(every_entry()):
        return None
    return f"the real recordings are not on this machine; {HOW_TO_FETCH}"


def reason_to_skip_lathe() -> str | None:
    """Return why the cells tagged with `LATHE_TAG` have nothing to show, or None if they have."""
    try:
        if _are_present(lathe_entries()):
            return None
    except InputError as error:  # Outside a checkout there is no registry, but the other cells can run.
        return str(error)
    return f"the real lathe records are not on this machine; {HOW_TO_FETCH}"


def _are_present(entries: list[Entry]) -> bool:
    folder = recordings_folder()
    return all(_path_of(entry, folder).is_file() for entry in entries)


def locate(entry: Entry, folder: Path | None = None, download: bool = False) -> Path:
    """Return the path of a recording whose checksum is right. Only `download` uses the network."""
    path = _path_of(entry, folder or recordings_folder())
    if not path.exists():
        if not download:
            raise InputError(
                f"{entry.file} is not on this machine; run 'make data', set the parameter download to True, "
                "or point PWC_TDA_DATA at a copy"
            )
        _download(entry, path)
    if hashlib.sha256(path.read_bytes()).hexdigest() != entry.sha256:
        raise InputError(f"{path} has the wrong checksum; move it away and fetch it again")
    return path


def _download(entry: Entry, path: Path) -> None:
    """Fetch a recording to `path`, and keep it only if its checksum is right."""
    import pooch

    try:
        pooch.retrieve(entry.url, f"sha256:{entry.sha256}", path.name, path.parent)
    except ValueError as error:
        raise InputError(f"{entry.file}: the download has the wrong checksum, and was not kept") from error


def main() -> None:
    """Fetch the registered recordings."""
    try:
        for entry in every_entry():
            print(locate(entry, download=True))
    except (InputError, OSError) as error:
        raise SystemExit(f"The recordings could not be fetched: {error}") from error


if __name__ == "__main__":
    main()
