"""The files that the command writes: lists of edges, speed curves and plots."""

import csv
import math
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ..checks import InputError
from ..pulses.result import Pulses
from ..recording import Recording
from .drafts import Draft, written_whole
from .outputs import printable

HEADER = ["time_s", "revolutions", "rpm", "file"]
SPEED_HEADER = ["time_s", "revolutions", "rpm"]
PLOT_SUFFIXES = (".png", ".pdf", ".svg")


def numbered(path: Path | None, files: int) -> list[Path]:
    """Return an output's path for each file."""
    if path is None:
        return []
    return [path] if files == 1 else [path.with_stem(f"{path.stem}-{k + 1}") for k in range(files)]


def check_outputs(files: list[str], edges: Path | None, speeds: list[Path], plots: list[Path]) -> None:
    """Refuse, before any work, an output that would destroy something."""
    if plots and plots[0].suffix.lower() not in PLOT_SUFFIXES:
        raise InputError(f"--plot {plots[0]}: the name must end in one of {', '.join(PLOT_SUFFIXES)}")
    tables = [(path, SPEED_HEADER, "a speed curve") for path in speeds]
    tables += [(edges, HEADER, "a list of edges")] if edges else []
    outputs = [*(path for path, _, _ in tables), *plots]
    inputs = [Path("/dev/stdin" if name == "-" else name) for name in files]
    for output in outputs:
        if not output.parent.is_dir() or output.is_dir():
            raise InputError(f"{output}: cannot write there; name a file in a folder that exists")
        if output.exists() and any(source.exists() and output.samefile(source) for source in inputs):
            raise InputError(f"{output}: that is an input, and is never overwritten; choose another name")
    if len({output.resolve() for output in outputs}) < len(outputs):
        raise InputError("two outputs name the same file; choose another name")
    for path, header, kind in tables:
        if path.is_file() and path.stat().st_size:  # "--edges *.csv" would otherwise replace a recording.
            with path.open("rb") as file:
                if file.readline(64).strip() != ",".join(header).encode():
                    raise InputError(f"{path}: it exists and is not {kind}; choose another name")


class EdgeList:
    """The list of the edges of every file in a run. It replaces an older list only when it is published."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._draft: Draft | None = None
        self._is_broken = False

    def add(self, name: str, pulses: Pulses) -> None:
        """Add a row for each edge of the file with this `name`. After a failure the list is given up."""
        if self._is_broken:
            return
        self._is_broken = True  # Until the last row is written.
        if self._draft is None:
            self._draft = Draft(self._path)
        rows = zip(pulses.edges.tolist(), pulses._turns, pulses.speed, strict=True)
        with self._draft.blaming_the_target():
            _append(self._draft.path, HEADER, rows, as_text_cell(name))
        self._is_broken = False

    def publish(self) -> None:
        """Write the list, unless it is broken or no file gave a result."""
        if self._draft is not None and not self._is_broken:
            self._draft.publish()

    def discard(self) -> None:
        """Remove what has not been published."""
        if self._draft is not None:
            self._draft.discard()


def as_text_cell(name: str) -> str:
    """Return a name as a cell that no spreadsheet takes for a formula, whatever its list separator."""
    return re.sub(r"(?:^|(?<=[,;|]))(?=[\s\"]*[=+\-@])", "'", printable(name))


def write_speed(path: Path, pulses: Pulses) -> None:
    """Write the curve at each edge, and through each stop."""
    inside = pulses.stops[:, :1] + np.diff(pulses.stops) * np.linspace(0, 1, 21)
    times = np.union1d(pulses.edges, inside.clip(pulses.stops[:, :1], pulses.stops[:, 1:]))
    rows = zip(times.tolist(), pulses.turns_at(times), pulses.rpm_at(times), strict=True)
    with written_whole(path) as draft:
        _append(draft, SPEED_HEADER, rows)


def _append(path: Path, header: list[str], rows: Iterable[tuple[float, float, float]], *label: str) -> None:
    """Add `rows` to a CSV file, with the `label` after each. An empty file gets the `header` first."""
    with path.open("a", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        if file.tell() == 0:
            writer.writerow(header)
        for row in rows:
            cells = (f"{x:.{digits}g}" * math.isfinite(x) for x, digits in zip(row, (15, 10, 9), strict=True))
            writer.writerow([*cells, *label])


def write_plot(path: Path, name: str, recording: Recording, pulses: Pulses) -> None:
    """Write the diagnostic plot, in the format that the suffix of `path` names."""
    from matplotlib.figure import Figure

    from ..plot import SIZE, plot_diagnostic

    figure = Figure(figsize=SIZE, layout="constrained")
    plot_diagnostic(recording, pulses, title=printable(Path(name).name), figure=figure)
    with written_whole(path) as draft:
        figure.savefig(draft, format=path.suffix[1:].lower(), dpi=120)
