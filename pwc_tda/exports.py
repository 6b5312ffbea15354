"""The files that the command writes: lists of edges, speed curves and plots."""

import csv
import math
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from .checks import InputError
from .outputs import printable
from .recording import Recording
from .result import Pulses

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


def write_edges(path: Path, name: str, pulses: Pulses, append: bool) -> None:
    # A spreadsheet would run a cell that starts like a formula, and its list separator may be any.
    label = re.sub(r"(?:^|(?<=[,;|]))(?=[\s\"]*[=+\-@])", "'", printable(name))
    rows = zip(pulses.edges.tolist(), pulses._turns, pulses.speed, strict=True)
    _write(path, [] if append else HEADER, rows, label)


def write_speed(path: Path, pulses: Pulses) -> None:
    """Write the curve at each edge, and through each stop."""
    inside = pulses.stops[:, :1] + np.diff(pulses.stops) * np.linspace(0, 1, 21)
    times = np.union1d(pulses.edges, inside.clip(pulses.stops[:, :1], pulses.stops[:, 1:]))
    _write(path, SPEED_HEADER, zip(times.tolist(), pulses.turns_at(times), pulses.rpm_at(times), strict=True))


def _write(path: Path, header: list[str], rows: Iterable[tuple[float, float, float]], *label: str) -> None:
    """Start a file under its `header`, or add to it if there is none."""
    with path.open("w" if header else "a", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerows([header] * bool(header))
        for row in rows:
            cells = (f"{x:.{digits}g}" * math.isfinite(x) for x, digits in zip(row, (15, 10, 9), strict=True))
            writer.writerow([*cells, *label])


def write_plot(path: Path, name: str, recording: Recording, pulses: Pulses) -> None:
    from matplotlib.figure import Figure

    from .plot import SIZE, plot_diagnostic

    figure = Figure(figsize=SIZE, layout="constrained")
    plot_diagnostic(recording, pulses, title=printable(Path(name).name), figure=figure)
    figure.savefig(path, dpi=120)
