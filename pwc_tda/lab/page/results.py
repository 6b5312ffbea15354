"""What a run of a notebook leaves in its `output_dir`: ``results.json``, figures and tables.

The results are collected while the notebook runs, and written by its last cell. So a run that
fails leaves the folder as it was.
"""

import csv
import hashlib
import io
import json
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ... import __version__
from ...checks import InputError
from ...cli.drafts import written_whole
from ...cli.exports import as_text_cell

INDEX = "results.json"
"""The file that holds the numbers, and lists the run's other files."""

FORMAT = "pwc_tda notebook results"
"""The value of the key ``format``, by which an earlier index is told from somebody else's file."""


@dataclass
class Results:
    """The results of one run of a `notebook`. With no `folder`, they are never written."""

    notebook: str = ""
    folder: Path | None = None
    parameters: dict[str, Any] = field(default_factory=dict)
    values: dict[str, float] = field(default_factory=dict)
    verdicts: dict[str, str] = field(default_factory=dict)
    files: dict[str, bytes] = field(default_factory=dict)

    def add_file(self, name: str, contents: bytes) -> None:
        """Add a file, and say at once if somebody else's is in its way."""
        self.files[name] = contents
        self.check_folder()

    def check_folder(self) -> None:
        """Refuse a folder in which this run would replace anything but its own earlier output."""
        if self.folder is None:
            return
        for path in (self.folder, *self.folder.parents):
            if path.exists() and not path.is_dir():
                raise InputError(f"output_dir must be a folder, but {path} is a file")
        replaceable = self._earlier_files(self.folder)
        for path in (self.folder / name for name in self.files):
            if (path.exists() or path.is_symlink()) and path not in replaceable:
                raise _in_the_way(path, "is not an unchanged output of this notebook")

    def write(self) -> None:
        """Write the files and their index, and remove what is left over from an earlier run."""
        if self.folder is None:
            return
        self.check_folder()
        self.folder.mkdir(parents=True, exist_ok=True)
        left_over = [path for path in self._earlier_files(self.folder) if path.name not in self.files]
        for name, contents in (self.files | {INDEX: self._index()}).items():
            with written_whole(self.folder / name) as draft:
                draft.write_bytes(contents)
        for path in left_over:
            path.unlink()

    def _index(self) -> bytes:
        """Return the contents of ``results.json``."""
        index = {
            "format": FORMAT,
            "version": __version__,
            "notebook": self.notebook,
            "parameters": self.parameters,
            "values": self.values,
            "verdicts": self.verdicts,
            "files": {name: _checksum(contents) for name, contents in self.files.items()},
        }
        return json.dumps(_for_json(index), indent=2, allow_nan=False).encode() + b"\n"

    def _earlier_files(self, folder: Path) -> list[Path]:
        """Return the files that an earlier run of this notebook wrote, and nobody has changed since."""
        path = folder / INDEX
        if not (path.exists() or path.is_symlink()):
            return []
        try:
            index = json.loads(path.read_bytes())
            is_ours, notebook, checksums = index["format"] == FORMAT, index["notebook"], dict(index["files"])
        except (OSError, ValueError, TypeError, KeyError):
            is_ours = False
        if not is_ours:
            raise _in_the_way(path, "was not written by a notebook of this book")
        if notebook != self.notebook:
            raise _in_the_way(path, f"holds the results of another notebook, {notebook}")
        listed = [path for path in folder.iterdir() if path.name in checksums and path.is_file()]
        return [path for path in listed if _checksum(path.read_bytes()) == checksums[path.name]]


current = Results()
"""The results of the notebook that is running. Its call of ``begin`` starts them afresh."""


def start(notebook: str, parameters: Mapping[str, Any]) -> None:
    """Start to collect the results of a run, for the folder in its parameter `output_dir`."""
    global current
    output_dir = parameters.get("output_dir")
    if output_dir is not None and not (isinstance(output_dir, str | Path) and str(output_dir).strip()):
        raise InputError(f"output_dir must be the name of a folder, as text, or None, not {output_dir!r}")
    folder = None if output_dir is None else Path(output_dir).expanduser().absolute()
    current = Results(notebook, folder, dict(parameters))
    current.check_folder()


def keep(**values: float) -> None:
    """Keep some numbers for ``results.json``, under these names. A share is a fraction, not a percentage."""
    for name, value in values.items():
        current.values[name] = int(value) if isinstance(value, int | np.integer) else float(value)


def keep_table(name: str, head: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Keep a table for the CSV file of this `name`. An undefined number leaves its cell empty."""
    if current.folder is None:
        return
    text = io.StringIO()
    csv.writer(text).writerows([_for_csv(cell) for cell in row] for row in [head, *rows])
    current.add_file(name, text.getvalue().encode())


def write_results() -> None:
    """Write what the run has kept, if the notebook was given an `output_dir`."""
    current.write()
    if current.folder is not None:
        print(f"Wrote {', '.join([INDEX, *current.files])} to {current.folder}")


def _in_the_way(path: Path, reason: str) -> InputError:
    return InputError(f"{path} {reason}, so it is not overwritten; move it, or choose another output_dir")


def _checksum(contents: bytes) -> str:
    return hashlib.sha256(contents).hexdigest()


def _for_json(value: Any) -> Any:
    """Return a value in the types of strict JSON. NaN becomes None, and a function its name."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {str(key): _for_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_for_json(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, int | str):
        return value
    return getattr(value, "__name__", str(value))


def _for_csv(cell: object) -> object:
    """Return a cell in which text stays text, even in a spreadsheet."""
    return as_text_cell(cell) if isinstance(cell, str) else _for_json(cell)
